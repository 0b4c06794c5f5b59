"""Line and tree cover with demands and limits, exactly: the gamma = 1 of the paper's Example 1.

Subtract from each need's row those of its children, and the program is a min-cost flow. An option is an arc
up from one end to the other. Each edge has a free arc down for its surplus, and an arc up for its shortage
that is dearer than any option, so that it carries nothing in the end.
"""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from mincover.lp.flow import primal_dual, simplex
from mincover.lp.flow.arcs import ARC, UNLIMITED, Stage
from mincover.lp.flow.contraction import Contraction
from mincover.lp.flow.interim import interim
from mincover.lp.flow.overflow import require_fit
from mincover.model.arrays import Array, Ints, offsets
from mincover.model.outcome import Outcome, Prices
from mincover.model.problem import Problem
from mincover.model.rooted import Rooted, rooted
from mincover.model.terms import lowest_terms
from mincover.runtime.clock import Clock, OutOfTime
from mincover.runtime.jit import hot

PICKS = 8  # Options that the greedy start tries at one node; each try reads all that end there.
HEAD_START = 120  # Work for each arc. The simplex method takes 50 to 110 on an irregular line.
FEW_COSTS, UNTIED_HEAD_START = 100, 500  # With more costs, ties are rare and the phases would be many.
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
    require_fit(problem)
    tree = rooted(problem.shape)
    network = Network(tree, problem.cost // problem.cost_step, problem.limit, problem.demand)

    def report(counts: Ints, price: Ints) -> None:
        assert on_progress
        on_progress(interim(problem, tree, counts, price))

    counts, price = network.solve(clock, report if on_progress else None)
    return Outcome(counts, problem.cost_of(counts), 1, Prices(price.astype(float) * problem.cost_step))


class Network:
    """A problem's arcs in the order of their lower ends: a node's options, its shortage, and its surplus."""

    def __init__(self, tree: Rooted, cost: Ints, limit: Ints, demand: Ints) -> None:
        self.tree, self.demand, count = tree, np.append(0, demand[tree.need]), len(tree.parent)
        slot = offsets(np.bincount(tree.lower, minlength=count) + 2)
        self.arcs, self.option_arc = np.zeros(slot[-1], ARC), np.empty(len(cost), np.int64)
        self.shortage_arc, way = slot[1:] - 2, np.zeros(count, np.int64)
        _fill(self.arcs, tree, cost, limit, slot, self.option_arc)
        _cheapest_ways(self.arcs, self.shortage_arc, way)
        _start_greedily(self.arcs, self.shortage_arc, self.demand, way, np.zeros(count, np.int64))
        self._start = Stage(self.arcs["flow"], way, False, 0)
        self._contraction = Contraction(tree, self.demand, self.arcs, self.shortage_arc)

    def solve(self, clock: Clock, report: Callable[[Ints, Ints], object] | None = None) -> tuple[Ints, Ints]:
        """Return the cheapest counts and their prices. `report` gets those of a stage now and then."""
        stages, stage, reported = self._stages(clock.stop), self._start, clock.elapsed()
        while not stage.optimal:
            left = clock.remaining()
            due = left < ARC_SECONDS * len(self.arcs) or clock.elapsed() > reported + REPORT_SECONDS
            if report and due:
                report(*self._read(stage))
                reported = clock.elapsed()
            if not left:
                raise OutOfTime
            stage = next(stages)
        return self._read(stage)

    @property
    def penalty(self) -> int:
        """The cost of a unit of shortage."""
        return int(self.arcs["cost"][self.shortage_arc[0]])

    def reprice(self, options: Ints, cost: Ints | int) -> None:
        """Change these options' costs, to any sign. Here and below, the basis stays feasible."""
        self.arcs["cost"][self.option_arc[options]] = cost

    def recost(self, cost: Ints) -> None:
        """Change every option's cost, and the penalty with them."""
        self.arcs["cost"][self.option_arc], self.arcs["cost"][self.shortage_arc] = cost, cost.max() + 1

    def scale(self, factor: int) -> None:
        self.arcs["cost"] *= factor

    def connect(self, options: Ints, nodes: Ints) -> None:
        """Let options that have been loops lead to these nodes."""
        self.arcs["head"][self.option_arc[options]] = nodes

    def _stages(self, stop: Array) -> Iterator[Stage]:
        """The simplex method seldom needs help. After its head start, both methods get equal work."""
        tree, demand, arcs = self.tree, self.demand, self.arcs
        pivots = chain(self._contraction.stages(stop), simplex.stages(arcs, len(demand), stop))
        lead = -max(HEAD_START * len(arcs), simplex.LEAST_WORK)
        while lead < 0:
            yield (stage := next(pivots))
            lead += stage.work
        if len(np.unique(arcs["cost"])) > FEW_COSTS:
            lead -= UNTIED_HEAD_START * len(arcs)
        excess = demand.copy()
        np.subtract.at(excess, tree.parent, demand)
        phases = primal_dual.stages(arcs, excess, stop)
        while True:
            yield (stage := next(pivots if lead < 0 else phases))
            lead += stage.work if lead < 0 else -stage.work

    def _read(self, stage: Stage) -> tuple[Ints, Ints]:
        """Return each option's count and each need's price."""
        price = np.zeros(len(self.tree.need), np.int64)
        price[self.tree.need] = (stage.potential - stage.potential[self.tree.parent])[1:]
        return stage.flow[self.option_arc], price


@hot
def _fill(arcs: Array, tree: Rooted, cost: Ints, limit: Ints, slot: Ints, option_arc: Ints) -> None:
    """An option that may not be bought is a loop, which never carries flow."""
    penalty = 1
    for option, lower in enumerate(tree.lower):
        option_arc[option], arc = slot[lower], arcs[slot[lower]]
        slot[lower] += 1
        arc.tail, arc.head, arc.capacity = lower, lower, limit[option]
        if limit[option]:
            arc.head, arc.cost, penalty = tree.upper[option], cost[option], max(penalty, cost[option] + 1)
    for node, parent in enumerate(tree.parent):
        shortage, surplus = arcs[slot[node]], arcs[slot[node] + 1]
        shortage.tail, shortage.head, shortage.cost, shortage.capacity = node, parent, penalty, UNLIMITED
        surplus.tail, surplus.head, surplus.capacity = parent, node, UNLIMITED


@hot
def _cheapest_ways(arcs: Array, shortage_arc: Ints, way: Ints) -> None:
    """Find the least cost of one unit's way up from each node to the root."""
    for node in range(1, len(way)):
        least = UNLIMITED
        for arc in arcs[shortage_arc[node - 1] + 2 : shortage_arc[node] + 1]:
            if arc.head != node:
                least = min(least, arc.cost + way[arc.head])
        way[node] = least


@hot
def _start_greedily(arcs: Array, shortage_arc: Ints, demand: Ints, way: Ints, supply: Ints) -> None:
    """From the leaves up, meet what each edge lacks with the options that end there.

    Each node gets one basic arc, to an ancestor and with room upwards, so the basis is strongly feasible.
    """
    for node in range(len(demand) - 1, 0, -1):
        first, shortage = shortage_arc[node - 1] + 2, shortage_arc[node]
        arc = arcs[shortage + 1]
        if supply[node] > demand[node]:
            arc.flow = supply[node] - demand[node]
        else:
            for pick in range(PICKS + 1):
                arc = arcs[_best_unused(arcs, way, first if pick < PICKS else shortage, shortage)]
                arc.flow = min(demand[node] - supply[node], arc.capacity)
                supply[node] += arc.flow
                supply[arc.head] -= arc.flow
                if arc.flow < arc.capacity:
                    break
        arc.basic = True
        supply[arcs[shortage].head] += supply[node]


@hot
def _best_unused(arcs: Array, way: Ints, first: int, shortage: int) -> int:
    """Return which of one node's unused options begins the cheapest way up, or else its shortage arc."""
    best, lowest = shortage, UNLIMITED
    for index in range(first, shortage):
        arc = arcs[index]
        if arc.cost + way[arc.head] < lowest and arc.head != arc.tail and not arc.flow:
            best, lowest = index, arc.cost + way[arc.head]
    return best
