"""One pass from the leaves to the root, which keeps the states of little slack.

A state sleeps until the first need that it does not meet, and then buys each option on offer in turn. Where
branches join, so do their states. An exact pass drops a state once its slack reaches the subtree's limit,
and lifts that limit with ghosts, so that it stays about `width` above the floor however large the tree is.
Its best state at the root bounds every plan, and is optimal unless it is a ghost. A beam has no ghosts and
proves nothing, but always ends in a plan.
"""

from typing import NamedTuple

import numpy as np

from mincover.engine.priority.ghosts import pardon, raise_limit
from mincover.engine.priority.pool import (
    SINGLE,
    Pool,
    claim,
    is_full,
    join_trails,
    release,
    release_list,
    tidy,
    winnow,
)
from mincover.engine.priority.states import STEPS, first_unmet, make_single, trim, unite, worth
from mincover.engine.priority.subtree import Shelves, absorb, admit, pass_need, set_floor
from mincover.engine.priority.terrain import NEVER, Record, records
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot

SAG = 0.85  # The limit is lifted once the floor has left it this part of its margin.
RULES = records(
    [
        ("exact", "?"),
        ("width", "i8"),
        ("ceiling", "i8"),  # Plans with this much slack are no better than one that is known.
        ("most", "i8"),  # The states that one need may hold.
        ("work", "i8"),  # An exact pass gives up after so much.
    ]
)
BED = records([("first", "i8"), ("least", "i8"), ("bare", "i8")])


class Ground(NamedTuple):
    """What passes share. The options with bottom v are options[begin[v]:begin[v + 1]].

    `rescue` is the slot of a good option for each need. `chains` has the bottom and top of each stretch
    without a junction, children before parents and the largest child first.
    """

    nodes: Array
    options: Array
    begin: Ints
    rescue: Ints
    chains: Ints


@hot
def sweep(
    ground: Ground, pool: Pool, shelves: Shelves, beds: Array, trees: Array, rules: Record, stop: Array
) -> bool:
    """Leave the whole forest's subtree in trees[0]; return False if the pass was cut short."""
    nodes, depth = ground.nodes, -1
    for chain in range(len(ground.chains)):
        bottom, top = ground.chains[chain, 0], ground.chains[chain, 1]
        if depth < 0 or trees[depth].node != bottom:
            depth += 1
            _start_leaf(pool, trees, depth, bottom, rules)
        tree = trees[depth]
        if not _climb_chain(ground, pool, shelves, beds, tree, top, rules, stop):
            return False
        if depth and trees[depth - 1].node == tree.node:
            depth -= 1
            _join(nodes, pool, shelves, trees[depth], tree, rules)
    return True


@hot
def _start_leaf(pool: Pool, trees: Array, depth: int, leaf: int, rules: Record) -> None:
    tree = trees[depth]
    tree.node, tree.states, tree.paid, tree.floor, tree.grown = leaf, claim(pool), 0, 0, 0
    tree.limit = tree.margin = min(rules.width, rules.ceiling)
    tree.offered_from = tree.offered_to = trees[depth - 1].offered_to if depth else 0
    tree.crossing_from = tree.crossing_to = trees[depth - 1].crossing_to if depth else 0


@hot
def _climb_chain(
    ground: Ground,
    pool: Pool,
    shelves: Shelves,
    beds: Array,
    tree: Record,
    top: int,
    rules: Record,
    stop: Array,
) -> bool:
    """Take a subtree up through a chain. beds[v] holds the states that wake at v, beds[top - 1] the rest."""
    nodes, tally, bottom = ground.nodes, pool.tally[0], tree.node
    for node in range(top - 1, bottom + 1):
        beds[node].first, beds[node].least, beds[node].bare = 0, NEVER, NEVER
    furthest = _put_to_bed(nodes, pool, beds, tree.states, bottom, top)
    for node in range(bottom, top - 1, -1):
        if stop[0] or tally.work > rules.work:
            return False
        if tally.cells >= tally.tidy_at:
            tidy(pool)
        if not rules.exact:
            tree.limit = tree.floor + rules.width
        elif tree.limit < min(tree.floor + SAG * tree.margin, rules.ceiling) and not is_full(pool):
            ghost = raise_limit(pool, shelves.crossing, tree, min(tree.floor + rules.width, rules.ceiling))
            furthest = min(furthest, _put_to_bed(nodes, pool, beds, ghost, node, top))
        for slot in range(ground.begin[node], ground.begin[node + 1]):
            admit(shelves, tree, ground.options[slot])
        if beds[node].first:
            furthest = min(furthest, _wake(ground, pool, shelves.offered, beds, tree, top, rules))
            if beds[node].least <= tree.floor:
                _raise_floor(beds, tree, furthest, rules)
        pass_need(shelves.offered, tree, nodes[node])
        tree.node, tree.paid = nodes[node].parent, tree.paid + nodes[node].price
    _keep(pool, tree, beds[top - 1].first, rules)
    return True


@hot
def _raise_floor(beds: Array, tree: Record, furthest: int, rules: Record) -> None:
    least = NEVER
    for node in range(furthest, tree.node):
        least = min(least, beds[node].least)
    _note_least(tree, least, rules)


@hot
def _note_least(tree: Record, least: int, rules: Record) -> None:
    if not rules.exact:
        tree.limit = least + rules.width
    set_floor(tree, least)


@hot
def _keep(pool: Pool, tree: Record, states: int, rules: Record) -> None:
    """Winnow a list, and make it the subtree's."""
    tree.states, limit = winnow(pool, states, tree.limit if rules.exact else NEVER, rules.most)
    if rules.exact:
        _lower_limit(tree, limit)


@hot
def _lower_limit(tree: Record, limit: int) -> None:
    if limit < tree.limit:
        tree.limit, tree.margin = limit, max(limit - tree.floor, 1)


@hot
def _put_to_bed(nodes: Array, pool: Pool, beds: Array, index: int, node: int, top: int) -> int:
    """Let the states of a list sleep from `node` on; return the furthest bed that they take."""
    furthest = max(node, top - 1)
    while index:
        state = pool.states[index]
        following, wake = state.next, first_unmet(nodes, state, node)
        trim(nodes, state, wake if wake >= top else np.int64(nodes[top].parent))
        bed, furthest = beds[max(wake, top - 1)], min(furthest, max(wake, top - 1))
        bare = state.steps == 0 and state.grace == 0
        if bare and state.cost >= bed.bare:
            release(pool, index)
        else:
            if bare:
                bed.bare = state.cost + state.ghost
            state.next, bed.first, bed.least = bed.first, index, min(bed.least, state.slack)
        index = following
    return furthest


@hot
def _wake(
    ground: Ground, pool: Pool, offered: Array, beds: Array, tree: Record, top: int, rules: Record
) -> int:
    """Let each state that wakes at the subtree's next need buy for it; return the furthest bed taken."""
    nodes, single, node = ground.nodes, pool.states[SINGLE], tree.node
    _keep(pool, tree, beds[node].first, rules)
    furthest, rescue = node - 1, not rules.exact and beds[node].least <= tree.floor
    for slot in range(tree.offered_from - rescue, tree.offered_to):
        forced = slot < tree.offered_from
        option = ground.options[ground.rescue[node]] if forced else offered[slot]
        if option.level >= nodes[node].level:
            make_single(single, option)
            made = _combine(nodes, pool, tree, tree.states, single, np.int64(0), forced, rules)
            furthest = min(furthest, _put_to_bed(nodes, pool, beds, made, node, top))
    pardoned = pardon(nodes, pool, tree.states, node)
    return min(furthest, _put_to_bed(nodes, pool, beds, pardoned, np.int64(nodes[node].parent), top))


@hot
def _combine(
    nodes: Array, pool: Pool, tree: Record, index: int, other: Record, made: int, forced: bool, rules: Record
) -> int:
    """Unite `other` with each state of a sorted list, and put those under the limit before the list `made`.

    If `forced`, the first is kept whatever its slack.
    """
    while index and (forced or pool.states[index].slack + other.slack < tree.limit):
        old, united = pool.states[index], claim(pool)
        new = pool.states[united]
        unite(new, old, other, tree.node)
        new.slack = new.cost - tree.paid - worth(nodes, new, tree.node)
        pool.tally[0].work += 8
        if new.slack < tree.limit and (new.steps > STEPS or is_full(pool) or (old.grace and other.grace)):
            _lower_limit(tree, new.slack)
            pool.tally[0].crowded = 1
        if forced or new.slack < tree.limit:
            join_trails(pool, new, old, other)
            new.next, made = made, united
        else:
            release(pool, united)
        index, forced = old.next, False
    return made


@hot
def _join(nodes: Array, pool: Pool, shelves: Shelves, tree: Record, other: Record, rules: Record) -> None:
    """Make one subtree of two that hang from the same node."""
    absorb(shelves, tree, other)
    tree.limit = min(tree.limit, rules.ceiling) if rules.exact else tree.floor + rules.width
    made, index = np.int64(0), other.states
    while index:
        forced = not rules.exact and index == other.states
        made = _combine(nodes, pool, tree, tree.states, pool.states[index], made, forced, rules)
        index = pool.states[index].next
    release_list(pool, tree.states)
    release_list(pool, other.states)
    _keep(pool, tree, made, rules)
    _note_least(tree, pool.states[tree.states].slack if tree.states else NEVER, rules)
