"""The linear relaxation of a covering problem, solved on a core of its columns that grows by pricing."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from mincover.lp.highs import new_model, run
from mincover.model.arrays import Array, Floats, Ints, offsets
from mincover.model.errors import InputError
from mincover.model.outcome import CoverRow, Prices
from mincover.model.problem import Problem
from mincover.runtime.clock import Clock

TOLERANCE = 1e-6  # Relative. Ten times HiGHS's own, so that what it calls met or priced out is so here.
ROUNDING = 1e-12  # Relative. Taken off the bound for the rounding in its sums.
FIRST_COVER = 2  # The first core could meet each demand this many times; so it holds a whole plan.
FEWEST_ADDED = 100  # Rows, and columns, that a round may add: fewer would not pay for the pricing.
ADDED_SHARE = 0.5  # Or this share of the rows held, so that the rounds are few.


class Solution(NamedTuple):
    """An optimum in the problem's whole units. The prices prove `bound`: `value`, but for tolerances."""

    fraction: Floats
    value: float
    bound: float
    prices: Prices

    def proven_factor(self, factor: float | None, cost: int) -> float | None:
        """Return a theorem's factor if this cost is within it, as it is when the LP was solved accurately."""
        return factor if factor is not None and cost <= factor * self.bound * (1 + TOLERANCE) else None


def supply_matrix(problem: Problem) -> sparse.csr_array:
    """Return A[s], needs x options, with the supplies as they are: not cut down to the demands."""
    begin, need, amount = problem.shape.entries(problem.levels)
    values = np.repeat(problem.supply, np.diff(begin)) * (1 if amount is None else amount)
    matrix = sparse.csc_array((values, need, begin), (len(problem.demand), len(problem.cost))).tocsr()
    matrix.eliminate_zeros()
    return matrix


class Relaxation:
    """min cost @ x  with  rows @ x >= 1  and  0 <= x <= limit,  for a feasible problem.

    There is a row for each need with demand, divided by that demand. With `capped`, a copy counts for at most
    the demand, which makes it the knapsack-cover row of the empty set. HiGHS holds only the rows that were
    violated and the columns that were worth their cost at some point.
    """

    def __init__(self, problem: Problem, clock: Clock, *, capped: bool = True) -> None:
        self.problem, self.clock, self.matrix = problem, clock, supply_matrix(problem)
        clock.check()
        self._needs = np.flatnonzero(problem.demand)
        self._demand = problem.demand[self._needs]
        self._held: list[Ints] = []
        self._rows = _shares(self.matrix[self._needs], self._demand, capped)
        largest, enough = np.zeros((2, len(problem.cost)))
        np.maximum.at(largest, self._rows.indices, self._rows.data)
        np.maximum.at(enough, self._rows.indices, 1 / self._rows.data)
        self._limit = np.minimum(problem.limit, np.ceil(enough * (1 + ROUNDING)))
        self._copies = 1 / np.where(largest > 0, largest, 1)  # In a unit of HiGHS's column.
        paid = (problem.cost * self._copies)[(problem.cost > 0) & (self._limit > 0)]
        self._cost_unit = float(np.quantile(paid, 0.1)) if len(paid) else 1.0
        self._row_order = self._column_order = np.zeros(0, np.int64)
        self._highs = _empty_model(clock)
        clock.check()
        self._add_columns(self._first_core())

    def add_cover_rows(self, needs: Ints, held: list[Ints]) -> None:
        """Add, for each need, the knapsack-cover row (3) of its set of options held at their limits."""
        rows, residual = self.matrix[needs], self.problem.demand[needs]
        for row, options in enumerate(held):
            entries = slice(rows.indptr[row], rows.indptr[row + 1])
            inside = np.isin(rows.indices[entries], options)
            residual[row] -= rows.data[entries][inside] @ self.problem.limit[rows.indices[entries][inside]]
            rows.data[entries][inside] = 0
        rows.eliminate_zeros()
        self._needs, self._demand = np.append(self._needs, needs), np.append(self._demand, residual)
        self._rows = sparse.vstack([self._rows, _shares(rows, residual, True)], "csr")
        self._held += held

    def solve(self) -> Solution:
        """Return the optimum over all rows and columns, starting from the last basis."""
        cost = self.problem.cost.astype(float)
        while True:
            fraction, dual = self._run()
            lack, earned = 1 - self._rows @ fraction, dual @ self._rows
            gains = (earned > cost) & (self._limit > 0)
            profit = np.divide(earned - cost, earned, out=np.zeros_like(cost), where=gains)
            room = max(FEWEST_ADDED, int(ADDED_SHARE * len(self._row_order)))
            rows, columns = _worst(lack, self._row_order, room), _worst(profit, self._column_order, room)
            if not len(rows) and not len(columns):
                break
            self._add_columns(columns)
            self._add_rows(rows)
        overpaid = self._limit @ np.maximum(earned * (1 + ROUNDING) - cost, 0)
        bound = max(float(dual.sum() * (1 - ROUNDING) - overpaid), 0.0)
        return Solution(fraction, float(cost @ fraction), bound, self._prices(dual / self._demand))

    def _first_core(self) -> Ints:
        """Return, for each row, the columns that are cheapest for their size, until they are enough."""
        size = np.maximum(self._rows.sum(axis=0), 1e-300)
        order = np.argsort(np.log1p(self.problem.cost) - np.log(size), kind="stable")
        rows = self._rows.tocsc()[:, order].tocsr()
        column = order[rows.indices]
        before = offsets(np.minimum(rows.data * self._limit[column], 1))
        wanted = before[:-1] - np.repeat(before[rows.indptr[:-1]], np.diff(rows.indptr)) < FIRST_COVER
        return np.flatnonzero(np.bincount(column[wanted], minlength=len(order)) * self._limit)

    def _block(self, rows: Ints, columns: Ints) -> sparse.csr_array:
        block = self._rows[rows][:, columns]
        block.data *= self._copies[columns][block.indices]
        return block

    def _add_columns(self, columns: Ints) -> None:
        block, copies = self._block(self._row_order, columns).tocsc(), self._copies[columns]
        cost, limit = self.problem.cost[columns] * copies / self._cost_unit, self._limit[columns] / copies
        self._highs.addCols(len(columns), cost, np.zeros(len(columns)), limit, *_packed(block))
        self._column_order = np.append(self._column_order, columns)

    def _add_rows(self, rows: Ints) -> None:
        block = self._block(rows, self._column_order)
        self._highs.addRows(len(rows), np.ones(len(rows)), np.full(len(rows), np.inf), *_packed(block))
        self._row_order = np.append(self._row_order, rows)

    def _run(self) -> tuple[Floats, Floats]:
        fraction, dual = np.zeros(len(self._limit)), np.zeros(len(self._demand))
        if len(self._row_order):
            solved = run(self._highs, self.clock) or _run_afresh(self._highs, self.clock)
            self.clock.check()
            if not solved:
                raise InputError(
                    "The LP could not be solved accurately: its numbers differ too much in size. "
                    "The method auto needs no such LP."
                )
            answer = self._highs.getSolution()
            fraction[self._column_order], dual[self._row_order] = answer.col_value, answer.row_dual
        return np.clip(fraction * self._copies, 0, self._limit), np.maximum(dual, 0) * self._cost_unit

    def _prices(self, price: Floats) -> Prices:
        plain, need = len(price) - len(self._held), np.zeros(len(self.problem.demand))
        need[self._needs[:plain]] = price[:plain]
        rows = map(CoverRow, self._needs[plain:].tolist(), self._held, price[plain:].tolist())
        return Prices(need, tuple(row for row in rows if row.price > 0))


def _shares(rows: sparse.csr_array, demand: Ints, capped: bool) -> sparse.csr_array:
    share = rows.data / np.repeat(demand, np.diff(rows.indptr))
    return sparse.csr_array(
        (np.minimum(share, 1) if capped else share, rows.indices, rows.indptr), rows.shape
    )


def _worst(violation: Floats, present: Ints, most: int) -> Ints:
    """Return the largest violations among those not yet present. Ties are spread over the whole range."""
    violation[present] = 0
    found = np.random.default_rng(0).permutation(np.flatnonzero(violation > TOLERANCE))
    return np.sort(found[np.argsort(-violation[found], kind="stable")[:most]])


def _packed(block: Any) -> tuple[int, Array, Array, Floats]:
    return block.nnz, block.indptr[:-1].astype(np.int32), block.indices.astype(np.int32), block.data


def _run_afresh(highs: Any, clock: Clock) -> bool:
    """Numbers of very different sizes can ruin a basis. Start again without it, and with presolve."""
    clock.check()
    highs.clearSolver()
    highs.setOptionValue("presolve", "on")
    return run(highs, clock)


def _empty_model(clock: Clock) -> Any:
    nothing = np.zeros(0)
    highs = new_model(nothing, nothing, sparse.csc_array((0, 0)), nothing, integer=False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.cbSimplexInterrupt += lambda event: event.interrupt(bool(clock.stop[0]))
    return highs
