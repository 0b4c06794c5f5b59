"""From rows of text, with a title or notes above the header, to a table."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import polars as pl

from mincover.formats import limits
from mincover.formats.table.table import Table, bare_key, distinct_headers, key, tidy
from mincover.formats.table.times import parse_moment, split_period

HEAD_ROWS = 100  # The header is looked for in this many rows.
LONGEST_HEADER = 200
WIDEST_SAMPLE = 40  # Cells of a row that are tried as other words for a role.

Row = Sequence[str | None]


class Vocabulary(frozenset[str]):
    """The keys of the roles, and a test for other words that mean one."""

    knows: Callable[[str], bool]


def find_header(rows: Sequence[Row], wanted: Collection[str]) -> tuple[int, tuple[int, int]]:
    """Return the row that holds most of the wanted keys, and a score by which to compare readings.

    If no row holds any, the header is the first that is as wide as most rows are, but for a blank corner.
    """
    filled = [[cell for cell in row[: limits.MOST_COLUMNS] if cell and cell.strip()] for row in rows]
    scores = [(_hits(cells, wanted), min(len(cells), 2)) for cells in filled]
    best = max(scores, default=(0, 0))
    if best[0]:
        return scores.index(best), best
    widths = sorted(len(cells) for cells in filled if cells) or [0]
    usual = widths[len(widths) // 2]
    cornerless = [
        len(cells) > 1 and not (row[0] or "").strip() for row, cells in zip(rows, filled, strict=True)
    ]
    return next((at for at, cells in enumerate(filled) if len(cells) + cornerless[at] >= usual), 0), (
        0,
        usual,
    )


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
    """A role's own name counts twice. Other words count only in a row that holds no values."""
    short = [cell.strip() for cell in cells if len(cell) <= LONGEST_HEADER]
    own = {key(cell) for cell in short if key(cell) in wanted or bare_key(cell) in wanted}
    if not {"x", "y"} <= own:
        own -= {"x", "y", "z"}  # Alone, it is a tick or a name.
    if not isinstance(wanted, Vocabulary):
        return 2 * len(own)
    others = [cell for cell in short[:WIDEST_SAMPLE] if key(cell) not in own]
    if any(re.fullmatch(r"\W*[0-9][0-9., ]*\W*", cell) for cell in others):
        return 2 * len(own)
    times = [cell for cell in others if parse_moment(cell) or split_period(cell)]
    if len(times) > 1 and len(times) >= len(short) - 3:  # The header of a grid.
        return 2 * len(own) + min(len(times) - 1, 2)
    return 2 * len(own) + (0 if times or len(short) < 2 else sum(map(wanted.knows, others)))
