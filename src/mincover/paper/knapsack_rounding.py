"""Theorem 1: any problem with supplies, within 24 * gamma + 8 * omega of the knapsack-cover LP."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincover.lp.relaxation import supply_matrix
from mincover.model.arrays import Array, Floats, Ints
from mincover.model.outcome import Outcome
from mincover.model.problem import Problem
from mincover.model.sets import Sets
from mincover.model.shape import Levels
from mincover.model.terms import lowest_terms
from mincover.paper.knapsack_cover import alpha_relaxed
from mincover.paper.rounders import Rounder, built_in_rounders, plain_problem, rounded
from mincover.runtime.clock import Clock

ALPHA = 1 / 24


class Residual(NamedTuple):
    """What is left once the options of F, marked in `held`, are bought to their limits (section 2.2).

    `demand` is b^F. The paper's b-bar and s-bar are 2**need_class and 2**option_class. `y` is 4 * x-bar, and
    reach[i, t] is its sum over the options of class t that serve need i.
    """

    held: Array
    demand: Ints
    need_class: Ints
    option_class: Ints
    y: Floats
    reach: Floats
    small: Array
    large: Array


def knapsack_rounding(
    problem: Problem,
    clock: Clock | None = None,
    plain: Rounder | None = None,
    priority: Rounder | None = None,
) -> Outcome:
    """Return a plan x and prices with cost(x) <= (24 * gamma + 8 * omega) * bound.

    gamma and omega are the factors of the plain and the priority rounder, built in unless given.
    """
    problem, clock = with_own_limits(problem), clock or Clock()
    default_plain, default_priority = built_in_rounders(problem, clock)
    plain, priority = plain or default_plain, priority or default_priority
    lp = alpha_relaxed(problem, ALPHA, clock)
    residual = residual_problem(problem, lp.fraction)
    rest = np.maximum(
        round_small_rows(problem, residual, plain), round_large_rows(problem, residual, priority)
    )
    counts = np.where(residual.held, problem.limit, rest)  # Lemma 1.
    gamma, omega = plain.factor, priority.factor
    factor = None if gamma is None or omega is None else round(24 * gamma + 8 * omega, 6)
    return Outcome(counts, lp.bound, lp.proven_factor(factor, problem.cost_of(counts)), lp.prices)


def with_own_limits(problem: Problem) -> Problem:
    """Return lowest terms with the limits as given: an option without a limit is never in F."""
    lowest = lowest_terms(problem)
    return replace(lowest, limit=np.where(lowest.limit > 0, problem.limit, 0))


def residual_problem(problem: Problem, fraction: Floats) -> Residual:
    """Take out F, round to powers of 2 (Lemma 2), and partition the rows."""
    held = fraction / np.maximum(problem.limit, 1) >= ALPHA
    demand = np.maximum(problem.demand - problem.supplied(problem.limit * held), 0).astype(np.int64)
    powers = 2 ** np.arange(63)
    need_class = np.searchsorted(powers, demand)
    option_class = np.searchsorted(powers, problem.supply, "right") - 1
    y = np.where(held, 0, 4 * fraction)
    support, classes = np.flatnonzero(y), np.arange(option_class.max(initial=0) + 1)
    by_class = y[support, None] * (option_class[support, None] == classes)
    reach = (supply_matrix(problem.take(support)) > 0) @ by_class
    brought, is_small = reach * np.minimum(powers[classes], demand[:, None]), classes < need_class[:, None]
    mostly_large = (brought * is_small).sum(axis=1) <= (brought * ~is_small).sum(axis=1)
    small, large = (demand > 0) & ~mostly_large, (demand > 0) & mostly_large
    return Residual(held, demand, need_class, option_class, y, reach, small, large)


def class_problems(problem: Problem, residual: Residual) -> Iterator[tuple[Ints, Problem]]:
    """Steps 1 to 3 of Lemma 3: yield each class of options and its 0,1 problem, which 6y solves (Claim 1)."""
    usable = ~residual.held & (problem.limit > 0)
    for size_class in np.unique(residual.option_class[usable]):
        options = np.flatnonzero(usable & (residual.option_class == size_class))
        counted = residual.small & (size_class < residual.need_class)
        demand = 6 * residual.reach[:, size_class] * counted  # 3 * b-bar^(t) / s-bar^(t).
        yield options, plain_problem(problem, options, demand, problem.limit[options])


def round_small_rows(problem: Problem, residual: Residual, plain: Rounder) -> Ints:
    """Lemma 3: meet the small rows by grouping and scaling, for at most 24 * gamma * cost(x-bar)."""
    counts = np.zeros_like(problem.limit)
    for options, part in class_problems(problem, residual):
        counts[options] = rounded(plain, part, 6 * residual.y[options])
    return counts


def round_large_rows(problem: Problem, residual: Residual, priority: Rounder) -> Ints:
    """Lemma 4: give each large row one large option, for at most 8 * omega * cost(x-bar)."""
    options = np.flatnonzero(~residual.held & (problem.limit > 0))
    part, ones = problem.take(options).keep(residual.large), np.ones(len(options), np.int64)
    shape = part.shape
    if part.levels is not None:  # The classes become the priorities, so the problem's own go into the matrix.
        shape = Sets(shape.need_count, *shape.entries(part.levels))
    levels = Levels(residual.need_class[residual.large], residual.option_class[options])
    demand = np.ones(shape.need_count, np.int64)
    part = replace(part, shape=shape, demand=demand, supply=ones, limit=ones, levels=levels, supply_digits=0)
    counts = np.zeros_like(problem.limit)
    counts[options] = rounded(priority, part, np.minimum(2 * residual.y[options], 1))
    return counts
