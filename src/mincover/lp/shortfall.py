"""Options that stand for shortfall. Searches treat them as a penalty on their need, and not as choices."""

import numpy as np

from mincover.model.arrays import Ints
from mincover.model.problem import Problem


def shortfall_options(problem: Problem) -> Ints:
    """Return for each need the cheapest option that can fill it unit by unit, or -1.

    Such an option lies over that need alone, is under no cap, and reaches its demand, or all but one unit.
    """
    found = np.full(len(problem.demand), -1)
    alone = (problem.supply == 1) & (problem.shape.gather(np.ones_like(found), problem.levels) == 1)
    options = np.flatnonzero(alone & (np.diff(problem.caps.weight.indptr) == 0) if problem.caps else alone)
    options = options[np.argsort(-problem.cost[options], kind="stable")]
    singles = problem.without_caps().take(options)
    need = singles.shape.entries(singles.levels).need
    ample = singles.limit >= problem.demand[need] - 1
    full = singles.limit >= problem.demand[need]
    for chosen in (ample & (singles.limit > 1), full):
        found[need[chosen]] = options[chosen]
    return found


def soft_needs(shortfall: Ints | None) -> tuple[Ints, Ints]:
    """Return the needs that have such an option, and those options."""
    if shortfall is None:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    needs = np.flatnonzero(shortfall >= 0)
    return needs, shortfall[needs]
