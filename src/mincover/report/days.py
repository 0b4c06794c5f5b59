"""Needs at times of day, cut into one strip for each day and group, and the shifts that lie in each."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Array, Floats, Ints, offsets
from mincover.model.labels import Labels
from mincover.model.problem import Problem
from mincover.model.runs import RunShape

HOUR = np.timedelta64(1, "h")
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
CYCLES = {"day": 24, "week": 168}  # Hours.
LONGEST_BREAK = 6  # Hours. A longer pause lies between two shifts of a tour.
LONGEST_STEP = 12  # Hours. Needs that are further apart are no times of day.
MOST_STRIPS = 31  # A month. Of a longer plan, one week is drawn.
CLOSED = 3  # A gap of more than this many usual steps is time without needs.


class Days(NamedTuple):
    """Each need's span, in hours since the first midnight, and its group."""

    start: Floats
    end: Floats
    group: Ints
    group_names: list[str]
    first_date: date | None
    cycle: int | None

    @property
    def day(self) -> Ints:
        return (self.start // 24).astype(np.int64)

    def strip_name(self, need: int) -> str:
        day = int(self.start[need] // 24)
        if self.first_date is None:
            name = WEEKDAYS[day % 7] if self.cycle == CYCLES["week"] else ""
        else:
            then = self.first_date + timedelta(day)
            name = f"{WEEKDAYS[then.weekday()]} {then.day} {then:%b}"
        return "\n".join(filter(None, [self.group_names[self.group[need]], name]))


def days_of(labels: Labels) -> Days | None:
    """Return None unless the needs are spans of a day."""
    positions = labels.positions
    if positions is None or positions.dtype.kind not in "mM" or not len(positions):
        return None
    first_date = positions.min().astype("M8[D]") if positions.dtype.kind == "M" else None
    start = (positions if first_date is None else positions - first_date) / HOUR
    names, group = np.array([""]), np.zeros(len(start), np.int64)
    if (groups := labels.need_groups) is not None:
        names, group = np.unique(groups.fill_null("").to_numpy(), return_inverse=True)
    cycle = CYCLES.get(labels.axis)
    if (ends := labels.need_ends) is not None:
        length = (ends - positions) / HOUR
        length = np.where(length > 0, length, length + (cycle or 24))
    else:
        length = np.zeros(len(start))
        for each in range(len(names)):
            length[group == each] = _steps(start[group == each], cycle)
    if np.median(length) > LONGEST_STEP:
        return None
    return Days(
        start, start + length, group, names.tolist(), None if first_date is None else first_date.item(), cycle
    )


def _steps(start: Floats, cycle: int | None) -> Floats:
    """A need lasts until the next one, or for the usual step where a night follows."""
    distinct, which = np.unique(start, return_inverse=True)
    gaps = np.diff(distinct, append=distinct[0] + (cycle or np.inf))
    usual = np.median(gaps[:-1]) if len(gaps) > 1 else 1.0 if cycle else 24.0
    new_day = np.diff(distinct // 24, append=np.inf) > 0
    return np.where(gaps > np.where(new_day, 1.5, CLOSED) * usual, usual, gaps)[which]


class Piece(NamedTuple):
    """What one option does in one strip: spans (from, to) in hours of that day."""

    option: int
    work: Floats
    breaks: Floats


def pieces_in(days: Days, plan: Problem, strip: Ints) -> list[Piece]:
    """Return the shifts over these needs, which are one day of one group in order, by start and then end."""
    midnight = days.start[strip[0]] // 24 * 24
    hour = days.start - midnight
    if days.cycle == CYCLES["week"]:
        hour = (hour + 72) % days.cycle - 72
    near = (days.group == days.group[strip[0]]) & (np.abs(hour - 12) <= 12 + LONGEST_BREAK + 1)
    begin, need, _ = plan.keep(near).shape.entries(None)
    start, end, inside = hour[near], (hour + days.end - days.start)[near], np.isin(near.nonzero()[0], strip)
    order, pieces = np.argsort(start, stable=True), []
    for option in np.flatnonzero(np.diff(begin)).tolist():
        working = np.isin(order, need[begin[option] : begin[option + 1]])
        resting = _resting(working, start[order], end[order], days.cycle == CYCLES["day"])
        spans = [_spans(start[order], end[order], mask & inside[order]) for mask in (working, resting)]
        if len(spans[0]):
            pieces.append(Piece(option, *spans))
    # What began the day before and goes on to the next belongs with the evening's shifts.
    return sorted(pieces, key=lambda piece: (_last_start(piece), piece.work[-1, 1], piece.breaks.tolist()))


def _resting(working: Array, start: Floats, end: Floats, wraps: bool) -> Array:
    """Mark the needs in a short pause between two that are worked. In a lone day, the longest is time off."""
    worked = np.flatnonzero(working)
    pause = np.append(start[worked[1:]], start[worked[0]] + 24 if wraps else np.inf) - end[worked]
    pause[np.argmax(pause)] = np.inf
    before = np.searchsorted(worked, np.arange(len(working)), "right") - 1  # -1 is the pause that wraps.
    return ~working & (pause[before] <= LONGEST_BREAK)


def _spans(start: Floats, end: Floats, marked: Array) -> Floats:
    start, end = start[marked], end[marked]
    apart = start[1:] > end[:-1] + 1e-6
    if not len(start):
        return np.zeros((0, 2))
    return np.column_stack([start[np.append(True, apart)], end[np.append(apart, True)]])


def _last_start(piece: Piece) -> float:
    later = piece.work[1:, 0][piece.work[1:, 0] - piece.work[:-1, 1] > LONGEST_BREAK]
    return float(later[-1] if len(later) else piece.work[0, 0])


def is_roster(days: Days, plan: Problem) -> bool:
    """Whether the options are shifts. Priorities, and contracts that run for days, are drawn along a line."""
    if not isinstance(plan.shape, RunShape):
        return True
    hours, runs = offsets(days.end - days.start), plan.shape.runs
    if len(runs.low):
        return not plan.levels and bool((hours[runs.high] - hours[runs.low]).max() < 24.01)
    return not plan.levels and len(np.unique(days.day)) <= MOST_STRIPS
