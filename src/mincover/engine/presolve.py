"""Leave out the needs and options that no best plan depends on."""

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.model.problem import Problem
from mincover.model.runs import RunShape


def essentials(problem: Problem) -> tuple[Array, Ints]:
    """Return a mask of needs that imply the others, and the options that can serve one of them."""
    needs = problem.demand > 0
    if isinstance(problem.shape, RunShape):
        order, _, low, high = problem.shape.runs
        level = problem.levels.need[order] if problem.levels else np.zeros(len(order), np.int64)
        needs[order] = unimplied(low, high, problem.demand[order], level)
    reach = problem.shape.gather(needs.astype(np.int64), problem.levels)
    return needs, np.flatnonzero((reach > 0) & (problem.limit > 0))


def unimplied(low: Array, high: Array, demand: Ints, level: Array) -> Array:
    """Return a mask of the needs that matter to these runs.

    Between two ends of runs, all needs lie under the same options, so a need is implied by another there
    whose demand and level are both as high.
    """
    border = np.zeros(len(demand) + 1, np.bool_)
    border[low] = border[high] = True
    stretch = border[:-1].cumsum()
    order = np.lexsort((-demand, -level, stretch))
    key = (stretch * len(demand) + np.unique(demand, return_inverse=True)[1])[order]
    kept = np.zeros(len(demand), np.bool_)
    kept[order] = np.diff(np.maximum.accumulate(key), prepend=-1) > 0
    return kept & (demand > 0)
