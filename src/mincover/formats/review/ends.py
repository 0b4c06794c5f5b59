"""Checks of where the options of a line end. Giving --ends settles them all."""

import numpy as np

from mincover.formats.problem.listed import days_off
from mincover.formats.problem.moments import Column
from mincover.formats.problem.timetable import Timeline
from mincover.formats.review.reading import Messages, Reading
from mincover.formats.table.table import words
from mincover.formats.table.times import CYCLES, DAY, HOUR, MINUTE, SECOND
from mincover.formats.wording import listed
from mincover.model.arrays import Array, Ints

LONGEST_STEP = 4 * HOUR  # Needs that lie further apart are moments, and stand for no stretch of time.


def end_is_start(reading: Reading) -> Messages:
    if not (found := _ends(reading)) or "end_day" in reading.options:
        return
    line, start, end = found
    if end.axis in CYCLES and start.axis == end.axis:
        same = (start.values == end.values) & ~days_off(line.positions)
        if same.any():
            way = "For that day alone, give --ends inclusive" if end.bare else "If it is a day off, remove it"
            yield (
                f"{_naming(reading, np.flatnonzero(same))} ends when it starts, and is read as a whole "
                f"{end.axis}. {way}; if that is meant, give --ends exclusive."
            )


def ends_look_inclusive(reading: Reading) -> Messages:
    """Options that follow each other, and leave out the need at each one's end."""
    if not (found := _ends(reading)) or found[0].calendar.until is not None:
        return
    line, _, end = found
    calendar, table = line.calendar, line.timetable
    starts, ends = (table.origin + table.edges[table.pattern, at] for at in (0, -1))
    if calendar.cycle:
        starts, ends = starts % calendar.cycle, ends % calendar.cycle
    at = calendar.at // DAY * DAY if end.bare else calendar.at
    if not len(left_out := np.flatnonzero(np.isin(ends, at))):
        return
    tick = DAY if end.bare else 1 if end.axis == "number" else MINUTE
    after = (ends + tick) % calendar.cycle if calendar.cycle else ends + tick
    chained = end.bare and np.isin(after, starts).sum() > np.isin(ends, starts).sum()
    months = (
        end.bare
        and end.axis == "date"
        and _first_of_month(starts).mean() > 0.5 < _first_of_month(after).mean()
    )
    if not (chained or months or words(end.header).startswith(("last", "through", "thru"))):
        served = reading.problem.shape.spread(np.ones(len(reading.problem.cost), np.int64), None) > 0
        lacking = reading.shaped.order[~served & (reading.problem.demand > 0)]  # type: ignore[index]
        left_out = np.flatnonzero(np.isin(ends, at[lacking]))
    if len(left_out):
        yield (
            f"{_naming(reading, line.row[left_out])} does not serve the need at its end, though the ends "
            "look as if they were meant to. Say which with --ends inclusive or --ends exclusive."
        )


def ends_inside_a_step(reading: Reading) -> Messages:
    """Needs at even steps stand for the time up to the next, and such an option is there for part of it."""
    line = reading.shaped.timeline
    if (
        not line
        or reading.needs.settings.ends
        or line.calendar.axis == "number"
        or line.calendar.until is not None
    ):
        return
    calendar, table, at = line.calendar, line.timetable, np.unique(line.calendar.at)
    step = calendar.step()
    if (
        step is None
        or step > (DAY if calendar.bare else LONGEST_STEP)
        or 2 * (np.diff(at) == step).sum() < len(at) - 1
    ):
        return
    inside = np.zeros(len(line.row), bool)
    for edge in range(1, table.edges.shape[1], 2):
        real = (table.edges[:, edge] > table.edges[:, edge - 1])[table.pattern]
        ends = table.first_day() + table.edges[table.pattern, edge]
        ends = ends % calendar.cycle if calendar.cycle else ends
        into = ends - at[np.maximum(np.searchsorted(at, ends, "right") - 1, 0)]
        inside |= real & (into > 0) & (into < step - (MINUTE if step > 2 * MINUTE else SECOND))
    if inside.any():
        yield (
            f"{_naming(reading, line.row[inside])} stops between two needs, and counts in full for the one "
            "before. To count only whole periods, give the needs a start and an end; or accept it with "
            "--ends exclusive."
        )


def _ends(reading: Reading) -> tuple[Timeline, Column, Column] | None:
    line = reading.shaped.timeline
    if (
        not line
        or reading.needs.settings.ends
        or ("options", "end") not in line.positions.times
        or not len(line.row)
    ):
        return None
    return line, line.positions.times["options", "start"], line.positions.times["options", "end"]


def _first_of_month(times: Array) -> Array:
    days = times.astype("M8[us]")
    return days == days.astype("M8[M]")


def _naming(reading: Reading, rows: Ints) -> str:
    options, rows = reading.options, np.unique(rows)
    names = options.text("name").gather(rows[:3]).to_list() if "name" in options else (rows[:3] + 1).tolist()
    each = "each of " if len(rows) > 1 else ""
    return f"{options.table.origin}, row {options.table.rows[rows[0]]}: {each}{listed(names, 3, len(rows))}"
