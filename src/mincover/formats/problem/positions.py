"""The columns `at`, `start` and `end`, as values of one type on one axis."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from mincover.formats.roles.sides import Side
from mincover.formats.table.numerals import looks_numeric
from mincover.formats.table.table import Table, index_in
from mincover.formats.table.times import PERIODS, Moment, parse_moment
from mincover.formats.wording import quoted
from mincover.model.arrays import Array, Ints
from mincover.model.labels import Axis

RULE = "A position is a number, or a time such as 2026-03-31, 2026-03-31 09:00, 09:00 or Mon 09:00."
_KINDS = {
    "number": "a number",
    "date": "a date or timestamp without a time zone",
    "zoned": "a timestamp with a time zone",
    "day": "a time of day",
    "week": "a time of the week",
}
# Polars reads these whole columns at once. The pattern keeps it from taking 03-04-26 for the year 3.
_ISO = (
    r"^[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[ T][0-9]{2}:[0-9]{2}(?::[0-5][0-9](?:\.[0-9]+)?)?(?:Z|[+-][0-9:]{5})?)?$"
)
_ISO_CLOCKS = ("", "%H:%M", "%H:%M:%S", "%H:%M:%S%.f", "%H:%M%#z", "%H:%M:%S%.f%#z")


class _Column(NamedTuple):
    """Either `values` is final, or it says which of the distinct `moments` each row holds."""

    table: Table
    header: str
    axis: Axis
    values: Array
    moments: Sequence[Moment] = ()


def read_positions(needs: Side, options: Side) -> tuple[Axis, list[Array]]:
    """Return the axis, and the columns at, start and end. Times of day or week lie within one period."""
    columns = [_column(needs, "at"), _column(options, "start"), _column(options, "end")]
    first = next((column for column in columns if len(column.values)), columns[0])
    for column in columns:
        if len(column.values) and column.axis != first.axis:
            column.table.fail(0, column.header, _mixed(column.axis, first.table, first.header, first.axis))
    values = [_in_order(column, columns, needs.settings.dates) for column in columns]
    if first.axis == "number":
        return "number", [array.astype(np.result_type(*values), copy=False) for array in values]
    if first.axis in PERIODS:
        return first.axis, [(array % PERIODS[first.axis]).astype("m8[us]") for array in values]
    return first.axis, [array.astype("M8[us]") for array in values]


def _mixed(axis: Axis, table: Table, header: str, other: Axis) -> str:
    return (
        f"is {_KINDS[axis]}, but {table.place(0, header)} has {quoted(table.cell(0, header))}, "
        f"{_KINDS[other]}. Write all positions the same way."
    )


def _column(side: Side, role: str) -> _Column:
    table, header = side.table, side.headers[role]
    cells = table.frame[header]
    table.refuse(cells.is_null(), header, RULE)
    if not len(cells):
        return _Column(table, header, "number", np.zeros(0, np.int64))
    if isinstance(cells.dtype, pl.Datetime | pl.Date):
        axis: Axis = "zoned" if getattr(cells.dtype, "time_zone", None) else "date"
        return _Column(table, header, axis, cells.dt.epoch("us").to_numpy())
    text = None if cells.dtype.is_numeric() else table.text(header)
    if text is None or looks_numeric(text[0]):
        return _Column(table, header, "number", side.numerals.signed(header, RULE))
    if iso := _iso(text):
        return _Column(table, header, *iso)
    distinct = text.unique(maintain_order=True)
    which = index_in(distinct, text)
    moments: list[Moment] = []
    for number, spelled in enumerate(distinct):
        moment = parse_moment(spelled)
        if moment is None or (moments and moment.axis != moments[0].axis):
            cause = (
                _mixed(moment.axis, table, header, moments[0].axis) if moment else f"is no position. {RULE}"
            )
            table.fail(int(np.argmax(which == number)), header, cause)
        moments.append(moment)
    return _Column(table, header, moments[0].axis, which, moments)


def _iso(text: pl.Series) -> tuple[Axis, Ints] | None:
    if not text.str.contains(_ISO).all():
        return None
    for clock in _ISO_CLOCKS:
        form = "%Y-%m-%d" + text[0][10:11] + clock
        if not text.head(1).str.to_datetime(form, time_unit="us", strict=False).has_nulls():
            stamps = text.str.to_datetime(form, time_unit="us", strict=False, cache=False)
            if not stamps.has_nulls():
                return "zoned" if "z" in clock else "date", stamps.dt.epoch("us").to_numpy()
    return None


def _in_order(column: _Column, columns: Sequence[_Column], given: str | None) -> Array:
    """Return a column's values, with the order of day and month that its table, or else the other, shows."""
    if not column.moments:
        return column.values
    own = [other for other in columns if other.table is column.table]
    order = given or _evident_order(own)
    if not order and all(moment.dotted or moment.dmy == moment.mdy for moment in column.moments):
        order = "dmy"
    order = order or _evident_order(columns)
    if not order:
        differs = np.array([moment.dmy != moment.mdy for moment in column.moments])
        cause = (
            "is ambiguous: the day or the month could come first. Say which with --dates dmy or --dates mdy."
        )
        column.table.refuse(differs[column.values], column.header, cause)
    values = [moment.mdy if order == "mdy" else moment.dmy for moment in column.moments]
    column.table.refuse(
        np.array([value is None for value in values])[column.values],
        column.header,
        f"is no date with the {'month' if order == 'mdy' else 'day'} first, "
        + ("which --dates asks for." if given else "as other dates of this table have it."),
    )
    return np.array(values, np.int64)[column.values]


def _evident_order(columns: Sequence[_Column]) -> str | None:
    """Return the order of the first date that can be read in one way only."""
    moments = (moment for column in columns for moment in column.moments)
    return next(("dmy" if m.mdy is None else "mdy" for m in moments if None in (m.dmy, m.mdy)), None)
