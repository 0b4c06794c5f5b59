"""The standard form: a problem whose only rule beyond covering is `caps`. Methods see nothing else."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints, widened
from mincover.model.caps import Caps
from mincover.model.errors import InputError
from mincover.model.labels import Labels
from mincover.model.numbers import LARGEST, NO_LIMIT, Decimals, decimal_of
from mincover.model.problem import Problem
from mincover.model.rules import Rules
from mincover.model.shape import Levels


class Standard(NamedTuple):
    """`problem` has the user's needs. Its options are the user's, and then those that stand for shortfall.

    A plan of the user's costs `offset` more than its `completed` form, in the cost units of `problem`. The
    rows of its caps are the user's, and then the budget. A row whose `most` is negative has no plan.
    """

    problem: Problem
    at_least: Ints
    offset: int
    shortfall_need: Ints  # The need of each option that stands for shortfall.

    def value(self, cost: int) -> Fraction:
        """Return a cost of `problem` as the user counts it."""
        return Fraction(cost + self.offset, 10**self.problem.cost_digits)

    def lifted(self, counts: Ints) -> Ints:
        """Return the user's plan."""
        return counts[: len(self.at_least)] + self.at_least

    def completed(self, plan: Ints) -> Ints:
        """Return a plan of the user's in standard form, with just the shortfall that it leaves."""
        problem, need, first = self.problem, self.shortfall_need, len(self.at_least)
        counts = np.append(np.maximum(plan - self.at_least, 0), np.zeros_like(need))
        if len(need):
            lack = np.maximum(problem.demand - problem.supplied(counts), 0).astype(np.int64)
            steps = -(-lack[need] // problem.supply[first:])
            steps[1:] -= (need[1:] == need[:-1]) & (steps[1:] > 0)
            counts[first:] = np.minimum(steps, problem.limit[first:])
        return counts


def standard_form(problem: Problem) -> Standard:
    """Take decided purchases off demands, limits and caps, add options for shortfall, and cap the spend."""
    rules, count = problem.rules, len(problem.cost)
    if rules is None:
        return Standard(problem, np.zeros(count, np.int64), 0, np.zeros(0, np.int64))
    least = np.zeros(count, np.int64) if rules.at_least is None else rules.at_least
    caps = caps_and_budget(problem)
    rest = replace(
        problem,
        demand=np.maximum(problem.demand - problem.supplied(least), 0).astype(np.int64),
        cost=problem.cost if rules.budget is None else np.zeros_like(problem.cost),
        cost_digits=problem.cost_digits if rules.budget is None else 0,
        limit=np.where(problem.limit == NO_LIMIT, NO_LIMIT, problem.limit - least),
        caps=caps and caps._replace(most=np.maximum(caps.most - caps.used(least), -1).astype(np.int64)),
        rules=None,
        given=None,
        labels=Labels(),
    )
    places = -int(decimal_of(Fraction(rules.constant)).as_tuple().exponent)
    whole, need = _with_shortfall(rest, rules.penalties(len(rest.demand)), places)
    constant = int(Fraction(rules.constant) * 10**whole.cost_digits)
    return Standard(whole, least, whole.cost_of(least) + constant, need)


def caps_and_budget(problem: Problem) -> Caps | None:
    """Return the user's caps, and then the budget as a row in units of `cost_step`."""
    rules, step, count = problem.rules or Rules(), problem.cost_step, len(problem.cost)
    if rules.budget is None:
        return rules.caps
    most = int(Fraction(rules.budget) * 10**problem.cost_digits) // step
    if most >= LARGEST:
        raise InputError(
            f"The budget needs more than 18 digits, as costs have {problem.cost_digits} decimals. "
            "Round the costs, or lower the budget."
        )
    budget = Caps.of([(np.arange(count), problem.cost // step, most)], count)
    return rules.caps.above(budget) if rules.caps else budget


def _with_shortfall(problem: Problem, penalty: Decimals, least_digits: int) -> tuple[Problem, Ints]:
    """Return the problem with options that stand for shortfall, and the need of each.

    Supply comes in multiples of a step. A demand of k steps and a remainder falls short by the remainder
    first, and then by whole steps. So it gets an option for each, and both supply a whole step: equal
    supplies stay equal. The remainder stands first and is the cheaper, so a best plan takes it first.
    """
    step = _supply_step(problem)
    steps, remainder = np.divmod(problem.demand * (penalty.units >= 0), step)
    limit = np.column_stack([remainder > 0, steps]).ravel()
    need, size = np.flatnonzero(limit) // 2, np.column_stack([remainder, np.full_like(steps, step)]).ravel()
    cost, digits = _joined_costs(
        problem, penalty.units[need], size[limit > 0], penalty.digits + problem.supply_digits, least_digits
    )
    levels = problem.levels
    return replace(
        problem,
        shape=problem.shape.with_singles(need) if len(need) else problem.shape,
        cost=cost,
        cost_digits=digits,
        supply=np.append(problem.supply, np.full_like(need, step)),
        limit=np.append(problem.limit, limit[limit > 0]),
        levels=levels and Levels(levels.need, np.append(levels.option, levels.need[need])),
        caps=problem.caps and problem.caps.padded(len(need)),
    ), need


def _supply_step(problem: Problem) -> int:
    """Return a number that divides all that a plan can bring to a need that it leaves short."""
    supply = problem.supply * (problem.limit > 0)
    if problem.amount is not None:
        supply = np.repeat(supply, np.diff(problem.shape.entries(None).begin)) * problem.amount
    largest = int(problem.demand.max(initial=1))
    return int(np.gcd.reduce(np.minimum(supply, largest))) or largest


def _joined_costs(
    problem: Problem, penalty: Ints, size: Ints, digits: int, least_digits: int
) -> tuple[Ints, int]:
    """Return the options' costs and then penalty * size, which has `digits` decimals, in one unit."""
    extra: Array = widened(penalty, (penalty * size.astype(float)).max(initial=0)) * size
    common = int(np.gcd.reduce(extra))
    spare = next((zeros for zeros in range(digits) if common % 10 ** (zeros + 1)), digits)
    wanted = max(problem.cost_digits, digits - spare, least_digits)
    parts = []
    for units, shift in ((problem.cost, wanted - problem.cost_digits), (extra, wanted - digits)):
        largest = int(units.max(initial=0))
        if largest * Fraction(10) ** shift >= LARGEST:
            raise InputError(
                f"Costs need more than 18 digits to be exact, as the cost of a plan has {wanted} decimals. "
                "Round the demands, the supplies or the shortfall costs."
            )
        parts.append(units if not largest else units * 10**shift if shift >= 0 else units // 10**-shift)
    return np.concatenate(parts).astype(np.int64), wanted
