"""Reading xlsx: each sheet becomes rows of text, with every digit of its numbers."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import fastexcel
import polars as pl

from mincover.formats import limits
from mincover.formats.source import Source
from mincover.formats.table.header import HEAD_ROWS, find_header, under_header
from mincover.formats.table.table import Table, as_text, key
from mincover.formats.wording import listed, quoted
from mincover.model.errors import InputError

# A time of day is stored as a fraction of the workbook's day zero, which is one of two dates.
_DAY_ZERO = r"^(?:1899-12-3[01]|1904-01-01) "
_DAY_ONE = r"^(?:1900-01-01|1904-01-02) "
_STAMP = r"^[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:"
_ERROR_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*\bt=[\"']e[\"'][^>]*)>")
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
            self._parts = self._sheet_parts()
            self._reader = fastexcel.read_excel(source.data)

    def sheet(self, title: str) -> str | None:
        """Return the sheet that has this name in any letter case and spacing."""
        return next((name for name in self._parts if key(name) == key(title)), None)

    def table(self, title: str, wanted: Collection[str], exact: bool = False) -> Table:
        """Return the sheet `title` or, unless `exact`, the one whose header holds most of the wanted keys."""
        named = self.sheet(title)
        if not self._parts or (exact and named is None):
            raise InputError(
                f'{self.path} has no sheet "{title}". Its sheets are {listed(list(self._parts))}. '
                'One workbook needs the sheets "needs" and "options"; or give two files.'
            )
        sheets = {name: self._text(name) for name in ([named] if named else self._parts)}
        heads = {name: find_header(text.head(HEAD_ROWS).rows(), wanted) for name, text in sheets.items()}
        name, *others = sorted(heads, key=lambda name: heads[name][1], reverse=True)
        (row, score), text, origin = heads[name], sheets[name], f"{self.path}, sheet {quoted(name)}"
        if others and score[0] and heads[others[0]][1] == score:
            raise InputError(
                f'{self.path} has such a table in {listed([name, others[0]])}. Name one "{title}".'
            )
        if text.is_empty():
            raise InputError(f"{origin} is empty.")
        columns = list(self._typed(name, text, row + 1))
        table = under_header(origin, text.row(row), pl.DataFrame([cells for cells, _ in columns]), row + 1)
        pointed = {
            (header or "").strip()
            for header, (_, points) in zip(text.row(row), columns, strict=True)
            if points
        }
        return replace(table, pointed=frozenset(pointed))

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
            for sheet in ElementTree.fromstring(self._archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            for attribute, link in sheet.attrib.items()
            if attribute.endswith("}id") and "chartsheets/" not in targets[link]
        }

    def _load(self, name: str, kind: fastexcel.DType) -> fastexcel.ExcelSheet:
        return self._reader.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind)

    def _text(self, name: str) -> pl.DataFrame:
        """Return all cells as text. fastexcel leaves a cell such as #N/A blank, which would pass for none."""
        with self._watching():
            markup = self._archive.read(self._parts[name])
            self._check_extent(name, markup)
            sheet = self._load(name, "string")
            if not sheet.width:
                return pl.DataFrame()
            text, left = pl.DataFrame(sheet), sheet.available_columns()[0].absolute_index
            errors: dict[int, list[int]] = {}
            for cell in _ERROR_CELL.findall(markup) if b'"e"' in markup or b"'e'" in markup else ():
                if at := re.search(rb"\br=.([A-Z]+)(\d+)", cell):
                    errors.setdefault(_column_number(at[1].decode()) - 1 - left, []).append(int(at[2]) - 1)
            return text.with_columns(
                text[:, column].scatter(sorted(row for row in rows if row < text.height), "#ERROR")
                for column, rows in errors.items()
                if 0 <= column < text.width
            )

    def _check_extent(self, name: str, markup: bytes) -> None:
        """One stray cell far from the table would have the reader fill all that lies between."""
        filled = r'<(?:\w+:)?c r="[A-Z]+[0-9]+"(?:[^>]*[^/>])?>'
        cells = pl.Series([markup.decode(errors="ignore")]).str.extract_all(filled).explode().drop_nulls()
        if len(cells):
            columns = max(map(_column_number, cells.str.extract('"([A-Z]+)').unique()))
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
                yield (whole if whole.cast(pl.Float64).equals(values) else values), False
                continue
            if words.str.contains(_STAMP).any():
                words = _with_times(words, cells("datetime")[:, at].set(number, None))
            if number.any():
                words = as_text(values).zip_with(number, words)
            yield words, (number & (values % 1 != 0)).any()


def _with_times(words: pl.Series, stamps: pl.Series) -> pl.Series:
    """Return a column of dates as such, and times of day, or dates among other cells, as text."""
    stamps = stamps.dt.round("1s")  # Filling a column down adds up errors of some milliseconds.
    text = as_text(stamps)
    if stamps.count() == words.count() and not text.str.contains(f"{_DAY_ZERO}|{_DAY_ONE}").any():
        days = stamps.dt.date()
        return (days if days.cast(stamps.dtype).equals(stamps) else stamps).alias(words.name)
    text = text.str.replace(_DAY_ONE + "00:00:00$", "24:00:00").str.replace(f"{_DAY_ZERO}|{_DAY_ONE}", "")
    return text.str.strip_suffix(":00").fill_null(words)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
