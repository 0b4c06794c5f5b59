"""Writing xlsx. Text is stored as text, so a spreadsheet never takes it for a formula or a link."""

import io
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import polars as pl
import xlsxwriter

from mincover.formats.table.table import any_text
from mincover.formats.wording import quoted
from mincover.model.errors import InputError

MOST_ROWS = 1_048_575  # Excel's limits, the header aside.
MOST_CHARACTERS = 32_767
MOST_DIGITS = 15  # Of a cell; longer whole numbers are stored as text.
WIDEST = 50  # Characters; a column of long lists should not fill the screen.
_NUMERAL = r"^(?:-?[1-9][0-9]*(?:\.[0-9]+)?|0|-?0\.[0-9]+)$"
_NAMES = ("name", "need", "option", "node", "parent", "from", "to", "covers", "cap")
_TIME_FORMATS = {pl.Date: "yyyy-mm-dd", pl.Datetime: "yyyy-mm-dd hh:mm:ss", pl.Time: "hh:mm:ss"}


def workbook_bytes(path: Path, sheets: Mapping[str, pl.DataFrame]) -> bytes:
    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True})
    bold = book.add_format({"bold": True})
    for title, frame in sheets.items():
        if frame.height > MOST_ROWS:
            raise _too_large(path, f"{frame.height:,} rows", f"{MOST_ROWS:,}")
        sheet = book.add_worksheet(title)
        sheet.freeze_panes(1, 0)
        for column, cells in enumerate(frame):
            _write_text(sheet, 0, column, cells.name, bold)
            _write_column(path, book, sheet, column, cells)
    book.close()
    return buffer.getvalue()


def _write_column(path: Path, book: Any, sheet: Any, column: int, cells: pl.Series) -> None:
    text = any_text(cells)
    longest = max(text.str.len_chars().drop_nulls().to_numpy().max(initial=0), len(cells.name))
    if longest > MOST_CHARACTERS:
        raise _too_large(
            path, f"{longest:,} characters in a cell of {quoted(cells.name)}", f"{MOST_CHARACTERS:,}"
        )
    sheet.set_column(column, column, min(int(longest), WIDEST) + 2)
    form = next((form for dtype, form in _TIME_FORMATS.items() if cells.dtype == dtype), None)
    style = (
        book.add_format({"num_format": form})
        if form and not getattr(cells.dtype, "time_zone", None)
        else None
    )
    numeric = cells.dtype.is_numeric()
    if _holds_numerals(cells):
        _write_numerals(book, sheet, column, cells)
        return
    for row, (value, spelled) in enumerate(zip(cells.to_list(), text.to_list(), strict=True), 1):
        if value is None:
            continue
        if style:
            sheet.write_datetime(row, column, value, style)
        elif numeric and math.isfinite(value) and (isinstance(value, float) or abs(value) < 10**MOST_DIGITS):
            sheet.write_number(row, column, float(spelled))
        else:
            _write_text(sheet, row, column, spelled)


def _holds_numerals(cells: pl.Series) -> bool:
    """Whether a column of text, other than names, is all numbers that a cell can show as written."""
    if cells.dtype != pl.String or cells.name in _NAMES:
        return False
    text = cells.alias("").drop_nulls()
    if not (text.str.contains(_NUMERAL) & (text.str.count_matches("[0-9]") <= MOST_DIGITS)).all():
        return False
    return text.cast(pl.Float64).n_unique() == text.n_unique()  # 1.1 and 1.10 are versions, not one number.


def _write_numerals(book: Any, sheet: Any, column: int, cells: pl.Series) -> None:
    style = cache(lambda decimals: book.add_format({"num_format": f"0.{'0' * decimals}".rstrip(".")}))
    for row, text in enumerate(cells, 1):
        if text is not None:
            sheet.write_number(row, column, float(text), style(len(text.partition(".")[2])))


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for its own markup.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *style)
    else:
        sheet.write_string(row, column, text, *style)


def _too_large(path: Path, size: str, most: str) -> InputError:
    return InputError(f"{path} cannot be written: it needs {size}, and xlsx holds {most}. Write CSV instead.")
