"""The two LPs of a problem, and how far below its optimum they lie (sections 1.1 and 2.1)."""

import math
import numbers
from collections.abc import Callable
from typing import NamedTuple

from mincover.lp.mip import branch_and_cut
from mincover.lp.relaxation import Relaxation
from mincover.model.arrays import Floats
from mincover.model.errors import InputError
from mincover.model.problem import Problem
from mincover.model.terms import lowest_terms
from mincover.paper import knapsack_cover, obstacles
from mincover.runtime.clock import Clock


class Fractional(NamedTuple):
    """An LP's value in the user's units of cost, and how much of each option it buys.

    If `complete` is False, some knapsack-cover rows were not tried, and the whole LP's value may be higher.
    """

    value: float
    fraction: Floats
    complete: bool = True


def canonical_lp(problem: Problem) -> Fractional:
    """Solve the problem as it is given, but with fractional counts."""
    obstacles.require_solvable(problem, obstacles.relaxation)
    lp = Relaxation(problem, Clock(), capped=False).solve()
    return Fractional(lp.value / 10**problem.cost_digits, lp.fraction)


def knapsack_cover_lp(problem: Problem, alpha: float | None = None) -> Fractional:
    """Solve the LP with the knapsack-cover rows, or find just an alpha-relaxed solution, which is quicker."""
    obstacles.require_solvable(problem, obstacles.relaxation)
    if alpha is None:
        lp = knapsack_cover.strongest(problem, Clock())
    elif isinstance(alpha, numbers.Real) and 0 < alpha < 1:
        lp = knapsack_cover.alpha_relaxed(problem, alpha, Clock())
    else:
        raise InputError(f"alpha is {alpha!r}. It must lie between 0 and 1.")
    complete = alpha is None and knapsack_cover.is_optimum(problem, lp.fraction)
    return Fractional(lp.value / 10**problem.cost_digits, lp.fraction, complete)


def integrality_gap(problem: Problem, lp: Callable[[Problem], Fractional] = canonical_lp) -> float:
    """Return optimum / LP. The optimum comes from branch and cut, so this is for small problems."""
    value = lp(problem).value
    counts, bound = branch_and_cut(lowest_terms(problem), Clock())[:2]
    if counts is None or bound < problem.cost_of(counts):
        raise InputError(
            "The numbers have too many digits for the optimum to be proven here. "
            'Divide mincover.solve(problem, "exact").cost by the value of the LP.'
        )
    optimum = problem.cost_of(counts) / 10**problem.cost_digits
    return optimum / value if value else math.inf if optimum else 1.0
