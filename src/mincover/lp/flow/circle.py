"""A line with overnight options, as a few flows on the straight line that is left when the circle is cut.

An option over the cut is the whole circle less a gap. So let one new arc, the lap, lie over the whole line,
and let such an option be an arc that runs the wrong way over its gap. That is a flow with one side
constraint: no more laps than copies over the cut. A search over that constraint's multiplier gives the LP's
value. Bartholdi, Orlin and Ratliff (1980) search likewise, but options that nest make the problem as hard as
exact matching (Hochbaum and Levin 2006). So plan and bound may not meet, though on a long line they nearly
always do.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from mincover.lp.flow.interim import interim
from mincover.lp.flow.multiplier import Bracket, Point
from mincover.lp.flow.network import Network, flow
from mincover.lp.flow.overflow import require_fit
from mincover.model.arrays import Ints, exact_dot
from mincover.model.line import Line
from mincover.model.outcome import Outcome, Prices
from mincover.model.problem import Problem
from mincover.model.rooted import rooted
from mincover.model.terms import lowest_terms
from mincover.runtime.clock import Clock

FINEST = 16  # Bits of the multiplier below one step of the costs. A power of 2 keeps float prices exact.
HEADROOM = 6  # Bits by which the multiplier may outgrow its first guess before sums would overflow.
FIRST_STEP = 0.1  # Of the mean cost over the cut, which is about how far off the first guess can be.


def circular_flow(
    problem: Problem, clock: Clock | None = None, *, on_progress: Callable[[Outcome], object] | None = None
) -> Outcome:
    """Return a plan, and the LP's bound with its prices, for equal supplies without priorities on any line.

    `guarantee` is 1 if the two meet. The rest is as for `flow`.
    """
    if isinstance(problem.shape, Line) and problem.shape.straight:
        return flow(problem, clock, on_progress=on_progress)
    problem, clock = lowest_terms(problem), clock or Clock()
    require_fit(problem)
    circle = _Circle(problem, clock)
    best = circle.halved(on_progress)
    others = circle.search()
    while (cost := problem.cost_of(best.counts)) > best.bound:
        if on_progress:
            on_progress(best)
        if (other := next(others, None)) is None:
            return best
        if other.bound >= best.bound:
            best = best._replace(bound=other.bound, prices=other.prices)
        if problem.cost_of(other.counts) < cost and (problem.supplied(other.counts) >= problem.demand).all():
            best = best._replace(counts=other.counts)
    return best._replace(guarantee=1)


class _Circle:
    """The problem turned so that the fewest options lie over its two ends. Those are `over`.

    One network serves throughout, so that each flow starts from the last. Its options are the problem's, with
    each of `over` cut short; their second halves; their gaps; and the lap. Those last two begin as loops.
    """

    def __init__(self, problem: Problem, clock: Clock) -> None:
        line, size = problem.shape, len(problem.demand)
        assert isinstance(line, Line)
        but_last = Line(size, line.start, np.maximum(line.end - 1, line.start))
        self.turn = int(but_last.spread(np.sign(problem.limit), None).argmin()) + 1
        self.start = start = (line.start - self.turn) % size
        self.end = end = start + (line.end - line.start) * np.sign(problem.limit)
        self.over = over = np.flatnonzero(end > size)
        self.problem = replace(
            problem, shape=Line(size, start, end), demand=np.roll(problem.demand, -self.turn)
        )
        self.cost, self.clock, self.size = problem.cost // problem.cost_step, clock, size
        self.second = len(start) + np.arange(len(over))
        self.gap, self.lap = self.second + len(over), len(start) + 2 * len(over)
        after, length, limit = end[over] - size, (end - start)[over], problem.limit[over]
        whole, rest = divmod(self.cost[over], length)
        second_cost = whole * after + rest * after // length
        self.first_cost = np.concatenate([self.cost, second_cost, self.cost[over], [0]])
        self.first_cost[over] -= second_cost
        lower = np.concatenate([np.minimum(end, size), after, after, [size]])
        upper = np.concatenate([start, 0 * over, after, [size]])
        limits = np.concatenate([problem.limit, limit, limit, [problem.demand.max() + limit.sum() + 1]])
        self.network = Network(rooted(Line(size, upper, lower)), self.first_cost, limits, self.problem.demand)

    def halved(self, on_progress: Callable[[Outcome], object] | None) -> Outcome:
        """Solve the relaxation in which an option over the cut is two, and buy it as often as either."""
        size = len(self.start) + len(self.over)
        line = Line(self.size, self.network.tree.upper[:size], self.network.tree.lower[:size])

        def report(counts: Ints, price: Ints) -> None:
            assert on_progress
            halves = self.problem.take(np.append(np.arange(len(self.start)), self.over))
            halves = replace(halves, shape=line, cost=self.first_cost[:size] * self.problem.cost_step)
            on_progress(self._joined(interim(halves, rooted(line), counts[:size], price)))

        counts, price = self.network.solve(self.clock, report if on_progress else None)
        self.guess, step = int(price.sum()), self.problem.cost_step
        prices = Prices(price.astype(float) * step)
        return self._joined(Outcome(counts, exact_dot(self.first_cost, counts) * step, None, prices))

    def _joined(self, halved: Outcome) -> Outcome:
        assert halved.prices
        counts = halved.counts[: len(self.start)].copy()
        counts[self.over] = np.maximum(counts[self.over], halved.counts[self.second])
        return Outcome(counts, halved.bound, None, Prices(np.roll(halved.prices.need, self.turn)))

    def search(self) -> Iterator[Outcome]:
        """After `halved`, yield bounds, with counts that may fall short. Its prices give the guess."""
        most, cost_step = 2**62 // (self.size + 1), self.problem.cost_step
        bits = min(FINEST, (most // (self.guess + self.network.penalty)).bit_length() - HEADROOM)
        if bits < 0 or self.problem.limit.sum(dtype=float) >= 2.0**59:
            return
        self.network.scale(1 << bits)
        self.network.connect(np.append(self.gap, self.lap), np.append(self.start[self.over], 0))
        step = int(FIRST_STEP * self.cost[self.over].mean() * 2**bits) + 1
        bracket = Bracket(self.guess << bits, step, most)
        while not bracket.ended:
            bracket.narrow(point := self._solved(bracket.multiplier, bits))
            value, price = (
                point.value(point.multiplier),
                np.roll(point.price / 2**bits * cost_step, self.turn),
            )
            yield Outcome(point.counts, -(-value >> bits) * cost_step, None, Prices(price))
        if bracket.low and bracket.high:
            yield Outcome(self._rounded(bracket.low, bracket.high))

    def _solved(self, multiplier: int, bits: int) -> Point:
        """The halves now cost more than a lap, so none is bought. A shortage may be, at its penalty."""
        network, over = self.network, self.over
        network.reprice(np.append(over, self.second), multiplier + 1)
        network.reprice(
            np.append(self.gap, self.lap), np.append((self.cost[over] << bits) - multiplier, multiplier)
        )
        bought, price = network.solve(self.clock)
        counts = bought[: len(self.start)]
        counts[over] = bought[self.gap]
        excess = int(bought[self.lap] - counts[over].sum())
        lack = np.maximum(self.problem.demand - self.problem.supplied(counts) - excess, 0)
        cost = (exact_dot(self.cost, counts) << bits) + network.penalty * sum(lack[lack > 0].tolist())
        return Point(multiplier, counts, cost, excess, price)

    def _rounded(self, low: Point, high: Point) -> Ints:
        """Round the LP's copies over the cut, keeping their running total, and buy the best of the rest."""
        problem, over = self.problem, self.over[np.argsort(self.start[self.over], kind="stable")]
        change = (high.counts - low.counts)[over].cumsum() * (low.excess / (low.excess - high.excess))
        fixed, limit = np.zeros_like(problem.limit), problem.limit.copy()
        fixed[over] = low.counts[over] + np.diff(np.floor(change + 0.5).astype(np.int64), prepend=0)
        fixed, limit[over] = np.clip(fixed, 0, limit), 0
        demand = np.maximum(problem.demand - problem.supplied(fixed), 0).astype(np.int64)
        tree = rooted(Line(self.size, self.start, np.minimum(self.end, self.size)))
        return fixed + Network(tree, self.cost, limit, demand).solve(self.clock)[0]
