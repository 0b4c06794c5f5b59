"""Line cover with supplies within 4 times the optimum: Bar-Noy et al. (2001), cited in section 1.2."""

import numpy as np

from mincover.model.arrays import Ints, widened
from mincover.model.outcome import CoverRow, Outcome, Prices
from mincover.model.problem import Problem
from mincover.model.terms import lowest_terms
from mincover.paper.intervals import intervals, lying_over
from mincover.runtime.clock import Clock


def local_ratio(problem: Problem, clock: Clock | None = None) -> Outcome:
    """Return a plan x and a bound with cost(x) <= 4 * bound <= 4 * optimum.

    Takes the need that lacks the most, say r, and lowers the cost of each option over it in proportion to
    min(supply, r) until one is free. All copies of that one are bought; at the end, spare copies are dropped
    in reverse order. A minimal plan brings at most 4r in these terms, and every plan at least r. So each step
    is a price on a knapsack-cover row, and those prices are the bound.
    """
    problem, clock = lowest_terms(problem), clock or Clock()
    index = intervals(problem.shape)
    supply, limit, slack = (
        side[index.option] for side in (problem.supply, problem.limit, problem.cost * 1.0)
    )
    lack = widened(problem.demand, (supply * limit.astype(float)).sum()).copy()
    counts, found = np.zeros_like(limit), np.zeros_like(limit)
    bought, steps = [], []
    while len(lack) and lack[need := int(lack.argmax())] > 0:
        clock.check()
        over = found[: lying_over(index, need, found)]
        unbought = over[counts[over] < limit[over]]
        weight = np.minimum(supply[unbought], int(lack[need]))
        ratio = slack[unbought] / weight
        option, price = unbought[ratio.argmin()], float(ratio.min())
        slack[unbought] = np.maximum(slack[unbought] - price * weight, 0)
        if price > 0:
            steps.append((CoverRow(need, index.option[over[counts[over] > 0]], price), int(lack[need])))
        counts[option] = limit[option]
        lack[index.start[option] : index.end[option]] -= int(supply[option] * limit[option])
        bought.append(option)
    for option in reversed(bought):
        clock.check()
        under = lack[index.start[option] : index.end[option]]
        spare = min(int(counts[option]), -int(under.max()) // int(supply[option]))
        counts[option] -= spare
        under += spare * int(supply[option])
    return _outcome(counts[np.argsort(index.option)], steps, len(lack))


def _outcome(counts: Ints, steps: list[tuple[CoverRow, int]], need_count: int) -> Outcome:
    shrink = 1 - 4 * len(steps) * np.finfo(float).eps  # No option earns more than its cost by rounding.
    rows = tuple(row._replace(price=float(row.price * shrink)) for row, _ in steps)
    bound = sum(row.price * lack for row, (_, lack) in zip(rows, steps, strict=True))
    return Outcome(counts, bound, 4, Prices(np.zeros(need_count), rows))
