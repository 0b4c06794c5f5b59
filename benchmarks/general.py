"""The general solvers. Each builds its model, calls `watch.begin()`, and returns its plan, if any, and bound.

Each imports its library itself, since highspy and ortools cannot share a process.
"""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from benchmarks.programs import Program, Unsuited
from benchmarks.stopwatch import Stopwatch

Answer = tuple[Any, float]

CPSAT_WORKERS = 4  # With fewer, CP-SAT leaves out most of its portfolio.
CPSAT_INFINITY = 10**9


class Budget(NamedTuple):
    seconds: float
    threads: int
    seed: int


def highs(program: Program, watch: Stopwatch, budget: Budget) -> Answer:
    solver = highs_model(program, budget)

    def tell(event: Any) -> None:
        watch.note(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)

    solver.cbMipImprovingSolution += tell
    solver.cbMipInterrupt += tell
    watch.begin()
    plan = run_highs(solver, program)
    watch.end()
    return plan, solver.getInfo().mip_dual_bound


def relaxation(program: Program, watch: Stopwatch, budget: Budget) -> Answer:
    """The value of the LP, as a bound."""
    solver = highs_model(program._replace(options=0), budget)
    watch.begin()
    solver.run()
    watch.end()
    if solver.getModelStatus().name != "kOptimal":
        raise TimeoutError("the LP was not solved in time")
    return None, solver.getInfo().objective_function_value


def scip(program: Program, watch: Stopwatch, budget: Budget) -> Answer:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": budget.seconds, "randomization/randomseedshift": budget.seed})
    columns = [
        model.addVar(vtype="I" if column < program.options else "C", lb=low, ub=min(high, 1e20), obj=cost)
        for column, (low, high, cost) in enumerate(zip(program.low, program.high, program.cost, strict=True))
    ]
    for index, values, low, high in _rows(program):
        total = pyscipopt.quicksum(value * columns[at] for at, value in zip(index, values, strict=True))
        model.addCons(total == low if low == high else total >= low if high == math.inf else total <= high)

    def tell(*_: Any) -> None:
        cost = model.getSolObjVal(model.getBestSol()) if model.getNSols() else math.inf
        watch.note(cost, model.getDualbound())

    events = pyscipopt.SCIP_EVENTTYPE
    model.attachEventHandlerCallback(tell, [events.BESTSOLFOUND, events.DUALBOUNDIMPROVED])
    watch.begin()
    model.optimize()
    watch.end()
    plan = [model.getVal(column) for column in columns[: program.options]] if model.getNSols() else None
    return plan, model.getDualbound()


def cpsat(program: Program, watch: Stopwatch, budget: Budget) -> Answer:
    if any((numbers % 1).any() for numbers in (program.matrix.data, program.cost)):
        raise Unsuited("it takes whole numbers only")
    from ortools.sat.python import cp_model

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            watch.note(self.objective_value, self.best_objective_bound)

    model, solver, weighted_sum = cp_model.CpModel(), cp_model.CpSolver(), cp_model.LinearExpr.weighted_sum
    columns = [
        model.new_int_var(int(low), int(min(high, CPSAT_INFINITY)), "")
        for low, high in zip(program.low, program.high, strict=True)
    ]
    for index, values, low, high in _rows(program):
        total = weighted_sum([columns[at] for at in index], [*map(int, values)])
        model.add(total >= math.ceil(low) if high == math.inf else total <= int(high))
    model.minimize(weighted_sum(columns, program.cost.astype(int).tolist()))
    solver.parameters.max_time_in_seconds, solver.parameters.random_seed = budget.seconds, budget.seed
    solver.parameters.num_workers = max(CPSAT_WORKERS, budget.threads)
    solver.best_bound_callback = lambda bound: watch.note(math.inf, bound)
    watch.begin()
    found = solver.solve(model, Listener()) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    watch.end()
    plan = [solver.value(column) for column in columns[: program.options]] if found else None
    return plan, solver.best_objective_bound


def highs_model(program: Program, budget: Budget) -> Any:
    import highspy

    solver, model, kind = highspy.Highs(), highspy.HighsLp(), highspy.HighsVarType
    settings = {
        "output_flag": False,
        "time_limit": float(budget.seconds),
        "mip_rel_gap": 0.0,
        "random_seed": budget.seed,
        "threads": budget.threads,
        "parallel": "on" if budget.threads > 1 else "off",
    }
    for name, value in settings.items():
        solver.setOptionValue(name, value)
    model.num_row_, model.num_col_ = program.matrix.shape
    model.col_cost_, model.col_lower_, model.col_upper_ = program.cost, program.low, program.high
    model.row_lower_, model.row_upper_ = program.row_low, program.row_high
    model.a_matrix_.start_, model.a_matrix_.index_ = program.matrix.indptr, program.matrix.indices
    model.a_matrix_.value_ = program.matrix.data
    if program.options:
        others = len(program.cost) - program.options
        model.integrality_ = [kind.kInteger] * program.options + [kind.kContinuous] * others
    solver.passModel(model)
    return solver


def run_highs(solver: Any, program: Program) -> list[float] | None:
    """Return the options' counts, if HiGHS finds a plan."""
    solver.run()
    found = solver.getInfo().primal_solution_status == 2
    return solver.getSolution().col_value[: program.options] if found else None


def _rows(program: Program) -> Iterator[tuple[list[int], list[float], float, float]]:
    matrix = program.matrix.tocsr()
    for row, (first, last) in enumerate(itertools.pairwise(matrix.indptr)):
        entries = matrix.indices[first:last].tolist(), matrix.data[first:last].tolist()
        yield *entries, program.row_low[row], program.row_high[row]
