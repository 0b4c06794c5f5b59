"""One column of numbers, dates or times."""

from collections.abc import Sequence
from typing import NamedTuple, NoReturn

import numpy as np
import polars as pl

from mincover.formats.roles.sides import Side
from mincover.formats.table.numerals import looks_numeric
from mincover.formats.table.table import Table, index_in
from mincover.formats.table.times import Moment, parse_moment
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
    "elapsed": "a time on a numbered day",
}
# Polars reads these whole columns at once. The pattern keeps it from taking 03-04-26 for the year 3.
_ISO = (
    r"^[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[ T][0-9]{2}:[0-9]{2}(?::[0-5][0-9](?:\.[0-9]+)?)?(?:Z|[+-][0-9:]{5})?)?$"
)
_ISO_CLOCKS = ("", "%H:%M", "%H:%M:%S", "%H:%M:%S%.f", "%H:%M%#z", "%H:%M:%S%.f%#z")


class Column(NamedTuple):
    """Times are microseconds. Either `values` is final, or it says which of the `moments` each row holds."""

    table: Table
    header: str
    axis: str
    values: Array
    moments: Sequence[Moment] = ()
    bare: bool = False  # Days without times.

    def refuse(self, bad: Array, cause: str) -> None:
        self.table.refuse(bad, self.header, cause)

    def clash(self, other: "Column") -> NoReturn:
        self.table.fail(0, self.header, _mixed(self.axis, other.table, other.header, other.axis))


def read_column(side: Side, role: str) -> Column:
    table, header = side.table, side.headers[role]
    cells = table.cells(header)
    table.refuse(cells.is_null(), header, RULE)
    if not len(cells):
        return Column(table, header, "number", np.zeros(0, np.int64))
    if isinstance(cells.dtype, pl.Datetime | pl.Date):
        axis = "zoned" if getattr(cells.dtype, "time_zone", None) else "date"
        return Column(table, header, axis, cells.dt.epoch("us").to_numpy(), bare=cells.dtype == pl.Date)
    text = None if cells.dtype.is_numeric() else table.text(header)
    if text is None or looks_numeric(text.head(1)):
        return Column(table, header, "number", side.numerals.signed(header, RULE))
    if iso := _iso(text):
        return Column(table, header, *iso, bare=":" not in text[0])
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
    return Column(table, header, moments[0].axis, which, moments, all(moment.bare for moment in moments))


def _mixed(axis: str, table: Table, header: str, other: str) -> str:
    return (
        f"is {_KINDS[axis]}, but {table.place(0, header)} has {quoted(table.cell(0, header))}, "
        f"{_KINDS[other]}. Write all positions the same way."
    )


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


def in_order(column: Column, columns: Sequence[Column], given: str | None) -> Array:
    """Return a column's values, with the order of day and month that its table, or else the other, shows."""
    if not column.moments:
        return column.values
    own = [other for other in columns if other.table.origin == column.table.origin]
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


def _evident_order(columns: Sequence[Column]) -> str | None:
    """Return the order of the first date that can be read in one way only."""
    moments = (moment for column in columns for moment in column.moments)
    return next(("dmy" if m.mdy is None else "mdy" for m in moments if None in (m.dmy, m.mdy)), None)
