"""A plan held against the problem as the user gave it: what it costs, and which rules it breaks."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints, exact_dot
from mincover.model.numbers import as_decimal, decimal_of
from mincover.model.problem import Problem
from mincover.model.rules import Rules
from mincover.model.solution import CapUse, Excess, Shortfall
from mincover.verify.plan import excesses, shortfalls


class Deficit(NamedTuple):
    """An option that is bought less often than was decided."""

    option: str
    bought: int
    at_least: int


class Audit(NamedTuple):
    """`cost` is what is minimised."""

    cost: Decimal
    spend: Decimal
    shortfall_cost: Decimal
    supplied: Array
    short: tuple[Shortfall, ...]
    over_limit: tuple[Excess, ...]
    too_few: tuple[Deficit, ...]
    caps: tuple[CapUse, ...]
    over_budget: bool

    @property
    def over_cap(self) -> tuple[CapUse, ...]:
        return tuple(cap for cap in self.caps if cap.used > cap.most)

    @property
    def valid_but_for_limits(self) -> bool:
        return not (self.short or self.too_few or self.over_cap or self.over_budget)

    @property
    def valid(self) -> bool:
        return self.valid_but_for_limits and not self.over_limit


def audit(problem: Problem, counts: Ints) -> Audit:
    rules, supplied = problem.rules or Rules(), problem.credited(counts)
    spend = as_decimal(problem.cost_of(counts), problem.cost_digits)
    penalty = rules.penalties(len(supplied))
    lack = np.maximum(problem.demand - supplied, 0).astype(np.int64)
    missed = Fraction(
        exact_dot(np.maximum(penalty.units, 0), lack), 10 ** (penalty.digits + problem.supply_digits)
    )
    cost = missed + Fraction(rules.constant) + (Fraction(spend) if rules.budget is None else 0)
    least = np.zeros_like(counts) if rules.at_least is None else rules.at_least
    too_few = (
        Deficit(problem.labels.option_name(option), int(counts[option]), int(least[option]))
        for option in np.flatnonzero(counts < least).tolist()
    )
    used, most = (rules.caps.used(counts).tolist(), rules.caps.most.tolist()) if rules.caps else ([], [])
    return Audit(
        decimal_of(cost, problem.objective_digits),
        spend,
        decimal_of(missed, problem.objective_digits),
        supplied,
        shortfalls(problem, supplied),
        excesses(problem, counts),
        tuple(too_few),
        tuple(map(CapUse, rules.cap_names, used, most)),
        rules.budget is not None and spend > rules.budget,
    )
