"""The two ways in which states grow: by buying an option, and by joining the states of another branch."""

from mincover.engine.proofs.staircase.ghosts import unite_graces
from mincover.engine.proofs.staircase.pool import SINGLE, Pool, claim, is_full, join_trails, release
from mincover.engine.proofs.staircase.states import STEPS, UPPER, make_single, unite, worth
from mincover.engine.proofs.staircase.subtree import lower_limit
from mincover.engine.proofs.staircase.terrain import NEVER, Record
from mincover.model.arrays import Array
from mincover.runtime.jit import hot, i64


@hot
def least_cost(pool: Pool, index: int) -> int:
    """Return the least cost in a list of states, counting a ghost's as one more."""
    least = NEVER
    while index:
        state = pool.states[index]
        least, index = min(least, state.cost + (state.ghost != 0)), state.next
    return least


@hot
def buy(nodes: Array, pool: Pool, tree: Record, option: Record, cheapest: int, forced: bool) -> int:
    """Return the list of the subtree's states with one more option, which is above all their steps.

    Where the option hides a whole staircase, only the `cheapest` cost is worth going on with.
    If `forced`, the first state is kept whatever its slack.
    """
    single, index, made = pool.states[SINGLE], tree.states, i64(0)
    make_single(single, option)
    ahead = worth(nodes, single, tree.node) if forced else option.cost - option.extra
    while index and (forced or pool.states[index].slack + option.extra < tree.limit):
        old = pool.states[index]
        hidden = old.steps == 0 or old.stair[old.steps - 1, UPPER] >= option.upper
        if forced or not hidden or old.cost <= cheapest or old.grace:
            beyond = 0 if hidden else worth(nodes, old, i64(option.upper))
            slack = old.cost + option.cost - tree.paid - ahead - beyond
            if forced or slack < tree.limit:
                new = claim(pool)
                unite(pool.states[new], old, single, tree.node)
                made = _enlist(pool, tree, new, old, single, slack, made, forced)
        pool.tally[0].work += 4
        index, forced = old.next, False
    return made


@hot
def pair_up(nodes: Array, pool: Pool, tree: Record, others: int, forced: bool) -> int:
    """Return the list of each of the subtree's states together with each of another sorted list."""
    made = i64(0)
    while others:
        other, index = pool.states[others], tree.states
        while index and (forced or pool.states[index].slack + other.slack < tree.limit):
            old, new = pool.states[index], claim(pool)
            unite(pool.states[new], old, other, tree.node)
            if old.grace and other.grace:
                unite_graces(pool, pool.states[new], old, other, tree.node)
            slack = pool.states[new].cost - tree.paid - worth(nodes, pool.states[new], tree.node)
            made = _enlist(pool, tree, new, old, other, slack, made, forced)
            pool.tally[0].work += 8
            index, forced = old.next, False
        others = other.next
    return made


@hot
def _enlist(
    pool: Pool, tree: Record, index: int, one: Record, other: Record, slack: int, made: int, forced: bool
) -> int:
    """Put the union of two states before the list `made`. One that cannot be kept lowers the limit."""
    state = pool.states[index]
    if slack < tree.limit and (state.steps > STEPS or is_full(pool)):
        lower_limit(tree, slack)
        pool.tally[0].crowded = 1
    if slack >= tree.limit and not forced:
        release(pool, index)
        return made
    join_trails(pool, state, one, other)
    state.slack, state.next = slack, made
    return index
