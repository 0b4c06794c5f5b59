"""One pass from the leaves to the root, which keeps the states of little slack.

A state sleeps until the first need that it does not meet, and then buys each option on offer in turn. Where
branches join, so do their states. An exact pass drops a state once its slack reaches the subtree's limit,
and lifts that limit with ghosts, so that it stays about `width` above the floor however large the tree is.
Its best state at the root bounds every plan, and is optimal unless it is a ghost. A beam has no ghosts and
proves nothing, but always ends in a plan.
"""

from typing import NamedTuple

from mincover.engine.proofs.staircase.beds import least_slack, make_beds, put_to_bed
from mincover.engine.proofs.staircase.ghosts import pardon, raise_limit
from mincover.engine.proofs.staircase.moves import buy, least_cost, pair_up
from mincover.engine.proofs.staircase.pool import Pool, claim, is_full, release_list, tidy, winnow
from mincover.engine.proofs.staircase.subtree import Shelves, absorb, admit, lower_limit, pass_need, set_floor
from mincover.engine.proofs.staircase.terrain import NEVER, Record, records
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot, i64

SAG = 0.85  # The limit is lifted once the floor has left it this part of its margin.
RULES = records(
    [
        ("exact", "?"),
        ("ceiling", "i8"),  # Plans with this much slack are no better than one that is known.
        ("most", "i8"),  # The states that one need may hold.
        ("work", "i8"),  # An exact pass gives up after so much.
    ]
)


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
def sweep(ground: Ground, pool: Pool, shelves: Shelves, beds: Array, trees: Array, rules: Record) -> bool:
    """Leave the whole forest's subtree in trees[0]; return False if the pass was cut short."""
    nodes, depth = ground.nodes, -1
    for chain in range(len(ground.chains)):
        bottom, top = ground.chains[chain, 0], ground.chains[chain, 1]
        if depth < 0 or trees[depth].node != bottom:
            depth += 1
            _start_leaf(pool, trees, depth, bottom, min(nodes[bottom].width, rules.ceiling))
        tree = trees[depth]
        if not _climb_chain(ground, pool, shelves, beds, tree, top, rules):
            return False
        if depth and trees[depth - 1].node == tree.node:
            depth -= 1
            _join(nodes, pool, shelves, trees[depth], tree, rules)
    return True


@hot
def _start_leaf(pool: Pool, trees: Array, depth: int, leaf: int, width: int) -> None:
    tree = trees[depth]
    tree.node, tree.states, tree.paid, tree.floor, tree.grown = leaf, claim(pool), 0, 0, 0
    tree.limit = tree.margin = tree.width = width
    tree.offered_from = tree.offered_to = trees[depth - 1].offered_to if depth else 0
    tree.crossing_from = tree.crossing_to = trees[depth - 1].crossing_to if depth else 0


@hot
def _climb_chain(
    ground: Ground, pool: Pool, shelves: Shelves, beds: Array, tree: Record, top: int, rules: Record
) -> bool:
    """Take a subtree up through a chain. Return False if the pass must end."""
    nodes, tally, bottom = ground.nodes, pool.tally[0], tree.node
    make_beds(beds, bottom, top)
    furthest = put_to_bed(nodes, pool, beds, tree.states, bottom, top)
    for node in range(bottom, top - 1, -1):
        if pool.stop[0] or tally.work > rules.work:
            return False
        if tally.cells >= tally.tidy_at:
            tidy(pool)
        if tally.held >= tally.thin_at:
            _thin_out(pool, beds[furthest : node + 1], tree, rules)
        _set_width(tree, nodes[node].width, rules)
        sags = tree.limit - tree.floor < SAG * tree.margin and tree.limit < rules.ceiling
        if rules.exact and sags and not is_full(pool):
            ghost = raise_limit(nodes, pool, shelves, tree, min(tree.floor + tree.width, rules.ceiling))
            furthest = min(furthest, put_to_bed(nodes, pool, beds, ghost, node, top))
        for slot in range(ground.begin[node], ground.begin[node + 1]):
            admit(shelves, tree, ground.options[slot])
        if beds[node].first:
            furthest = min(furthest, _wake(ground, pool, shelves.offered, beds, tree, top, rules))
            if beds[node].least <= tree.floor:
                _note_least(tree, least_slack(beds, furthest, node), rules)
        pass_need(shelves.offered, tree, nodes[node])
        tree.node, tree.paid = nodes[node].parent, tree.paid + nodes[node].price
    _keep(pool, tree, beds[top - 1].first, rules)
    return True


@hot
def _thin_out(pool: Pool, beds: Array, tree: Record, rules: Record) -> None:
    """Make room by winnowing states while they sleep."""
    for bed in beds:
        _keep(pool, tree, bed.first, rules)
        bed.first, bed.bare = tree.states, NEVER
    tally = pool.tally[0]
    tally.thin_at = tally.held + max(len(pool.states) - tally.held, len(pool.states) // 8) // 2


@hot
def _set_width(tree: Record, width: int, rules: Record) -> None:
    """A narrower width lowers the limit at once; a wider one calls for a ghost."""
    if width != tree.width or not rules.exact:
        tree.width = tree.margin = width
        tree.limit = min(tree.limit, tree.floor + width) if rules.exact else tree.floor + width


@hot
def _note_least(tree: Record, least: int, rules: Record) -> None:
    if not rules.exact:
        tree.limit = least + tree.width
    set_floor(tree, least)


@hot
def _keep(pool: Pool, tree: Record, states: int, rules: Record) -> None:
    """Winnow a list, and make it the subtree's."""
    tree.states, limit = winnow(pool, states, tree.limit if rules.exact else NEVER, rules.most)
    if rules.exact:
        lower_limit(tree, limit)


@hot
def _wake(
    ground: Ground, pool: Pool, offered: Array, beds: Array, tree: Record, top: int, rules: Record
) -> int:
    """Let each state that wakes at the subtree's next need buy for it; return the furthest bed taken."""
    nodes, node = ground.nodes, tree.node
    _keep(pool, tree, beds[node].first, rules)
    best, cheapest, furthest = pool.states[tree.states], least_cost(pool, tree.states), node - 1
    leads = tree.states != 0 and best.slack <= tree.floor
    if leads and not best.grace:
        nodes[best.ghost].haunted = True
    rescued = leads and not rules.exact
    for slot in range(tree.offered_from - rescued, tree.offered_to):
        forced = slot < tree.offered_from
        option = ground.options[ground.rescue[node]] if forced else offered[slot]
        if option.level >= nodes[node].level:
            made = buy(nodes, pool, tree, option, cheapest, forced)
            if made:
                furthest = min(furthest, put_to_bed(nodes, pool, beds, made, node, top))
    pardoned = pardon(nodes, pool, tree.states, node)
    return min(furthest, put_to_bed(nodes, pool, beds, pardoned, i64(nodes[node].parent), top))


@hot
def _join(nodes: Array, pool: Pool, shelves: Shelves, tree: Record, other: Record, rules: Record) -> None:
    """Make one subtree of two that hang from the same node."""
    absorb(shelves, tree, other)
    tree.limit = min(tree.limit, rules.ceiling) if rules.exact else tree.floor + tree.width
    made = pair_up(nodes, pool, tree, other.states, not rules.exact)
    release_list(pool, tree.states)
    release_list(pool, other.states)
    _keep(pool, tree, made, rules)
    _note_least(tree, pool.states[tree.states].slack if tree.states else NEVER, rules)
