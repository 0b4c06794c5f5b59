"""Try every plan. Where there are few, that is quicker than any search, and near ties cannot slow it."""

import numpy as np

from mincover.model.arrays import Ints
from mincover.model.problem import Problem

MOST_SUMS = 1_000_000  # Plans times rows: some milliseconds.


def is_enumerable(problem: Problem, room: Ints) -> bool:
    """Whether there are few ways to buy up to `room` copies, and their totals fit in 64 bits."""
    rows = len(problem.demand) + (len(problem.caps.most) if problem.caps else 0) + 1
    if np.log2(room + 1.0).sum() > np.log2(MOST_SUMS / rows):
        return False
    largest = max(problem.cost.max(), problem.demand.max(), problem.caps.weight.max() if problem.caps else 0)
    return bool(float(largest) * room.sum() < 2.0**62)


def cheapest_between(problem: Problem, least: Ints, room: Ints) -> Ints | None:
    """Return the cheapest plan with `least` and up to `room` copies more, or None. `least` keeps the caps."""
    free = np.flatnonzero(room)
    part = problem.take(free)
    rows, floor = part.matrix().toarray(), np.maximum(problem.demand - problem.supplied(least), 0)
    if problem.caps and part.caps:
        rows = np.vstack([rows, -part.caps.weight.toarray()])
        floor = np.append(floor, problem.caps.used(least) - problem.caps.most)
    rows, totals = np.vstack([rows, part.cost]), np.zeros((len(rows) + 1, 1), np.int64)
    for column, copies in zip(rows.T, room[free], strict=True):
        added = np.multiply.outer(column, np.arange(copies + 1))
        totals = (added[:, :, None] + totals[:, None, :]).reshape(len(rows), -1)
    valid = np.flatnonzero((totals[:-1] >= floor.astype(np.int64)[:, None]).all(0))
    if not len(valid):
        return None
    best, counts = int(valid[totals[-1, valid].argmin()]), least.copy()
    for option in free:
        best, extra = divmod(best, int(room[option]) + 1)
        counts[option] += extra
    return counts
