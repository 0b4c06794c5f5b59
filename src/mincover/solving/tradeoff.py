"""What each budget buys: the least shortfall, from the least budget that has a plan to one that meets all."""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Ints
from mincover.model.errors import InputError
from mincover.model.numbers import as_decimal, decimal_of
from mincover.model.outcome import Prices
from mincover.model.problem import Problem
from mincover.model.result import Result
from mincover.model.rules import Rules
from mincover.model.solution import Progress
from mincover.model.standard import standard_form
from mincover.runtime.clock import Clock
from mincover.solving.conflict import explained, least_spend
from mincover.solving.run import Settings
from mincover.solving.search import moment, planless, search
from mincover.verify.audit import audit
from mincover.verify.certificate import proven_steps, whole_prices
from mincover.verify.plan import available, shortfalls

MOST_POINTS = 1000
END_SHARE = 2  # The two ends of the range may each take the time of this many points.
LAST_SHARE = 0.3  # The last point has its plan already, and needs only a bound.

Report = Callable[[str, Progress], object]


class Point(NamedTuple):
    budget: Decimal
    result: Result


def tradeoff(
    problem: Problem,
    count: int,
    settings: Settings,
    clock: Clock,
    *,
    allow_short: bool = False,
    report: Report | None = None,
) -> list[Point] | Result:
    """Return up to `count` points by rising budget, or else the result that has no plan at any budget.

    A budget in the problem is the highest. `report` hears what is being solved; if it returns True, the
    points so far are returned.
    """
    if not 2 <= count <= MOST_POINTS:
        raise InputError(f"The number of points is {count}. It must be from 2 to {MOST_POINTS}.")
    rules = problem.rules or Rules()
    penalties = replace(rules, budget=Decimal(0)).penalties(len(problem.demand))
    problem = replace(problem, rules=replace(rules, shortfall_cost=penalties))
    most = available(problem)
    if (short := shortfalls(problem, most)) and not allow_short:
        return replace(planless(problem, "auto", clock.elapsed()), short=short, lacking=problem.demand - most)
    return _Curve(problem.lowered(most), count, settings, clock, report).traced()


class _Curve:
    def __init__(
        self, problem: Problem, count: int, settings: Settings, clock: Clock, report: Report | None
    ) -> None:
        assert problem.rules
        self.problem, self.rules, self.count = problem, problem.rules, count
        self.settings, self.clock, self.report = settings, clock, report
        self.stopped = False

    def traced(self) -> list[Point] | Result:
        share = END_SHARE / (self.count + 2 * END_SHARE)
        lowest = self._solved(least_spend(self.problem), "the least budget", share)
        if self.rules.budget is not None and (lowest.exact_spend or 0) > self.rules.budget:
            lowest = self._solved(self.problem, "the given budget", share)
        if not lowest.has_plan:
            failure = replace(lowest, problem=self.problem, bound=None, exact_bound=None)
            return (
                explained(failure, self.settings, self.clock) if failure.status == "infeasible" else failure
            )
        highest = self._fullest(lowest.counts)
        start, prices = min(lowest.counts, highest, key=self.problem.cost_of), None
        budgets = self._budgets(self.problem.cost_of(start), self.problem.cost_of(highest))
        points: list[Point] = []
        for index, budget in enumerate(budgets):
            problem = replace(self.problem, rules=replace(self.rules, budget=budget))
            if (top := audit(problem, highest)).valid and top.cost <= audit(problem, start).cost:
                start = highest
            title = f"budget {index + 1} of {len(budgets)}"
            result = self._solved(
                problem, title, min(1 / (len(budgets) - index - 1 + LAST_SHARE), 1), start, prices
            )
            points.append(Point(budget, result))
            start, prices = result.counts, result.prices
            if self.stopped:
                break
        return _with_shared_bounds(points)

    def _fullest(self, plan: Ints) -> Ints:
        """Return a cheap plan that meets all that can be met. `plan` is any that holds."""
        share = END_SHARE / (self.count + END_SHARE)
        hard = replace(
            self.problem, rules=Rules(self.rules.at_least, None, self.rules.caps, self.rules.cap_names)
        )
        result = self._solved(hard.lowered(available(hard)), "the cost of everything", share)
        if not result.has_plan:  # The caps stand in the way: make the shortfall least at any price.
            free = replace(
                self.problem, cost=np.zeros_like(self.problem.cost), rules=replace(self.rules, budget=None)
            )
            result = self._solved(free, "the least shortfall", share, plan)
        return result.counts

    def _budgets(self, low: int, high: int) -> list[Decimal]:
        """Return even steps between two spends, each of them a multiple of the costs' common unit."""
        step, digits = self.problem.cost_step, self.problem.cost_digits
        if self.rules.budget is not None:
            high = min(high, int(Fraction(self.rules.budget) * 10**digits))
        low, high = low // step, high // step
        steps = {low + round(Fraction((high - low) * k, self.count - 1)) for k in range(self.count)}
        return [as_decimal(each * step, digits) for each in sorted(steps)]

    def _solved(
        self,
        problem: Problem,
        title: str,
        share: float,
        start: Ints | None = None,
        prices: Prices | None = None,
    ) -> Result:
        """Search for this share of the time that is left."""

        def tell(now: Progress) -> bool:
            self.stopped |= bool(
                self.report and self.report(title, now._replace(seconds=self.clock.elapsed()))
            )
            return self.stopped

        clock = Clock(0 if self.stopped else self.clock.remaining() * share)
        return search(problem, self.settings._replace(progress=tell), clock, start, prices)


def _with_shared_bounds(points: list[Point]) -> list[Point]:
    """A point's bound holds for every smaller budget, and its prices prove a bound for every budget."""
    results = [point.result for point in points]
    if all(result.status == "optimal" for result in results):
        return points
    bounds = [Fraction(result.exact_bound or 0) for result in results]
    for source in points:
        bounds = list(map(max, bounds, _priced_bounds(source, points)))
    bounds = [max(bounds[index:]) for index in range(len(bounds))]
    return [
        Point(budget, _bounded(result, bound)) for (budget, result), bound in zip(points, bounds, strict=True)
    ]


def _priced_bounds(source: Point, points: list[Point]) -> list[Fraction]:
    """The bound that prices prove is linear in the budget, and the budget's price is its slope."""
    problem = source.result.problem
    standard = standard_form(problem.relaxed)
    proof = whole_prices(standard.problem, source.result.prices)
    here, slope = proven_steps(standard.problem, proof), Fraction(proof["caps"][-1], proof["denominator"])
    unit = Fraction(problem.cost_step, 10**problem.cost_digits)
    steps = (here - slope * (Fraction(point.budget) - Fraction(source.budget)) / unit for point in points)
    return [standard.value(math.ceil(each) * standard.problem.cost_step) for each in steps]


def _bounded(result: Result, bound: Fraction) -> Result:
    assert result.exact_cost is not None
    cost = Fraction(result.exact_cost)
    if bound > cost:
        raise RuntimeError("The curve has a wrong bound. This is a fault in mincover.")
    now = moment(result.seconds, cost, bound)
    return replace(
        result,
        status="optimal" if bound == cost else "feasible",
        bound=now.bound,
        gap=now.gap,
        exact_bound=decimal_of(bound, result.problem.objective_digits),
    )
