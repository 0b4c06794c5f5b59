"""Min-cost flow by the primal-dual method, for the regular lines on which the simplex method is slow.

Where many options tie, each pivot makes room for just one more, and its cycle may run the whole line. Ties do
not slow this method. It starts without flow, so with an excess or a deficit at every change of demand. A
phase finds the shortest ways from all nodes to the nearest deficit, adds their lengths to the potentials, and
pushes all excess along them as far as it will go. The next does the same with the parts of excess and deficit
exchanged. Each phase delivers something, and their number hardly depends on the length of the line.
"""

from collections.abc import Iterator

import numpy as np

from mincover.lp.flow.arcs import ROOT, UNLIMITED, Stage
from mincover.model.arrays import Array, Ints, offsets
from mincover.runtime.jit import hot
from mincover.runtime.records import Record, records

PHASE_WORK = 10  # For each arc: the simplex method does this much work in the time of a phase.
NODE = records([("excess", "i8"), ("potential", "i8"), ("distance", "i8"), ("rank", "i8")])
ENTRY = records([("distance", "i8"), ("node", "i8")])
END = records(  # An arc, as one of its two nodes sees it.
    [
        ("cost", "i8"),  # Of a unit that leaves this node.
        ("room", "i8", 2),  # For units that leave, and for units that arrive.
        ("other", "u4"),  # The node at the other end, and its END.
        ("mate", "u4"),
    ]
)


def stages(arcs: Array, excess: Ints, stop: Array) -> Iterator[Stage]:
    """Yield each phase of a flow of its own, which takes `excess` out of each node."""
    count, nodes = len(excess), np.zeros(len(excess), NODE)
    begin = offsets(np.bincount(arcs["tail"], minlength=count) + np.bincount(arcs["head"], minlength=count))
    ends, tail_end = np.zeros(begin[-1], END), np.empty(len(arcs), np.int64)
    nodes["excess"] = excess
    _list_ends(arcs, nodes, begin.copy(), ends, tail_end)
    order, heap, way = np.empty(count, np.int64), np.empty(len(ends), ENTRY), 0
    while True:
        if nodes["excess"].any() and _settle(nodes, begin, ends, order, heap, way, stop):
            nodes["potential"] += (1 - 2 * way) * (nodes["distance"] - nodes["distance"][ROOT])
            _push(nodes, begin, ends, order, way)
        flow, optimal = ends["room"][:, 1][tail_end], not nodes["excess"].any()
        yield Stage(flow, nodes["potential"].copy(), optimal, PHASE_WORK * len(arcs))
        way = 1 - way


@hot
def _list_ends(arcs: Array, nodes: Array, slot: Ints, ends: Array, tail_end: Ints) -> None:
    """An arc whose cost is below 0 starts full."""
    for index, arc in enumerate(arcs):
        out = tail_end[index] = slot[arc.tail]
        slot[arc.tail] += 1
        back = slot[arc.head]
        slot[arc.head] += 1
        ends[out].cost, ends[out].other, ends[out].mate = arc.cost, arc.head, back
        ends[back].cost, ends[back].other, ends[back].mate = -arc.cost, arc.tail, out
        flow = ends[out].room[1] = ends[back].room[0] = arc.capacity * (arc.cost < 0)
        ends[out].room[0] = ends[back].room[1] = arc.capacity - flow
        nodes[arc.tail].excess -= flow
        nodes[arc.head].excess += flow


@hot
def _reduced_cost(nodes: Array, node: Record, end: Record) -> int:
    return end.cost - node.potential + nodes[end.other].potential


@hot
def _settle(nodes: Array, begin: Ints, ends: Array, order: Ints, heap: Array, way: int, stop: Array) -> bool:
    """Dijkstra's search from all deficits (way 0), or all excesses. List the nodes by rising distance.

    A node that is no further than the last skips the heap. Return False if stopped.
    """
    sign, count, size = 1 - 2 * way, 0, 0
    for at, node in enumerate(nodes):
        node.distance = UNLIMITED
        if sign * node.excess < 0:
            node.distance, order[count], count = 0, at, count + 1
    for rank in range(len(nodes)):
        if stop[0]:
            return False
        while rank == count:
            if heap[0].distance == nodes[heap[0].node].distance:
                order[count], count = heap[0].node, count + 1
            size -= 1
            _sift_down(heap, size)
        at = order[rank]
        node = nodes[at]
        node.rank = rank
        for end in ends[begin[at] : begin[at + 1]]:
            other, length = nodes[end.other], -sign * _reduced_cost(nodes, node, end)
            if (end.room[1 - way] > 0) & (length < other.distance - node.distance):
                other.distance = node.distance + length
                if length:
                    _sift_up(heap, size, other.distance, end.other)
                    size += 1
                else:
                    order[count], count = end.other, count + 1
    return True


@hot
def _sift_up(heap: Array, slot: int, distance: int, node: int) -> None:
    while slot and heap[(slot - 1) >> 1].distance > distance:
        heap[slot] = heap[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    heap[slot].distance, heap[slot].node = distance, node


@hot
def _sift_down(heap: Array, size: int) -> None:
    """Put heap[size] in the place of the first entry."""
    slot, child = 0, 1
    while child < size:
        child += heap[child + 1].distance < heap[child].distance
        if heap[child].distance >= heap[size].distance:
            break
        heap[slot] = heap[child]
        slot, child = child, 2 * child + 1
    heap[slot] = heap[size]


@hot
def _push(nodes: Array, begin: Ints, ends: Array, order: Ints, way: int) -> None:
    """From the furthest node on, pass each excess (way 0) or deficit to nearer ones at no reduced cost."""
    sign = 1 - 2 * way
    for at in order[::-1]:
        node = nodes[at]
        for end in ends[begin[at] : begin[at + 1]]:
            if sign * node.excess <= 0:
                break
            if _reduced_cost(nodes, node, end) == 0 and nodes[end.other].rank < node.rank:
                amount, mate = min(sign * node.excess, end.room[way]), ends[end.mate]
                end.room[way] = mate.room[1 - way] = end.room[way] - amount
                end.room[1 - way] = mate.room[way] = end.room[1 - way] + amount
                node.excess -= sign * amount
                nodes[end.other].excess += sign * amount
