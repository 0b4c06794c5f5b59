"""The two ways in which states grow: by buying an option, and by joining the states of another branch."""

from mincover.engine.proofs.staircase.nodes import INFINITE
from mincover.engine.proofs.staircase.pool import (
    BUY_WORK,
    JOIN_WORK,
    SINGLE,
    Pool,
    allocate,
    is_full,
    join_plans,
    release,
)
from mincover.engine.proofs.staircase.relaxed import unite_dualised
from mincover.engine.proofs.staircase.states import STEPS, UPPER, earned_above, make_single, unite
from mincover.engine.proofs.staircase.subtree import lower_cutoff
from mincover.model.arrays import Array
from mincover.runtime.jit import hot, i64
from mincover.runtime.records import Record


@hot
def least_cost(pool: Pool, index: int) -> int:
    """Return the least cost in a list of states, counting a relaxed one's as one more."""
    least = INFINITE
    while index:
        state = pool.states[index]
        least, index = min(least, state.cost + (state.relaxed != 0)), state.next
    return least


@hot
def buy(nodes: Array, pool: Pool, tree: Record, option: Record, cheapest: int, forced: bool) -> int:
    """Return the list of the subtree's states with one more option, which is above all their steps.

    Where the option hides a whole staircase, only the `cheapest` cost is earned_above going on with.
    If `forced`, the first state is kept whatever its slack.
    """
    single, index, made = pool.states[SINGLE], tree.states, i64(0)
    make_single(single, option)
    ahead = earned_above(nodes, single, tree.node) if forced else option.cost - option.reduced
    while index and (forced or pool.states[index].slack + option.reduced < tree.cutoff):
        old = pool.states[index]
        hidden = old.steps == 0 or old.stair[old.steps - 1, UPPER] >= option.upper
        if forced or not hidden or old.cost <= cheapest or old.dualised:
            beyond = 0 if hidden else earned_above(nodes, old, i64(option.upper))
            slack = old.cost + option.cost - tree.paid - ahead - beyond
            if forced or slack < tree.cutoff:
                new = allocate(pool)
                unite(pool.states[new], old, single, tree.node)
                made = _insert(pool, tree, new, old, single, slack, made, forced)
        pool.counters[0].work += BUY_WORK
        index, forced = old.next, False
    return made


@hot
def pair_up(nodes: Array, pool: Pool, tree: Record, others: int, forced: bool) -> int:
    """Return the list of each of the subtree's states together with each of another sorted list."""
    made = i64(0)
    while others:
        other, index = pool.states[others], tree.states
        while index and (forced or pool.states[index].slack + other.slack < tree.cutoff):
            old, new = pool.states[index], allocate(pool)
            unite(pool.states[new], old, other, tree.node)
            if old.dualised and other.dualised:
                unite_dualised(pool, pool.states[new], old, other, tree.node)
            slack = pool.states[new].cost - tree.paid - earned_above(nodes, pool.states[new], tree.node)
            made = _insert(pool, tree, new, old, other, slack, made, forced)
            pool.counters[0].work += JOIN_WORK
            index, forced = old.next, False
        others = other.next
    return made


@hot
def _insert(
    pool: Pool, tree: Record, index: int, one: Record, other: Record, slack: int, made: int, forced: bool
) -> int:
    """Put the union of two states before the list `made`. One that cannot be kept lowers the cutoff."""
    state = pool.states[index]
    if slack < tree.cutoff and (state.steps > STEPS or is_full(pool)):
        lower_cutoff(tree, slack)
        pool.counters[0].overflowed = 1
    if slack >= tree.cutoff and not forced:
        release(pool, index)
        return made
    join_plans(pool, state, one, other)
    state.slack, state.next = slack, made
    return index
