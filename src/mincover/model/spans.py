"""Options that are each a few runs of consecutive needs, as a shift with breaks or a weekly tour is."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mincover.model.arrays import Array, Ints, offsets, ranges
from mincover.model.runs import Runs, RunShape


@dataclass(frozen=True, eq=False)
class Spans(RunShape):
    """Option j lies over the needs low[k] <= i < high[k], for each k in begin[j]:begin[j + 1].

    No run is empty, and the runs of one option do not overlap. Their ends have 32 bits, as they may be many.
    """

    need_count: int
    begin: Ints
    low: Array
    high: Array
    kind = "sets"

    @classmethod
    def joining(cls, need_count: int, begin: Ints, low: Array, high: Array) -> "Spans":
        """Return the shape of these runs, without the empty ones, and with those that touch made one."""
        real = low < high
        if not real.all():
            begin, low, high = offsets(real)[begin], low[real], high[real]
        first = np.ones(len(low) + 1, np.bool_)
        first[1:-1] = low[1:] != high[:-1]
        first[begin] = True
        low, high = low[first[:-1]].astype(np.int32), high[first[1:]].astype(np.int32)
        return cls(need_count, offsets(first)[begin], low, high)

    @cached_property
    def runs(self) -> Runs:
        return Runs(np.arange(self.need_count), self.begin, self.low, self.high)

    def take(self, options: Array) -> "Spans":
        first = self.begin[:-1][options]
        sizes = self.begin[1:][options] - first
        at = ranges(first, sizes)
        return replace(self, begin=offsets(sizes), low=self.low[at], high=self.high[at])

    def keep(self, needs: Array) -> "Spans":
        rank = offsets(needs).astype(np.int32)
        return self.joining(int(rank[-1]), self.begin, rank[self.low], rank[self.high])

    def with_singles(self, needs: Ints) -> "Spans":
        needs = needs.astype(np.int32)
        begin = np.append(self.begin, self.begin[-1] + 1 + np.arange(len(needs)))
        return replace(
            self, begin=begin, low=np.append(self.low, needs), high=np.append(self.high, needs + 1)
        )
