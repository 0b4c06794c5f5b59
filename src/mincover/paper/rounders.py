"""Assumptions 1 and 2: ways to round a fractional cover of a 0,1 problem, each with its factor."""

import heapq
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mincover.lp.flow.network import flow
from mincover.model.arrays import Floats, Ints
from mincover.model.errors import InputError
from mincover.model.line import Line
from mincover.model.numbers import sized, whole
from mincover.model.problem import Problem
from mincover.model.tree import Tree
from mincover.paper.obstacles import has_equal_costs
from mincover.paper.primal_dual import primal_dual
from mincover.paper.tree_rounding import round_tree
from mincover.runtime.clock import Clock
from mincover.verify.plan import is_valid


class Rounder(NamedTuple):
    """`round(problem, fraction)` returns counts that cost at most `factor` times the fraction.

    The problem has unit supplies, and the fraction meets its demands. `factor` is None if none is proven.
    """

    round: Callable[[Problem, Floats], Any]
    factor: float | None = None


def built_in_rounders(problem: Problem, clock: Clock | None = None) -> tuple[Rounder, Rounder]:
    """Return the plain and the priority rounder for the 0,1 problems that this one gives rise to."""
    shape, clock = problem.shape, clock or Clock()
    if problem.levels is not None or not (isinstance(shape, Line | Tree) and shape.straight):
        return (logarithmic_rounder(problem, clock),) * 2
    plain = Rounder(lambda part, _: flow(part, clock).counts, 1)
    if isinstance(shape, Line):
        return plain, Rounder(lambda part, _: primal_dual(part, clock).counts, 2)
    return plain, Rounder(partial(round_tree, clock=clock), 6 if has_equal_costs(problem) else None)


def logarithmic_rounder(problem: Problem, clock: Clock | None = None) -> Rounder:
    """Greedy is within H(k) of the LP if no option serves more than k needs (Rajagopalan and Vazirani)."""
    served = problem.shape.gather((problem.demand > 0).astype(np.int64), problem.levels)
    harmonic = (1 / np.arange(1, served.max(initial=1) + 1)).sum()
    return Rounder(
        lambda part, _: _greedy_multicover(part, clock or Clock()), float(np.ceil(harmonic * 100) / 100)
    )


def plain_problem(problem: Problem, options: Ints, demand: Floats, limit: Ints) -> Problem:
    """Return Cov(A, floor(demand), c, limit) on these options."""
    part = replace(
        problem.take(options), supply=np.ones(len(options), np.int64), limit=limit, supply_digits=0
    )
    whole_demand = np.floor(demand + 1e-7).astype(np.int64)  # An LP's 2.9999999 is 3.
    most = part.supplied(np.minimum(limit, whole_demand.max(initial=0)))
    return replace(part, demand=np.minimum(whole_demand, most).astype(np.int64))


def rounded(rounder: Rounder, problem: Problem, fraction: Floats) -> Ints:
    """Return the rounder's plan, which is checked since it may be the user's."""
    if not problem.demand.any():
        return np.zeros(len(fraction), np.int64)
    name = "the rounder's counts"
    counts = whole(sized(rounder.round(problem, fraction), len(fraction), name), name)
    if not is_valid(problem, counts):
        raise InputError("The rounder's counts miss a demand or break a limit of the problem it was given.")
    return counts


def _greedy_multicover(problem: Problem, clock: Clock) -> Ints:
    """Buy what costs least for each open need served. Ratios only rise, so the queue may be stale."""
    begin, need, _ = problem.shape.entries(problem.levels)
    cost, lack, counts = problem.cost.tolist(), problem.demand.copy(), np.zeros_like(problem.limit)
    sizes = problem.shape.gather((lack > 0).astype(np.int64), problem.levels) * (problem.limit > 0)
    queue = sorted((cost[option] / size, option) for option, size in enumerate(sizes.tolist()) if size)
    while queue:
        clock.check()
        ratio, option = heapq.heappop(queue)
        served = need[begin[option] : begin[option + 1]]
        served = served[lack[served] > 0]
        if not len(served):
            continue
        if cost[option] / len(served) <= ratio:
            copies = min(problem.limit[option] - counts[option], lack[served].min())
            counts[option] += copies
            lack[served] -= copies
        if counts[option] < problem.limit[option]:
            heapq.heappush(queue, (cost[option] / len(served), option))
    return counts
