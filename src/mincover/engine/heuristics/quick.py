"""A valid plan from a few passes of NumPy, for when no search has had time to find one."""

import numpy as np

from mincover.model.arrays import Ints
from mincover.model.problem import Problem
from mincover.model.terms import lowest_terms

QUICK_OPTIONS = 100_000  # Beyond this, even these passes would overrun a time limit noticeably.


def last_resort(problem: Problem, ample: Ints) -> Ints:
    """Return a plan at once, when the time is already up. `ample` is a valid one."""
    return quick_plan(problem) if len(problem.cost) <= QUICK_OPTIONS else ample


def quick_plan(problem: Problem, start: Ints | None = None) -> Ints:
    """Complete `start` in batches: the options that bring short needs most for their cost go first.

    The first batch would meet the demand if none of its supply were wasted; each next one is twice as long.
    """
    problem = lowest_terms(problem)
    counts = np.zeros(len(problem.cost), np.int64) if start is None else np.minimum(start, problem.limit)
    lack = problem.demand - problem.supplied(counts)
    options, part, batch = np.arange(len(counts)), problem, 0
    while (lack > 0).any():
        reach, room = (
            part.shape.gather((lack > 0).astype(np.int64), part.levels),
            part.limit - counts[options],
        )
        useful = np.flatnonzero((reach > 0) & (room > 0))
        size = reach[useful] * np.minimum(part.supply[useful], float(lack.max()))
        order = np.argsort(part.cost[useful] / size)
        enough = np.searchsorted(
            (size * room[useful])[order].cumsum(), float(np.maximum(lack, 0).sum(dtype=float))
        )
        batch = max(2 * batch, int(enough) + 1)
        bought = useful[order[:batch]]
        counts[options[bought]] += room[bought]
        lack = lack - part.take(bought).supplied(room[bought])
        if 2 * len(useful) < len(options):
            options, part = options[useful], part.take(useful)
    return counts
