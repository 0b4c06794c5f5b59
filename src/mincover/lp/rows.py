"""A problem's rows, relaxed to numbers that are small enough for HiGHS's tolerances."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from mincover.model.arrays import Floats, Ints
from mincover.model.line import Line
from mincover.model.problem import Problem
from mincover.model.shape import Shape
from mincover.model.tree import Tree

LARGEST_ENTRY = 2**18  # Above it, HiGHS's 1e-6 tolerance on a count would be worth a whole unit of supply.
LARGEST_DEMAND = 2**28  # Above it, a double no longer holds a row's sum to HiGHS's tolerance.
SLACK_DEMAND = 2**10  # Of a row with slack. An option needs more copies than this to be slack.
SPARSER = 5  # Rows are subtracted if that leaves so many times fewer entries.
SMALLEST_ENTRY = 1e-4  # In such a row. HiGHS would drop entries that are far smaller.


class Rows(NamedTuple):
    """matrix @ (counts / unit) >= demand. A cap is a row of negative numbers.

    `slack` are continuous columns: options that fill one large row in tiny steps, as shortfall does.
    """

    matrix: Any
    demand: Floats
    unit: Floats
    slack: Ints
    subtracted: int = 0  # So many first rows are equalities, and so many last columns their needs' surplus.
    plain: Any = None  # Those rows before the subtraction, and their demands.
    floor: Any = None

    @property
    def slack_needs(self) -> Ints:
        return self.matrix.indices[self.matrix.indptr[self.slack]]

    def values(self, counts: Ints) -> Floats:
        """Return HiGHS's values for a plan."""
        if not self.subtracted:
            return counts / self.unit
        return np.append(counts, np.maximum(self.plain @ counts.astype(float) - self.floor, 0))

    def plan(self, problem: Problem, values: Any) -> Ints:
        """Return the plan of HiGHS's values, with just the slack that it needs."""
        counts = np.rint(values[: len(problem.cost)]).astype(np.int64)
        if len(self.slack):
            counts[self.slack] = 0
            lack = np.maximum(problem.demand - problem.supplied(counts), 0)[self.slack_needs]
            step = problem.take(self.slack).matrix().data
            counts[self.slack] = np.minimum(-(-lack // step), problem.limit[self.slack])
        return counts


def subtraction(shape: Shape) -> sparse.csc_array:
    """Return the matrix that takes from each need's row those below it in a tree, or else the one before it.

    That leaves an interval or a straight path two entries, as in a network.
    """
    count = shape.need_count
    above = shape.parent if isinstance(shape, Tree) else np.append(np.arange(1, count), -1)
    below = np.flatnonzero(above >= 0)
    return sparse.eye_array(count, format="csc") - sparse.csc_array(
        (np.ones(len(below)), (above[below], below)), (count, count)
    )


def is_network_like(problem: Problem) -> bool:
    """Whether the rows are likely to be subtracted."""
    shape = problem.shape
    return (
        isinstance(shape, Line | Tree)
        and not problem.levels
        and shape.size() >= 2 * SPARSER * len(problem.cost)
    )


def _subtracted(problem: Problem, matrix: Any, demand: Ints) -> Rows | None:
    """HiGHS solves such rows sooner, and its cuts on them see that supply moves in whole jumps."""
    needs, caps = len(problem.demand), len(demand) - len(problem.demand)
    operation = sparse.block_diag([subtraction(problem.shape), sparse.eye_array(caps)], "csc")
    rows = operation @ matrix
    if SPARSER * rows.nnz > matrix.nnz:
        return None
    rows = sparse.hstack([rows, -operation[:, :needs]], "csc")
    return Rows(
        rows,
        operation @ demand,
        np.ones(len(problem.cost)),
        np.zeros(0, np.int64),
        needs,
        matrix[:needs],
        demand[:needs],
    )


def rows_of(problem: Problem) -> Rows:
    """Divide each large row and round all of it up, which keeps every plan (a Chvatal-Gomory row).

    That would make tiny steps far too large, so a row with slack is only scaled.
    """
    matrix, demand = problem.matrix(), problem.demand
    if problem.caps:
        matrix = sparse.vstack([matrix, -problem.caps.weight], "csc")
        demand = np.append(demand, -problem.caps.most)
    largest = np.ones_like(demand)
    np.maximum.at(largest, matrix.indices, np.abs(matrix.data))
    divisor = np.maximum(-(-largest // LARGEST_ENTRY), -(-np.abs(demand) // LARGEST_DEMAND))
    if is_network_like(problem) and divisor.max() == 1 and (rows := _subtracted(problem, matrix, demand)):
        return rows

    single = np.flatnonzero((np.diff(matrix.indptr) == 1) & (problem.limit > SLACK_DEMAND))
    row = matrix.indices[matrix.indptr[single]]
    fits = (row < len(problem.demand)) & (divisor[row] > 1)
    needs, last = np.unique(row[fits][::-1], return_index=True)
    slack, scale, unit = single[fits][::-1][last], np.zeros(len(demand)), np.ones(len(problem.cost))
    scale[needs] = SLACK_DEMAND / demand[needs]
    unit[slack] = 1 / (matrix.data[matrix.indptr[slack]] * scale[needs])

    scaled = np.maximum(matrix.data * scale[matrix.indices], SMALLEST_ENTRY)
    matrix.data = np.where(scale[matrix.indices] > 0, scaled, -(-matrix.data // divisor[matrix.indices]))
    matrix.data[matrix.indptr[slack]] = 1
    matrix.eliminate_zeros()
    return Rows(matrix, np.where(scale > 0, SLACK_DEMAND, -(-demand // divisor)).astype(float), unit, slack)
