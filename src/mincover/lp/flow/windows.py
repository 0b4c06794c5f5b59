"""Run the network simplex on one window of neighbouring arcs at a time.

On a regular line each pivot makes room for just one more, a little further on, and its cycle may reach all
the way back. Rounds over the whole network then take quadratic time. But while only the arcs of a window may
enter the basis, each unbranched path of basic arcs outside it acts as one arc, a chain. So the window is a
small network of its own, and pivots in it are pivots of the whole.
"""

from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np

from mincover.lp.flow.simplex import ROOT, UNLIMITED, Basis, Network, hung, improve
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot

STAGE_WORK = 100  # Nodes visited for each arc in one stage of rounds; that takes about as long as a sweep.
LEAST_WORK = 3_000_000  # A stage's least work, so that a small network takes only one.
FIRST_STAGES = 2  # An irregular network seldom needs more, and sweeps would only slow it.
LEAF_NODES = 3000  # Up to this many nodes, the quadratic time is less than that of making windows.
LEAF_WORK = 1000  # For each arc. It caps the time lost on a window that is hardly smaller than the whole.
WINDOWS = 8  # In each network. More would pay more often for its basis, and fewer would nest deeper.
OVERLAP = 2  # A window reaches this part of its length back into the last, to pick up where that left off.
AMPLE = UNLIMITED // 2  # No flow changes by this much, and the room both ways still fits in 64 bits.


class Stage(NamedTuple):
    """The flow on each arc and the potential of each node so far, and whether they are the last."""

    flow: Ints
    potential: Ints
    cheapest: bool


def stages(network: Network, node_count: int, stop: Array) -> Iterator[Stage]:
    """Improve the flow for as long as the caller asks for more."""
    work = max(STAGE_WORK * len(network.tail), LEAST_WORK)
    for _ in range(FIRST_STAGES):
        yield Stage(network.flow, *improve(network, node_count, work, stop))
    for backwards in cycle((False, True)):  # A run of pivots may head either way.
        sweep(network, node_count, backwards, stop)
        yield Stage(network.flow, *improve(network, node_count, work, stop))


def sweep(network: Network, node_count: int, backwards: bool, stop: Array) -> None:
    """Improve the flow in each window in turn, and likewise in the windows of each window."""
    step = -(-len(network.tail) // WINDOWS)
    firsts = range(0, len(network.tail), step)
    for first in reversed(firsts) if backwards else firsts:
        if not stop[0]:
            window = slice(max(first - step // OVERLAP, 0), first + step)
            _improve_window(network, node_count, window, backwards, stop)


def _improve_window(network: Network, node_count: int, window: slice, backwards: bool, stop: Array) -> None:
    tree = np.flatnonzero(network.basic)
    basis, _ = hung(_arcs(network, tree), node_count)
    arc, inside, kept = tree[basis.arc], _arcs(network, window), np.zeros(node_count, np.bool_)
    _keep_ends_and_forks(inside, basis, kept)
    bottoms = np.flatnonzero((kept & ((arc < window.start) | (arc >= window.stop)))[1:]) + 1
    part = Network(*(np.append(column, np.zeros(len(bottoms), column.dtype)) for column in inside))
    size = len(inside.tail)
    chains = _arcs(part, slice(size, None))
    _make_chains(basis, kept, bottoms, chains)
    number, before = np.cumsum(kept, dtype=np.uint32) - np.uint32(1), chains.flow.copy()
    part.tail[:], part.head[:] = number[part.tail], number[part.head]
    count = int(number[-1]) + 1
    if not LEAF_NODES < count < node_count // 2:
        improve(part, count, LEAF_WORK * len(part.tail), stop)
    elif not improve(part, count, 1, stop)[1]:
        sweep(part, count, backwards, stop)
    inside.flow[:], inside.basic[:] = part.flow[:size], part.basic[:size]
    _follow_chains(network, basis, arc, kept, bottoms, chains, before)


def _arcs(network: Network, which: Ints | slice) -> Network:
    return Network(*(column[which] for column in network))


@hot
def _keep_ends_and_forks(window: Network, basis: Basis, kept: Array) -> None:
    """Mark the root, the ends of the window's arcs, and the nodes where their ways to the root meet."""
    basis.visit[ROOT], kept[ROOT] = 1, True
    for ends in (window.tail, window.head):
        for node in ends:
            kept[node] = True
            while not basis.visit[node]:
                basis.visit[node], node = 1, basis.parent[node]
            kept[node] = True


@hot
def _make_chains(basis: Basis, kept: Array, bottoms: Ints, chains: Network) -> None:
    """Make one basic arc of the way from each bottom up to the next kept node."""
    for chain, bottom in enumerate(bottoms):
        node, cost, room_up, room_down = bottom, 0, AMPLE, AMPLE
        while node == bottom or not kept[node]:
            room_up, room_down = min(room_up, basis.room_up[node]), min(room_down, basis.room_down[node])
            cost, node = cost + basis.cost[node], basis.parent[node]
        chains.tail[chain], chains.head[chain], chains.cost[chain] = bottom, node, cost
        chains.capacity[chain], chains.flow[chain], chains.basic[chain] = room_up + room_down, room_down, True


@hot
def _follow_chains(
    network: Network, basis: Basis, arc: Ints, kept: Array, bottoms: Ints, chains: Network, before: Ints
) -> None:
    """Pass on to its arcs what happened to each chain.

    If it left the basis, so does its highest arc that is full upwards, or its lowest that is full downwards:
    that keeps the basis strongly feasible.
    """
    for chain, bottom in enumerate(bottoms):
        node, sent, leaving = bottom, chains.flow[chain] - before[chain], ROOT
        while node == bottom or not kept[node]:
            network.flow[arc[node]] += sent if network.tail[arc[node]] == node else -sent
            if basis.room_up[node] == sent or (basis.room_down[node] == -sent and leaving == ROOT):
                leaving = node
            node = basis.parent[node]
        if not chains.basic[chain]:
            network.basic[arc[leaving]] = False
