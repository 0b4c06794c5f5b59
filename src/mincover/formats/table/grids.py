"""Grids, whose headers are values: days, times or names."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from mincover.formats.table.numerals import DASHES
from mincover.formats.table.table import Table

_TICKS = dict.fromkeys(("x", "y", "yes", "true", "✓", "✔", "✅", "●", "•", "*"), "1")
_TICKS |= dict.fromkeys(("n", "no", "false", "✗", *DASHES), "0")


def stacked(table: Table, headers: Sequence[str], label: str, value: str, blanks: bool = False) -> Table:
    """Return a row for each cell under `headers`: its header, its value and the other columns."""
    filled = [np.flatnonzero(table.cells(header).is_not_null().to_numpy() | blanks) for header in headers]
    rows = np.concatenate(filled)
    headings = pl.Series(headers).gather(np.repeat(np.arange(len(headers)), list(map(len, filled))))
    cells = pl.concat([table.text(header).gather(at) for header, at in zip(headers, filled, strict=True)])
    pointed = any(header in table.pointed or table.cells(header).dtype.is_float() for header in headers)
    others = [
        cells.alias("").gather(rows).alias(cells.name) for cells in table.frame if cells.name not in headers
    ]
    return replace(
        table,
        frame=pl.DataFrame([*others, headings.alias(label), cells.alias(value)]),
        rows=table.rows[rows],
        pointed=table.pointed | {value} if pointed else table.pointed,
        stacked=(label, value),
    )


def ticks_as_numbers(text: pl.Series) -> pl.Series:
    return (
        text.str.to_lowercase().replace_strict(_TICKS, default=None, return_dtype=pl.String).fill_null(text)
    )


def free_header(table: Table, header: str) -> str:
    """Return a header that the table does not have."""
    while header in table.frame.columns:
        header += "_"
    return header
