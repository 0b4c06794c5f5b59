"""OR-Library set cover, by rows (scp) or by columns (rail), and Steiner triples.

All three are bare numbers, so the layout is the one whose counts account for the file exactly.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mincover.formats import limits
from mincover.formats.entries import sets_from
from mincover.formats.settings import Settings
from mincover.formats.source import Source
from mincover.formats.whole.tokens import first_lines, numbers_before_lines, parse_numbers, place_of
from mincover.model.arrays import Array, Ints, ranges
from mincover.model.errors import InputError
from mincover.model.problem import Problem, assemble

LAYOUTS = {
    "scp": "the row-wise layout (--format scp): the numbers of rows and columns, the columns' costs, "
    "then for each row a count and its columns, from 1",
    "rail": "the column-wise layout (--format rail): the numbers of rows and columns, "
    "then for each column its cost, a count and its rows, from 1",
    "steiner": "Steiner triples (--format steiner): the numbers of variables and triples, "
    "then three different variables, from 1, for each triple",
}


class _Misfit(Exception):
    """The numbers do not have a layout, from the one with this index on."""

    def __init__(self, at: int, cause: str) -> None:
        self.at, self.cause = at, cause


class _Reading(NamedTuple):
    need_count: int
    cost: Array
    option: Array
    need: Array
    records: Array  # Where each row, column or triple begins.
    from_zero: bool


def read_orlib(source: Source, settings: Settings) -> Problem:
    likely = source.format if source.format in LAYOUTS else _likely_layout(source)
    values = parse_numbers(source.path, source.data, f"Expected {LAYOUTS[likely]}.", decimals=True)
    if len(values) < 2 or (values[:2] % 1).any():
        raise InputError(f"{source.path}, line 1: the two sizes are missing. Expected {LAYOUTS[likely]}.")
    limits.check_size(
        f"{source.path}, by its first line,", int(values[:2].max()), limits.MOST_ROWS, "rows or columns"
    )
    limits.check_size(source.path, len(values), limits.MOST_ENTRIES, "entries")
    readings, misfits = {}, {}
    for layout, reader in _READERS.items():
        try:
            readings[layout] = reader(values)
        except _Misfit as misfit:
            misfits[layout] = (misfit.at, misfit.cause)
    if likely in misfits and (source.format in LAYOUTS or not readings):
        at, cause = misfits[likely]
        message = f"{place_of(source.path, source.data, at)}: {cause}. Expected {LAYOUTS[likely]}."
        rival = "scp" if likely != "scp" else "rail"
        if readings:
            message += f" The file does fit --format {next(iter(readings))}."
        elif source.format not in LAYOUTS:
            at, cause = misfits[rival]
            place = place_of(source.path, source.data, at).removeprefix(f"{source.path}, ")
            message += f" Nor does it have {LAYOUTS[rival]}. Read so, at {place}: {cause}."
        raise InputError(message)
    reading = readings[likely if source.format in LAYOUTS else _only_layout(source, readings)]
    if reading.from_zero:
        settings.notes.append(
            f"{source.path} counts from 0, and was read so. Options are still named from 1."
        )
    count = len(reading.cost)
    shape = sets_from(reading.option, reading.need, count, reading.need_count)
    return assemble(shape, count, reading.cost)


def _likely_layout(source: Source) -> str:
    """Return the layout that the first lines suggest, for the message about a damaged file."""
    lines = first_lines(source.data, 6)[1:]
    lines = lines[:-1] or lines  # The last may be cut off.
    if lines and all(len(line) > 2 and line[1] == b"%d" % (len(line) - 2) for line in lines):
        return "rail"
    if len(lines) > 2 and all(len(set(line)) == len(line) == 3 for line in lines):
        return "steiner"
    return "rail" if source.path.name.lower().startswith("rail") else "scp"


def _only_layout(source: Source, readings: dict[str, _Reading]) -> str:
    """Where a small file fits several layouts, take the one whose records are its lines."""
    fitting = [layout for layout, reading in readings.items() if not reading.from_zero] or list(readings)
    if len(fitting) > 1:
        starts = numbers_before_lines(source.data)
        lined = [layout for layout in fitting if np.isin(readings[layout].records, starts).all()]
        exact = [layout for layout in lined if len(readings[layout].records) == len(np.unique(starts)) - 2]
        fitting = exact or lined or fitting
    if len(fitting) > 1 and any(
        len(readings[layout].cost) + readings[layout].need_count for layout in fitting
    ):
        flags = " or ".join(f"--format {layout}" for layout in fitting)
        raise InputError(f"{source.path} fits more than one layout. Choose with {flags}.")
    return fitting[0]


def _by_rows(values: Array) -> _Reading:
    rows, columns = int(values[0]), int(values[1])
    if len(values) < 2 + columns:
        raise _Misfit(len(values), f"the file is cut off after {len(values) - 2} of {columns} costs")
    records, sizes = _walk(values, 2 + columns, rows, 0, "row", columns)
    option, from_zero = _indices(values, ranges(records + 1, sizes), columns, "column")
    need = np.repeat(np.arange(rows), sizes)
    return _Reading(rows, values[2 : 2 + columns], option, need, np.append(2, records), from_zero)


def _by_columns(values: Array) -> _Reading:
    rows, columns = int(values[0]), int(values[1])
    records, sizes = _walk(values, 2, columns, 1, "column", rows)
    need, from_zero = _indices(values, ranges(records + 2, sizes), rows, "row")
    option = np.repeat(np.arange(columns, dtype=np.int32), sizes)
    return _Reading(rows, values[records], option, need, records, from_zero)


def _by_triples(values: Array) -> _Reading:
    variables, triples = int(values[0]), int(values[1])
    end = 2 + 3 * triples
    if len(values) < end:
        raise _Misfit(len(values), f"the file is cut off in triple {(len(values) + 1) // 3} of {triples}")
    if len(values) > end:
        raise _Misfit(end, f"there are more numbers after the last of {triples} triples")
    option, from_zero = _indices(values, np.arange(2, end), variables, "variable")
    if (twice := (np.diff(np.sort(option.reshape(-1, 3))) == 0).any(axis=1)).any():
        raise _Misfit(2 + 3 * int(twice.argmax()), "this triple has a variable twice")
    need = np.repeat(np.arange(triples), 3)
    return _Reading(triples, np.ones(variables, np.int64), option, need, np.arange(2, end, 3), from_zero)


def _walk(values: Array, at: int, count: int, lead: int, thing: str, most: int) -> tuple[Ints, Ints]:
    """Return the start and size of `count` records: `lead` numbers, a size, and that many indices."""
    numbers, end, records = values.data, len(values), []
    for number in range(1, count + 1):
        size = numbers[at + lead] if at + lead < end else 0
        if size > 2 * most or size % 1:  # Twice, since published files repeat an index now and then.
            raise _Misfit(
                at + lead, f"{thing} {number} has the count {size}, but there are {most} to choose from"
            )
        records.append(at)
        at += lead + 1 + int(size)
        if at > end:
            raise _Misfit(end, f"the file is cut off in {thing} {number} of {count}")
    if at < end:
        raise _Misfit(at, f"there are more numbers after the last of {count} {thing}s")
    starts = np.array(records, np.int64)
    return starts, values[starts + lead].astype(np.int64)


def _indices(values: Array, at: Ints, size: int, thing: str) -> tuple[Array, bool]:
    """Return indices from 0, and whether the file has them so: it uses both 0 and size - 1, never size."""
    index = values[at]
    from_zero = bool(len(index) and index.min() == 0 and index.max() == size - 1)
    bad = (index < 1 - from_zero) | (index > size)
    if index.dtype.kind == "f":
        bad |= index % 1 != 0
    if bad.any():
        where = int(at[bad.argmax()])
        raise _Misfit(where, f"{values[where]:.15g} is no {thing} from 1 to {size}")
    return index.astype(np.int32) - np.int32(not from_zero), from_zero


_READERS: dict[str, Callable[[Array], _Reading]] = {
    "scp": _by_rows,
    "rail": _by_columns,
    "steiner": _by_triples,
}
