"""Theorems 1 and 2 with rounders of the user's choice, in the user's units."""

from typing import NamedTuple

from mincover.model.arrays import Ints
from mincover.model.errors import InputError
from mincover.model.numbers import plain as in_user_units
from mincover.model.outcome import Outcome
from mincover.model.problem import Problem
from mincover.paper import obstacles
from mincover.paper.grouping import grouping
from mincover.paper.knapsack_rounding import knapsack_rounding
from mincover.paper.rounders import Rounder


class Rounded(NamedTuple):
    """A plan that meets every demand, with cost <= guarantee * bound. `bound` is the value of the LP.

    `guarantee` is None if a rounder has no factor, or the cost shows that one did not keep to it.
    """

    counts: Ints
    cost: int | float
    bound: float
    guarantee: float | None


def round_knapsack(
    problem: Problem, *, plain: Rounder | None = None, priority: Rounder | None = None
) -> Rounded:
    """Theorem 1. `plain` rounds problems with demands and limits, and `priority` those with priorities."""
    obstacles.require_solvable(problem, obstacles.knapsack_rounding)
    return _reported(problem, knapsack_rounding(problem, None, _checked(plain), _checked(priority)))


def round_groups(problem: Problem, *, plain: Rounder | None = None) -> Rounded:
    """Theorem 2. The plan may buy up to 10 times each limit."""
    obstacles.require_solvable(problem, obstacles.grouping)
    return _reported(problem, grouping(problem, None, _checked(plain)))


def _checked(rounder: Rounder | None) -> Rounder | None:
    if rounder is not None and not isinstance(rounder, Rounder):
        raise InputError(f"A rounder is Rounder(function, factor), not {type(rounder).__name__}.")
    return rounder


def _reported(problem: Problem, outcome: Outcome) -> Rounded:
    if (problem.supplied(outcome.counts) < problem.demand).any():
        raise RuntimeError("The rounding gave a plan that falls short. This is a fault in mincover.")
    cost = in_user_units(problem.cost_of(outcome.counts), problem.cost_digits)
    return Rounded(outcome.counts, cost, outcome.bound / 10**problem.cost_digits, outcome.guarantee)
