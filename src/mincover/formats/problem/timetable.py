"""When the needs are, and when each option is at work."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import polars as pl

from mincover.formats.problem.moments import Column
from mincover.formats.problem.positions import Positions, ends_after
from mincover.formats.roles.sides import Side
from mincover.formats.table.table import index_in, words
from mincover.formats.table.times import CYCLES, DAY, HOUR, MINUTE, day_text, parse_duration
from mincover.model.arrays import Array, Ints

FIRST_MONDAY = 4  # Days from 1 January 1970.
BLANK = -1  # A length of time that is not given.
_UNITS = {"h": HOUR, "hr": HOUR, "hrs": HOUR, "hours": HOUR, "min": MINUTE, "mins": MINUTE, "minutes": MINUTE}


class Calendar(NamedTuple):
    """The needs: points, or periods from `at` to `until`. Where time repeats, `at` is in its first turn.

    The axis is one of `Axis`, or "elapsed" for the time since the first midnight.
    """

    axis: str
    at: Array
    until: Array | None
    bare: bool  # Days without times.

    @property
    def cycle(self) -> int:
        return CYCLES.get(self.axis, 0)

    def step(self) -> int | None:
        """Return the shortest period, or the least time between two needs."""
        gaps = np.diff(np.unique(self.at)) if self.until is None else self.until - self.at
        return int(gaps[gaps > 0].min()) if (gaps > 0).any() else None

    def weekday(self, day: Ints) -> Ints:
        return (day - FIRST_MONDAY * (self.axis == "date")) % 7


class Timetable(NamedTuple):
    """Option j works on the day origin[j] + d for each bit d of days[j], at the times edges[pattern[j]].

    A row of `edges` is the start, each break's start and end, and the end. Unused breaks lie at the start.
    """

    origin: Array
    days: Ints
    pattern: Ints
    edges: Array

    def take(self, options: Array) -> "Timetable":
        return Timetable(self.origin[options], self.days[options], self.pattern[options], self.edges)

    def first_day(self) -> Array:
        """Return the time that each option's edges count from, on the first day that it works."""
        if self.days.max(initial=1) == 1:
            return self.origin
        return self.origin + np.log2(self.days & -self.days).astype(np.int64) * DAY

    def spans(self) -> tuple[Array, Array]:
        """Return the starts and ends of the stretches of work, a row for each option. Some are empty."""
        edges = self.edges[self.pattern] + self.origin[:, None]
        start, end = edges[:, ::2], edges[:, 1::2]
        if self.days.max(initial=1) == 1:
            return start, end
        end = np.minimum(end, start[:, :1] + DAY)
        days = np.arange(7)
        worked = ((self.days[:, None] >> days) & 1)[:, :, None]
        first = start[:, None, :] + days[:, None] * DAY
        return first.reshape(len(start), -1), (first + worked * (end - start)[:, None, :]).reshape(
            len(start), -1
        )

    def worked(self) -> Array:
        """Return how long each option is at work."""
        each = (self.edges[:, 1::2] - self.edges[:, ::2]).sum(1)
        return each[self.pattern] * np.bitwise_count(self.days)


class Timeline(NamedTuple):
    """All that was read of a line, for the costs by the hour and for the warnings."""

    positions: Positions
    calendar: Calendar
    timetable: Timetable
    row: Ints  # Of each option in the timetable.


def read_calendar(positions: Positions) -> Calendar:
    times, midnight = positions.times, positions.midnights.get("needs")
    first, last = times["needs", "at"], times.get(("needs", "end"))
    axis, at = (midnight.axis, midnight.values + first.values) if midnight else (first.axis, first.values)
    inclusive = positions.needs.settings.ends == "inclusive"
    until = None
    if last is not None:
        whole_days = inclusive and last.bare
        until = whole_minutes(ends_after(first, last, at, whole_days), axis) + DAY * whole_days
        last.refuse(
            (until == at) & (not inclusive), "is its start, so the period is empty. Try --ends inclusive."
        )
    if axis == "day" and _counts_on(positions):
        axis = "elapsed"
        positions.needs.settings.notes.append(
            f"{first.table.column(first.header)}: times go on past 24:00, so they are read as hours from the "
            "first midnight, and do not repeat each day."
        )
    turns = at - at % CYCLES[axis] if axis in CYCLES else 0
    return Calendar(axis, at - turns, None if until is None else until - turns, first.bare)


def whole_minutes(ends: Array, axis: str) -> Array:
    """A period that ends at 09:59 or 09:59:59 runs up to 10:00."""
    if axis == "number":
        return ends
    rest = -ends % (5 * MINUTE)
    return ends + rest * ((rest <= MINUTE) & (-ends % (15 * MINUTE) == rest))


def _counts_on(positions: Positions) -> bool:
    at, start, end = (
        positions.times.get(name) for name in (("needs", "at"), ("options", "start"), ("options", "end"))
    )
    if at and len(at.values) and at.values.max() > DAY and np.ptp(at.values) >= DAY:
        return True
    return bool(start and end and start.axis == "day" and ((start.values >= DAY) & (end.values > DAY)).any())


def durations(side: Side, role: str) -> Ints:
    """Return a column of lengths of time. A bare number has the unit that the header names."""
    if role not in side:
        return np.full(len(side.table), BLANK)
    text = side.text(role).fill_null("").replace("-", "")
    unit = next((_UNITS[word] for word in words(side.headers[role]).split() if word in _UNITS), None)
    distinct = text.unique()
    parsed = [BLANK if not each else 0 if each == "0" else parse_duration(each, unit) for each in distinct]
    which = index_in(distinct, text)
    bad = np.array([each is None for each in parsed], bool)[which]
    side.refuse(bad, role, "is no length of time. Write it as 8:30, 8.5 h or 510 min.")
    return np.array(parsed, np.int64)[which]


def spelled(values: Ints, spell: Callable[[int], str]) -> pl.Series:
    """Return a text for each value, of which few are distinct."""
    distinct, which = np.unique(values, return_inverse=True)
    return pl.Series([spell(value) for value in distinct.tolist()], dtype=pl.String).gather(which)


def day_names(table: Timetable, axis: str) -> pl.Series:
    """Return the days that each option works."""

    def spell(code: int) -> str:
        return " ".join(day_text((code >> 7) + day, axis) for day in range(7) if code >> day & 1)

    return spelled(table.origin // DAY << 7 | table.days, spell)


def first_column(positions: Positions) -> Column:
    return positions.midnights.get("needs") or positions.times["needs", "at"]
