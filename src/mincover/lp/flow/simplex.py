"""Min-cost flow by a primal network simplex that suits long, thin networks.

The usual implementation updates the potentials of a whole subtree at each pivot, and on a line that is half
of the network. This one keeps parent pointers alone. A round computes all potentials once and picks the best
arc of each block of neighbouring arcs; the walk round an arc's cycle then gives its true reduced cost. So a
round pivots all along the line, and unless the line is very regular the number of rounds hardly grows with
its length.

The basis stays strongly feasible (Cunningham 1976), which rules out cycling.
"""

from typing import Any, NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot, kernel

UNLIMITED = 2**63 - 1
ROOT = 0
CORE_MARGIN = 32  # An arc whose reduced cost is above this part of its cost seldom enters soon.
GROUP = 16  # Neighbouring arcs compete for the same cycles, so the shortlist takes one of this many.
LISTS_PER_CORE = 6  # With these two, each of the three tiers of pricing takes about the same time.
ROUNDS_PER_LIST = 4
HITS = 0.55  # Blocks grow while fewer picks than this survive until their turn, and shrink otherwise.
BLOCK_STEP = 1.2


class Network(NamedTuple):
    """Arcs, neighbours side by side, with a basic flow. Nodes are 32-bit and unsigned.

    The `basic` arcs form a spanning tree along which every node can send more flow to node 0.
    """

    tail: Array
    head: Array
    cost: Ints
    capacity: Ints
    flow: Ints
    basic: Array


class Basis(NamedTuple):
    """For each node, the arc to its parent: its cost upwards, and how much more it can carry each way."""

    parent: Array
    arc: Array
    cost: Ints
    room_up: Ints
    room_down: Ints
    potential: Ints
    visit: Ints
    walked: Ints
    stack: Array


@kernel
def empty_network(size: int) -> Network:
    tail, head = np.zeros(size, np.uint32), np.zeros(size, np.uint32)
    cost, capacity = np.zeros(size, np.int64), np.zeros(size, np.int64)
    return Network(tail, head, cost, capacity, np.zeros(size, np.int64), np.zeros(size, np.bool_))


def improve(network: Network, node_count: int, work: int, stop: Array) -> tuple[Ints, bool]:
    """Pivot until `work` nodes have been visited. Return the potentials, and whether the flow is cheapest."""
    basis, turned = hung(network, node_count)
    core, shortlist = np.empty((2, len(turned)), np.uint32)
    cheapest = _pivot_to_optimum(network, basis, turned, core, shortlist, work, stop)
    _read_flow(network, basis, turned)
    return basis.potential, cheapest


def hung(network: Network, node_count: int) -> tuple[Basis, Array]:
    """Return the basis, and which arcs were turned round in the network to make it."""
    kinds = (np.uint32, np.uint32, *[np.int64] * 6, np.uint32)
    basis = Basis(*(np.zeros(node_count, kind) for kind in kinds))
    turned = np.zeros(len(network.tail), np.bool_)
    _hang(network, basis, turned)
    return basis, turned


@hot
def _turn(network: Network, turned: Array, arc: int) -> None:
    """Stand the arc's reverse in for it. An arc outside the basis always points the way it has room."""
    network.tail[arc], network.head[arc] = network.head[arc], network.tail[arc]
    network.cost[arc] = -network.cost[arc]
    network.flow[arc] = network.capacity[arc] - network.flow[arc]
    turned[arc] = not turned[arc]


@hot
def _hang(network: Network, basis: Basis, turned: Array) -> None:
    """Root the basic arcs by peeling off leaves: a leaf's one arc is the XOR of those that it has left."""
    degree = basis.walked
    for arc in range(len(turned)):
        if network.basic[arc]:
            for node in (network.tail[arc], network.head[arc]):
                degree[node] += 1
                basis.arc[node] ^= arc
        elif network.flow[arc]:
            _turn(network, turned, arc)
    for first in range(len(degree)):
        node = first
        while node != ROOT and degree[node] == 1:
            arc = basis.arc[node]
            if network.tail[arc] != node:
                _turn(network, turned, arc)
            basis.parent[node], basis.cost[node] = network.head[arc], network.cost[arc]
            basis.room_up[node] = network.capacity[arc] - network.flow[arc]
            basis.room_down[node] = network.flow[arc]
            degree[node] = 0
            node = network.head[arc]
            degree[node] -= 1
            basis.arc[node] ^= arc


@hot
def _read_flow(network: Network, basis: Basis, turned: Array) -> None:
    for arc in range(len(turned)):
        network.flow[arc], network.basic[arc] = 0, False
    for node in range(1, len(basis.arc)):
        arc = basis.arc[node]
        network.basic[arc] = True
        network.flow[arc] = basis.room_down[node] if network.tail[arc] == node else basis.room_up[node]
    for arc in range(len(turned)):
        if turned[arc]:
            _turn(network, turned, arc)


@hot
def _pivot_to_optimum(
    network: Network, basis: Basis, turned: Array, core: Array, shortlist: Array, work: int, stop: Array
) -> bool:
    """Price all arcs for a core, the core for a shortlist, and the shortlist in every round."""
    visit, block, core_size, listed, lists_left, rounds_left = 0, float(GROUP), 0, 0, 0, 0
    while True:
        visit += 1
        _set_potentials(basis, visit)
        if work <= 0 or stop[0]:
            return False
        if rounds_left == 0:
            listed = _best_of_each(network, basis, core[:core_size], GROUP, shortlist) if lists_left else 0
            if listed == 0:
                core_size, lists_left = _nearly_worthwhile(network, basis, core), LISTS_PER_CORE
                listed = _best_of_each(network, basis, core[:core_size], GROUP, shortlist)
            if listed == 0:
                return True
            lists_left, rounds_left = lists_left - 1, ROUNDS_PER_LIST
        picks = shortlist[listed:]
        picked = _best_of_each(network, basis, shortlist[:listed], int(block), picks)
        made, steps = _try_pivots(network, basis, turned, picks[:picked], visit + 1, work, stop)
        work -= len(basis.parent) + steps
        visit, rounds_left = visit + 2 * picked, rounds_left - 1 if made else 0
        block = (
            min(block * BLOCK_STEP, listed + 2.0) if made < HITS * picked else max(block / BLOCK_STEP, 2.0)
        )


@hot
def _reduced_cost(network: Network, basis: Basis, arc: int) -> int:
    return network.cost[arc] - basis.potential[network.tail[arc]] + basis.potential[network.head[arc]]


@hot
def _nearly_worthwhile(network: Network, basis: Basis, found: Array) -> int:
    count = 0
    for arc in range(len(network.cost)):
        cost = abs(network.cost[arc])
        found[count] = arc
        count += (_reduced_cost(network, basis, arc) <= cost // CORE_MARGIN) | (cost == 0)
    return count


@hot
def _best_of_each(network: Network, basis: Basis, arcs: Array, block: int, found: Array) -> int:
    """List the arc of least reduced cost from each block of `arcs`, if that is below 0."""
    count = 0
    for first in range(0, len(arcs), block):
        best, lowest = 0, 0
        for arc in arcs[first : first + block]:
            reduced = _reduced_cost(network, basis, arc)
            if reduced < lowest:
                best, lowest = arc, reduced
        found[count] = best
        count += lowest < 0
    return count


@hot
def _try_pivots(
    network: Network, basis: Basis, turned: Array, arcs: Array, visit: int, work: int, stop: Array
) -> tuple[int, int]:
    """Pivot on each arc that still lowers the cost when its turn comes. Return how many did, and the work."""
    made = steps = 0
    for arc in arcs:
        if steps >= work or stop[0]:
            break
        apex, way_back, length = _walk_cycle(basis, network.tail[arc], network.head[arc], visit)
        visit, steps = visit + 2, steps + length
        if network.cost[arc] + way_back < 0:
            made += 1
            _pivot(network, basis, turned, arc, apex)
    return made, steps


@hot
def _set_potentials(basis: Basis, visit: int) -> None:
    """A node's potential is the cost of its way up to the root."""
    basis.visit[ROOT] = visit
    for first in range(len(basis.parent)):
        node, height = np.uint32(first), 0
        while basis.visit[node] != visit:
            basis.visit[node], basis.stack[height] = visit, node
            node, height = basis.parent[node], height + 1
        potential = basis.potential[node]
        for step in range(height - 1, -1, -1):
            node = basis.stack[step]
            potential += basis.cost[node]
            basis.potential[node] = potential


@hot
def _walk_cycle(basis: Basis, tail: int, head: int, visit: int) -> tuple[int, int, int]:
    """Climb from both ends until the ways meet. Return where, the cost from head to tail, and the steps."""
    from_tail = from_head = steps = 0
    while True:
        if basis.visit[tail] == visit + 1:
            return tail, basis.walked[tail] - from_tail, steps
        basis.visit[tail], basis.walked[tail] = visit, from_tail
        if basis.visit[head] == visit:
            return head, from_head - basis.walked[head], steps
        basis.visit[head], basis.walked[head] = visit + 1, from_head
        from_tail, tail = from_tail + basis.cost[tail], basis.parent[tail]
        from_head, head = from_head + basis.cost[head], basis.parent[head]
        steps += 2


@hot
def _pivot(network: Network, basis: Basis, turned: Array, arc: int, apex: int) -> None:
    """Fill the arc's cycle. Of the arcs that block it, the last one after the apex leaves the basis."""
    tail, head, capacity = network.tail[arc], network.head[arc], network.capacity[arc]
    amount, leaving, below_head = capacity, ROOT, False
    node = tail
    while node != apex:
        if basis.room_down[node] < amount:
            amount, leaving = basis.room_down[node], node
        node = basis.parent[node]
    node = head
    while node != apex:
        if basis.room_up[node] <= amount:
            amount, leaving, below_head = basis.room_up[node], node, True
        node = basis.parent[node]
    if amount:
        _send_up(basis, tail, apex, -amount)
        _send_up(basis, head, apex, amount)
    if leaving == ROOT:
        _turn(network, turned, arc)
        return
    left = basis.arc[leaving]
    if (network.tail[left] == leaving) == below_head:
        _turn(network, turned, left)
    if below_head:
        _rehang(basis, head, leaving, (tail, np.uint32(arc), -network.cost[arc], amount, capacity - amount))
    else:
        _rehang(basis, tail, leaving, (head, np.uint32(arc), network.cost[arc], capacity - amount, amount))


@hot
def _send_up(basis: Basis, node: int, apex: int, amount: int) -> None:
    while node != apex:
        basis.room_up[node] -= amount
        basis.room_down[node] += amount
        node = basis.parent[node]


@hot
def _rehang(basis: Basis, node: int, last: int, link: tuple[Any, ...]) -> None:
    """Give `node` this link to a new parent, and reverse the links from it up to `last`."""
    while True:
        above = basis.parent[node]
        reverse = (node, basis.arc[node], -basis.cost[node], basis.room_down[node], basis.room_up[node])
        basis.parent[node], basis.arc[node], basis.cost[node], basis.room_up[node], basis.room_down[node] = (
            link
        )
        if node == last:
            return
        node, link = above, reverse
