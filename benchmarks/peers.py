"""The other solvers. Each builds its model, calls `watch.begin()`, and returns its plan, if any, and bound.

Each imports its library itself, since highspy and ortools cannot share a process.
"""

import ctypes
import itertools
import math
import os
import re
import tempfile
from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.programs import Program, Unsuited, covering, running_totals
from benchmarks.stopwatch import Stopwatch
from mincover.model.problem import Problem

Answer = tuple[Any, float]

CPSAT_WORKERS = 4  # With fewer, CP-SAT leaves out most of its portfolio.
CPSAT_INFINITY = 10**9
ACCFT_LOG = re.compile(r"Best solution ([\d.]+), lb ([\d.]+).*\n.*time ([\d.]+)s")
ORTOOLS_DROPPED = 0.2  # The share of the plan that each round rebuilds.
ORTOOLS_GUIDED = (100, 20_000)  # Every so many rounds, so many steps of guided local search.


def highs(program: Program, watch: Stopwatch, seconds: float, seed: int) -> Answer:
    solver = _highs_model(program, seconds, seed)

    def tell(event: Any) -> None:
        watch.note(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)

    solver.cbMipImprovingSolution += tell
    solver.cbMipInterrupt += tell
    watch.begin()
    solver.run()
    watch.end()
    info = solver.getInfo()
    plan = solver.getSolution().col_value[: program.options] if info.primal_solution_status == 2 else None
    return plan, info.mip_dual_bound


def relaxation(problem: Problem, watch: Stopwatch, seconds: float, seed: int) -> Answer:
    """The value of the canonical LP, as a bound."""
    solver = _highs_model(covering(problem)._replace(options=0), seconds, seed)
    watch.begin()
    solver.run()
    watch.end()
    if solver.getModelStatus().name != "kOptimal":
        raise TimeoutError("the LP was not solved in time")
    return None, solver.getInfo().objective_function_value


def scip(program: Program, watch: Stopwatch, seconds: float, seed: int) -> Answer:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "randomization/randomseedshift": seed})
    columns = [
        model.addVar(vtype="I" if column < program.options else "C", lb=low, ub=min(high, 1e20), obj=cost)
        for column, (low, high, cost) in enumerate(zip(program.low, program.high, program.cost, strict=True))
    ]
    for index, values, low, high in _rows(program):
        total = pyscipopt.quicksum(value * columns[at] for at, value in zip(index, values, strict=True))
        model.addCons(total == low if low == high else total >= low)

    def tell(*_: Any) -> None:
        watch.note(
            model.getSolObjVal(model.getBestSol()) if model.getNSols() else math.inf, model.getDualbound()
        )

    events = pyscipopt.SCIP_EVENTTYPE
    model.attachEventHandlerCallback(tell, [events.BESTSOLFOUND, events.DUALBOUNDIMPROVED])
    watch.begin()
    model.optimize()
    watch.end()
    plan = [model.getVal(column) for column in columns[: program.options]] if model.getNSols() else None
    return plan, model.getDualbound()


def cpsat(program: Program, watch: Stopwatch, seconds: float, seed: int) -> Answer:
    from ortools.sat.python import cp_model

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            watch.note(self.objective_value, self.best_objective_bound)

    model, solver, weighted_sum = cp_model.CpModel(), cp_model.CpSolver(), cp_model.LinearExpr.weighted_sum
    columns = [model.new_int_var(0, int(min(high, CPSAT_INFINITY)), "") for high in program.high]
    for index, values, low, _ in _rows(program):
        model.add(weighted_sum([columns[at] for at in index], values) >= int(low))
    model.minimize(weighted_sum(columns, program.cost.astype(int).tolist()))
    settings = solver.parameters
    settings.max_time_in_seconds, settings.num_workers, settings.random_seed = seconds, CPSAT_WORKERS, seed
    solver.best_bound_callback = lambda bound: watch.note(math.inf, bound)
    watch.begin()
    found = solver.solve(model, Listener()) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    watch.end()
    return [solver.value(column) for column in columns] if found else None, solver.best_objective_bound


def accft(problem: Problem, watch: Stopwatch, seconds: float, seed: int) -> Answer:
    """AccFT has no callback, so its history is read from its log."""
    options, members = _set_cover(problem)
    import pycft

    solver = pycft.SetCoverSolver()
    for option, needs in zip(options, members, strict=True):
        solver._instance.add(needs.tolist(), float(problem.cost[option]))  # `add_set` copies every cost.
    with tempfile.TemporaryFile("w+") as log:
        os.dup2(log.fileno(), 1)
        watch.begin()
        solver.solve(seed=seed, time_limit=seconds)
        watch.end()
        ctypes.CDLL(None).fflush(None)
        log.seek(0)
        for cost, bound, when in ACCFT_LOG.findall(log.read()):
            watch.note(float(cost), float(bound), float(when))
    return np.bincount(options[solver.get_solution()], minlength=len(problem.cost)), solver.get_lower_bound()


def ortools(problem: Problem, watch: Stopwatch, seconds: float, seed: int) -> Answer:
    """OR-Tools' greedy and steepest descent, again and again on a part of the plan, and its guided search."""
    from ortools.set_cover.python import set_cover

    options, members = _set_cover(problem)
    model, rng = set_cover.SetCoverModel(), np.random.default_rng(seed)
    for option, needs in zip(options, members, strict=True):
        model.add_empty_subset(float(problem.cost[option]))
        for need in needs.tolist():
            model.add_element_to_last_subset(need)
    state = set_cover.SetCoverInvariant(model)
    best, cost, (every, steps) = np.zeros(0, np.int64), math.inf, ORTOOLS_GUIDED
    watch.begin()
    for turn in itertools.count(1):
        state.clear()
        for subset in best[rng.random(len(best)) > ORTOOLS_DROPPED].tolist():
            state.select(subset, set_cover.consistency_level.COST_AND_COVERAGE)
        state.recompute(set_cover.consistency_level.FREE_AND_UNCOVERED)
        set_cover.GreedySolutionGenerator(state).next_solution()
        set_cover.SteepestSearch(state).next_solution()
        if turn % every == 0:
            guided = set_cover.GuidedLocalSearch(state)
            guided.initialize()
            guided.set_max_iterations(steps)
            guided.next_solution()
        if state.cost() <= cost and not state.num_uncovered_elements():
            best, cost = np.flatnonzero(state.is_selected()), state.cost()
            watch.note(cost, 0)
        if watch.elapsed() >= seconds:
            break
    watch.end()
    return np.bincount(options[best], minlength=len(problem.cost)), 0


def _highs_model(program: Program, seconds: float, seed: int) -> Any:
    import highspy

    solver, model, kind = highspy.Highs(), highspy.HighsLp(), highspy.HighsVarType
    settings = {
        "output_flag": False,
        "time_limit": float(seconds),
        "mip_rel_gap": 0.0,
        "random_seed": seed,
        "threads": 1,
    }
    for name, value in settings.items():
        solver.setOptionValue(name, value)
    model.num_row_, model.num_col_ = program.matrix.shape
    model.col_cost_, model.col_lower_, model.col_upper_ = program.cost, program.low, program.high
    model.row_lower_, model.row_upper_ = program.row_low, program.row_high
    model.a_matrix_.start_, model.a_matrix_.index_ = program.matrix.indptr, program.matrix.indices
    model.a_matrix_.value_ = program.matrix.data * 1.0
    if program.options:
        totals = len(program.cost) - program.options
        model.integrality_ = [kind.kInteger] * program.options + [kind.kContinuous] * totals
    solver.passModel(model)
    return solver


def _rows(program: Program) -> Any:
    matrix = program.matrix.tocsr()
    for row, (first, last) in enumerate(itertools.pairwise(matrix.indptr)):
        entries = matrix.indices[first:last].tolist(), matrix.data[first:last].astype(int).tolist()
        yield *entries, program.row_low[row], program.row_high[row]


def _set_cover(problem: Problem) -> tuple[Any, list[Any]]:
    """Return the options that are of any use, and the needs of each, numbered without gaps."""
    if problem.demand.max() > 1:
        raise Unsuited("it takes demands of 1 only")
    matrix = problem.keep(problem.demand > 0).matrix()
    options = np.flatnonzero((np.diff(matrix.indptr) > 0) & (problem.limit > 0))
    matrix = matrix[:, options]
    return options, np.split(matrix.indices, matrix.indptr[1:-1])


PEERS: dict[str, Callable[[Problem, Stopwatch, float, int], Answer]] = {
    "highs": lambda problem, *rest: highs(covering(problem), *rest),
    "highs-flow": lambda problem, *rest: highs(running_totals(problem), *rest),
    "scip": lambda problem, *rest: scip(covering(problem), *rest),
    "scip-flow": lambda problem, *rest: scip(running_totals(problem), *rest),
    "cpsat": lambda problem, *rest: cpsat(covering(problem), *rest),
    "accft": accft,
    "ortools": ortools,
    "lp": relaxation,
}
