"""Where needs and options lie on one axis: their times, with the days that stand beside them."""

import re
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from mincover.formats.problem.moments import RULE, Column, in_order, read_column
from mincover.formats.roles.contents import DAY_NUMBER
from mincover.formats.roles.names import FIXED_BREAK
from mincover.formats.roles.sides import Side
from mincover.formats.table.table import index_in, words
from mincover.formats.table.times import CYCLES, DAY, HOUR, MINUTE, parse_moment, parse_weekdays, split_period
from mincover.formats.wording import quoted
from mincover.model.arrays import Array, Ints

Columns = dict[tuple[str, str], Column]  # By table and role.

_TIMES = {"needs": ("at", "start", "end"), "options": ("start", "end", *FIXED_BREAK, "earliest", "latest")}
_OPTIONAL = (*FIXED_BREAK, "earliest", "latest")
_SERIAL_1970 = 25569  # The number by which a spreadsheet holds 1 January 1970.
_ZONE = r"(?i) ?(?:(?:z|utc|gmt)?[+-][0-9]{1,2}(?::?[0-9]{2})?|z|utc|gmt)$"
_DAY_RULE = "A day is a date, a weekday or a number."


@dataclass(frozen=True, eq=False)
class Positions:
    """`times` has the columns of both tables, the needs' start as `at`. The sides lose unread days."""

    needs: Side
    options: Side
    times: Columns
    midnights: dict[str, Column]  # The day beside each table's times of day, and the options' "end_day".
    weekdays: Ints | None = None  # Where options list several days: a bit for each.


def read_positions(needs: Side, options: Side) -> Positions:
    times = _times_of(options, False)
    axes = {column.axis for column in times.values() if len(column.values)}
    times |= _times_of(needs, "zoned" in axes)
    if times["needs", "at"].axis == "zoned" and axes <= set(CYCLES) and len(options.table):
        times |= _times_of(_without_zones(needs), False)
    times = _settled(times, needs.settings.dates)
    times = _as_clocks(times, needs, options)
    _refuse_stray_hours(times)
    if "day" in needs and not _needs_have_days(times):
        needs = needs.given(day=None)
    start = times.get(("options", "start"))
    if (
        start is None
        or start.axis != "day"
        or ("day" not in needs and times["needs", "at"].axis in ("day", "number"))
    ):
        options = options.given(day=None, end_day=None)
    weekdays = _listed_days(options)
    days = {(side.name, role): _days(side, role) for side, role in _day_roles(needs, options, weekdays)}
    settled = _settled(
        days | {("", f"{at}"): column for at, column in enumerate(times.values())}, needs.settings.dates
    )
    midnights = {name if role == "day" else role: settled[name, role] for name, role in days}
    for column in midnights.values():
        column.refuse(column.values % DAY != 0, f"has a time of day. {_DAY_RULE}")
    if "needs" in midnights and "day" not in options and _one_day(times, midnights["needs"], needs):
        needs = needs.given(day=None)
        del midnights["needs"]
    return Positions(needs, options, times, midnights, weekdays)


def _day_roles(needs: Side, options: Side, weekdays: Ints | None) -> list[tuple[Side, str]]:
    roles = [(needs, "day"), *([(options, "day"), (options, "end_day")] if weekdays is None else [])]
    return [(side, role) for side, role in roles if role in side and "day" in side]


def _settled(columns: Columns, order: str | None) -> Columns:
    every = list(columns.values())
    return {
        name: each._replace(values=in_order(each, every, order), moments=()) for name, each in columns.items()
    }


def _times_of(side: Side, zoned: bool) -> Columns:
    sides = {role: side for role in _TIMES[side.name] if role in side}
    whole = "period" if side.name == "options" else "at"
    if whole in side and (whole == "period" or _holds_periods(side, zoned)):
        sides.pop("at", None)
        sides |= dict(zip(("start", "end"), _halves(side, whole), strict=True))
    columns = {}
    for role, each in sides.items():
        column = read_column(each.only(each.filled(role)) if role in _OPTIONAL else each, role)
        columns[side.name, "at" if (side.name, role) == ("needs", "start") else role] = column
    return columns


def _without_zones(needs: Side) -> Side:
    """Shifts follow the clock on the wall. A frame may have lost that clock on its way to UTC."""
    table, settings = needs.table, needs.settings
    for header in (needs.headers[role] for role in _TIMES["needs"] if role in needs):
        place = table.column(header)
        if getattr(table.cells(header).dtype, "time_zone", None) == "UTC":
            settings.warnings.append(
                f"{place}: the shifts' times are read as UTC. Give local times, without a zone."
            )
        else:
            settings.notes.append(
                f"{place}: the shifts follow the clock as it is written, whatever its zone."
            )
        table = table.holding(header, table.text(header).str.replace(_ZONE, ""))
    return replace(needs, table=table)


def _holds_periods(needs: Side, zoned: bool) -> bool:
    """In "2026-03-02 09:00-10:00" the end could be a time zone. The options tell."""
    cells = needs.cells("at")
    if cells.dtype != pl.String or not len(cells) or cells[0] is None:
        return False
    moment = parse_moment(cells[0])
    if moment and (moment.axis != "zoned" or zoned or "T" in cells[0]):
        return False
    return bool(_split(cells[0]))


def _split(text: str) -> tuple[str, str] | None:
    numbers = re.fullmatch(r"([0-9]{1,3}) ?[-\u2013] ?([0-9]{1,3})", text)
    return (numbers[1], numbers[2]) if numbers else split_period(text)


def _halves(side: Side, role: str) -> list[Side]:
    """Return the table twice: with the start of each period in its column, and with the end."""
    header = side.headers[role]
    text = side.table.names(header, RULE)
    distinct = text.unique(maintain_order=True)
    which, ends = index_in(distinct, text), [_split(each) for each in distinct]
    side.refuse(
        np.array([end is None for end in ends], bool)[which], role, "is no period such as 09:00-10:00."
    )
    halves = (pl.Series([end[at] for end in ends if end], dtype=pl.String).gather(which) for at in (0, 1))
    return [
        replace(side, table=side.table.holding(header, cells), headers={half: header})
        for half, cells in zip(("start", "end"), halves, strict=True)
    ]


def _as_clocks(times: Columns, needs: Side, options: Side) -> Columns:
    """Read 0600, and 6 under "Hour", as times of day where something shows that they are."""
    numbers = {name: each for name, each in times.items() if each.axis == "number" and len(each.values)}
    values = np.concatenate([np.zeros(0), *(each.values for each in numbers.values())])
    if not len(values) or values.min() < 0:
        return times
    among_times = len(numbers) < sum(bool(len(each.values)) for each in times.values())
    timely = among_times or "day" in needs or "rate" in options or "length" in options
    start, end = (numbers.get(("options", role)) for role in ("start", "end"))
    overnight = bool(start and end and (end.values < start.values).any())
    if 100 <= values.max() <= 2400 and not (values % 5).any() and (values % 100 < 60).all():
        padded = any(
            each.table.text(each.header).str.contains("^0[0-9]{3}$").any() for each in numbers.values()
        )
        if not (padded or timely or (overnight and values.max() > 1300)):
            return times
        clocks = {
            name: each.values // 100 * HOUR + each.values % 100 * MINUTE for name, each in numbers.items()
        }
    elif values.max() <= 24 and not (values * 2 % 1).any():
        hourly = any(re.search(r"\b(?:hours?|hr)\b", words(each.header)) for each in numbers.values())
        if not (("day" in needs and "day" in options) or (hourly and (timely or overnight))):
            return times
        clocks = {name: each.values * HOUR for name, each in numbers.items()}
    else:
        return times
    first = next(iter(numbers.values()))
    needs.settings.notes.append(
        f"{first.table.column(first.header)}: numbers such as {quoted(first.table.cell(0, first.header))} "
        "are read as times of day."
    )
    return times | {
        name: numbers[name]._replace(axis="day", values=each.astype(np.int64))
        for name, each in clocks.items()
    }


def _refuse_stray_hours(times: Columns) -> None:
    """25:00 is a slip of the hand, unless a workbook worked it out or both tables count that way."""
    late = {name: each for name, each in times.items() if each.axis == "day" and (each.values > DAY).any()}
    for each in late.values() if len({side for side, _ in late}) < 2 else ():
        if each.header not in each.table.marks.timed and each.table.frame[each.header].dtype != pl.Duration:
            each.refuse(each.values > DAY, f"is no position. {RULE}")


def _needs_have_days(times: Columns) -> bool:
    at = times["needs", "at"]
    return at.axis == "day" and bool(len(at.values))


def _one_day(times: Columns, midnight: Column, needs: Side) -> bool:
    """Whether days in the needs alone change nothing, since the needs lie within 24 hours."""
    start = times.get(("options", "start"))
    if needs.chose("day") or start is None or start.axis != "day":
        return False
    return bool(np.ptp(midnight.values + times["needs", "at"].values) < DAY)


def _days(side: Side, role: str) -> Column:
    header = side.headers[role]
    text = side.table.names(header, _DAY_RULE)
    numbers = text.str.extract(DAY_NUMBER).cast(pl.Int64)
    if len(text) and numbers[0] is not None:
        side.refuse(numbers.is_null(), role, "is not the number of a day, as the first in its column is.")
        if (numbers > _SERIAL_1970).all():
            side.settings.notes.append(f"{side.table.column(header)} is read as a spreadsheet's dates.")
            return Column(side.table, header, "date", (numbers.to_numpy() - _SERIAL_1970) * DAY)
        return Column(side.table, header, "elapsed", (numbers.to_numpy() - 1) * DAY)
    column = read_column(side, role)
    if column.axis not in ("date", "week") and len(text):
        side.table.fail(0, header, f"is no day. {_DAY_RULE}")
    return column


def _listed_days(options: Side) -> Ints | None:
    """Return a bit for each weekday of each option, if any option lists several."""
    if "day" not in options:
        return None
    text = options.table.names(options.headers["day"], _DAY_RULE)
    distinct = text.unique(maintain_order=True)
    days = np.array([parse_weekdays(each) or 0 for each in distinct], np.int64)[index_in(distinct, text)]
    if not (days & (days - 1)).any():
        return None
    options.refuse(days == 0, "day", 'is no list of weekdays, such as "Mon-Fri" or "Sat|Sun".')
    return days


def ends_after(start: Column, end: Column, starts: Array, closed: bool) -> Array:
    """Return the ends of `starts`, which is `start` on its days. A time that repeats is its next one."""
    if not len(starts):
        return starts
    if end.axis in CYCLES and (end.axis == start.axis or (end.axis == "day" and start.axis == "date")):
        cycle = CYCLES[end.axis]
        length = end.values - (start.values if end.axis == start.axis else start.values % cycle)
        return starts + np.where(
            length > 0, length, length % cycle + cycle * (length % cycle == 0) * (not closed)
        )
    if end.axis == "day" and start.axis == "week":
        return ends_after(start._replace(axis="day", values=start.values % DAY), end, starts, closed)
    if end.axis != start.axis:
        end.clash(start)
    if (wrong := end.values < start.values).any():
        end.refuse(
            wrong, f"is before its start, {quoted(start.table.cell(int(np.argmax(wrong)), start.header))}."
        )
    return end.values
