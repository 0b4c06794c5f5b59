"""From rows of text, with a title or notes above the header, to a table."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import polars as pl

from mincover.formats import limits
from mincover.formats.table.table import Table, bare_key, distinct_headers, key, tidy

HEAD_ROWS = 100  # The header is looked for in this many rows.
LONGEST_HEADER = 200

Row = Sequence[str | None]


def find_header(rows: Sequence[Row], wanted: Collection[str]) -> tuple[int, tuple[int, int]]:
    """Return the row that holds most of the wanted keys, and a score by which to compare readings.

    If no row holds any, the header is the first that is as wide as most rows are.
    """
    filled = [[cell for cell in row[: limits.MOST_COLUMNS] if cell and cell.strip()] for row in rows]
    scores = [(_hits(cells, wanted), min(len(cells), 2)) for cells in filled]
    best = max(scores, default=(0, 0))
    if best[0]:
        return scores.index(best), best
    widths = sorted(len(cells) for cells in filled if cells) or [0]
    usual = widths[len(widths) // 2]
    return next((at for at, cells in enumerate(filled) if len(cells) >= usual), 0), (0, usual)


def under_header(origin: str, header: Row, body: pl.DataFrame, header_row: int) -> Table:
    """Return the table of the rows in `body`, without the columns that have neither header nor value."""
    limits.check_size(origin, body.height, limits.MOST_ROWS, "rows")
    body.columns = distinct_headers(header)
    table = tidy(origin, body, header_row + 1)
    unused = [
        cells.name
        for cells, given in zip(table.frame, header, strict=True)
        if not (given or "").strip() and cells.null_count() == len(cells)
    ]
    return replace(table, frame=table.frame.drop(unused))


def _hits(cells: Sequence[str], wanted: Collection[str]) -> int:
    short = (cell for cell in cells if len(cell) <= LONGEST_HEADER)
    return len({key(cell) for cell in short if key(cell) in wanted or bare_key(cell) in wanted})
