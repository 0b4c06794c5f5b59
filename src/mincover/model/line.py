"""Needs along a line, and options that are intervals of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mincover.model.arrays import Array, Ints, offsets
from mincover.model.errors import InputError
from mincover.model.numbers import refuse, whole
from mincover.model.runs import Runs, RunShape
from mincover.model.shape import Levels


@dataclass(frozen=True, eq=False)
class Line(RunShape):
    """Option j lies over the needs start[j] <= i < end[j].

    An `end` above `need_count` wraps round to need 0, as an overnight shift does. Always
    0 <= start <= need_count and start <= end <= start + need_count.
    """

    need_count: int
    start: Ints
    end: Ints
    kind = "line"

    @classmethod
    def checked(cls, start: Any, end: Any, need_count: int | None) -> "Line":
        """Return the line of a caller's arrays. What reaches past either end of the line is cut off."""
        start, end = whole(start, "start"), whole(end, "end")
        if len(start) != len(end):
            raise InputError(f"start has {len(start)} values, but end has {len(end)}.")
        refuse(end < start, end, "end", "an end must not lie before its start")
        size = int(end.max(initial=0)) if need_count is None else need_count
        return cls(size, np.clip(start, 0, size), np.clip(end, 0, size))

    @cached_property
    def straight(self) -> bool:
        """Whether every option is one interval, as the paper assumes."""
        return bool((self.end <= self.need_count).all())

    @cached_property
    def runs(self) -> Runs:
        size = self.need_count
        if self.straight and (self.start < self.end).all():
            return Runs(np.arange(size), np.arange(len(self.start) + 1), self.start, self.end)
        low = np.column_stack([self.start, np.zeros_like(self.start)])
        high = np.column_stack([np.minimum(self.end, size), self.end - size])
        real = low < high
        return Runs(np.arange(size), offsets(real[:, 0] + real[:, 1].astype(np.int64)), low[real], high[real])

    def size(self) -> int:
        return int((self.end - self.start).sum())

    def spread(self, per_option: Array, levels: Levels | None) -> Array:
        """Without priorities no runs are needed: sum over two turns of the line, and fold them."""
        if levels is not None:
            return super().spread(per_option, levels)
        step = np.zeros(2 * self.need_count + 1, per_option.dtype)
        np.add.at(step, self.start, per_option)
        np.subtract.at(step, self.end, per_option)
        total = step.cumsum()
        return total[: self.need_count] + total[self.need_count : -1]

    def take(self, options: Array) -> "Line":
        return Line(self.need_count, self.start[options], self.end[options])

    def keep(self, needs: Array) -> "Line":
        rank, size = offsets(np.tile(needs, 2)), int(needs.sum())
        start, end = rank[self.start], rank[self.end]
        turn = np.where(start == size, size, 0)
        return Line(size, start - turn, end - turn)

    def with_singles(self, needs: Ints) -> "Line":
        return Line(self.need_count, np.append(self.start, needs), np.append(self.end, needs + 1))
