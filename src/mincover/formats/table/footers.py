"""Rows that are no part of a table: totals, and notes under it."""

import re
from collections.abc import Callable

import numpy as np
import polars as pl

from mincover.formats.table.numerals import plain_number
from mincover.formats.table.table import Table
from mincover.formats.table.times import parse_moment, split_period
from mincover.formats.wording import quoted

TOTAL = r"(?i)^(?:\S+ )?(?:(?:sub-?)?totals?|sum|summe|gesamt|average|avg)(?: \S+){0,2}:?$"
NOTE = r"(?i)^(?:[*#†]|(?:notes?|sources?|nb|n\.b\.|remarks?|comments?|legend|key)\b ?\d*[:.)]|©|end of )"
LABEL_COLUMNS = 3  # The word "Total" stands in one of the first columns.
MOST_TOTALS = 1000  # More rows than this that begin with the word are data.
LONGEST_FOOTER = 30


def without_footers(table: Table, named: Callable[[str], bool], notes: list[str]) -> Table:
    """Return the table without them. A row stays if another table has `named` it."""
    for what, find in (("a note", _notes), ("totals", _totals), ("a note", _notes)):
        found = {row: text for row, text in find(table).items() if not named(text)}
        if found:
            row = min(found)
            more = f", and so are {len(found) - 1} more like it" if len(found) > 1 else ""
            notes.append(
                f"{table.origin}, row {table.rows[row]}: {quoted(found[row])} is skipped as {what}{more}."
            )
            table = table.only(~np.isin(np.arange(len(table)), list(found)))
    return table


def looks_like_footer(text: str) -> bool:
    return bool(re.match(NOTE, text) or re.match(TOTAL, text))


def _notes(table: Table) -> dict[int, str]:
    """A note announces itself, or is a sentence in the first column after an empty row."""
    found: dict[int, str] = {}
    prose: dict[int, str] = {}
    for row in range(len(table) - 1, max(len(table) - LONGEST_FOOTER, 0), -1):
        first, *rest = table.frame.row(row)
        if not isinstance(first, str) or _is_value(first):
            break
        apart = table.rows[row] > table.rows[row - 1] + 1
        lacking = _lacks_cells(table, row)
        announced = bool(re.match(NOTE, first)) and (
            (lacking and " " in first) or (apart and not any(rest)) or (apart and ":" in first)
        )
        worded = len(first.split()) > 2 or ":" in first or _among_values(table, 0)
        if not (announced or (lacking and worded and not any(map(_is_value, rest)))):
            break
        prose[row] = first
        if announced or apart:
            found |= prose
    return found


def _totals(table: Table) -> dict[int, str]:
    """The word alone proves nothing, as a supplier may be called Total."""
    found = {}
    for column, cells in enumerate(table.frame.get_columns()[:LABEL_COLUMNS]):
        if cells.dtype != pl.String or not len(cells):
            continue
        first = 0 if _among_values(table, column) else max(len(cells) - LABEL_COLUMNS, 0)
        rows = cells.alias("").slice(first).str.contains(TOTAL).arg_true() + first
        for row in rows if len(rows) <= MOST_TOTALS else ():
            if row and _sums_up(table, row, column):
                found[row] = cells[row]
    return found


def _sums_up(table: Table, row: int, column: int) -> bool:
    others = {at: cell for at, cell in enumerate(table.frame.row(row)) if at != column and cell is not None}
    numbers = {at: plain_number(str(cell), None) for at, cell in others.items()}
    if _among_values(table, column) and all(
        number is not None for at, number in numbers.items() if at > column
    ):
        return True
    if None in numbers.values() or row < len(table) - LABEL_COLUMNS:
        return False
    above = table.frame.head(row)
    texts = (cells for cells in above if cells.dtype == pl.String and not cells.has_nulls())
    if any(table.frame[row, cells.name] is None and not _is_number(cells[0]) for cells in texts):
        return True
    return bool(numbers) and all(_is_sum(above[:, at], float(number or 0)) for at, number in numbers.items())


def _is_sum(cells: pl.Series, total: float) -> bool:
    digits = cells.alias("").cast(pl.String).str.replace_all("[^0-9.]", "").cast(pl.Float64, strict=False)
    return bool(total) and bool(np.isclose(float(digits.sum()), total))


def _lacks_cells(table: Table, row: int) -> bool:
    """Whether the row is blank in a column that the first rows all fill."""
    head = table.frame.head(min(row, max(len(table) - LONGEST_FOOTER, 1)))
    return any(
        cell is None and not cells.has_nulls() for cell, cells in zip(table.frame.row(row), head, strict=True)
    )


def _among_values(table: Table, column: int) -> bool:
    """Whether the column begins with a time, so that a word in it is out of place."""
    first = table.frame[0, column]
    return isinstance(first, str) and bool(parse_moment(first) or split_period(first))


def _is_number(text: str) -> bool:
    return plain_number(text, None) is not None


def _is_value(cell: object) -> bool:
    if not isinstance(cell, str):
        return cell is not None
    return _is_number(cell) or bool(parse_moment(cell) or split_period(cell))
