"""From stretches of time to runs of needs."""

from typing import NamedTuple

import numpy as np

from mincover.formats import limits
from mincover.formats.problem.groups import Groups
from mincover.formats.problem.timetable import Calendar, Timetable
from mincover.model.arrays import Array, Ints, offsets, ranges
from mincover.model.line import Line
from mincover.model.spans import Spans

BATCH = 500_000  # Stretches that are looked up at once; it caps the memory that the work takes.


class Lanes(NamedTuple):
    """The needs in an order in which a stretch of time lies over one run in each lane.

    A lane is the needs of one group, and of one layer: periods that lie inside others are in a layer apart.
    """

    order: Ints
    lane: Ints
    layers: int
    at: Array
    until: Array | None
    cycle: int

    @classmethod
    def of(cls, calendar: Calendar, group: Ints | None) -> "Lanes":
        at, until = calendar.at, calendar.until
        layer = np.zeros(len(at), np.int64) if until is None else _layers(at, until)
        layers = int(layer.max(initial=0)) + 1
        lane = layer if group is None else group * layers + layer
        order = np.argsort(at, kind="stable") if until is None else np.lexsort((until, at))
        order = order[np.argsort(lane[order], kind="stable")] if lane.any() else order
        return cls(
            order, lane[order], layers, at[order], None if until is None else until[order], calendar.cycle
        )

    def ranks(self, start: Array, end: Array, group: Ints | None = None) -> tuple[Ints, Ints]:
        """Return the runs under each row of stretches, in that row's group. Some are empty or reversed."""
        if self.cycle:
            start, end = self._unrolled(start, end)
        lows, highs = [], []
        for layer in range(self.layers):
            lane = layer if group is None else group[:, None] * self.layers + layer
            lows.append(self._before(self.at, start, lane, "left"))
            last = (
                self._before(self.at, end, lane, "left")
                if self.until is None
                else self._before(self.until, end, lane, "right")
            )
            highs.append(last)
        return np.hstack(lows), np.hstack(highs)

    def _unrolled(self, start: Array, end: Array) -> tuple[Array, Array]:
        """Cut what runs past the end of the day or week in two."""
        whole, length = end - start >= self.cycle, end - start
        start = np.where(whole, 0, start % self.cycle)
        end = np.where(whole, 2 * self.cycle, start + length)
        over = np.where(whole, -1, end - self.cycle)
        wraps = (over > 0).any(0)
        return np.hstack([start, np.zeros_like(start[:, wraps])]), np.hstack([end, over[:, wraps]])

    def _before(self, known: Array, values: Array, lane: Ints | int, side: str) -> Ints:
        if not self.lane.any():
            return np.searchsorted(known, values, side)  # type: ignore[call-overload]
        distinct, rank = np.unique(known, return_inverse=True)
        codes = lane * (len(distinct) + 1) + np.searchsorted(distinct, values, side)  # type: ignore[call-overload]
        return np.searchsorted(self.lane * (len(distinct) + 1) + rank, codes)


def shape_over(lanes: Lanes, table: Timetable, row: Ints, groups: Groups | None) -> Line | Spans:
    """Return the shape of a timetable: a line if every option is one run."""
    count = len(lanes.at)
    if (
        groups is None
        and lanes.until is None
        and table.edges.shape[1] == 2
        and table.days.max(initial=1) == 1
    ):
        return _line(lanes, *(ends[:, 0] for ends in table.spans()))
    sizes, low, high = ([np.zeros(0, np.int64)], np.zeros(0, np.int32), np.zeros(0, np.int32))
    width = table.edges.shape[1] // 2 * (7 if table.days.max(initial=1) > 1 else 1) * lanes.layers
    served = int(np.diff(groups.begin).max(initial=1)) * groups.width if groups else 1
    step = max(BATCH // (width * served), 1)
    for first in range(0, len(row), step):
        these = np.arange(first, min(first + step, len(row)))
        part, done = _runs(lanes, table.take(these), row[these], groups), len(low)
        limits.check_size("The table of options", done, limits.MOST_RUNS, "stretches of work or more")
        sizes.append(np.diff(part.begin))
        for whole, more in ((low, part.low), (high, part.high)):
            whole.resize(done + len(more), refcheck=False)  # In place, as a second copy would not fit.
            whole[done:] = more
    spans = Spans(count, offsets(np.concatenate(sizes)), low, high)
    return _as_line(spans) or spans


def _runs(lanes: Lanes, table: Timetable, row: Ints, groups: Groups | None) -> Spans:
    start, end = table.spans()
    if groups is None:
        low, high = lanes.ranks(start, end)
        begin = np.arange(len(row) + 1)
    else:
        offer = groups.offers(row)
        sizes = groups.begin[offer + 1] - groups.begin[offer]
        option = np.repeat(np.arange(len(offer)) // groups.width, sizes)
        low, high = lanes.ranks(start[option], end[option], groups.served[ranges(groups.begin[offer], sizes)])
        begin = offsets(sizes)
    return Spans.joining(len(lanes.at), begin * low.shape[1], low.ravel(), high.ravel())


def _line(lanes: Lanes, start: Array, end: Array) -> Line:
    count, cycle = len(lanes.at), lanes.cycle
    if not cycle:
        return Line(count, _ranks(lanes.at, start), _ranks(lanes.at, end))
    end = start % cycle + np.minimum(end - start, cycle)
    first, last = _ranks(lanes.at, start % cycle), _ranks(lanes.at, end % cycle) + count * (end >= cycle)
    turn = count * (first == count)  # It starts after the last need, so it need not wrap.
    return Line(count, first - turn, last - turn)


def _ranks(positions: Array, values: Array) -> Ints:
    """Return how many positions lie before each value. Searching in rising order stays within the cache."""
    order = np.argsort(values)
    ranks = np.empty(len(values), np.int64)
    ranks[order] = np.searchsorted(positions, values[order])
    return ranks


def _as_line(spans: Spans) -> Line | None:
    """An option of two runs is one interval if it runs from the last need on into the first."""
    sizes, count = np.diff(spans.begin), spans.need_count
    if sizes.max(initial=0) > 2:
        return None
    first, second = spans.begin[:-1][sizes > 0], spans.begin[:-1][sizes > 1] + 1
    if (spans.high[second - 1] != count).any() or spans.low[second].any():
        return None
    start, end = np.zeros((2, len(sizes)), np.int64)
    start[sizes > 0], end[sizes > 0] = spans.low[first], spans.high[first]
    end[sizes > 1] += spans.high[second]
    return Line(count, start, end)


def _layers(at: Array, until: Array) -> Ints:
    """Return a layer for each period, such that within a layer a later start has no earlier end."""
    layer, rest = np.zeros(len(at), np.int64), np.lexsort((until, at))
    while len(rest := rest[until[rest] < np.maximum.accumulate(until[rest])]):
        layer[rest] += 1
    return layer
