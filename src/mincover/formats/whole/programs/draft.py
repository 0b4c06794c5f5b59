"""A program while its file is being read, and the two ways in which reading fails."""

import math
from array import array
from pathlib import Path

import numpy as np
from scipy.sparse import csc_array

from mincover.formats import limits
from mincover.formats.wording import listed
from mincover.lp.files import Program
from mincover.model.arrays import Floats

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
INFINITE = 1e20  # Solvers take a bound of this size for none.


class BadLine(Exception):
    """The text breaks its format. `line` counts from 1, and is filled in by the loop over the lines."""

    def __init__(self, cause: str, line: int = 0) -> None:
        self.cause, self.line = cause, line


class NotCovering(Exception):
    """The program is valid, but of another kind. The message is the cause."""


class Draft:
    """Columns are numbered as they first appear. Notes and warnings go on from "In FILE, "."""

    def __init__(self) -> None:
        self.columns: dict[str, int] = {}
        self.cost: dict[int, float] = {}
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self.integer: set[int] = set()
        self.offset = 0.0
        self.row_names: list[str] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self.entry_row, self.entry_column, self.entry_value = array("i"), array("i"), array("d")
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def column(self, name: str) -> int:
        return self.columns.setdefault(name, len(self.columns))

    def add_row(self, name: str, lower: float, upper: float) -> int:
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.row_names) - 1

    def warn_of_stray_bounds(self, names: list[str]) -> None:
        if names:
            self.warnings.append(
                f"there are bounds on {listed(names, 5)}, which stand in no row and not in the objective. "
                "Check the spelling."
            )

    def program(self, path: Path) -> Program:
        """Entries in one place add up, and those that are 0 are dropped."""
        shape = len(self.row_names), len(self.columns)
        limits.check_size(path, max(shape), limits.MOST_ROWS, "rows or columns")
        places = np.asarray(self.entry_row), np.asarray(self.entry_column)
        matrix = csc_array((np.asarray(self.entry_value), places), shape)
        matrix.eliminate_zeros()
        return Program(
            row_names=self.row_names,
            row_lower=_with_infinity(np.array(self.row_lower, float)),
            row_upper=_with_infinity(np.array(self.row_upper, float)),
            column_names=list(self.columns),
            cost=self._each(self.cost, 0),
            lower=_with_infinity(self._each(self.lower, 0)),
            upper=_with_infinity(self._each(self.upper, math.inf)),
            integer=self._each(dict.fromkeys(self.integer, 1), 0) > 0,
            matrix=matrix,
            offset=self.offset,
        )

    def _each(self, given: dict[int, float], default: float) -> Floats:
        values = np.full(len(self.columns), default, float)
        values[list(given)] = list(given.values())
        return values


def _with_infinity(bounds: Floats) -> Floats:
    return np.where(np.abs(bounds) >= INFINITE, np.copysign(np.inf, bounds), bounds)
