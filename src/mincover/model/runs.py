"""Options as runs of consecutive needs: the form that lines and trees share."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints, offsets, ranges
from mincover.model.shape import Entries, Levels, Shape

SHORT = 4  # Up to this many entries for each need and run, listing them is quicker than a pass for each bit.


class Runs(NamedTuple):
    """Option j lies over order[low[k]:high[k]] for each k in begin[j]:begin[j + 1]. No run is empty."""

    order: Ints
    begin: Ints
    low: Ints
    high: Ints

    def owners(self) -> Ints:
        """Return the option of each run."""
        return np.repeat(np.arange(len(self.begin) - 1), np.diff(self.begin))


class RunShape:
    """Answers the questions of a shape in time and memory that do not grow with the runs' length.

    Priorities are handled one bit at a time, as in a wavelet matrix: needs are partitioned by that bit of
    their level, and a run stays a run within each part.
    """

    @property
    def runs(self) -> Runs:
        raise NotImplementedError

    def with_singles(self, needs: Ints) -> Shape:
        raise NotImplementedError

    def size(self) -> int:
        return int((self.runs.high - self.runs.low).sum())

    def spread(self, per_option: Array, levels: Levels | None) -> Array:
        runs = self.runs
        total = np.zeros(len(runs.order), per_option.dtype)
        if levels is not None and self.size() <= SHORT * (len(total) + len(runs.low)):
            begin, need, _ = self.entries(levels)
            np.add.at(total, need, np.repeat(per_option, np.diff(begin)))
            return total
        owner = runs.owners()
        value = per_option[owner]
        for order, which, low, high in _served(runs, owner, levels):
            step = np.zeros(len(order) + 1, per_option.dtype)
            np.add.at(step, low, value[which])
            np.subtract.at(step, high, value[which])
            total[order] += step.cumsum()[:-1]
        return total

    def gather(self, per_need: Array, levels: Levels | None) -> Array:
        runs = self.runs
        owner = runs.owners()
        total = np.zeros(len(runs.begin) - 1, per_need.dtype)
        for order, which, low, high in _served(runs, owner, levels):
            before = offsets(per_need[order])
            np.add.at(total, owner[which], before[high] - before[low])
        return total

    def entries(self, levels: Levels | None) -> Entries:
        runs = self.runs
        sizes = runs.high - runs.low
        begin, need = offsets(sizes)[runs.begin], runs.order[ranges(runs.low, sizes)]
        if levels is None:
            return Entries(begin, need)
        served = levels.need[need] <= np.repeat(levels.option, np.diff(begin))
        return Entries(offsets(served)[begin], need[served])


def _served(runs: Runs, owner: Ints, levels: Levels | None) -> Iterator[tuple[Ints, Any, Ints, Ints]]:
    """Yield (order, which runs, low, high): slices of `order` that together hold each served need once."""
    order, low, high = runs.order, runs.low, runs.high
    if levels is not None:
        level = levels.option[owner]
        top = max(levels.need.max(initial=0), levels.option.max(initial=0))
        for bit in reversed(range(int(top).bit_length())):
            lower = (levels.need[order] >> bit) & 1 == 0
            rank, above = offsets(lower), (level >> bit) & 1 == 1
            rank_low, rank_high = rank[low], rank[high]
            yield order[lower], above, rank_low[above], rank_high[above]
            low = np.where(above, rank[-1] + low - rank_low, rank_low)
            high = np.where(above, rank[-1] + high - rank_high, rank_high)
            order = np.concatenate([order[lower], order[~lower]])
    yield order, slice(None), low, high
