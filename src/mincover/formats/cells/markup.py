"""What a sheet's XML says, and fastexcel leaves out: errors, formulas, merged cells and hidden rows."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import polars as pl

Cells = dict[int, list[int]]  # The rows of each column, both from 0.

_TAG = rb"<(?:\w+:)?"
_ERROR = re.compile(_TAG + rb"c ([^>]*\bt=[\"']e[\"'][^>]*)>")
_FORMULA = re.compile(
    _TAG
    + rb"c ([^>]*)>\s*"
    + _TAG
    + rb"f\b(?:[^>]*/>|[^>]*>[^<]*<[^>]*>)\s*(?:"
    + _TAG
    + rb"v\b[^>]*>([^<]*))?"
)
_MERGED = re.compile(_TAG + rb"mergeCell ref=.([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})")
_HIDDEN = re.compile(_TAG + rb"row ([^>]*\bhidden=[\"'](?:1|true)[^>]*)>")


class Markup(NamedTuple):
    xml: bytes
    left: int  # The sheet's first filled column, from which the others count.

    def errors(self) -> Cells:
        return self._places(_ERROR.findall(self.xml) if b'"e"' in self.xml or b"'e'" in self.xml else ())

    def unstored(self) -> Cells:
        """Return the formulas without a value. One that gives empty text has a value."""
        return self._places(
            cell for cell, value in self._formulas() if not value.strip() and b"str" not in cell
        )

    def uncalculated(self) -> Cells:
        """Return the columns whose formulas all have the value 0, which stands in for one not worked out."""
        formulas = list(self._formulas())
        worked = self._places(cell for cell, value in formulas if value != b"0")
        zeros = self._places(cell for cell, value in formulas if value == b"0")
        return {column: rows for column, rows in zeros.items() if column not in worked}

    def hidden_rows(self) -> list[int]:
        rows = _HIDDEN.findall(self.xml) if b"hidden" in self.xml else ()
        return [int(found[1]) for row in rows if (found := re.search(rb"\br=.(\d{1,7})", row))]

    def fill_merged(self, body: list[pl.Series], first: int) -> dict[int, int]:
        """Repeat each merged cell, in columns that begin at row `first`. Return each one's first such row.

        Text is repeated downwards only, since text that is merged across is a note.
        """
        sources: dict[tuple[int, int], dict[int, int]] = {}
        for left, top, right, bottom in _MERGED.findall(self.xml) if b"mergeCell" in self.xml else ():
            column, row = column_number(left.decode()) - 1 - self.left, int(top) - 1 - first
            if not (0 <= column < len(body) and 0 <= row < len(body[0])):
                continue
            across = re.fullmatch(r"[0-9.]+", str(body[column][row]))
            last = min(column_number(right.decode()) - self.left, len(body)) if across else column + 1
            rows = range(row, min(int(bottom) - first, len(body[0])))
            for other in range(column + (len(rows) < 2), last):
                sources.setdefault((other, column), {}).update(dict.fromkeys(rows, row))
        filled = {}
        for (column, source), taken in sources.items():
            if taken:
                cells, values = body[column], body[source].gather([taken[row] for row in sorted(taken)])
                if cells.dtype != values.dtype:
                    cells, values = cells.cast(pl.String), values.cast(pl.String)
                body[column] = cells.clone().scatter(sorted(taken), values)
                filled[column] = min(taken) + first
        return filled

    def _formulas(self) -> Iterator[tuple[bytes, bytes]]:
        if re.search(rb"[<:]f[ >/]", self.xml):
            yield from _FORMULA.findall(self.xml)

    def _places(self, cells: Iterable[bytes]) -> Cells:
        places: Cells = {}
        for cell in cells:
            if at := re.search(rb"\br=.([A-Z]+)(\d+)", cell):
                places.setdefault(column_number(at[1].decode()) - 1 - self.left, []).append(int(at[2]) - 1)
        return places


def column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
