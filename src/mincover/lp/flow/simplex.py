"""Min-cost flow by a primal network simplex that suits long, thin networks.

The usual implementation updates the potentials of a whole subtree at each pivot, and on a line that is half
of the network. This one keeps parent pointers alone. A round computes all potentials once and picks the best
arc of each block of neighbouring arcs; the walk round an arc's cycle then gives its true reduced cost. So a
round pivots all along the line, and unless the line is very regular the number of rounds hardly grows with
its length.

The basis stays strongly feasible (Cunningham 1976), which rules out cycling.
"""

from collections.abc import Iterator

import numpy as np

from mincover.lp.flow.arcs import ROOT, Stage
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot, i64
from mincover.runtime.records import Record, records

u64 = np.uint64  # An index that needs no test for a sign.
CORE_MARGIN = 32  # An arc whose reduced cost is above this part of its cost seldom enters soon.
GROUP = 12  # Neighbouring arcs compete for the same cycles, so the shortlist takes one of this many.
LISTS_PER_CORE = 8  # With these two, each of the three tiers of pricing takes about the same time.
ROUNDS_PER_LIST = 2
HITS = 0.55  # Blocks grow while fewer picks than this survive until their turn, and shrink otherwise.
BLOCK_STEP = 1.2
STAGE_WORK = 120  # For each arc: about half a microsecond.
LEAST_WORK = 1_000_000  # A few milliseconds, so that a small network takes only one.
RESIDUAL = records([("cost", "i8"), ("tail", "u4"), ("head", "u4")])  # An arc, pointing the way it has room.
NODE = records(
    [
        ("parent", "u4"),
        ("arc", "u4"),  # The basic arc that joins it to its parent.
        ("cost", "i8"),  # That arc's cost upwards, and how much more it can carry each way.
        ("room_up", "i8"),
        ("room_down", "i8"),
        ("visit", "i8"),  # The number of the last walk that came by, and that walk's cost up to here.
        ("walked", "i8"),
    ]
)


def stages(network: Array, node_count: int, stop: Array) -> Iterator[Stage]:
    """Improve the network's basic flow, in place, for as long as the caller asks for more."""
    work = max(STAGE_WORK * len(network), LEAST_WORK)
    arcs, nodes = np.empty(len(network), RESIDUAL), np.zeros(node_count, NODE)
    orders, lists = np.empty((3, node_count), np.uint32), np.empty((2, len(arcs) + 1), np.uint32)
    _hang(network, arcs, nodes)
    while True:
        potential, nodes["visit"] = np.zeros(node_count, np.int64), 0
        optimal, left = _pivot_to_optimum(network, arcs, nodes, potential, orders, lists, work, stop)
        _read_flow(network, arcs, nodes)
        yield Stage(network["flow"], potential, optimal, work - left)


@hot
def _turn(arc: Record) -> None:
    arc.tail, arc.head, arc.cost = arc.head, arc.tail, -arc.cost


@hot
def _hang(network: Array, arcs: Array, nodes: Array) -> None:
    """Root the basic arcs by peeling off leaves: a leaf's one arc is the XOR of those that it has left.

    Meanwhile `walked` counts a node's arcs.
    """
    for index, given in enumerate(network):
        arc = arcs[index]
        arc.tail, arc.head, arc.cost = given.tail, given.head, given.cost
        if given.basic:
            for end in (arc.tail, arc.head):
                nodes[end].walked += 1
                nodes[end].arc ^= index
        elif given.flow:
            _turn(arc)
    for at in range(len(nodes)):
        while at != ROOT and nodes[at].walked == 1:
            node = nodes[at]
            arc, given = arcs[node.arc], network[node.arc]
            node.room_up, node.room_down = given.capacity - given.flow, given.flow
            if arc.tail != at:
                _turn(arc)
                node.room_up, node.room_down = node.room_down, node.room_up
            node.parent, node.cost, node.walked, at = arc.head, arc.cost, 0, i64(arc.head)
            nodes[at].walked -= 1
            nodes[at].arc ^= node.arc


@hot
def _read_flow(network: Array, arcs: Array, nodes: Array) -> None:
    for index, arc in enumerate(network):
        turned = (arcs[index].tail != arc.tail) | (
            arcs[index].cost != arc.cost
        )  # A loop shows it by its cost.
        arc.flow, arc.basic = arc.capacity * turned, False
    for at in range(1, len(nodes)):
        node = nodes[at]
        arc = network[node.arc]
        arc.flow, arc.basic = node.room_down if arc.tail == at else node.room_up, True


@hot
def _pivot_to_optimum(
    network: Array,
    arcs: Array,
    nodes: Array,
    potential: Ints,
    orders: Array,
    lists: Array,
    work: int,
    stop: Array,
) -> tuple[bool, int]:
    """Price all arcs for a core, the core for a shortlist, and the shortlist in every round.

    Return whether the flow is optimal, and the work that is left.
    """
    order, next_order, stack, core, shortlist = orders[0], orders[1], orders[2], lists[0], lists[1]
    visit = core_size = listed = lists_left = rounds_left = i64(0)
    block = float(GROUP)
    for at in range(len(order)):
        order[at] = at + 1
    while True:
        visit += 1
        _set_potentials(nodes, potential, order, next_order, stack, visit)
        order, next_order, work = next_order, order, work - len(nodes)
        if work <= 0 or stop[0]:
            return False, work
        while rounds_left == 0:
            if lists_left == 0:
                core_size, lists_left = _nearly_worthwhile(arcs, potential, core), LISTS_PER_CORE
                work -= len(arcs)
            listed = _best_of_each(arcs, potential, core[:core_size], i64(GROUP), shortlist)
            if listed == 0 and lists_left == LISTS_PER_CORE:
                return True, work
            lists_left, rounds_left = (lists_left - 1, ROUNDS_PER_LIST) if listed else (0, 0)
            work -= core_size
        picks = shortlist[listed:]
        picked = _best_of_each(arcs, potential, shortlist[:listed], int(block), picks)
        made, steps = _try_pivots(network, arcs, nodes, picks[:picked], visit + 1, work, stop)
        visit, rounds_left, work = visit + 2 * picked, rounds_left - 1 if made else 0, work - steps
        grows = made < HITS * picked
        block = min(block * BLOCK_STEP, listed + 2.0) if grows else max(block / BLOCK_STEP, 2.0)


@hot
def _set_potentials(
    nodes: Array, potential: Ints, order: Array, next_order: Array, stack: Array, visit: int
) -> None:
    """A node's potential is the cost of its way up to the root.

    `next_order` gets parents before children. It stays nearly so for a round, and then few nodes must climb.
    """
    nodes[ROOT].visit, count = visit, 0
    for at in order[: len(nodes) - 1]:
        node = nodes[at]
        if nodes[node.parent].visit != visit:
            up, height = node.parent, 0
            while nodes[up].visit != visit:
                nodes[up].visit, stack[u64(height)] = visit, up
                up, height = nodes[up].parent, height + 1
            total = potential[up]
            for up in stack[:height][::-1]:
                total += nodes[up].cost
                potential[up], next_order[u64(count)], count = total, up, count + 1
        next_order[u64(count)], count = at, count + (node.visit != visit)
        potential[at], node.visit = potential[node.parent] + node.cost, visit


@hot
def _reduced_cost(arc: Record, potential: Ints) -> int:
    return arc.cost - potential[arc.tail] + potential[arc.head]


@hot
def _nearly_worthwhile(arcs: Array, potential: Ints, found: Array) -> int:
    count = 0
    for index, arc in enumerate(arcs):
        found[u64(count)] = index
        count += (_reduced_cost(arc, potential) <= abs(arc.cost) // CORE_MARGIN) | (arc.cost == 0)
    return count


@hot
def _best_of_each(arcs: Array, potential: Ints, listed: Array, block: int, found: Array) -> int:
    """List the arc of least reduced cost from each block of `listed`, if that is below 0."""
    count = 0
    for first in range(0, len(listed), block):
        best = lowest = 0
        for index in listed[first : first + block]:
            reduced = _reduced_cost(arcs[index], potential)
            if reduced < lowest:
                best, lowest = index, reduced
        found[count] = best
        count += lowest < 0
    return count


@hot
def _try_pivots(
    network: Array, arcs: Array, nodes: Array, picks: Array, visit: int, work: int, stop: Array
) -> tuple[int, int]:
    """Pivot on each arc that still lowers the cost when its turn comes. Return how many did, and the work."""
    made = steps = 0
    for index in picks:
        if steps >= work or stop[0]:
            break
        arc = arcs[index]
        apex, way_back, length = _walk_cycle(nodes, arc.tail, arc.head, visit)
        visit, steps = visit + 2, steps + length
        if arc.cost + way_back < 0:
            made += 1
            _pivot(arcs, nodes, index, network[index].capacity, apex)
    return made, steps


@hot
def _walk_cycle(nodes: Array, tail: int, head: int, visit: int) -> tuple[int, int, int]:
    """Climb from both ends until the ways meet. Return where, the cost from head to tail, and the steps."""
    from_tail = from_head = steps = 0
    while True:
        node = nodes[tail]
        if node.visit == visit + 1:
            return tail, node.walked - from_tail, steps
        node.visit, node.walked = visit, from_tail
        from_tail, tail = from_tail + node.cost, node.parent
        node = nodes[head]
        if node.visit == visit:
            return head, from_head - node.walked, steps
        node.visit, node.walked = visit + 1, from_head
        from_head, head = from_head + node.cost, node.parent
        steps += 2


@hot
def _pivot(arcs: Array, nodes: Array, index: int, capacity: int, apex: int) -> None:
    """Fill the arc's cycle. Of the arcs that block it, the last one after the apex leaves the basis."""
    arc = arcs[index]
    amount, leaving, below_head = capacity, apex, False
    at = arc.tail
    while at != apex:
        if nodes[at].room_down < amount:
            amount, leaving = nodes[at].room_down, at
        at = nodes[at].parent
    at = arc.head
    while at != apex and amount:
        if nodes[at].room_up <= amount:
            amount, leaving, below_head = nodes[at].room_up, at, True
        at = nodes[at].parent
    if amount:
        _send_up(nodes, arc.tail, apex, -amount)
        _send_up(nodes, arc.head, apex, amount)
    if leaving == apex:
        _turn(arc)
        return
    left = arcs[nodes[leaving].arc]
    if (left.tail == leaving) == below_head:
        _turn(left)
    if below_head:
        _rehang(nodes, arc.head, leaving, arc.tail, index, -arc.cost, amount, capacity - amount)
    else:
        _rehang(nodes, arc.tail, leaving, arc.head, index, arc.cost, capacity - amount, amount)


@hot
def _send_up(nodes: Array, at: int, apex: int, amount: int) -> None:
    while at != apex:
        node = nodes[at]
        node.room_up, node.room_down, at = node.room_up - amount, node.room_down + amount, node.parent


@hot
def _rehang(nodes: Array, at: int, last: int, parent: int, arc: int, cost: int, up: int, down: int) -> None:
    """Hang a node from a new parent by this arc, and reverse the links from it up to `last`."""
    while parent != last:
        node = nodes[at]
        node.parent, parent, at = parent, at, node.parent
        node.arc, arc = arc, node.arc
        node.cost, cost = cost, -node.cost
        node.room_up, node.room_down, up, down = up, down, node.room_down, node.room_up
