"""Options as runs of consecutive needs: the form that lines and trees share."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints, offsets, ranges
from mincover.model.shape import Entries, Levels, Shape

BLOCK = 1 << 20  # Runs.
SHORT = 4  # Up to this many entries for each need and run, listing them is quicker than a pass for each bit.


class Runs(NamedTuple):
    """Option j lies over order[low[k]:high[k]] for each k in begin[j]:begin[j + 1]. No run is empty."""

    order: Ints
    begin: Ints
    low: Array
    high: Array

    def owners(self) -> Ints:
        """Return the option of each run."""
        return np.repeat(np.arange(len(self.begin) - 1), np.diff(self.begin))

    def blocks(self) -> Iterator[tuple[Ints, Array, Array]]:
        """Yield the option, low and high of some runs at a time, which keeps the sums' scratch small."""
        firsts = np.append(
            np.searchsorted(self.begin, np.arange(0, len(self.low), BLOCK)), len(self.begin) - 1
        )
        for first, last in pairwise(firsts):
            begin = self.begin[first : last + 1]
            at = slice(begin[0], begin[-1])
            yield np.repeat(np.arange(first, last), np.diff(begin)), self.low[at], self.high[at]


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
        return int(self.runs.high.sum(dtype=np.int64) - self.runs.low.sum(dtype=np.int64))

    def spread(self, per_option: Array, levels: Levels | None) -> Array:
        runs = self.runs
        total = np.zeros(len(runs.order), per_option.dtype)
        if levels is not None and self.size() <= SHORT * (len(total) + len(runs.low)):
            begin, need, _ = self.entries(levels)
            np.add.at(total, need, np.repeat(per_option, np.diff(begin)))
            return total
        for order, owner, low, high in _served(runs, levels):
            step, value = np.zeros(len(order) + 1, per_option.dtype), per_option[owner]
            np.add.at(step, low, value)
            np.subtract.at(step, high, value)
            total[order] += step.cumsum()[:-1]
        return total

    def gather(self, per_need: Array, levels: Levels | None) -> Array:
        runs = self.runs
        total = np.zeros(len(runs.begin) - 1, per_need.dtype)
        for order, owner, low, high in _served(runs, levels):
            before = offsets(per_need[order])
            np.add.at(total, owner, before[high] - before[low])
        return total

    def entries(self, levels: Levels | None) -> Entries:
        runs = self.runs
        sizes = runs.high - runs.low
        begin, need = offsets(sizes)[runs.begin], runs.order[ranges(runs.low, sizes)]
        if levels is None:
            return Entries(begin, need)
        served = levels.need[need] <= np.repeat(levels.option, np.diff(begin))
        return Entries(offsets(served)[begin], need[served])


def _served(runs: Runs, levels: Levels | None) -> Iterator[tuple[Ints, Ints, Array, Array]]:
    """Yield (order, options, low, high): slices of `order` that together hold each served need once."""
    for owner, low, high in runs.blocks():
        order = runs.order
        if levels is not None:
            level = levels.option[owner]
            top = max(levels.need.max(initial=0), levels.option.max(initial=0))
            for bit in reversed(range(int(top).bit_length())):
                lower = (levels.need[order] >> bit) & 1 == 0
                rank, above = offsets(lower), (level >> bit) & 1 == 1
                rank_low, rank_high = rank[low], rank[high]
                yield order[lower], owner[above], rank_low[above], rank_high[above]
                low = np.where(above, rank[-1] + low - rank_low, rank_low)
                high = np.where(above, rank[-1] + high - rank_high, rank_high)
                order = np.concatenate([order[lower], order[~lower]])
        yield order, owner, low, high
