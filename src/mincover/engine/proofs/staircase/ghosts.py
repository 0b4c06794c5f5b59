"""Ghosts: states that stand for every plan that was dropped, so that a subtree's limit may rise.

A dropped plan has at least the old limit as its slack, and a ghost starts with just that. What the plan
offers further up is unknown, so the ghost has a grace: the staircase of all options that a plan under the
new limit could have. It may pay the price of a need in its grace instead of meeting it. No dropped plan can
do better, and if the old limit was well above the floor, real states soon overtake the ghost.
"""

import numpy as np

from mincover.engine.proofs.staircase.pool import SINGLE, Pool, claim, release
from mincover.engine.proofs.staircase.states import STEPS, UPPER, first_unmet, make_single, unite, worth
from mincover.engine.proofs.staircase.subtree import Shelves, gather_crossing, offer
from mincover.engine.proofs.staircase.terrain import Record
from mincover.model.arrays import Array
from mincover.runtime.jit import hot, i64, kernel


@hot
def raise_limit(nodes: Array, pool: Pool, shelves: Shelves, tree: Record, limit: int) -> int:
    """Lift the subtree's limit, and return the ghost that makes up for it.

    Options that the old limit ruled out go on offer again: `dominates` counts on buying them.
    """
    crossing, single, node = shelves.crossing, pool.states[SINGLE], tree.node
    tree.crossing_to = gather_crossing(crossing, tree, tree.crossing_from, i64(0))
    pool.tally[0].work += (tree.crossing_to - tree.crossing_from) // 8
    for option in crossing[tree.crossing_from : tree.crossing_to]:
        if tree.floor + option.extra - tree.grown < limit:
            make_single(single, option)
            _extend_grace(pool, node, single)
            shelved, option.extra = option.extra, option.cost - worth(nodes, single, node)
            if tree.floor + option.extra < limit:
                offer(shelves.offered, tree, option)
            option.extra = shelved
            pool.tally[0].work += 8
    index = claim(pool)
    ghost = pool.states[index]
    ghost.cost, ghost.slack, ghost.ghost = tree.paid + tree.limit, tree.limit, node
    ghost.grace, ghost.grace_end = node, _end(pool.graces[node], node)
    tree.limit, tree.margin = limit, limit - tree.floor
    return index


@hot
def unite_graces(pool: Pool, into: Record, one: Record, other: Record, node: int) -> None:
    """Give the union of two ghosts the grace of this node, made to include both of theirs."""
    _extend_grace(pool, node, pool.graces[one.grace])
    _extend_grace(pool, node, pool.graces[other.grace])
    into.grace, into.grace_end = node, min(one.grace_end, other.grace_end)


@hot
def _extend_grace(pool: Pool, node: int, more: Record) -> None:
    """Add a staircase to a node's grace. Too wide a grace only weakens the bound."""
    index, grace = claim(pool), pool.graces[node]
    union = pool.states[index]
    unite(union, grace, more, node)
    if union.steps > STEPS:
        union.stair[STEPS - 1, UPPER], union.steps = min(_end(grace, node), _end(more, node)), STEPS
    pool.graces[node] = union
    release(pool, index)


@hot
def _end(state: Record, node: int) -> int:
    return state.stair[state.steps - 1, UPPER] if state.steps else node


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


@kernel
def haunts(nodes: Array, graces: Array) -> Array:
    """Mark where a sweep was too narrow: along each haunting grace, and as far again below its start."""
    depth, down_to = np.zeros(len(nodes), np.int64), np.zeros(len(nodes), np.int64)
    for node in range(1, len(nodes)):
        depth[node] = depth[nodes[node].parent] + 1
        if nodes[node].haunted:
            end = _end(graces[node], i64(nodes[node].parent))
            down_to[end] = max(down_to[end], 2 * depth[node] - depth[end])
    narrow = np.zeros(len(nodes), np.bool_)
    for node in range(1, len(nodes)):
        down_to[node] = max(down_to[node], down_to[nodes[node].parent])
        narrow[node] = depth[node] <= down_to[node]
    return narrow
