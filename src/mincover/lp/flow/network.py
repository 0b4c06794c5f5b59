"""Line and tree cover with demands and limits, exactly: the gamma = 1 of the paper's Example 1.

Subtract from each need's row those of its children, and the program is a min-cost flow. An option is an arc
up from one end to the other. Each edge has a free arc down for its surplus, and an arc up for its shortage
that is dearer than any option, so that it carries nothing in the end.
"""

from collections.abc import Callable
from itertools import chain

import numpy as np

from mincover.lp.flow.contraction import contracted_stages
from mincover.lp.flow.interim import interim
from mincover.lp.flow.overflow import flow_overflow
from mincover.lp.flow.simplex import UNLIMITED, Network, empty_network
from mincover.lp.flow.windows import stages
from mincover.model.arrays import Ints
from mincover.model.errors import InputError
from mincover.model.outcome import Outcome, Prices
from mincover.model.problem import Problem
from mincover.model.rooted import Rooted, rooted
from mincover.model.terms import lowest_terms
from mincover.runtime.clock import Clock, OutOfTime
from mincover.runtime.jit import hot, kernel

PICKS = 8  # Options that the greedy start tries at one node; each try reads all that end there.
ARC_SECONDS = 1e-6  # A stage and a report take about this long for each arc.
REPORT_SECONDS = 1.0  # A report can cost as much as a stage, so a short run makes none.


def flow(
    problem: Problem, clock: Clock | None = None, *, on_progress: Callable[[Outcome], object] | None = None
) -> Outcome:
    """Return a cheapest plan, and whole prices that prove it, for equal supplies without priorities.

    `on_progress` is given a valid plan and a bound with its prices: about once a second, when the time is
    nearly up, and before `OutOfTime` is raised. A later one need not be better.
    """
    problem, clock = lowest_terms(problem), clock or Clock()
    if reason := flow_overflow(problem):
        raise InputError(f"This does not apply: {reason}.")
    tree = rooted(problem.shape)
    demand = np.append(0, problem.demand[tree.need])
    network, option_arc, shortage_arc = _network(tree, problem.cost // problem.cost_step, problem.limit)
    way = _cheapest_ways(network, shortage_arc)
    _start_greedily(network, shortage_arc, tree.parent, demand, way)
    steps = chain(
        contracted_stages(tree, demand, network, option_arc, shortage_arc, clock.stop),
        stages(network, len(demand), clock.stop),
    )
    carried, price, cheapest, reported = network.flow, _prices(tree, way), False, clock.elapsed()
    while not cheapest:
        left = clock.remaining()
        due = left < ARC_SECONDS * len(network.tail) or clock.elapsed() > reported + REPORT_SECONDS
        if on_progress and due:
            on_progress(interim(problem, tree, carried[option_arc], price))
            reported = clock.elapsed()
        if not left:
            raise OutOfTime
        carried, potential, cheapest = next(steps)
        price = _prices(tree, potential)
    counts = carried[option_arc]
    return Outcome(counts, problem.cost_of(counts), 1, Prices(price.astype(float) * problem.cost_step))


def _prices(tree: Rooted, potential: Ints) -> Ints:
    price = np.zeros(len(tree.need), np.int64)
    price[tree.need] = (potential - potential[tree.parent])[1:]
    return price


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
    network, option_arc = empty_network(slot[-1]), np.zeros(len(cost), np.int64)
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


@hot
def _set_arc(network: Network, arc: int, tail: int, head: int, cost: int, capacity: int) -> None:
    network.tail[arc], network.head[arc] = tail, head
    network.cost[arc], network.capacity[arc] = cost, capacity


@kernel
def _cheapest_ways(network: Network, shortage_arc: Ints) -> Ints:
    """Return the least cost of one unit's way up from each node to the root."""
    way = np.zeros(len(shortage_arc) - 1, np.int64)
    for node in range(1, len(way)):
        way[node] = UNLIMITED
        for arc in range(shortage_arc[node - 1] + 2, shortage_arc[node] + 1):
            if network.head[arc] != node:
                way[node] = min(way[node], network.cost[arc] + way[network.head[arc]])
    return way


@kernel
def _start_greedily(network: Network, shortage_arc: Ints, parent: Ints, demand: Ints, way: Ints) -> None:
    """From the leaves up, meet what each edge lacks with the options that end there.

    Each node gets one basic arc, to an ancestor and with room upwards, so the basis is strongly feasible.
    """
    supply = np.zeros(len(parent), np.int64)
    for node in range(len(parent) - 1, 0, -1):
        shortage = shortage_arc[node]
        if supply[node] > demand[node]:
            arc = shortage + 1
            network.flow[arc] = supply[node] - demand[node]
        else:
            for pick in range(PICKS + 1):
                arc = (
                    _best_unused(network, way, shortage_arc[node - 1] + 2, shortage)
                    if pick < PICKS
                    else shortage
                )
                network.flow[arc] = min(demand[node] - supply[node], network.capacity[arc])
                supply[node] += network.flow[arc]
                supply[network.head[arc]] -= network.flow[arc]
                if network.flow[arc] < network.capacity[arc]:
                    break
        network.basic[arc] = True
        supply[parent[node]] += supply[node]


@hot
def _best_unused(network: Network, way: Ints, first: int, shortage: int) -> int:
    """Return which of one node's unused options begins the cheapest way up, or else its shortage arc."""
    best, lowest = shortage, UNLIMITED
    for arc in range(first, shortage):
        cost = network.cost[arc] + way[network.head[arc]]
        if cost < lowest and network.head[arc] != network.tail[arc] and not network.flow[arc]:
            best, lowest = arc, cost
    return best
