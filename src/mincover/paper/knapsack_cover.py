"""Section 2.1: the LP (P), strengthened by knapsack-cover rows that are added as they are found violated."""

from collections.abc import Callable
from functools import cache

import numpy as np

from mincover.lp.relaxation import TOLERANCE, Relaxation, Solution, supply_matrix
from mincover.model.arrays import Array, Floats, Ints
from mincover.model.problem import Problem
from mincover.runtime.clock import Clock

MOST_TRIED = 12  # Every subset is tried for a need with up to this many fractional options: 4,096 sets.

# From the share x / d of the options over one need to the sets F to try, one mask a row.
Candidates = Callable[[Floats], Array]


def alpha_relaxed(problem: Problem, alpha: float, clock: Clock) -> Solution:
    """Return x of cost at most opt_P that satisfies (3) for F = {j: x_j >= alpha * d_j}."""
    return _separated(problem, lambda share: (share >= alpha)[None], clock)


def strongest(problem: Problem, clock: Clock) -> Solution:
    """Return the optimum of (P) itself, unless it leaves more than MOST_TRIED fractional options over a need.

    A most violated F holds every option at its limit and none at 0, so only the fractional ones are in doubt.
    Where they are too many, the sets tried are those of every alpha.
    """

    def candidates(share: Floats) -> Array:
        doubtful = share < 1 - TOLERANCE
        if doubtful.sum() > MOST_TRIED:
            return share >= np.append(share[doubtful], 1 - TOLERANCE)[:, None]
        sets = np.ones((2 ** doubtful.sum(), len(share)), np.bool_)
        sets[:, doubtful] = _subsets(doubtful.sum())
        return sets

    return _separated(problem, candidates, clock)


def is_optimum(problem: Problem, fraction: Floats) -> bool:
    """Whether `strongest` tried every set that could be violated by this, its answer."""
    doubtful = np.flatnonzero((fraction > 0) & (fraction < problem.limit * (1 - TOLERANCE)))
    crowd = np.diff(supply_matrix(problem.take(doubtful)).indptr)
    return bool((crowd[problem.demand > 0] <= MOST_TRIED).all())


@cache
def _subsets(size: int) -> Array:
    return (np.arange(2**size)[:, None] >> np.arange(size)) & 1 == 1


def _separated(problem: Problem, candidates: Candidates, clock: Clock) -> Solution:
    """Solve, add the most violated candidate row of each need, and repeat until there is none."""
    lp, seen = Relaxation(problem, clock), set()
    while True:
        solution = lp.solve()
        support = np.flatnonzero(solution.fraction)
        rows, needs, sets = lp.matrix[:, support], [], []
        for need in np.flatnonzero(problem.demand).tolist():
            clock.check()
            entries = slice(rows.indptr[need], rows.indptr[need + 1])
            options = support[rows.indices[entries]]
            fraction, limit = solution.fraction[options], problem.limit[options]
            held = _most_violated(
                problem.demand[need], rows.data[entries], limit, fraction, candidates(fraction / limit)
            )
            if held is not None and (key := (need, options[held].tobytes())) not in seen:
                seen.add(key)
                needs.append(need)
                sets.append(options[held])
        if not needs:
            return solution
        lp.add_cover_rows(np.array(needs), sets)


def _most_violated(demand: int, supply: Ints, limit: Ints, fraction: Floats, sets: Array) -> Array | None:
    brought = supply * np.minimum(limit, -(-demand // supply))
    sets = sets[sets @ brought.astype(float) < demand * (1 + TOLERANCE)]  # The exact sum then fits 64 bits.
    residual = demand - sets @ brought
    sets, residual = sets[residual > 0], residual[residual > 0]
    met = (~sets * np.minimum(supply / residual[:, None], 1)) @ fraction
    return sets[met.argmin()] if (met < 1 - TOLERANCE).any() else None
