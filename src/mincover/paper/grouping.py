"""Theorem 2: within 10 * gamma of the canonical LP, buying up to 10 times each limit."""

from collections.abc import Iterator

import numpy as np

from mincover.lp.relaxation import Relaxation, supply_matrix
from mincover.model.arrays import Floats, Ints
from mincover.model.numbers import NO_LIMIT
from mincover.model.outcome import Outcome, Prices
from mincover.model.problem import Problem
from mincover.model.terms import lowest_terms
from mincover.paper.rounders import Rounder, built_in_rounders, plain_problem, rounded
from mincover.runtime.clock import Clock

SCALE = 10


def grouping(problem: Problem, clock: Clock | None = None, plain: Rounder | None = None) -> Outcome:
    """Return x <= 10 * limit with cost(x) <= 10 * gamma * LP, if no supply is above a demand that it serves.

    Groups the options whose supplies are within a factor of 2, and rounds each group as a 0,1 problem
    (section 2.3). The bound is for plans within the limits.
    """
    clock = clock or Clock()
    if problem.amount is not None:  # The entries that matter are one supply for each option.
        problem = lowest_terms(problem)
    plain = plain or built_in_rounders(problem, clock)[0]
    lp = Relaxation(problem, clock).solve()
    counts = np.zeros_like(problem.limit)
    for options, part in group_problems(problem, lp.fraction):
        clock.check()
        counts[options] = rounded(plain, part, SCALE * lp.fraction[options])
    factor = None if plain.factor is None else round(SCALE * plain.factor, 6)
    prices = Prices(lp.prices.need * _common_factor(problem))
    return Outcome(counts, lp.bound, lp.proven_factor(factor, problem.cost_of(counts)), prices)


def group_problems(problem: Problem, fraction: Floats) -> Iterator[tuple[Ints, Problem]]:
    """Yield each group C^(t) and its 0,1 problem with the demands floor(5 * b^t / m^t), which 10x solves."""
    usable = np.flatnonzero((problem.supply > 0) & (problem.limit > 0))
    supply = problem.supply[usable]
    group = np.searchsorted(2 ** np.arange(63), supply.max(initial=0) // supply, "right")
    for options in (usable[group == number] for number in np.unique(group)):
        matrix = supply_matrix(problem.take(options))
        smallest, filled = np.full(matrix.shape[0], np.inf), np.diff(matrix.indptr) > 0
        smallest[filled] = np.minimum.reduceat(matrix.data, matrix.indptr[:-1][filled])
        demand = SCALE / 2 * (matrix @ fraction[options]) / smallest * (problem.demand > 0)
        limit = problem.limit[options]
        yield options, plain_problem(problem, options, demand, SCALE * np.minimum(limit, NO_LIMIT // SCALE))


def _common_factor(problem: Problem) -> int:
    """Return how many units of supply make one in lowest terms, which prices refer to."""
    lowest = lowest_terms(problem)
    supply = np.minimum(problem.supply, problem.demand.max(initial=0))
    return int((supply // lowest.supply)[lowest.limit > 0].max(initial=1))
