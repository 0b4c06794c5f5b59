"""The needs' opening hours, and the starts and days at which a shift lies within them."""

from typing import NamedTuple

import numpy as np

from mincover.formats.problem.timetable import Calendar
from mincover.formats.table.times import DAY, HOUR
from mincover.model.arrays import Array, Ints


class Hours(NamedTuple):
    """Open from opens[k] to closes[k]. On an axis that repeats, they cover several turns."""

    opens: Ints
    closes: Ints
    opening: int  # The time of day at which the earliest day opens; midnight if the needs never pause.
    step: int
    days: Ints  # On which a shift may start.
    weeks: Ints  # The first day of each.

    @classmethod
    def of(cls, calendar: Calendar) -> "Hours":
        """A gap between needs is closed time only if it holds the day's longest pause, or there is none."""
        step, cycle = calendar.step() or HOUR, calendar.cycle
        at, until = calendar.at, calendar.at + step if calendar.until is None else calendar.until
        opening, pause = _longest_pause(at, until)
        first, last = at.min() // DAY, at.max() // DAY
        days = np.arange(cycle // DAY) if cycle else np.union1d(at // DAY, at // DAY - 1)
        weeks = np.zeros(1, np.int64) if cycle else np.arange(first, last + 1, 7)
        if cycle:
            at, until = (
                np.concatenate([each + turn * cycle for turn in range(-1, 3)]) for each in (at, until)
            )
        at, until = _merged(at, until)
        shut = opening - 1  # A moment of the pause, which comes again each day.
        closed = (at[1:] - 1 - shut) // DAY > (until[:-1] - 1 - shut) // DAY if pause else at[1:] > until[:-1]
        opens, closes = at[np.append(True, closed)], until[np.append(closed, True)]
        return cls(opens, closes, opening, step, days, weeks)

    def slots(
        self, length: int, every: int, earliest: int | None, latest: int | None, choices: list[int]
    ) -> tuple[Ints, Ints, Ints]:
        """Return the time of day, the first midnight and the days of each shift."""
        first = self.opening if earliest is None else earliest
        if latest is not None:
            last = first + (latest - first) % DAY if latest - first < DAY else first + DAY - 1
            if earliest is None and not self._is_open(latest, length):
                last = first - 1
        else:
            last = first + DAY - 1 - ((first - self.opening) % DAY if self._is_open(first, 0) else 0)
        starts = np.arange(first, last + 1, every) % DAY
        early, late = earliest is not None, latest is not None
        if not choices:
            day, start = np.nonzero(self._fits(self.days[:, None] * DAY + starts, length, early, late))
            return starts[start], self.days[day] * DAY, np.ones_like(day)
        days = (self.weeks[:, None] + np.arange(7))[:, None, :] * DAY
        fitting = self._fits(days + starts[:, None], length, early, late) @ (1 << np.arange(7))
        week, start, choice = np.nonzero(np.array(choices) & ~fitting[:, :, None] == 0)
        return starts[start], self.weeks[week] * DAY, np.array(choices)[choice]

    def _is_open(self, time: int, length: int) -> bool:
        """Whether on some day a shift from this time of day starts within the hours."""
        return bool(self._fits(self.days * DAY + time % DAY, max(length, 1), False, True).any())

    def _fits(self, start: Ints, length: int, early: bool, late: bool) -> Array:
        """A shift must meet the hours. It may overhang them only on a side that its rule settles."""
        stretch = np.minimum(np.searchsorted(self.closes, start, "right"), len(self.closes) - 1)
        opens, closes, end = self.opens[stretch], self.closes[stretch], start + length
        return (start < closes) & (end > opens) & (early | (start >= opens)) & (late | (end <= closes))


def _merged(at: Ints, until: Ints) -> tuple[Ints, Ints]:
    order = np.argsort(at)
    at, reach = at[order], np.maximum.accumulate(until[order])
    gap = at[1:] > reach[:-1]
    return at[np.append(True, gap)], reach[np.append(gap, True)]


def _longest_pause(at: Ints, until: Ints) -> tuple[int, bool]:
    """Return the time of day after the longest time that has needs on no day, and whether there is one."""
    start = np.concatenate([at % DAY + turn * DAY for turn in (-1, 0, 1)])
    opens, closes = _merged(start, start + np.tile(until - at, 3))
    gaps = (opens[1:] - closes[:-1]) * (opens[1:] >= 0)
    if not gaps.any():
        return int((at % DAY).min()), False
    return int(opens[1 + np.argmax(gaps)] % DAY), True
