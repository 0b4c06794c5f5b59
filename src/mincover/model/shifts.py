"""Options that are a few runs of needs each: shifts with breaks, weekly tours, shifts for several groups."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mincover.model.arrays import Array, Ints, offsets, ranges
from mincover.model.runs import Runs, RunShape


@dataclass(frozen=True, eq=False)
class Shifts(RunShape):
    """Option j lies over the needs low[k] <= i < high[k] for each k in begin[j]:begin[j + 1].

    No run is empty, and the runs of one option share no need.
    """

    need_count: int
    begin: Ints
    low: Ints
    high: Ints
    kind = "shifts"

    @cached_property
    def runs(self) -> Runs:
        return Runs(np.arange(self.need_count), self.begin, self.low, self.high)

    def take(self, options: Array) -> "Shifts":
        first = self.begin[:-1][options]
        sizes = self.begin[1:][options] - first
        at = ranges(first, sizes)
        return Shifts(self.need_count, offsets(sizes), self.low[at], self.high[at])

    def keep(self, needs: Array) -> "Shifts":
        rank = offsets(needs)
        low, high = rank[self.low], rank[self.high]
        real = low < high
        if real.all():
            return Shifts(int(rank[-1]), self.begin, low, high)
        return Shifts(int(rank[-1]), offsets(real)[self.begin], low[real], high[real])

    def with_singles(self, needs: Ints) -> "Shifts":
        begin = np.append(self.begin, self.begin[-1] + 1 + np.arange(len(needs)))
        return Shifts(self.need_count, begin, np.append(self.low, needs), np.append(self.high, needs + 1))
