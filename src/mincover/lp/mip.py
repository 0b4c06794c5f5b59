"""Branch and cut by HiGHS, on a relaxation whose numbers are small enough for its tolerances."""

import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mincover.lp.highs import is_infeasible, new_model, run
from mincover.model.arrays import Ints
from mincover.model.numbers import LARGEST
from mincover.model.problem import Problem
from mincover.runtime.clock import Clock
from mincover.verify.plan import is_valid

LARGEST_ENTRY = 2**18  # Above it, HiGHS's 1e-6 tolerance on a count would be worth a whole unit of supply.
LARGEST_DEMAND = 2**28  # Above it, a double no longer holds a row's sum to HiGHS's tolerance.
EXACT_TOTAL = 10**12  # Up to this many cost steps, HiGHS tells one step from the next.
NODES_FOR_CHECK = 3  # About as much work.
LOOSE = 1e-8  # Beyond that, and in an unfinished search, its bound is lowered by this fraction.


class Answer(NamedTuple):
    """The best valid plan, if any, and a bound: infinity if there is no plan at all."""

    counts: Ints | None
    bound: float
    finished: bool = True


def branch_and_cut(
    problem: Problem,
    clock: Clock,
    *,
    seconds: float = math.inf,
    checks: float = math.inf,
    start: Ints | None = None,
    seed: int = 0,
    on_plan: Callable[[Ints], object] | None = None,
    on_bound: Callable[[float], object] | None = None,
    settings: dict[str, Any] | None = None,
) -> Answer:
    """Solve a problem in lowest terms. The callbacks hear of valid plans and bounds as they come.

    `checks` ends the search once HiGHS has checked its limits that often: a budget that repeats exactly.
    """
    if not problem.demand.any():
        return Answer(np.zeros(len(problem.cost), np.int64), 0)
    if not len(problem.cost):
        return Answer(None, math.inf)
    step, best = problem.cost_step, [start]
    if start is not None:  # Rounding costs down keeps every bound true.
        step *= problem.cost_of(start) // step // EXACT_TOTAL + 1
    step = min(step, LARGEST)
    cost = np.minimum(problem.cost // step, EXACT_TOTAL)
    matrix, demand = _coarsened(problem)
    highs = new_model(cost, problem.limit, matrix, demand, integer=True)
    chosen = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "random_seed": seed % 2**31} | (settings or {})
    if math.isfinite(checks):  # It may search many nodes between two checks.
        chosen["mip_max_nodes"] = min(int(NODES_FOR_CHECK * checks) + 1, 2**31 - 1)
    for name, value in chosen.items():
        highs.setOptionValue(name, value)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start.astype(float))

    def consider(values: Any) -> None:
        counts = np.rint(values).astype(np.int64)
        cheaper = best[0] is None or problem.cost_of(counts) < problem.cost_of(best[0])
        if cheaper and is_valid(problem, counts):
            best[0] = counts
            if on_plan:
                on_plan(counts)

    highs.cbMipImprovingSolution += lambda event: consider(event.data_out.mip_solution)
    calls = itertools.count()

    def check(event: Any) -> None:
        if on_bound:
            on_bound(_safe(event.data_out.mip_dual_bound) * step)
        event.interrupt(bool(clock.stop[0]) or next(calls) >= checks)

    highs.cbMipInterrupt += check
    solved, info = run(highs, clock, seconds), highs.getInfo()
    if info.primal_solution_status == 2:
        consider(highs.getSolution().col_value)
    if is_infeasible(highs):
        return Answer(best[0], math.inf if best[0] is None else 0)
    if solved and info.objective_function_value < EXACT_TOTAL:
        return Answer(best[0], math.ceil(info.objective_function_value - 0.5) * step)
    return Answer(best[0], _safe(info.mip_dual_bound) * step, solved)


def _safe(bound: float) -> int:
    return max(math.ceil(bound * (1 - LOOSE) - 1e-3), 0) if math.isfinite(bound) else 0


def _coarsened(problem: Problem) -> tuple[Any, Ints]:
    """Divide each large row and round all of it up, which keeps every plan (a Chvatal-Gomory row)."""
    matrix, largest = problem.matrix(), np.ones_like(problem.demand)
    np.maximum.at(largest, matrix.indices, matrix.data)
    divisor = np.maximum(-(-largest // LARGEST_ENTRY), -(-problem.demand // LARGEST_DEMAND))
    matrix.data = -(-matrix.data // divisor[matrix.indices])
    return matrix, -(-problem.demand // divisor)
