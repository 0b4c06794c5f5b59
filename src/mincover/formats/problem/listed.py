"""The timetable of options that are listed one by one, and their copies for each day."""

import numpy as np

from mincover.formats import limits
from mincover.formats.problem.lanes import Lanes
from mincover.formats.problem.moments import RULE, Column
from mincover.formats.problem.positions import Positions, ends_after
from mincover.formats.problem.shaped import Copies
from mincover.formats.problem.timetable import (
    BLANK,
    Calendar,
    Timetable,
    day_names,
    durations,
    first_column,
)
from mincover.formats.roles.names import FIXED_BREAK
from mincover.formats.roles.sides import Side
from mincover.formats.table.times import CYCLES, DAY, WEEK
from mincover.formats.wording import listed
from mincover.model.arrays import Array

_DAY_OFF = r"(?i)^(?:day ?)?(?:off|rest|free|leave|holiday|vacation|sick|rdo|pto|frei)(?: ?day| duty)?$"


def listed_timetable(positions: Positions, calendar: Calendar) -> tuple[Timetable, Copies | None]:
    first, midnight = positions.times["options", "start"], positions.midnights.get("options")
    axis, start = (midnight.axis, midnight.values + first.values) if midnight else (first.axis, first.values)
    end = _ends(positions, first, start)
    count = len(start)
    edges = np.column_stack([start, *_breaks(positions, first, start, end), end])
    days = np.ones(count, np.int64) if positions.weekdays is None else positions.weekdays
    table = Timetable(np.zeros(count, np.int64), days, np.arange(count), edges)
    axis = axis if positions.weekdays is None else "week"
    hours = axis == "day" and calendar.axis == "elapsed" and "needs" not in positions.midnights
    if axis == calendar.axis or hours or not count or not len(calendar.at):
        return table, None
    if axis == "day" and calendar.axis in ("week", "date", "elapsed") and not calendar.bare:
        return _repeated(positions, calendar, table, DAY)
    if axis == "week" and calendar.axis == "date":
        return _repeated(positions, calendar, table, WEEK)
    (midnight or first)._replace(axis=axis).clash(first_column(positions)._replace(axis=calendar.axis))


def _ends(positions: Positions, first: Column, start: Array) -> Array:
    options = positions.options
    if "length" in options:
        if first.axis == "number":
            return start + options.numerals.signed(options.headers["length"], RULE).clip(0)
        length = durations(options, "length")
        options.refuse(length == BLANK, "length", "An option has a length.")
        return start + length
    last = positions.times["options", "end"]
    if last_day := positions.midnights.get("end_day"):
        first_day = positions.midnights["options"]
        whole = last_day._replace(values=last_day.values + last.values)
        return ends_after(first_day._replace(values=start), whole, start, False)
    whole_days = last.bare and options.settings.ends == "inclusive"
    end = ends_after(first, last, start, whole_days) + DAY * whole_days
    return np.where(days_off(positions), start, end)


def days_off(positions: Positions) -> Array:
    """Return which rows stand for a day off: their name says so, and they end when they start."""
    options, first, last = (
        positions.options,
        *(positions.times.get(("options", end)) for end in ("start", "end")),
    )
    if not (first and last and first.axis == "day" and "name" in options):
        return np.zeros(len(options.table), bool)
    off = (first.values == last.values) & options.text("name").str.contains(_DAY_OFF).fill_null(
        False
    ).to_numpy()
    if off.any():
        names = listed(options.text("name").filter(off).to_list(), 3)
        options.settings.notes.append(
            f"{options.table.origin}: {names} is read as a day off, which serves no need."
        )
    return off


def without_blank_days_off(options: Side) -> Side:
    """Leave out the rows that name a day off and have no times."""
    if not options.has(("name", "start")) or not options.cells("start").has_nulls():
        return options
    off = ~options.filled("start") & options.text("name").str.contains(_DAY_OFF).fill_null(False).to_numpy()
    if off.any():
        names = listed(options.text("name").filter(off).to_list(), 3)
        options.settings.notes.append(f"{options.table.origin}: {names} is skipped as a day off.")
    return options.only(~off)


def _breaks(positions: Positions, first: Column, start: Array, end: Array) -> list[Array]:
    options = positions.options
    if not any(role in options and options.filled(role).any() for role in FIXED_BREAK):
        return []
    options.require(FIXED_BREAK, ", which a break needs")
    has = options.filled("break_start") | options.filled("break_end")
    for role in FIXED_BREAK:
        options.refuse(has & ~options.filled(role), role, "A break has a start and an end.")
    first = first._replace(table=first.table.only(has), values=first.values[has])
    begins, stops = (positions.times["options", role] for role in FIXED_BREAK)
    low = ends_after(first, begins, start[has], True)
    high = ends_after(begins, stops, low, True)
    none = low == high  # As in a break from 00:00 to 00:00.
    begins.refuse((low > end[has]) & ~none, "is outside its option's start and end.")
    stops.refuse(
        (high > end[has]) & ~none, "is outside its option's start and end, or before the break's start."
    )
    edges = [start.astype(np.result_type(start, low, high)) for _ in FIXED_BREAK]
    edges[0][has], edges[1][has] = (np.where(none, start[has], edge) for edge in (low, high))
    return edges


def _repeated(
    positions: Positions, calendar: Calendar, table: Timetable, every: int
) -> tuple[Timetable, Copies]:
    """Offer each option on every day or in every week that has needs, and before one if it reaches them."""
    options, count = positions.options, len(table.origin)
    day = np.unique(calendar.at // DAY)
    own = day if every == DAY else np.unique(day - calendar.weekday(day))
    earlier = own - every // DAY
    turns = np.union1d(own, earlier % 7 if calendar.axis == "week" else earlier)
    limits.check_size(
        options.table.origin, len(turns) * count, limits.MOST_ROWS, "options, on all days together"
    )
    turn, row = np.divmod(np.arange(len(turns) * count), count)
    copies = Timetable(turns[turn] * DAY, table.days[row], row, table.edges)
    starts = (copies.first_day() + table.edges[row, 0]) // DAY
    on_own = np.isin(starts % 7 if calendar.axis == "week" else starts, day)
    low, high = Lanes.of(calendar, None).ranks(*copies.spans())
    kept = on_own | (low < high).any(1)
    kept |= (turn == len(turns) - 1) & ~np.isin(row, row[kept])  # Every row stays an option.
    copies, row, early = copies.take(kept), row[kept], ~on_own[kept]
    order = np.argsort(copies.first_day() + table.edges[row, 0], kind="stable")
    copies, row, early = copies.take(order), row[order], early[order]
    first = (copies.first_day() + table.edges[row, 0] * (every == WEEK)) // DAY * DAY
    days = day_names(copies._replace(origin=first, days=np.ones_like(row)), calendar.axis)
    unit = next(name for name, length in CYCLES.items() if length == every)
    options.settings.notes.append(
        f"The options of {options.table.origin} are offered anew each {unit}, and a limit holds for each "
        f"{unit}."
        + (" Some start on the day before a day of the needs, and run into it." if early.any() else "")
    )
    return copies, Copies(row, " " + days, {"day" if every == DAY else "date": days}, early=early)
