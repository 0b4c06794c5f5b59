"""The simplex method with column generation: HiGHS holds a few options, and pricing brings in more.

It suits few needs and many nearly equal options, on which first-order methods stall. Where options are long
runs, neighbouring rows are subtracted, which leaves two entries for a run.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from mincover.lp.highs import new_model, run
from mincover.lp.rows import subtraction
from mincover.lp.solution import Solution, best_of, on_grid, priced
from mincover.model.arrays import Floats, Ints
from mincover.model.problem import Problem
from mincover.model.shape import Shape
from mincover.runtime.clock import Clock

TOLERANCE = 1e-7  # A column enters if it earns this share more than it costs.
FEWEST_ADDED, ADDED_SHARE = 100, 0.5  # Columns that a round adds: at least, and for each row.
CROWDED, KEPT = 5, 3  # Columns for each row: with so many the dearest leave, until so many are left.
SPARSER = 0.5  # Rows are subtracted if that leaves at most this share of the entries.
MOST_ITERATIONS = 2000  # In one round, so that the caller is soon back in charge.
OVERDRAFT, DEARER = 100.0, 100.0  # Breaking a cap costs this many typical options at first, then ever more.
DEAREST = 1e9
DUAL, PRIMAL = 1, 4  # HiGHS's strategies: the first at the start, the second after new columns.


class Simplex:
    """`solution` has the latest counts, and the prices that have proven the highest bound.

    `columns` must be able to meet every demand. A cap may be broken at a high cost, so the LP stays feasible.
    """

    def __init__(
        self, problem: Problem, columns: Ints, earn: Callable[[Floats], Floats], clock: Clock
    ) -> None:
        """`earn` returns what a copy of each option earns at given prices."""
        self.problem, self.earn, self.clock = problem, earn, clock
        self.solution = self._latest = Solution.empty(len(problem.demand), problem.cost, problem.caps)
        self.ended = False  # Whether another round would gain nothing.
        self.fresh = False  # Whether the last round solved the LP of the columns held.
        self._columns = np.zeros(0, np.int64)
        first = replace(problem, caps=None).take(columns).matrix().astype(float)
        paid = problem.cost[columns][problem.cost[columns] > 0]
        self._cost_unit, self._overdraft = float(np.median(paid)) if len(paid) else 1.0, OVERDRAFT
        self._transform, self._subtracted = _row_operation(first, problem.shape)
        self._cap_scale = _cap_scale(problem)
        self._highs, self._first = self._empty_model()
        self._add(columns)
        self._strategy = DUAL

    def improve(self) -> float:
        """Solve the LP of the columns held, price every option, and add the best. Return the work done."""
        highs = self._highs
        highs.setOptionValue("simplex_strategy", self._strategy)
        solved, iterations = run(highs, self.clock), highs.getInfo().simplex_iteration_count
        rows = highs.getNumRow()
        work = 5e-4 + max(iterations, 10) * (1e-5 + 5e-8 * rows + 1.5e-9 * highs.getNumNz())
        self.fresh = solved
        if not solved:
            self.ended = iterations < MOST_ITERATIONS
            return work
        answer = highs.getSolution()
        values = np.array(answer.col_value)
        self._read(values[self._first :], np.array(answer.row_dual))
        latest = self._latest
        loss = (latest.cost - latest.earned) / (latest.cost + latest.earned + 1e-100)
        held, loss[self._columns] = loss[self._columns], 0
        new = np.flatnonzero((loss < -TOLERANCE) & (self.problem.limit > 0))
        if len(new) > (room := max(FEWEST_ADDED, int(ADDED_SHARE * rows))):
            new = new[np.argpartition(loss[new], room)[:room]]
        self._strategy, self.ended = PRIMAL, not len(new)
        if len(new):
            self._drop_dearest(held, max(rows, FEWEST_ADDED))
            self._add(np.sort(new))
        elif values[: len(self._cap_scale)].sum() > 1e-7 and self._overdraft < DEAREST:
            self._charge_overdrafts(self._overdraft * DEARER)
        return work + 2e-8 * len(loss)

    def hold(self, least: Ints) -> None:
        """From now on, buy at least these counts of options in use. The bound still holds for every plan."""
        columns, places = self._columns, self._first + np.arange(len(self._columns), dtype=np.int32)
        self._highs.changeColsBounds(
            len(places), places, 1.0 * least[columns], 1.0 * self.problem.limit[columns]
        )
        self._strategy, self.ended = DUAL, False

    def move_caps(self, most: Ints) -> None:
        """Go on with the same caps at other values."""
        problem = self.problem
        assert problem.caps
        self.problem = replace(problem, caps=problem.caps._replace(most=most))
        self.solution = Solution.empty(len(problem.demand), problem.cost, problem.caps)
        for row, floor in enumerate(-self._cap_scale * most, len(problem.demand)):
            self._highs.changeRowBounds(row, floor, np.inf)
        self._charge_overdrafts(OVERDRAFT)
        self._strategy = DUAL

    def _charge_overdrafts(self, cost: float) -> None:
        caps = np.arange(len(self._cap_scale), dtype=np.int32)
        self._highs.changeColsCost(len(caps), caps, np.full(len(caps), cost))
        self._overdraft, self.ended = cost, False

    def _read(self, values: Floats, dual: Floats) -> None:
        problem, needs = self.problem, len(self.problem.demand)
        counts = np.zeros(len(problem.cost))
        counts[self._columns] = np.minimum(values * (values > 1e-9), problem.limit[self._columns])
        price = on_grid(np.maximum(self._transform.T @ dual[:needs], 0) * self._cost_unit)
        cap_price = np.maximum(dual[needs:], 0) * self._cap_scale * self._cost_unit
        self._latest = priced(problem, problem.caps, counts, price, cap_price, self.earn(price))
        best = best_of(problem, problem.caps, self.solution, self._latest)
        value = self._highs.getInfo().objective_function_value * self._cost_unit
        self.solution = best._replace(counts=counts, error=max(value - best.bound, 0) / max(value, 1e-9))

    def _empty_model(self) -> tuple[Any, int]:
        """Return the rows with the columns that are no options: overdrafts of caps, then surpluses."""
        problem, needs, caps = self.problem, len(self.problem.demand), len(self._cap_scale)
        surplus = -self._transform if self._subtracted else sparse.csc_array((needs, 0))
        matrix = sparse.block_array([[None, surplus], [sparse.eye_array(caps), None]], format="csc")
        cost = np.append(np.full(caps, self._overdraft), np.zeros(surplus.shape[1]))
        demand = self._transform @ problem.demand
        floor = np.append(demand, -self._cap_scale * problem.caps.most) if problem.caps else demand
        equal = needs * self._subtracted
        highs = new_model(cost, np.full(len(cost), np.inf), matrix, floor, integer=False, equalities=equal)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_iteration_limit", MOST_ITERATIONS)
        return highs, len(cost)

    def _add(self, options: Ints) -> None:
        part = self.problem.take(options)
        block = self._transform @ part.matrix().astype(float)
        if part.caps:
            block = sparse.vstack([block, sparse.diags_array(-self._cap_scale) @ part.caps.weight], "csc")
        packed = block.nnz, block.indptr[:-1].astype(np.int32), block.indices.astype(np.int32), block.data
        bounds = np.zeros(len(options)), 1.0 * part.limit
        self._highs.addCols(len(options), part.cost / self._cost_unit, *bounds, *packed)
        self._columns = np.append(self._columns, options)

    def _drop_dearest(self, loss: Floats, rows: int) -> None:
        if len(loss) > CROWDED * rows:
            idle = (self._latest.counts[self._columns] == 0) & (
                loss > max(np.sort(loss)[KEPT * rows], TOLERANCE)
            )
            self._highs.deleteCols(int(idle.sum()), (self._first + np.flatnonzero(idle)).astype(np.int32))
            self._columns = self._columns[~idle]


def _row_operation(columns: sparse.csc_array, shape: Shape) -> tuple[sparse.csc_array, bool]:
    """Return a matrix that scales the rows or subtracts them, and whether it subtracts."""
    needs, unit = shape.need_count, 2.0 ** -np.frexp(np.median(columns.data))[1] * 2
    subtracting = unit * subtraction(shape)
    if (subtracting @ columns).nnz + 2 * needs <= SPARSER * columns.nnz:
        return subtracting, True
    largest = np.ones(needs)
    np.maximum.at(largest, columns.indices, columns.data)
    return sparse.diags_array(1 / largest, format="csc"), False


def _cap_scale(problem: Problem) -> Floats:
    """Return for each cap a factor that brings its weights near 1."""
    if problem.caps is None:
        return np.zeros(0)
    weight = problem.caps.weight
    entries = np.bincount(weight.indices, minlength=weight.shape[0])
    return np.maximum(entries, 1) / np.maximum(np.bincount(weight.indices, abs(weight.data), len(entries)), 1)
