"""`convert`: a problem as an MPS or LP file, a workbook, or a folder with its two tables."""

import re
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from mincover.formats import limits
from mincover.formats.table.table import names_or_numbers
from mincover.formats.writing.atomic import PathLike, check_writable, replacing
from mincover.formats.writing.exporting import as_tables
from mincover.formats.writing.tables import csv_bytes, write_table
from mincover.model.arrays import Floats, Ints
from mincover.model.errors import InputError
from mincover.model.numbers import FLOAT_DIGITS, NO_LIMIT
from mincover.model.problem import Problem

if TYPE_CHECKING:
    from mincover.lp.files import Program

# What no solver takes for a number, a section, an objective row or a sign.
_RESERVED = (
    "min(?:imi[sz]e|imum)?|max(?:imi[sz]e|imum)?|st|s\\.t\\.?|subject|such|bounds?|gen(?:erals?)?|bin(?:ary|aries)?"
    "|int(?:egers?)?|semis?|sos[12]?|s[12]|end|endata|free|obj|objsense|noobj|name|rows|columns|rhs|rhs_v|ranges"
    "|qsection|qmatrix|quadobj|qcmatrix|csection|delayedrows|modelcuts|usercuts|indicators|sets|gencons|pwl\\w*"
)
_UNSAFE_START = {".lp": f"(?i)^(?:[0-9.]|e[0-9]|inf|nan|(?:{_RESERVED})$)", ".mps": f"(?i)^(?:{_RESERVED})$"}
LONGEST_NAME = 200  # LP files allow 255 characters.


def convert(problem: Problem, target: PathLike) -> tuple[Path, ...]:
    """Write the problem as .mps, .lp or .xlsx, or into a folder, and return the files written."""
    target = Path(target)
    suffix = target.suffix.lower()
    if suffix not in (".mps", ".lp", ".xlsx"):
        return _write_folder(problem, target)
    check_writable(target, problem.labels.sources)
    if suffix == ".xlsx":
        write_table(target, as_tables(problem))
    else:
        _write_program(problem, target, suffix)
    return (target,)


def _write_folder(problem: Problem, folder: Path) -> tuple[Path, ...]:
    try:
        if re.fullmatch(r"\.[A-Za-z]{2,7}", folder.suffix) and not folder.is_dir():
            raise InputError(f"{folder} cannot be written: give a .mps, .lp or .xlsx file, or a folder.")
        tables = {folder / f"{name}.csv": frame for name, frame in as_tables(problem).items()}
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made: {error.strerror}.") from None
    for path in tables:
        check_writable(path, problem.labels.sources)
    with ExitStack() as both:  # Neither is renamed into place until both are written.
        for path, frame in tables.items():
            # A space keeps text from being run too, and reading trims it, so names come back unchanged.
            both.enter_context(replacing(path)).write_bytes(csv_bytes(frame, guard=" "))
    return tuple(tables)


def _write_program(problem: Problem, target: Path, suffix: str) -> None:
    from mincover.lp.files import SMALLEST, FileFault, save_program

    program = _as_program(problem, target, suffix)
    if (program.value <= SMALLEST).any():
        raise InputError(f"{target} cannot be written: solvers drop a supply of {SMALLEST:g} or less.")
    with replacing(target) as temporary:
        try:
            save_program(program, temporary)
        except FileFault as fault:
            raise InputError(f"{target} cannot be written: {fault}") from None


def _as_program(problem: Problem, target: Path, suffix: str) -> "Program":
    from mincover.lp.files import Program

    limits.check_size("The problem, written out,", problem.shape.size(), limits.MOST_ENTRIES, "entries")
    begin, need, amount = problem.shape.entries(problem.levels)
    supply = np.repeat(problem.supply, np.diff(begin)) * (1 if amount is None else amount)
    rows, columns = len(problem.demand), len(problem.cost)
    return Program(
        row_names=_safe_names(problem.labels.need_names, rows, "need_", suffix),
        row_lower=_floats(problem.demand, problem.supply_digits, target, "demand"),
        row_upper=np.full(rows, np.inf),
        column_names=_safe_names(problem.labels.option_names, columns, "option_", suffix),
        cost=_floats(problem.cost, problem.cost_digits, target, "cost"),
        lower=np.zeros(columns),
        upper=np.where(problem.limit < NO_LIMIT, problem.limit, np.inf),
        integer=np.ones(columns, bool),
        begin=np.append(0, np.cumsum(supply > 0))[begin],
        row=need[supply > 0],
        value=_floats(supply[supply > 0], problem.supply_digits, target, "supply"),
    )


def _floats(units: Ints, digits: int, target: Path, role: str) -> Floats:
    long = np.unique(units[units >= 10**FLOAT_DIGITS]).tolist()
    if any(len(str(value).rstrip("0")) > FLOAT_DIGITS for value in long):
        raise InputError(
            f"{target} cannot be written: a {role} has more than the {FLOAT_DIGITS} digits that this format "
            "keeps. Convert to a folder instead."
        )
    return units / 10.0**digits


def _safe_names(given: pl.Series | None, count: int, prefix: str, suffix: str) -> list[str]:
    """Return distinct names that any solver reads, as near to the user's as the format allows."""
    names = names_or_numbers(given, count).str.replace_all("[^A-Za-z0-9_.]", "_").str.slice(0, LONGEST_NAME)
    names = (prefix + names).zip_with(names.str.contains(_UNSAFE_START[suffix]), names)
    if names.n_unique() < count:
        names = names + "_" + names_or_numbers(None, count)
    return names.to_list()
