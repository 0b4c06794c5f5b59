"""Reading xlsx: each sheet becomes rows of text, with every digit of its numbers."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import fastexcel
import numpy as np
import polars as pl

from mincover.formats import limits
from mincover.formats.cells.markup import Markup, column_number
from mincover.formats.source import Source
from mincover.formats.table.header import HEAD_ROWS, find_header, under_header
from mincover.formats.table.table import UNSTORED, Marks, Table, as_text, distinct_headers, key
from mincover.formats.wording import listed, quoted
from mincover.model.errors import InputError

# A time of day is stored as a fraction of the workbook's day zero, which is one of two dates.
_DAY_ZERO = r"^(?:1899-12-3[01]|1904-01-01) "
_FIRST_MONTH = r"^(1900|1904)-01-([0-9]{2}) ([0-9]{2})"
_STAMP = r"^[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:"
_DAMAGE = (
    fastexcel.FastExcelError,
    zipfile.BadZipFile,
    zlib.error,
    ElementTree.ParseError,
    EOFError,
    LookupError,
    RuntimeError,
    ValueError,
)


class Workbook:
    def __init__(self, source: Source) -> None:
        self.path = source.path
        with self._watching():
            self._archive = zipfile.ZipFile(io.BytesIO(source.data))
            size = sum(part.file_size for part in self._archive.infolist())
            limits.check_size(self.path, size, limits.MOST_BYTES, "bytes when unpacked")
            self._book = ElementTree.fromstring(self._archive.read("xl/workbook.xml"))
            self._parts = self._sheet_parts()
            self._reader = fastexcel.read_excel(source.data)

    def sheet(self, title: str) -> str | None:
        """Return the sheet that has this name in any letter case and spacing."""
        return next((name for name in self._parts if key(name) == key(title)), None)

    def shown(self) -> list[str]:
        """Return the sheets that are not hidden."""
        sheets = self._book.iterfind(".//{*}sheet")
        hidden = {sheet.get("name") for sheet in sheets if sheet.get("state", "visible") != "visible"}
        return [name for name in self._parts if name not in hidden] or list(self._parts)

    def is_empty(self, name: str) -> bool:
        return self._cells(name)[0].is_empty()

    def table(self, title: str, wanted: Collection[str]) -> Table:
        """Return the sheet `title`, or else the one whose header holds most of the wanted keys."""
        if not self._parts:
            raise InputError(f"{self.path} has no sheets.")
        named = title if title in self._parts else self.sheet(title)
        sheets = {name: self._cells(name) for name in ([named] if named else self.shown())}
        heads = {name: find_header(_head(text), wanted) for name, (text, _) in sheets.items()}
        name, *others = sorted(heads, key=lambda name: heads[name][1], reverse=True)
        (row, score), (text, markup) = heads[name], sheets[name]
        origin = f"{self.path}, sheet {quoted(name)}"
        if others and score[0] and heads[others[0]][1] == score:
            raise InputError(
                f'{self.path} has such a table in {listed([name, others[0]])}. Name one "{title}".'
            )
        if text.is_empty():
            raise InputError(f"{origin} is empty.")
        columns = list(self._typed(name, text, row + 1))
        body = [cells for cells, _ in columns]
        merged = markup.fill_merged(body, row + 1)
        header = _head(text)[row]
        table = under_header(origin, header, pl.DataFrame(body), row + 1)
        headers = distinct_headers(header)
        marks = Marks(
            tuple(np.intersect1d(markup.hidden_rows(), table.rows).tolist()),
            tuple((headers[column], at + 1) for column, at in merged.items()),
            tuple(
                (headers[column], rows[-1] + 1)
                for column, rows in markup.uncalculated().items()
                if 0 <= column < len(headers) and rows[-1] > row and self._recalculates()
            ),
            frozenset(headers[at] for at, cells in enumerate(text) if cells.str.contains(_STAMP).any()),
        )
        pointed = frozenset(headers[at] for at, (_, points) in enumerate(columns) if points)
        return replace(table, pointed=pointed, marks=marks)

    def _recalculates(self) -> bool:
        """A program that writes formulas without working them out leaves that to the next spreadsheet."""
        return any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in self._book.iterfind(".//{*}calcPr")
        )

    @contextmanager
    def _watching(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except _DAMAGE as error:
            cause = str(error).partition("\n")[0]
            raise InputError(f"{self.path} is cut off, damaged, or no xlsx workbook ({cause}).") from None

    def _sheet_parts(self) -> dict[str, str]:
        """Return the file in the archive that holds each sheet."""
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.attrib["Id"]: posixpath.join("/xl", link.attrib["Target"])[1:] for link in links}
        return {
            sheet.attrib["name"]: targets[link]
            for sheet in self._book.iterfind(".//{*}sheet")
            for attribute, link in sheet.attrib.items()
            if attribute.endswith("}id") and "chartsheets/" not in targets[link]
        }

    def _load(self, name: str, kind: fastexcel.DType) -> fastexcel.ExcelSheet:
        return self._reader.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind)

    def _cells(self, name: str) -> tuple[pl.DataFrame, Markup]:
        """Return all cells as text. fastexcel leaves a cell such as #N/A blank, which would pass for none."""
        with self._watching():
            xml = self._archive.read(self._parts[name])
            self._check_extent(name, xml)
            sheet = self._load(name, "string")
            if not sheet.width:
                return pl.DataFrame(), Markup(xml, 0)
            text, left = pl.DataFrame(sheet), sheet.available_columns()[0].absolute_index
            markup = Markup(xml, left)
            for mark, found in (("#ERROR", markup.errors()), (UNSTORED, markup.unstored())):
                text = text.with_columns(
                    text[:, column].scatter(sorted(row for row in rows if row < text.height), mark)
                    for column, rows in found.items()
                    if 0 <= column < text.width
                )
            return text, markup

    def _check_extent(self, name: str, markup: bytes) -> None:
        """One stray cell far from the table would have the reader fill all that lies between."""
        filled = r'<(?:\w+:)?c r="[A-Z]+[0-9]+"(?:[^>]*[^/>])?>'
        cells = pl.Series([markup.decode(errors="ignore")]).str.extract_all(filled).explode().drop_nulls()
        if len(cells):
            columns = max(map(column_number, cells.str.extract('"([A-Z]+)').unique()))
            rows = int(cells.tail(1).str.extract('"[A-Z]+([0-9]+)').item())
            origin = f"{self.path}, sheet {quoted(name)}"
            limits.check_size(origin, columns, limits.MOST_COLUMNS, "columns")
            limits.check_size(
                origin, rows * columns, limits.MOST_SHEET_CELLS, "cells, up to its last filled one"
            )

    def _typed(self, name: str, text: pl.DataFrame, first: int) -> Iterator[tuple[pl.Series, bool]]:
        """Yield each column from row `first` on, and whether it is text that holds a fraction.

        As text, fastexcel keeps 9 decimals; as floats, it reads the text 007 as 7; as booleans, it takes
        numbers and no text. Only these readings together give each cell as it is stored.
        """

        @cache
        def cells(kind: fastexcel.DType) -> pl.DataFrame:
            with self._watching():
                return pl.DataFrame(self._load(name, kind)).slice(first)

        for at, words in enumerate(text.slice(first)):
            values = cells("float")[:, at]
            number = (cells("boolean")[:, at].is_not_null() & ~words.is_in(["true", "false"])).fill_null(
                False
            )
            if number.any() and number.sum() == words.count():
                whole = values.cast(pl.Int64, strict=False)
                yield (whole if whole.cast(pl.Float64).equals(values) else values).alias(words.name), False
                continue
            if words.str.contains(_STAMP).any():
                words = _with_times(words, cells("datetime")[:, at].set(number, None))
            if number.any():
                words = as_text(values).zip_with(number, words).alias(words.name)
            yield words, (number & (values % 1 != 0)).any()


def _head(text: pl.DataFrame) -> list[tuple[str | None, ...]]:
    """Return the first rows. The headers of a grid may be dates and times."""
    columns = []
    for words in text.head(HEAD_ROWS):
        if words.str.contains(_STAMP).any():
            stamps = words.str.to_datetime("%Y-%m-%d %H:%M:%S%.f", strict=False).dt.round("1s")
            words = _spelled(stamps).fill_null(words).alias(words.name)
        columns.append(words)
    return pl.DataFrame(columns).rows()


def _with_times(words: pl.Series, stamps: pl.Series) -> pl.Series:
    """Return a column of dates as such, and times of day, or dates among other cells, as text."""
    stamps = stamps.dt.round("1s")  # Filling a column down adds up errors of some milliseconds.
    if (
        stamps.count() == words.count()
        and not as_text(stamps).str.contains(f"{_DAY_ZERO}|{_FIRST_MONTH}").any()
    ):
        days = stamps.dt.date()
        return (days if days.cast(stamps.dtype).equals(stamps) else stamps).alias(words.name)
    return _spelled(stamps).fill_null(words).alias(words.name)


def _spelled(stamps: pl.Series) -> pl.Series:
    """A time in the month after day zero is a number of hours, as in 25:00."""
    text = as_text(stamps).str.replace(_DAY_ZERO, "")
    year, day, hour = (text.str.extract(_FIRST_MONTH, part).cast(pl.Int64) for part in (1, 2, 3))
    hours = ((day - (year == 1904).cast(pl.Int64)) * 24 + hour).cast(pl.String)
    text = (hours + text.str.slice(13)).fill_null(text).str.strip_suffix(":00")
    return (
        text.str.strip_suffix(" 00:00")
        if not text.str.contains(" (?:0[1-9]|[12]|00:(?:0[1-9]|[1-5]))").any()
        else text
    )
