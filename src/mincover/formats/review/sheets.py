"""Checks of what a file holds beside its values."""

import numpy as np

from mincover.formats.review.reading import Messages, Reading
from mincover.formats.roles.names import NUMBERS
from mincover.formats.roles.sides import Side
from mincover.formats.wording import quoted
from mincover.model.text import counted

_SHARED = {"rate", *NUMBERS["needs"], *NUMBERS["options"]} - {"priority"}


def no_rows(reading: Reading) -> Messages:
    for side in (reading.needs, reading.options):
        if not len(side.table):
            yield f"{side.table.origin} has no rows."


def uncalculated_formulas(reading: Reading) -> Messages:
    for side in reading.sides:
        for header, _ in side.table.marks.uncalculated:
            if header not in side.unused():
                yield (
                    f"{side.table.column(header)}: every formula has the value 0, and the workbook was never "
                    "calculated. Open it in a spreadsheet and save it."
                )


def merged_text(reading: Reading) -> Messages:
    for side in reading.sides:
        for header, row in side.table.marks.merged:
            if header not in side.unused() and not _is_quantity(side, header):
                yield f"{_place(side, header, row)}: a merged cell holds for each of its rows."


def merged_numbers(reading: Reading) -> Messages:
    for side in reading.sides:
        for header, row in side.table.marks.merged:
            if _is_quantity(side, header):
                yield (
                    f"{_place(side, header, row)}: a merged cell is read as the value of each of its rows, "
                    "not of all together. Unmerge it and fill in each row; a shared limit is a --cap."
                )


def hidden_rows(reading: Reading) -> Messages:
    for side in reading.sides:
        hidden = side.table.marks.hidden
        if hidden and len(rows := np.intersect1d(hidden, side.table.rows)):
            yield (
                f"{side.table.origin}, row {int(rows[0])}: {counted(len(rows), 'hidden row')} read like any "
                "other. Delete what does not count, and unhide the rest."
            )


def _is_quantity(side: Side, header: str) -> bool:
    return any(side.headers.get(role) == header for role in _SHARED)


def _place(side: Side, header: str, row: int) -> str:
    return f"{side.table.origin}, row {row}, column {quoted(header)}"
