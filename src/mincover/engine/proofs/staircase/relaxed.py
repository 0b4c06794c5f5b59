"""Relaxed states, which stand for every plan that was dropped, so that a subtree's cutoff may rise.

A dropped plan has at least the old cutoff as its slack, and a relaxed state starts with just that. What the
plan serves further up is unknown, so the needs that any plan under the new cutoff could serve are dualised,
in Lagrange's sense: the relaxed state may pay such a need's price instead of meeting it. No dropped plan can
do better, and if the old cutoff was well above the bound, real states soon overtake the relaxed one.
"""

import numpy as np

from mincover.engine.proofs.staircase.pool import JOIN_WORK, SCANS_PER_WORK, SINGLE, Pool, allocate, release
from mincover.engine.proofs.staircase.states import (
    STEPS,
    UPPER,
    earned_above,
    first_unmet,
    make_single,
    unite,
)
from mincover.engine.proofs.staircase.subtree import Candidates, gather_crossing, offer
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot, i64
from mincover.runtime.records import Record


@hot
def raise_cutoff(nodes: Array, pool: Pool, candidates: Candidates, tree: Record, cutoff: int) -> int:
    """Raise the subtree's cutoff, and return the relaxed state that stands for what the old one dropped.

    Options that the old cutoff ruled out go on offer again: `dominates` counts on buying them.
    """
    crossing, single, node = candidates.crossing, pool.states[SINGLE], tree.node
    tree.crossing_to = gather_crossing(crossing, tree, tree.crossing_from, i64(0))
    pool.counters[0].work += (tree.crossing_to - tree.crossing_from) // SCANS_PER_WORK
    for option in crossing[tree.crossing_from : tree.crossing_to]:
        if tree.bound + option.reduced - tree.grown < cutoff:
            make_single(single, option)
            _dualise(pool, node, single)
            stored, option.reduced = option.reduced, option.cost - earned_above(nodes, single, node)
            if tree.bound + option.reduced < cutoff:
                offer(candidates.offered, tree, option)
            option.reduced = stored
            pool.counters[0].work += JOIN_WORK
    index = allocate(pool)
    state = pool.states[index]
    state.cost, state.slack, state.relaxed = tree.paid + tree.cutoff, tree.cutoff, node
    state.dualised, state.dualised_end = node, _end(pool.dualised[node], node)
    tree.cutoff, tree.margin = cutoff, cutoff - tree.bound
    return index


@hot
def unite_dualised(pool: Pool, into: Record, one: Record, other: Record, node: int) -> None:
    """Dualise for the union of two relaxed states, at this node, all that was dualised for either."""
    _dualise(pool, node, pool.dualised[one.dualised])
    _dualise(pool, node, pool.dualised[other.dualised])
    into.dualised, into.dualised_end = node, min(one.dualised_end, other.dualised_end)


@hot
def _dualise(pool: Pool, node: int, more: Record) -> None:
    """Add a staircase to the needs that are dualised at a node. Too many of them only weaken the bound."""
    index, dualised = allocate(pool), pool.dualised[node]
    union = pool.states[index]
    unite(union, dualised, more, node)
    if union.steps > STEPS:
        union.stair[STEPS - 1, UPPER], union.steps = min(_end(dualised, node), _end(more, node)), STEPS
    pool.dualised[node] = union
    release(pool, index)


@hot
def _end(state: Record, node: int) -> int:
    return state.stair[state.steps - 1, UPPER] if state.steps else node


@hot
def pay_price(nodes: Array, pool: Pool, index: int, node: int) -> int:
    """Let the states of a list for which this need is dualised pay its price. Return them; drop the rest."""
    first = 0
    while index:
        state = pool.states[index]
        following = state.next
        if state.dualised and first_unmet(nodes, pool.dualised[state.dualised], node) != node:
            state.cost, state.next, first = state.cost + nodes[node].price, first, index
        else:
            release(pool, index)
        index = following
    return first


def too_narrow(nodes: Array, dualised: Array) -> Array:
    """Mark the needs that were dualised for a binding relaxed state, and as many again below them."""
    depth, down_to = np.zeros((2, len(nodes)), np.int64)
    _reach_down(nodes, dualised, depth, down_to)
    return (depth <= down_to) & (depth > 0)


@hot
def _reach_down(nodes: Array, dualised: Array, depth: Ints, down_to: Ints) -> None:
    for node in range(1, len(nodes)):
        depth[node] = depth[nodes[node].parent] + 1
        if nodes[node].binding:
            end = _end(dualised[node], i64(nodes[node].parent))
            down_to[end] = max(down_to[end], 2 * depth[node] - depth[end])
    for node in range(1, len(nodes)):
        down_to[node] = max(down_to[node], down_to[nodes[node].parent])
