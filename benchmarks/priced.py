"""The short script that a practitioner writes for few needs and very many options, on top of HiGHS.

It solves the LP by column generation, dives in it, and gives the rest of its time to a MIP on those columns.
"""

import math

import numpy as np

from benchmarks.general import Answer, Budget, highs_model, run_highs
from benchmarks.programs import Program, Unsuited, covering
from benchmarks.stopwatch import Stopwatch
from mincover.model.arrays import Floats
from mincover.model.problem import Problem

FEWEST_NEW = 200  # Columns that a round of pricing adds, if it finds as many.
DIVE_SHARE = 12  # Each step of the dive rounds up one in so many of the fractional columns.
NOISE = 1e-6
DUAL, PRIMAL = 1, 4  # HiGHS's simplex strategies: for new bounds, and for new columns.


def priced(problem: Problem, watch: Stopwatch, budget: Budget) -> Answer:
    if problem.rules:
        raise Unsuited("it takes no rules beyond covering")
    program = covering(problem)
    watch.begin()
    master = _Master(program, budget)
    while master.solve_and_price():
        if watch.elapsed() > budget.seconds:
            watch.end()
            return None, 0
    bound = master.solver.getInfo().objective_function_value
    watch.note(math.inf, bound)
    while watch.elapsed() < budget.seconds and master.round_some_up():
        if master.solve_and_price(DUAL):
            master.solve(PRIMAL)
    core, plans = master.restricted(), [np.ceil(master.values() - NOISE)]
    solver = highs_model(core, budget._replace(seconds=max(budget.seconds - watch.elapsed(), 0.01)))
    if (core.matrix @ plans[0] >= core.row_low - NOISE).all():
        watch.note(core.cost @ plans[0], bound)
        solver.setSolution(core.options, np.arange(core.options, dtype=np.int32), plans[0])
    else:
        plans.clear()
    solver.cbMipImprovingSolution += lambda event: watch.note(event.data_out.mip_primal_bound, bound)
    if (found := run_highs(solver, core)) is not None:
        plans.append(np.array(found))
    watch.end()
    if not plans:
        return None, bound
    return np.bincount(master.columns, min(plans, key=core.cost.dot), program.options), bound


class _Master:
    """The LP on the columns found so far, after one dear column for each need that keeps it feasible."""

    def __init__(self, program: Program, budget: Budget) -> None:
        self.program, self.columns, self.needs = program, np.zeros(0, np.int64), len(program.row_low)
        self.solver = highs_model(self.restricted(), budget._replace(seconds=math.inf))
        each, ones = np.arange(self.needs, dtype=np.int32), np.ones(self.needs)
        dear = 2 * program.cost.max() / program.matrix.data.min()
        self.solver.addCols(self.needs, dear * ones, 0 * ones, np.inf * ones, self.needs, each, each, ones)

    def restricted(self) -> Program:
        matrix, row_low, row_high, *numbers, _ = self.program
        cost, low, high = (each[self.columns] for each in numbers)
        return Program(matrix[:, self.columns], row_low, row_high, cost, low, high, len(cost))

    def values(self) -> Floats:
        return np.array(self.solver.getSolution().col_value)[self.needs :]

    def solve(self, strategy: int) -> None:
        self.solver.setOptionValue("simplex_strategy", strategy)
        self.solver.run()

    def solve_and_price(self, strategy: int = PRIMAL) -> bool:
        """Add the columns that earn most for their cost, and say whether there were any."""
        self.solve(strategy)
        matrix, _, _, cost, low, high, _ = self.program
        worth = matrix.T @ np.array(self.solver.getSolution().row_dual) / np.maximum(cost, NOISE)
        worth[self.columns] = 0
        best = np.argsort(-worth)[: max(FEWEST_NEW, self.needs // 2)]
        if not len(new := best[worth[best] > 1 + NOISE / 10]):
            return False
        part, self.columns = matrix[:, new], np.append(self.columns, new)
        entries = part.nnz, part.indptr[:-1], part.indices, part.data
        self.solver.addCols(len(new), cost[new], low[new], high[new], *entries)
        return True

    def round_some_up(self) -> bool:
        """Raise the lower bounds of the columns that are nearest to their next copy, if any is fractional."""
        values = self.values()
        fractional = np.flatnonzero(np.abs(values - np.rint(values)) > NOISE)
        for at in fractional[np.argsort(-(values[fractional] % 1))[: 1 + len(fractional) // DIVE_SHARE]]:
            high = self.program.high[self.columns[at]]
            self.solver.changeColBounds(int(self.needs + at), math.ceil(values[at]), high)
        return bool(len(fractional))
