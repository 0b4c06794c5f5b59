"""Branch and cut by HiGHS, on a relaxation whose numbers are small enough for its tolerances.

HiGHS's tolerances are absolute. It drops a node whose bound is 1e-6 above the next cheaper cost
(`computeNewUpperLimit`), so rounding errors in the total must stay far below that: costs are scaled down
until they do. It may then miss a plan that is a few 1e-6 cheaper, so its bound is lowered by a margin. Where
that margin is a cost step or more, the plans within it are found and ruled out one by one.
`python -m benchmarks.near_ties` tries all of this against brute force.
"""

import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mincover.lp.highs import is_infeasible, new_model, run
from mincover.lp.rows import Rows, rows_of
from mincover.model.arrays import Ints
from mincover.model.problem import Problem
from mincover.runtime.clock import Clock
from mincover.verify.plan import is_valid

TOTAL_BITS = 22  # Of the total that HiGHS sees. Its 1e-6 is then worth 2,000 rounding errors.
MARGIN = 2e-5  # In HiGHS's units: 20 times its tolerance on a total.
COPY_MARGIN = 2e-7  # Its 1e-7 on a reduced cost, for each copy in its plan and in the one that it missed.
LOOSE = 1e-8  # An unfinished search gains nothing by a tight bound, so this fraction comes off as well.
HEURISTIC_WORK = 2e-5  # Seconds for each entry, in its cuts and its searches at the root.
CHECK_WORK = 2e-3  # Seconds between two checks of its limits, on a small model.
NODES_FOR_CHECK = 3  # About as much work.
DEAREST = 2.0**32  # In HiGHS's units. A lower cost keeps every bound true.
RERUNS = 4  # Real costs seldom have more near ties than this, and made-up ones have thousands.


class Answer(NamedTuple):
    """The best valid plan, if any, and a bound: infinity if there is no plan at all."""

    counts: Ints | None
    bound: float
    finished: bool = True


class _Hooks(NamedTuple):
    on_plan: Callable[[Ints], object] | None
    on_bound: Callable[[float], object] | None
    on_check: Callable[[float], bool] | None
    suggest: Callable[[], Ints | None] | None


def branch_and_cut(
    problem: Problem,
    clock: Clock,
    *,
    seconds: float = math.inf,
    checks: float = math.inf,
    start: Ints | None = None,
    seed: int = 0,
    threads: int = 1,
    reruns: int = RERUNS,
    on_plan: Callable[[Ints], object] | None = None,
    on_bound: Callable[[float], object] | None = None,
    on_check: Callable[[float], bool] | None = None,
    suggest: Callable[[], Ints | None] | None = None,
    settings: dict[str, Any] | None = None,
) -> Answer:
    """Solve a problem in lowest terms. The callbacks hear of valid plans and bounds as they come.

    `on_check` gets the bound whenever HiGHS checks its limits, and may end the search by returning True.
    `suggest` may return a plan that was found elsewhere meanwhile.
    `checks` ends a search once HiGHS has checked its limits that often: a budget that repeats exactly.
    A search that finishes without a proof is repeated, up to `reruns` times, with its plan ruled out.
    """
    if problem.caps and problem.caps.most.min(initial=0) < 0:
        return Answer(None, math.inf)
    if not problem.demand.any():
        return Answer(np.zeros(len(problem.cost), np.int64), 0)
    if not len(problem.cost):
        return Answer(None, math.inf)
    chosen = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "random_seed": seed % 2**31, "threads": threads}
    if math.isfinite(checks):  # It may search many nodes between two checks.
        chosen["mip_max_nodes"] = min(int(NODES_FOR_CHECK * checks) + 1, 2**31 - 1)
    search = _Search(
        problem, clock, start, chosen | (settings or {}), _Hooks(on_plan, on_bound, on_check, suggest)
    )
    finished = search.run(seconds, checks)
    for _ in range(reruns if finished else 0):
        if search.bound >= search.cost or not search.run(seconds, checks):
            break
    return Answer(search.best, search.bound, finished)


class _Search:
    """The best plan and bound over several runs of HiGHS, and the plans that earlier runs ended with."""

    def __init__(
        self,
        problem: Problem,
        clock: Clock,
        start: Ints | None,
        settings: dict[str, Any],
        hooks: _Hooks,
    ) -> None:
        self.problem, self.clock, self.settings = problem, clock, settings
        self.hooks = hooks
        self.best, self.cost = start, math.inf if start is None else problem.cost_of(start)
        self.bound: float = 0
        self.rows = rows_of(problem)
        self._weighed: tuple[Ints, float] | None = None  # A plan, and the margin that goes with it.
        self.ruled_out: list[Ints] = []

    def run(self, seconds: float, checks: float) -> bool:
        """Search the plans that are not ruled out, and return whether the search came to its end."""
        step = self.problem.cost_step
        total = self.problem.cost_of(self.problem.limit if self.best is None else self.best) // step
        scale = 2.0 ** min(TOTAL_BITS - total.bit_length(), 0)
        highs, cutoff = self._model(total, scale)
        calls = itertools.count()

        def prove(bound: float, slack: float) -> None:
            if math.isfinite(bound):
                steps = (min(bound, cutoff) - self._margin()) / scale - slack
                self.bound = max(self.bound, min(math.ceil(steps) * step, self.cost))

        def prove_loosely(bound: float) -> None:
            prove(bound * (1 - LOOSE), 1e-3)

        def check(event: Any) -> None:
            prove_loosely(event.data_out.mip_dual_bound)
            if self.hooks.on_bound:
                self.hooks.on_bound(self.bound)
            ended = self.hooks.on_check is not None and self.hooks.on_check(self.bound)
            event.interrupt(ended or bool(self.clock.stop[0]) or next(calls) >= checks)

        def suggest(event: Any) -> None:
            counts, before = self.hooks.suggest() if self.hooks.suggest else None, self.cost
            if counts is not None and self._keep(counts) is self.best and self.cost < before:
                event.data_in.setSolution(self.rows.values(counts))

        highs.cbMipImprovingSolution += lambda event: self._consider(event.data_out.mip_solution)
        highs.cbMipInterrupt += check
        if not self.ruled_out:
            highs.cbMipUserSolution += suggest
        solved, info = run(highs, self.clock, seconds), highs.getInfo()
        found = self._consider(highs.getSolution().col_value) if info.primal_solution_status == 2 else None
        if is_infeasible(highs):
            if self.best is None or self.ruled_out:
                self.bound = self.cost
            return True
        if not solved or found is None:
            prove_loosely(info.mip_dual_bound)
            return False
        prove(info.objective_function_value, 0.25)
        self.ruled_out.append(found)
        return True

    def _margin(self) -> float:
        copies = self.problem.limit if self.best is None else self.best
        if self._weighed is None or self._weighed[0] is not copies:
            self._weighed = copies, MARGIN + COPY_MARGIN * float(self.rows.values(copies).sum())
        return self._weighed[1]

    def _model(self, total: int, scale: float) -> tuple[Any, float]:
        """Return a model that is true to every plan of up to `total` steps, and its cutoff."""
        problem, best, cutoff = self.problem, self.best, math.inf
        cost = np.minimum(problem.cost // problem.cost_step, 2.0 * total + 1)
        matrix, demand, unit, slack, equal, *_ = self.rows
        cost = np.append(np.minimum(cost * unit * scale, DEAREST), np.zeros(equal))
        limit = np.append(problem.limit / unit, np.full(equal, np.inf))
        highs = new_model(cost, limit, matrix, demand, integer=True, equalities=equal)
        continuous = np.append(slack, len(unit) + np.arange(equal)).astype(np.int32)
        highs.changeColsIntegrality(len(continuous), continuous, np.zeros(len(continuous), np.uint8))
        for name, value in self.settings.items():
            highs.setOptionValue(name, value)
        for counts in self.ruled_out:
            _rule_out(highs, problem, self.rows, counts)
        if best is not None and self.ruled_out:
            cutoff = (total + 0.5) * scale + 2 * self._margin()
            highs.setOptionValue("objective_bound", cutoff)
        elif best is not None:
            highs.setSolution(len(cost), np.arange(len(cost), dtype=np.int32), self.rows.values(best))
        return highs, cutoff

    def _consider(self, values: Any) -> Ints:
        return self._keep(self.rows.plan(self.problem, values))

    def _keep(self, counts: Ints) -> Ints:
        problem = self.problem
        if problem.cost_of(counts) < self.cost and is_valid(problem, counts):
            self.best, self.cost = counts, problem.cost_of(counts)
            if self.hooks.on_plan:
                self.hooks.on_plan(counts)
        return counts


def _rule_out(highs: Any, problem: Problem, rows: Rows, counts: Ints) -> None:
    """Add a no-good row, which every valid plan that is cheaper than `counts` meets.

    If `counts` leaves a need short, such a plan has more of an option that serves it. If it breaks a cap, it
    has less of an option under that cap. Otherwise it has less of one that costs something, or more of one
    that takes the place of slack. A 0/1 column stands for each of these choices.
    """
    needs = np.flatnonzero(problem.supplied(counts) < problem.demand)[:1]
    weight, caps = np.zeros_like(problem.cost), problem.caps
    if caps and not len(needs) and not caps.hold(counts):
        weight = caps.weight[[np.argmax(caps.used(counts) > caps.most)]].toarray()[0]
    elif not len(needs):
        weight, needs = problem.cost, rows.slack_needs[counts[rows.slack] > 0]
    more = np.setdiff1d(problem.matrix()[needs].nonzero()[1], rows.slack)
    more = more[counts[more] < problem.limit[more]]
    less = np.setdiff1d(np.flatnonzero((counts > 0) & (weight > 0)), rows.slack)
    options, sign = np.append(more, less), np.repeat([1.0, -1.0], [len(more), len(less)])
    jump = np.append(counts[more], (problem.limit - counts)[less]) + 1.0
    floor = np.append(np.zeros(len(more)), -problem.limit[less])
    size, ones = len(options), np.ones(len(options))
    choices = highs.getNumCol() + np.arange(size, dtype=np.int32)
    highs.addVars(size, 0 * ones, ones)
    highs.changeColsIntegrality(size, choices, ones.astype(np.uint8))
    columns, values = np.column_stack((options, choices)), np.column_stack((sign, -jump))
    highs.addRows(size, floor, np.inf * ones, 2 * size, 2 * np.arange(size), columns.ravel(), values.ravel())
    highs.addRow(1, np.inf, size, choices, ones)
