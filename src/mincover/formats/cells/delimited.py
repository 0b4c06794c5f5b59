"""CSV and TSV: find the separator and the header, then split the rows."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import polars as pl

from mincover.formats import limits
from mincover.formats.source import HEAD, Source
from mincover.formats.table.footers import NOTE, looks_like_footer
from mincover.formats.table.header import HEAD_ROWS, find_header, under_header
from mincover.formats.table.table import Table
from mincover.formats.wording import quoted
from mincover.model.errors import InputError

SEPARATORS = (",", ";", "\t")
ONE_COLUMN = "\x1f"  # Stands for the separator of a table that has none.
TAIL = 1 << 16  # Bytes that are searched for the last two rows.

csv.field_size_limit(max(csv.field_size_limit(), limits.MOST_BYTES))  # A `covers` cell can be long.


class _Header(NamedTuple):
    score: tuple[int, int]
    separator: str
    cells: list[str]
    row: int
    lines_above: int


def read_delimited(source: Source, wanted: Collection[str]) -> Table:
    """Return the table under the row that holds most of the wanted headers."""
    origin, data = str(source.path), source.data
    if data.startswith(b"```"):  # Copied from a page with its code fence.
        data = re.sub(rb"(?m)^```\w*[ \t]*$", b"", data)
    head = data[:HEAD].decode(errors="ignore")
    separators = ("\t",) if source.format == "tsv" else SEPARATORS
    header = max((_header(head, each, wanted) for each in separators), key=lambda found: found.score)
    if not header.score[0] and (barred := _header(head, "|", wanted)).score[0]:
        header = barred  # The last resort, since bars also join the names in `covers`.
    if len(header.cells) == 1:
        header = header._replace(separator=ONE_COLUMN)
    lines = data.count(b"\n")
    limits.check_size(origin, lines, limits.MOST_ROWS, "rows")
    limits.check_size(origin, len(header.cells), limits.MOST_COLUMNS, "columns")
    limits.check_size(origin, lines * len(header.cells), limits.MOST_CELLS, "cells")
    data = data.split(b"\n", header.lines_above)[-1]
    body = _split_regular(data, header)
    if body is None:
        body = _split_loose(origin, data, header)
    table = under_header(origin, header.cells, body, header.row)
    _refuse_cut_off(table, data, header)
    return replace(table, separator=header.separator)


def _records(text: str, separator: str) -> Any:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _header(head: str, separator: str, wanted: Collection[str]) -> _Header:
    records = _records(head, separator)
    rows, lines = [], [0]
    for row in islice(records, HEAD_ROWS):
        rows.append(row)
        lines.append(records.line_num)
    at, score = find_header(rows, wanted)
    return _Header(score, separator, rows[at] if rows and rows[at] else [""], at + 1, lines[at])


def _split_regular(data: bytes, header: _Header) -> pl.DataFrame | None:
    """Split with Polars, unless a stray quote could mislead it or a row is too long."""
    if b'"' in data:
        mark = f"\\x{ord(header.separator):02x}"
        cell = f'(?:"(?:[^"]|"")*"|[^"\\n{mark}]*)'
        if not pl.Series([data.decode()]).str.contains(f"\\A{cell}(?:[\\n{mark}]{cell})*\\z").item():
            return None
    with suppress(pl.exceptions.PolarsError):
        rows = pl.read_csv(data, has_header=False, separator=header.separator, infer_schema=False)
        if rows.width == len(header.cells):
            return rows.slice(1)
    return None


def _split_loose(origin: str, data: bytes, header: _Header) -> pl.DataFrame:
    """Split as a spreadsheet does: spaces may stand before a quote, and quotes inside a cell."""
    width = len(header.cells)
    *rows, end = _records(f"{data.decode()}\n\0", header.separator)
    if end != ["\0"]:
        raise InputError(
            f"{origin}, row {header.row + len(rows)}: a quote is never closed. Is the file cut off?"
        )
    schema = {str(column): pl.String for column in range(width)}
    return pl.DataFrame(list(_fitted(origin, rows[1:], header)), schema, orient="row")


def _fitted(origin: str, rows: list[list[str]], header: _Header) -> Iterator[list[str]]:
    width = len(header.cells)
    for number, row in enumerate(rows, header.row + 1):
        if len(row) > width and re.match(NOTE, row[0].strip()):
            row = [header.separator.join(row)]
        if any(cell.strip() for cell in row[width:]):
            raise InputError(
                f"{origin}, row {number}: there are {len(row)} cells, but the header has {width}. "
                f"Put quotes around a value that holds {quoted(header.separator)}."
            )
        yield row[:width] + [""] * (width - len(row))


def _refuse_cut_off(table: Table, data: bytes, header: _Header) -> None:
    """A last row with no line end, and fewer cells than the header and the row above, was cut."""
    tail = data[-TAIL:].decode(errors="ignore").split("\n")[-2:]
    if len(tail) < 2 or not len(table) or not tail[1].strip() or tail[1].count('"') % 2:
        return
    before, cells = (next(_records(line, header.separator), [""]) for line in tail)
    if cells and looks_like_footer(cells[0].strip()):
        return
    above, last = len(before), len(cells)
    if last < min(above, table.frame.width):
        raise InputError(
            f"{table.place(len(table) - 1, table.frame.columns[last])}: the file is cut off. "
            f"Its last row has {last} of {len(header.cells)} cells."
        )
