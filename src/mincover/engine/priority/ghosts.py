"""Ghosts: states that stand for every plan that was dropped, so that a subtree's limit may rise.

A dropped plan has at least the old limit as its slack, and a ghost starts with just that. What the plan
offers further up is unknown, so the ghost has a grace: the staircase of all options that a plan under the
new limit could have. It may pay the price of a need in its grace instead of meeting it. No dropped plan can
do better, and if the old limit was well above the floor, real states soon overtake the ghost.
"""

import numpy as np

from mincover.engine.priority.pool import SINGLE, Pool, claim, release
from mincover.engine.priority.states import STEPS, UPPER, first_unmet, make_single, unite
from mincover.engine.priority.subtree import gather_crossing
from mincover.engine.priority.terrain import Record
from mincover.model.arrays import Array
from mincover.runtime.jit import hot


@hot
def raise_limit(pool: Pool, crossing: Array, tree: Record, limit: int) -> int:
    """Lift the subtree's limit, and return the ghost that makes up for it."""
    tree.crossing_to = gather_crossing(crossing, tree, tree.crossing_from, np.int64(0))
    pool.tally[0].work += tree.crossing_to - tree.crossing_from
    index, grace = claim(pool), pool.graces[tree.node]
    ghost, single = pool.states[index], pool.states[SINGLE]
    pool.graces[tree.node] = ghost
    for option in crossing[tree.crossing_from : tree.crossing_to]:
        if tree.floor + option.extra - tree.grown < limit:
            make_single(single, option)
            unite(ghost, grace, single, tree.node)
            if ghost.steps > STEPS:  # Too wide a grace only weakens the bound.
                ghost.stair[STEPS - 1, UPPER], ghost.steps = ghost.stair[STEPS, UPPER], STEPS
            pool.graces[tree.node] = ghost
    ghost.cost, ghost.slack, ghost.steps, ghost.ghost = tree.paid + tree.limit, tree.limit, 0, True
    if grace.steps:
        ghost.grace, ghost.grace_end = tree.node, grace.stair[grace.steps - 1, UPPER]
    tree.limit, tree.margin = limit, limit - tree.floor
    return index


@hot
def pardon(nodes: Array, pool: Pool, index: int, node: int) -> int:
    """Return the list of those ghosts of a list that may pay for this need, each having done so."""
    first = 0
    while index:
        state = pool.states[index]
        following = state.next
        if state.grace and first_unmet(nodes, pool.graces[state.grace], node) != node:
            state.cost, state.next, first = state.cost + nodes[node].price, first, index
        else:
            release(pool, index)
        index = following
    return first
