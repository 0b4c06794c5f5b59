"""A valid plan from a few passes of NumPy, for when no search has had time to find one."""

import numpy as np

from mincover.model.arrays import Ints
from mincover.model.problem import Problem
from mincover.model.terms import lowest_terms

GROWTH = 2  # Each pass looks at this many times more options than the last.


def quick_plan(problem: Problem, start: Ints | None = None) -> Ints:
    """Complete `start`: buy options that serve a short need, cheapest for their size first, in batches."""
    problem = lowest_terms(problem)
    counts = np.zeros(len(problem.cost), np.int64) if start is None else np.minimum(start, problem.limit)
    size = problem.shape.gather((problem.demand > 0).astype(float), None) * problem.supply
    order = np.argsort(problem.cost / np.maximum(size, 1))
    lack, first = problem.demand - problem.supplied(counts), 0
    while (lack > 0).any() and first < len(order):
        batch = order[first : first * GROWTH + 1]
        part = problem.take(batch)
        useful = part.shape.gather((lack > 0).astype(np.int64), part.levels) > 0
        extra = np.where(useful, part.limit - counts[batch], 0)
        counts[batch] += extra
        lack, first = lack - part.supplied(extra), first + len(batch)
    return counts
