"""The LP of a line or tree with equal supplies and at most one cap, as a few flows under the cap's price."""

import numpy as np

from mincover.lp.components import components
from mincover.lp.flow.multiplier import Bracket, Point
from mincover.lp.flow.network import Network
from mincover.lp.solution import Solution, priced
from mincover.model.arrays import Floats, exact_dot
from mincover.model.problem import Problem
from mincover.model.rooted import rooted
from mincover.runtime.clock import Clock, OutOfTime

FINEST = 40  # Bits of the price below one step of the costs. A budget's price is far below 1.
HEADROOM = 8  # Bits by which the price may outgrow its first guess before sums would overflow.
FIRST_STEP = 0.25  # Of that guess.
OPTION_WORK = 4e-7  # Seconds.


class Flows:
    """`solution` has the best mix of two flows so far, and the prices that have proven the highest bound."""

    def __init__(self, problem: Problem, guess: float, clock: Clock) -> None:
        """`guess` is a price for the cap."""
        self.problem, self.clock, caps = problem, clock, problem.caps
        self.solution = Solution.empty(len(problem.demand), problem.cost, caps)
        self._weight = caps.weight.toarray()[0] if caps else np.zeros_like(problem.cost)
        self._most = int(caps.most[0]) if caps else 0
        room, heaviest = 2**62 // (len(problem.demand) + 1), max(int(self._weight.max()), 1)
        spare = (room // (int(problem.cost.max()) + int(guess * heaviest) + 1)).bit_length() - HEADROOM
        self._bits = min(max(spare, 0), FINEST) if caps else 0
        first, most = int(guess * 2**self._bits), (room - (int(problem.cost.max()) << self._bits)) // heaviest
        self._bracket = Bracket(first, int(FIRST_STEP * first) + 1, most)
        self._network: Network | None = None

    @property
    def ended(self) -> bool:
        return self._bracket.ended

    def improve(self) -> float:
        """Solve one flow, and return the work in estimated seconds."""
        problem, bracket = self.problem, self._bracket
        if bracket.ended:
            return 0.0
        try:
            bracket.narrow(point := self._solved(bracket.multiplier))
        except OutOfTime:
            return 0.0
        price, cap_price = (
            point.price / 2**self._bits,
            np.full(len(self.solution.cap_price), point.multiplier / 2**self._bits),
        )
        low, high = bracket.low, bracket.high
        counts = self._mixed(low, high) if low and high else point.counts.astype(float)
        found = priced(problem, problem.caps, counts, price, cap_price, problem.shape.gather(price, None))
        best = found if found.bound >= self.solution.bound else self.solution
        value = float(counts @ problem.cost)
        error = max(value - best.bound, 0) / max(value, 1) if high else 1.0
        self.solution = best._replace(counts=counts, error=error)
        return 5e-4 + OPTION_WORK * len(problem.cost)

    def _solved(self, multiplier: int) -> Point:
        problem = self.problem
        cost = (problem.cost << self._bits) + multiplier * self._weight
        if self._network is None:
            self._network = Network(rooted(problem.shape), cost, problem.limit, problem.demand)
        self._network.recost(cost)
        counts, price = self._network.solve(self.clock)
        excess = exact_dot(self._weight, counts) - self._most
        return Point(multiplier, counts, problem.cost_of(counts) << self._bits, excess, price)

    def _mixed(self, low: Point, high: Point) -> Floats:
        """Move from `high` towards `low` until the cap is full, one independent change after another.

        So the counts are whole in all changes but one.
        """
        options = np.flatnonzero(low.counts != high.counts)
        change = (low.counts - high.counts)[options].astype(float)
        _, part = components(self.problem.without_caps().take(options))
        load = np.bincount(part, change * self._weight[options])
        cost = np.bincount(part, change * self.problem.cost[options])
        order = np.argsort(np.where(load > 0, cost / np.maximum(load, 1), -np.inf), kind="stable")
        room = np.empty(len(load))
        room[order] = -high.excess - (load[order].cumsum() - load[order])
        counts = high.counts.astype(float)
        counts[options] += change * np.where(load > 0, np.clip(room / np.maximum(load, 1), 0, 1), 1)[part]
        return counts
