"""Take out of a program what only says a bound, a range or a constant in another way.

Sums are worked out on the decimals as written, so nothing is lost to rounding.
"""

import math
from fractions import Fraction
from itertools import compress

import numpy as np
from scipy.sparse import csr_array

from mincover.formats.whole.programs.draft import NotCovering
from mincover.formats.wording import listed, quoted
from mincover.lp.files import Program
from mincover.model.arrays import Array, Floats
from mincover.model.numbers import LARGEST


def exact(value: float) -> Fraction:
    """Return the decimal that a finite float was written as."""
    return Fraction(repr(float(value)))


def are_multiples(values: Floats, unit: float) -> bool:
    return all(exact(value) % exact(unit) == 0 for value in np.unique(values[np.isfinite(values)]))


def simplified(program: Program, notes: list[str]) -> Program:
    """Return a program with the same optimum. The given one is used up."""
    _check_sizes(program)
    program = _without_surplus(program, notes)
    program = _without_constants(_with_rows_as_bounds(program))
    return _with_rows_as_bounds(program)


def _check_sizes(program: Program) -> None:
    matrix, most = program.matrix, "The limit of a number is 4.6e18"
    for at in np.flatnonzero(~(np.abs(matrix.data) < LARGEST))[:1]:
        row = quoted(program.row_names[matrix.indices[at]])
        raise NotCovering(f"row {row} has the coefficient {matrix.data[at]:g}. {most}")
    for column in np.flatnonzero(~(np.abs(program.cost) < LARGEST))[:1]:
        name = quoted(program.column_names[column])
        raise NotCovering(f"column {name} has the cost {program.cost[column]:g}. {most}")
    for kind, names, lower, upper in (
        ("row", program.row_names, program.row_lower, program.row_upper),
        ("column", program.column_names, program.lower, program.upper),
    ):
        for at in np.flatnonzero(~((lower < LARGEST) & (upper > -LARGEST)))[:1]:
            raise NotCovering(f"{kind} {quoted(names[at])} is from {lower[at]:g} to {upper[at]:g}. {most}")
    if not abs(program.offset) < LARGEST:
        raise NotCovering(f"its objective row has the constant {program.offset:g}. {most}")


def _without_surplus(program: Program, notes: list[str]) -> Program:
    """Solve each equation for its surplus column, as in  x + y - over = 4,  or for its range column."""
    equations = np.flatnonzero(program.row_lower == program.row_upper)
    if not len(equations):
        return program
    rows, alone = program.matrix.tocsr(), np.diff(program.matrix.indptr) == 1
    kept, offset, priced = np.ones(len(alone), bool), exact(program.offset), []
    for row in equations:
        columns, values = _row(rows, row)
        at = _surplus(program, alone, columns, values, program.row_lower[row])
        if at is None:
            continue
        column, value, side = columns[at], exact(values[at]), exact(program.row_lower[row])
        ends = [
            float(side - value * exact(bound)) if math.isfinite(bound) else -values[at] * bound
            for bound in (program.lower[column], program.upper[column])
        ]
        program.row_lower[row], program.row_upper[row] = ends if value < 0 else ends[::-1]
        kept[column] = False
        if rate := exact(program.cost[column]) / value:
            offset += rate * side
            priced.append(program.column_names[column])
            for other, entry in zip(columns, values, strict=True):
                program.cost[other] = exact(program.cost[other]) - rate * exact(entry)
    if priced:
        notes.append(
            f"the cost of the surplus in {listed(priced, 3)} was moved to the columns that cause it, and to "
            "a constant. Every total is the same."
        )
    return _part(program._replace(offset=float(offset)), columns=kept)


def _surplus(program: Program, alone: Array, columns: Array, values: Floats, side: float) -> int | None:
    """Return the place in an equation of a column that merely takes up the difference, if there is one."""
    if len(columns) < 2:
        return None
    against = values * (-1 if side < 0 else 1) < 0
    against &= against.sum() == 1
    cost, integer = program.cost[columns], program.integer[columns]
    bounds = np.append(program.lower[columns], program.upper[columns])
    whole = integer.all() and are_multiples(np.concatenate([values, bounds, [side]]), 1)
    free = ~integer & (cost == 0)
    fits = alone[columns] & (against & (np.abs(values) == 1) & (whole | ~integer) | free)
    return int((fits * (1 + against)).argmax()) if fits.any() else None


def _with_rows_as_bounds(program: Program) -> Program:
    """A row that holds one column down becomes its bound. One that only pushes it up stays a need."""
    rows, lower, upper = program.matrix.tocsr(), program.lower, program.upper
    kept = np.ones(len(program.row_names), bool)
    for row in np.flatnonzero(np.diff(rows.indptr) == 1):
        (column,), (value,) = _row(rows, row)
        low, high = (program.row_lower[row], program.row_upper[row])[:: 1 if value > 0 else -1]
        if math.isinf(high):
            continue
        most = exact(high) / exact(value)
        least = exact(low) / exact(value) if math.isfinite(low) else None
        if program.integer[column]:
            most, least = Fraction(math.floor(most)), None if least is None else Fraction(math.ceil(least))
        upper[column], kept[row] = min(upper[column], float(most)), False
        if least is not None:
            lower[column] = max(lower[column], float(least))
    integer = program.integer
    lower[integer], upper[integer] = np.ceil(lower[integer]), np.floor(upper[integer])
    for column in np.flatnonzero(lower > upper)[:1]:
        raise NotCovering(
            f"column {quoted(program.column_names[column])} must be at least {lower[column]:g} and at most "
            f"{upper[column]:g}, so no plan exists"
        )
    return _part(program, rows=kept)


def _without_constants(program: Program) -> Program:
    """Put in the value of each fixed column that could not be an option, such as a writer's `Constant`."""
    matrix, lower, cost = program.matrix, program.lower, program.cost
    rising, falling = (np.asarray((sign * matrix > 0).sum(axis=1)) > 0 for sign in (1, -1))
    mixed = abs(matrix).T @ (rising & falling) > 0
    unused = (np.diff(matrix.indptr) == 0) & ~program.integer & (cost >= 0)
    lower[unused & (cost == 0)] = 0
    fixed = (lower == program.upper) & (~program.integer | (cost < 0) | (lower < 0) | mixed)
    fixed |= unused & np.isfinite(lower)
    offset = exact(program.offset)
    for column in np.flatnonzero(fixed & (lower != 0)):
        count, span = exact(lower[column]), slice(*matrix.indptr[column : column + 2])
        offset += count * exact(cost[column])
        for row, value in zip(matrix.indices[span], matrix.data[span], strict=True):
            for sides in (program.row_lower, program.row_upper):
                if math.isfinite(sides[row]):
                    sides[row] = exact(sides[row]) - count * exact(value)
    return _part(program._replace(offset=float(offset)), columns=~fixed)


def _row(rows: csr_array, row: int | np.integer) -> tuple[Array, Floats]:
    span = slice(*rows.indptr[row : row + 2])
    return rows.indices[span], rows.data[span]


def _part(program: Program, rows: Array | None = None, columns: Array | None = None) -> Program:
    """Return the program with only the rows or columns that a mask marks."""
    if rows is not None and not rows.all():
        program = program._replace(
            row_names=list(compress(program.row_names, rows)),
            row_lower=program.row_lower[rows],
            row_upper=program.row_upper[rows],
            matrix=program.matrix[rows],
        )
    if columns is not None and not columns.all():
        program = program._replace(
            column_names=list(compress(program.column_names, columns)),
            matrix=program.matrix[:, columns],
            **{name: getattr(program, name)[columns] for name in ("cost", "lower", "upper", "integer")},
        )
    return program
