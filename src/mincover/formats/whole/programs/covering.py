"""A simplified program as a problem: its rows are needs and caps, and its columns options and shortfall."""

import math
from fractions import Fraction
from itertools import compress

import numpy as np
import polars as pl
from scipy.sparse import csc_array, csr_array

from mincover.formats.whole.programs.draft import NotCovering
from mincover.formats.whole.programs.simplifying import are_multiples, exact
from mincover.formats.wording import listed, quoted
from mincover.lp.files import Program
from mincover.model.arrays import Array, Floats, Ints
from mincover.model.labels import Labels
from mincover.model.line import Line
from mincover.model.numbers import LARGEST
from mincover.model.problem import Problem, assemble
from mincover.model.rules import Cap
from mincover.model.sets import Sets


def as_problem(program: Program, notes: list[str]) -> Problem:
    program = _with_positive_rows(program)
    _check_columns(program)
    capped = np.isfinite(program.row_upper) & (program.matrix.sum(axis=1) > 0)
    needs = (program.row_lower > 0) | (np.isfinite(program.row_lower) & ~capped)
    slack, shortfall_cost = _shortfall(program, needs, capped)
    options = np.flatnonzero(~slack)
    matrix, cost = program.matrix[:, options], program.cost[options]
    rows, caps, budget = matrix.tocsr(), np.flatnonzero(capped).tolist(), None
    _describe(program, slack, needs & capped, notes)
    if slack.any() and not cost.any() and (row := _budget_row(program, caps)) is not None:
        caps.remove(row)
        cost, budget = rows[[row]].toarray()[0], repr(float(program.row_upper[row]))
        notes.append(f"row {quoted(program.row_names[row])} was read as a budget.")
    names = list(compress(program.row_names, needs)), list(compress(program.column_names, ~slack))
    need_names, option_names = (pl.Series(each, dtype=pl.String) if each else None for each in names)
    labels = Labels(need_names, option_names)
    demand = np.maximum(program.row_lower[needs], 0)
    return _assembled(matrix[needs], cost, demand, program.upper[options], labels).with_rules(
        at_least=program.lower[options],
        shortfall_cost=shortfall_cost[needs],
        cap=[_cap(program, rows, row) for row in caps],
        budget=budget,
        constant=repr(program.offset) if program.offset else None,
    )


def _with_positive_rows(program: Program) -> Program:
    """Negate each row whose coefficients are negative, and each empty row that needs it to be a need."""
    matrix, lower, upper = program.matrix, program.row_lower, program.row_upper
    rising, falling = (np.asarray((sign * matrix > 0).sum(axis=1)) > 0 for sign in (1, -1))
    for row in np.flatnonzero(rising & falling & (np.isfinite(lower) | np.isfinite(upper)))[:1]:
        values = matrix[[row]].toarray()[0]
        low, high = (
            f"{values[at]:g} in column {quoted(program.column_names[at])}"
            for at in (values.argmin(), values.argmax())
        )
        raise NotCovering(f"row {quoted(program.row_names[row])} has the coefficients {high} and {low}")
    turned = falling | (~rising & ((upper < 0) | np.isinf(lower)))
    lower, upper = np.where(turned, -upper, lower), np.where(turned, -lower, upper)
    for row in np.flatnonzero(upper < np.maximum(lower, 0))[:1]:
        raise NotCovering(f"row {quoted(program.row_names[row])} can never hold, so no plan exists")
    return program._replace(matrix=abs(matrix), row_lower=lower, row_upper=upper)


def _check_columns(program: Program) -> None:
    for values, kind in ((program.cost, "cost"), (program.lower, "lower bound")):
        for at in np.flatnonzero(values < 0)[:1]:
            raise NotCovering(f"column {quoted(program.column_names[at])} has the {kind} {values[at]:g}")


def _shortfall(program: Program, needs: Array, capped: Array) -> tuple[Array, Floats]:
    """Return a mask of the columns that stand for shortfall, and each row's cost of it, or NaN.

    A continuous column must be the only one in the only need that it serves. If it is bounded, it is an
    option all the same, provided that its need leaves it nothing but whole numbers to make up.
    """
    matrix, slack = program.matrix, np.zeros(len(program.cost), bool)
    costs, taken, rows = np.full(len(needs), np.nan), set(), matrix.tocsr()
    for column in np.flatnonzero(~program.integer):
        span = slice(*matrix.indptr[column : column + 2])
        among, values = matrix.indices[span], matrix.data[span]
        served = among[needs[among]]
        if len(served) == 1 and served[0] not in taken:
            row, value = served[0], values[needs[among]][0]
            taken.add(row)
            lower, upper, demand = program.lower[column], program.upper[column], program.row_lower[row]
            rate = exact(program.cost[column]) / exact(value)
            ample = math.isinf(upper) or exact(upper) * exact(value) >= exact(demand)
            if ample and not lower and not capped[among].any() and exact(float(rate)) == rate:
                slack[column], costs[row] = True, rate
                continue
            entries = np.append(rows.data[slice(*rows.indptr[row : row + 2])], demand)
            if are_multiples(entries, value) and are_multiples(np.array([lower, upper]), 1):
                continue
        raise NotCovering(
            f"column {quoted(program.column_names[column])} is continuous, not integer, "
            "and does not stand for the shortfall of one row"
        )
    return slack, costs


def _describe(program: Program, slack: Array, two_sided: Array, notes: list[str]) -> None:
    if slack.any():
        names = listed(list(compress(program.column_names, slack)), 3)
        notes.append(f"these continuous columns were read as the shortfall of their rows: {names}.")
    if two_sided.any():
        names = listed(list(compress(program.row_names, two_sided)), 3)
        notes.append(
            f"these rows are both a need and a cap: {names}. If a surplus does no harm, >= is much faster."
        )


def _budget_row(program: Program, caps: list[int]) -> int | None:
    named = [row for row in caps if "budget" in program.row_names[row].lower()]
    return (named or caps)[0] if len(named or caps) == 1 else None


def _cap(program: Program, rows: csr_array, row: int) -> Cap:
    """Return the row in the least whole numbers."""
    name, span = program.row_names[row], slice(*rows.indptr[row : row + 2])
    distinct, which = np.unique(rows.data[span], return_inverse=True)
    values = [exact(value) for value in distinct]
    unit = Fraction(
        math.gcd(*(value.numerator for value in values)), math.lcm(*(value.denominator for value in values))
    )
    most = exact(program.row_upper[row]) // unit
    if max(most, values[-1] // unit) >= LARGEST:
        raise NotCovering(f"row {quoted(name)} needs more than 18 digits to be exact. Round its numbers")
    weight: Ints = np.array([value // unit for value in values], np.int64)[which]
    return Cap(name, rows.indices[span], most, weight)


def _assembled(matrix: csc_array, cost: Floats, demand: Floats, limit: Floats, labels: Labels) -> Problem:
    """Give back the supplies and the line, where the matrix has them."""
    matrix.sort_indices()
    sets = Sets(len(demand), matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32))
    sizes, amount = np.diff(sets.begin), matrix.data
    supply = np.ones(len(sizes))
    supply[sizes > 0] = amount[sets.begin[:-1][sizes > 0]]
    if np.array_equal(np.repeat(supply, sizes), amount):
        return assemble(_as_line(sets) or sets, len(sizes), cost, demand, supply, limit, labels=labels)
    return assemble(sets, len(sizes), cost, demand, limit=limit, amount=amount, labels=labels)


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
