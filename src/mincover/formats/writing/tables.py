"""Tables written as CSV, TSV, xlsx or Parquet, in which text stays text.

A spreadsheet runs a CSV cell that starts with =, +, - or @. Such text gets an apostrophe in front, and so
does text that already looks guarded, so that `unguarded` gives back exactly what was written.
"""

import io
from collections.abc import Mapping
from pathlib import Path

import polars as pl

from mincover.formats.table.table import any_text
from mincover.formats.writing.atomic import PathLike, replacing
from mincover.model.errors import InputError

SUFFIXES = (".csv", ".tsv", ".xlsx", ".parquet")
_FORMULA = r"[=+\-@\t\r]"
_NUMBER = r"^[+-][0-9]+(?:[.,][0-9]+)*(?:[eE][+-]?[0-9]+)?$"


def check_table_name(path: PathLike) -> None:
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"{path} cannot be written: the name of a table ends in {', '.join(SUFFIXES)}.")


def write_table(path: PathLike, sheets: Mapping[str, pl.DataFrame]) -> None:
    """Replace `path` with these frames as the sheets of a workbook, or in other formats with the first."""
    data = table_bytes(path, sheets)
    with replacing(path) as temporary:
        temporary.write_bytes(data)


def table_bytes(path: PathLike, sheets: Mapping[str, pl.DataFrame]) -> bytes:
    """Return what `write_table` would write, without touching the disk."""
    check_table_name(path)
    suffix, frame = Path(path).suffix.lower(), next(iter(sheets.values()))
    if suffix == ".xlsx":
        from mincover.formats.writing.sheets import workbook_bytes

        return workbook_bytes(Path(path), sheets)
    if suffix == ".parquet":
        frame.write_parquet(buffer := io.BytesIO())
        return buffer.getvalue()
    return csv_bytes(frame, "\t" if suffix == ".tsv" else ",")


def csv_bytes(frame: pl.DataFrame, separator: str = ",", guard: str = "'") -> bytes:
    """Return a frame as UTF-8 text, with `guard` before whatever a spreadsheet would run."""
    headers = _guarded(pl.Series(frame.columns, dtype=pl.String), guard)
    columns = [cells if cells.dtype.is_numeric() else _guarded(any_text(cells), guard) for cells in frame]
    frame = pl.DataFrame([cells.alias(header) for cells, header in zip(columns, headers, strict=True)])
    frame.write_csv(buffer := io.BytesIO(), separator=separator)
    return buffer.getvalue()


def unguarded(text: pl.Series) -> pl.Series:
    return text.str.replace(f"^'('*{_FORMULA})", "$1")


def _guarded(text: pl.Series, guard: str) -> pl.Series:
    risky = text.str.contains(f"^'*{_FORMULA}") & ~text.str.contains(_NUMBER)
    return (guard + text).zip_with(risky.fill_null(False), text) if risky.any() else text
