"""MPS and LP files that hold a covering program."""

import re
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from mincover.formats import limits
from mincover.formats.source import Source, line_of
from mincover.formats.table.table import first_repeat
from mincover.formats.wording import quoted
from mincover.lp.files import FileFault, Program, load_program
from mincover.model.arrays import Array, Floats, offsets
from mincover.model.errors import InputError
from mincover.model.labels import Labels
from mincover.model.line import Line
from mincover.model.numbers import LARGEST
from mincover.model.problem import Problem, assemble
from mincover.model.sets import Sets

COVERING = (
    "A covering program minimises costs of 0 or more over whole numbers from 0, "
    "and each row asks for at least a sum with coefficients of 0 or more."
)
_LAST_WORD = {"mps": rb"(?im)^ENDATA\b", "lp": rb"(?i)(?:^|\s)end\s*(?:\\.*\s*)*\Z"}
_NUMBER = r"(?i:[+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ed][+-]?[0-9]+)?|inf(?:inity)?))"


def read_program(source: Source) -> Problem:
    program = _load(source)
    limits.check_size(
        source.path, max(len(program.cost), len(program.row_lower)), limits.MOST_ROWS, "rows or columns"
    )
    _check_objective(source.path, program)
    demand, amount = _covering_rows(source.path, program)
    _check_columns(source.path, program)
    column = np.repeat(np.arange(len(program.cost)), np.diff(program.begin))
    order = np.argsort(column * len(demand) + program.row, kind="stable")
    order = order[amount[order] > 0]
    sizes = np.bincount(column[order], minlength=len(program.cost))
    sets, amount = Sets(len(demand), offsets(sizes), program.row[order]), amount[order]
    supply = np.ones(len(sizes))
    supply[sizes > 0] = amount[sets.begin[:-1][sizes > 0]]
    labels = Labels(_names(source, program.row_names, "row"), _names(source, program.column_names, "column"))
    numbers = {"cost": program.cost, "demand": demand, "limit": np.floor(program.upper)}
    if np.array_equal(np.repeat(supply, sizes), amount):
        return assemble(_as_line(sets) or sets, len(sizes), **numbers, supply=supply, labels=labels)
    return assemble(sets, len(sizes), **numbers, amount=amount, labels=labels)


def _load(source: Source) -> Program:
    path, data, kind = source
    if not re.search(_LAST_WORD[kind], data[-(1 << 16) :]):
        word = "ENDATA" if kind == "mps" else "End"
        raise InputError(f"{path}, line {line_of(data, len(data) - 1)}: the file is cut off before {word}.")
    if kind == "mps":
        _check_numbers(source)
    try:
        with tempfile.TemporaryDirectory() as folder:  # HiGHS reads only files, and goes by their suffix.
            copy = Path(folder, f"program.{kind}")
            copy.write_bytes(data)
            return load_program(copy)
    except (FileFault, UnicodeError) as error:
        raise InputError(f"{path} is not a valid {kind.upper()} file. HiGHS says: {error}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be copied to the temporary folder: {error.strerror}.") from None


def _check_numbers(source: Source) -> None:
    """HiGHS reads 1,5 as 1 and a word as 0, so look at the last and middle values of each line first."""
    lines = pl.Series([source.data.decode()]).str.split("\n").explode()
    section = lines.str.extract(r"^([A-Za-z]+)\s*$").str.to_uppercase().forward_fill()
    valued = section.is_in(["COLUMNS", "RHS", "RANGES"]) & lines.str.contains(r"^\s+[^\s*]")
    valued |= (section == "BOUNDS") & lines.str.contains(r"^\s+(?:UP|LO|FX|UI|LI)\s")
    free = rf"^\s*(?:(?:\S+\s+){{1,3}}{_NUMBER}|(?:\S+\s+){{2}}{_NUMBER}\s+\S+\s+{_NUMBER})\s*(?:\$.*)?$"
    for line in (
        valued & ~lines.str.contains(free) & ~lines.str.contains("'MARKER'", literal=True)
    ).arg_true():
        text = lines[line]
        fields = [text[24:39].strip(), *([text[49:].strip()] if text[39:].strip() else [])]
        if not all(re.fullmatch(_NUMBER, field) for field in fields):
            raise InputError(
                f"{source.path}, line {line + 1}: {quoted(text.strip())} lacks a number where MPS has one."
            )


def _not_covering(path: Path, cause: str) -> InputError:
    return InputError(f"{path} is not a covering program: {cause}. {COVERING}")


def _check_objective(path: Path, program: Program) -> None:
    if program.maximise:
        raise _not_covering(path, "its objective row is maximised")
    if program.quadratic:
        raise _not_covering(path, "its objective row is quadratic")
    if program.offset:
        raise _not_covering(path, f"its objective row has the constant {program.offset:g}")


def _covering_rows(path: Path, program: Program) -> tuple[Floats, Floats]:
    """Return the demands and entries, with each <= row negated and each free row emptied."""
    lower, upper, row = program.row_lower, program.row_upper, program.row
    at_least, at_most = lower > -np.inf, upper < np.inf
    filled = np.bincount(row, minlength=len(lower)) > 0
    if (both := at_least & at_most & filled).any():
        at = int(both.argmax())
        kind = "an equation" if lower[at] == upper[at] else "bounded on both sides"
        raise _not_covering(path, f"row {quoted(program.row_names[at])} is {kind}")
    amount = program.value * (at_least.astype(float) - at_most)[row]
    if (bad := ~((amount >= 0) & (amount < LARGEST))).any():
        at = int(bad.argmax())
        column = program.column_names[np.searchsorted(program.begin, at, "right") - 1]
        raise _not_covering(
            path,
            f"row {quoted(program.row_names[row[at]])} is a {'<=' if at_most[row[at]] else '>='} row "
            f"with the coefficient {program.value[at]:g} in column {quoted(column)}",
        )
    demand = np.maximum(np.maximum(lower, -upper), 0)
    if (huge := ~(demand < LARGEST)).any():
        raise InputError(
            f"{path}, row {quoted(program.row_names[huge.argmax()])}: the limit of a demand is 4.6e18."
        )
    return demand, amount


def _check_columns(path: Path, program: Program) -> None:
    faults: list[tuple[Array, Array, str]] = [
        (~((program.cost >= 0) & (program.cost < LARGEST)), program.cost, "has the cost {:g}"),
        (program.lower != 0, program.lower, "has the lower bound {:g}"),
        (program.upper < 0, program.upper, "has the upper bound {:g}"),
        (~program.integer, program.cost, "is continuous, not integer"),
    ]
    for bad, values, cause in faults:
        if bad.any():
            at = int(bad.argmax())
            raise _not_covering(path, f"column {quoted(program.column_names[at])} {cause.format(values[at])}")


def _names(source: Source, given: list[str], thing: str) -> pl.Series | None:
    names = pl.Series(given, dtype=pl.String)
    if repeat := first_repeat(names):
        raise InputError(f"{source.path} has the {thing} {quoted(names[repeat[0]])} twice.")
    return names if len(names) else None


def _as_line(sets: Sets) -> Line | None:
    """Return the line, if each column is one run of rows; a run may go on from the last row to the first."""
    count, sizes = sets.need_count, np.diff(sets.begin)
    option = np.repeat(np.arange(len(sizes)), sizes)
    opens = np.ones(len(option), bool)
    opens[1:] = (np.diff(sets.need) != 1) | (np.diff(option) != 0)
    runs = np.bincount(option[opens], minlength=len(sizes))
    split = np.flatnonzero(runs > 1)
    wraps = (sets.need[sets.begin[split]] == 0) & (sets.need[sets.begin[split + 1] - 1] == count - 1)
    if not len(option) or runs.max() > 2 or not wraps.all():
        return None
    start = np.zeros(len(sizes), np.int64)
    np.maximum.at(start, option[opens], sets.need[opens])
    return Line(count, start, start + sizes)
