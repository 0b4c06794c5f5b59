"""Line and tree cover with demands and limits, exactly: the gamma = 1 of the paper's Example 1.

Subtract from each need's row those of its children, and the program is a min-cost flow. An option is an arc
up from one end to the other. Each edge has a free arc down for its surplus, and an arc up for its shortage
that is dearer than any option, so that it carries nothing in the end.

Most needs are met in passing. So all edges start contracted, and one is opened only when it falls short.
"""

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.model.outcome import Outcome, Prices
from mincover.model.problem import Problem
from mincover.model.terms import lowest_terms
from mincover.paper.obstacles import flow_overflow, require
from mincover.paper.rooted import Rooted, rooted
from mincover.paper.simplex import UNLIMITED, Network, optimise
from mincover.runtime.clock import Clock
from mincover.runtime.jit import hot, kernel

FIRST_NEEDS = 8  # Needs opened at first under an option of mean length; each later pass allows twice as many.


def flow(problem: Problem, clock: Clock | None = None) -> Outcome:
    """Return a cheapest plan, and whole prices that prove it, for equal supplies without priorities."""
    problem, clock = lowest_terms(problem), clock or Clock()
    require(flow_overflow(problem))
    tree = rooted(problem.shape)
    demand = np.append(0, problem.demand[tree.need])
    network, option_arc, shortage_arc = _network(tree, problem.cost // problem.cost_step, problem.limit)
    opened, potential = np.zeros(len(demand), np.bool_), np.zeros(len(demand), np.int64)
    stretch = _mean_length(tree) // FIRST_NEEDS
    while True:
        counts = network.flow[option_arc]
        lack = _lack(tree, demand, counts)
        short = _most_lacking(lack, opened, max(stretch, 1))
        if not len(short):
            break
        opened[short] = network.basic[shortage_arc[short]] = True
        network.flow[shortage_arc[short]] = lack[short]
        node = _merged_nodes(tree.parent, opened)
        part, kept = _contracted(network, node)
        potential = optimise(part, int(opened.sum()) + 1, clock.stop)[node]
        clock.check()
        network.flow[kept], network.basic[kept] = part.flow, part.basic
        stretch //= 2
    price = np.zeros(len(tree.need))
    price[tree.need] = (potential - potential[tree.parent])[1:] * float(problem.cost_step)
    return Outcome(counts, problem.cost_of(counts), 1, Prices(price))


@kernel
def _network(tree: Rooted, cost: Ints, limit: Ints) -> tuple[Network, Ints, Ints]:
    """Return the arcs in the order of their lower ends, and where the options and shortages are in it."""
    slot, penalty = np.zeros(len(tree.parent) + 1, np.int64), 1
    for option in range(len(cost)):
        slot[tree.lower[option] + 1] += 1
        if limit[option]:
            penalty = max(penalty, cost[option] + 1)
    for node in range(len(tree.parent)):
        slot[node + 1] += slot[node] + 2
    network, option_arc = _empty_network(slot[-1]), np.zeros(len(cost), np.int64)
    for option in range(len(cost)):
        lower = tree.lower[option]
        upper = tree.upper[option] if limit[option] else lower  # A loop never carries flow.
        option_arc[option] = slot[lower]
        _set_arc(network, slot[lower], lower, upper, cost[option], limit[option])
        slot[lower] += 1
    for node in range(len(tree.parent)):
        _set_arc(network, slot[node], node, tree.parent[node], penalty, UNLIMITED)
        _set_arc(network, slot[node] + 1, tree.parent[node], node, 0, UNLIMITED)
    return network, option_arc, slot


@kernel
def _empty_network(size: int) -> Network:
    tail, head = np.zeros(size, np.uint32), np.zeros(size, np.uint32)
    cost, capacity = np.zeros(size, np.int64), np.zeros(size, np.int64)
    return Network(tail, head, cost, capacity, np.zeros(size, np.int64), np.zeros(size, np.bool_))


@hot
def _set_arc(network: Network, arc: int, tail: int, head: int, cost: int, capacity: int) -> None:
    network.tail[arc], network.head[arc] = tail, head
    network.cost[arc], network.capacity[arc] = cost, capacity


@kernel
def _mean_length(tree: Rooted) -> int:
    depth, total = np.zeros(len(tree.parent), np.int64), 0
    for node in range(1, len(depth)):
        depth[node] = depth[tree.parent[node]] + 1
    for option in range(len(tree.lower)):
        total += depth[tree.lower[option]] - depth[tree.upper[option]]
    return total // max(len(tree.lower), 1)


@kernel
def _lack(tree: Rooted, demand: Ints, counts: Ints) -> Ints:
    """Return demand minus supply on the edge above each node, and 0 for the root."""
    total = np.zeros(len(demand), np.int64)
    for option in range(len(counts)):
        if counts[option]:
            total[tree.lower[option]] += counts[option]
            total[tree.upper[option]] -= counts[option]
    for node in range(len(demand) - 1, 0, -1):
        total[tree.parent[node]] += total[node]
        total[node] = demand[node] - total[node]
    return total


@kernel
def _most_lacking(lack: Ints, opened: Array, stretch: int) -> Ints:
    """Return, from each stretch of nodes, the one whose edge is still contracted and lacks the most."""
    found, count = np.zeros(len(lack), np.int64), 0
    for first in range(1, len(lack), stretch):
        best = 0
        for node in range(first, min(first + stretch, len(lack))):
            if lack[node] > lack[best] and not opened[node]:
                best = node
        found[count] = best
        count += best > 0
    return found[:count]


@kernel
def _merged_nodes(parent: Ints, opened: Array) -> Array:
    """Return each node's number once all edges but the opened ones are contracted."""
    node, count = np.zeros(len(parent), np.uint32), 0
    for old in range(1, len(parent)):
        count += opened[old]
        node[old] = count if opened[old] else node[parent[old]]
    return node


@kernel
def _contracted(network: Network, node: Array) -> tuple[Network, Ints]:
    """Return the network on the merged nodes, without its loops, and which arcs it kept."""
    kept, count = np.zeros(len(network.tail), np.int64), 0
    for arc in range(len(kept)):
        kept[count] = arc
        count += node[network.tail[arc]] != node[network.head[arc]]
    part = _empty_network(count)
    for at in range(count):
        arc = kept[at]
        part.tail[at], part.head[at] = node[network.tail[arc]], node[network.head[arc]]
        part.cost[at], part.capacity[at] = network.cost[arc], network.capacity[arc]
        part.flow[at], part.basic[at] = network.flow[arc], network.basic[arc]
    return part, kept[:count]
