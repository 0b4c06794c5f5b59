"""Writing xlsx. Text is stored as text, so a spreadsheet never takes it for a formula or a link."""

import io
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl
import xlsxwriter

from mincover.formats.table.table import any_text
from mincover.formats.wording import quoted
from mincover.model.errors import InputError

MOST_ROWS = 1_048_575  # Excel's limits, the header aside.
MOST_CHARACTERS = 32_767
LARGEST_WHOLE = 10**15  # A cell holds 15 digits; longer whole numbers are stored as text.
WIDEST = 50  # Characters; a column of long lists should not fill the screen.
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
    for row, (value, spelled) in enumerate(zip(cells.to_list(), text.to_list(), strict=True), 1):
        if value is None:
            continue
        if style:
            sheet.write_datetime(row, column, value, style)
        elif numeric and math.isfinite(value) and (isinstance(value, float) or abs(value) < LARGEST_WHOLE):
            sheet.write_number(row, column, float(spelled))
        else:
            _write_text(sheet, row, column, spelled)


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for its own markup.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *style)
    else:
        sheet.write_string(row, column, text, *style)


def _too_large(path: Path, size: str, most: str) -> InputError:
    return InputError(f"{path} cannot be written: it needs {size}, and xlsx holds {most}. Write CSV instead.")
