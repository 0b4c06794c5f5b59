"""A line, from its two tables."""

import numpy as np
import polars as pl

from mincover.formats.problem.groups import read_groups
from mincover.formats.problem.lanes import Lanes, shape_over
from mincover.formats.problem.listed import listed_timetable
from mincover.formats.problem.positions import Positions, read_positions
from mincover.formats.problem.shaped import Shaped
from mincover.formats.problem.shift_rules import ruled_timetable
from mincover.formats.problem.timetable import Calendar, Timeline, Timetable, read_calendar, whole_minutes
from mincover.formats.roles.sides import Side
from mincover.formats.table.times import HOUR
from mincover.model.arrays import Array
from mincover.model.labels import Axis, Labels

_SHOWN: dict[str, Axis] = {"date": "date", "zoned": "zoned", "day": "day", "week": "week"}


def read_line(needs: Side, options: Side) -> Shaped:
    positions, groups = read_positions(needs, options), read_groups(needs, options)
    calendar, width = read_calendar(positions), groups.width if groups else 1
    ruled = ("options", "start") not in positions.times
    table, copies = (
        ruled_timetable(positions, calendar, width) if ruled else listed_timetable(positions, calendar)
    )
    if not len(calendar.at) and not ruled:
        calendar = calendar._replace(axis=positions.times["options", "start"].axis)
    row = table.pattern if copies is None else copies.row
    lanes = Lanes.of(calendar, groups and groups.of_need)
    reaching = table if ruled else _reaching(positions, calendar, table)
    shape = shape_over(lanes, reaching, row, groups)
    names, group_names = _need_names(positions), groups and groups.names.gather(groups.of_need)
    first = table.first_day()
    starts, ends = (np.repeat(first + table.edges[table.pattern, at], width) for at in (0, -1))
    plain = calendar.until is None and table.edges.shape[1] == 2 and table.days.max(initial=1) == 1
    kind = np.result_type(calendar.at, starts)
    labels = Labels(
        need_names=(names if group_names is None else names + " " + group_names).gather(lanes.order),
        need_groups=None if group_names is None else group_names.gather(lanes.order),
        axis=_SHOWN.get(calendar.axis, "number"),
        positions=_typed(lanes.at.astype(kind, copy=False), calendar),
        need_ends=None if lanes.until is None else _typed(lanes.until, calendar, wrapped=False),
        starts=_typed(starts.astype(kind, copy=False), calendar),
        ends=_typed(ends.astype(kind, copy=False), calendar),
        literal=plain
        and not groups
        and reaching is table
        and not (calendar.cycle and (starts == ends).any()),
    )
    copies = groups.copies(copies, len(row)) if groups else copies
    return Shaped(
        shape, labels, lanes.order, copies=copies, timeline=Timeline(positions, calendar, table, row)
    )


def _reaching(positions: Positions, calendar: Calendar, table: Timetable) -> Timetable:
    """Return the timetable with each end moved past what the option still lies over."""
    last, edges = positions.times.get(("options", "end")), table.edges
    if calendar.until is not None:
        end = whole_minutes(edges[:, -1], calendar.axis)
    elif positions.options.settings.ends == "inclusive" and last and not last.bare:
        edges = edges.astype(np.result_type(edges, calendar.at))
        end = np.nextafter(edges[:, -1], np.inf) if edges.dtype.kind == "f" else edges[:, -1] + 1
        end = np.where((edges[:, 0] == edges[:, -1]) & (last.axis == "day"), edges[:, -1], end)  # A day off.
    else:
        return table
    return table._replace(edges=np.column_stack([edges[:, :-1], end]))


def _need_names(positions: Positions) -> pl.Series:
    needs = positions.needs
    names = needs.text("at") if "at" in needs else needs.text("start") + "-" + needs.text("end")
    return needs.text("day").str.strip_suffix(" 00:00:00") + " " + names if "day" in needs else names


def _typed(values: Array, calendar: Calendar, wrapped: bool = True) -> Array:
    if calendar.cycle:
        return (values % calendar.cycle if wrapped else values).astype("m8[us]")
    if calendar.axis == "elapsed":
        return values / HOUR
    return values if calendar.axis == "number" else values.astype("M8[us]")
