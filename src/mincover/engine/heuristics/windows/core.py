"""The part of a problem in which windows are opened."""

import threading
from typing import NamedTuple

import numpy as np

from mincover.engine.heuristics.plan import SharedPlan
from mincover.engine.heuristics.windows.window import Marks
from mincover.engine.part import Part
from mincover.engine.presolve.reductions import unimplied
from mincover.lp.matrix import Rows, RunMatrix, narrowed, rows_of
from mincover.model.arrays import Floats

CORE_FACTOR = 8  # The core holds this many times the options that the LP uses: plans need small fillers.
CORE_ENTRIES = 12_000_000  # Unless that would be more entries than this.


class Core(NamedTuple):
    """The options worth a search, the needs that matter to them, and the LP's view of both."""

    matrix: RunMatrix
    servers: Rows
    plan: SharedPlan
    fraction: Floats
    price: Floats
    scale: Floats
    marks: dict[int, Marks]


def new_core(part: Part) -> Core:
    """Return a core that holds the part's plan."""
    matrix, solution, counts = part.lp.matrix, part.lp.solution, part.plan
    assert counts is not None
    held = counts > 0
    order = np.argsort(np.where(held, -3, solution.losses()), kind="stable")
    entries = part.sizes[order].cumsum()
    affordable = max(int(np.searchsorted(entries, CORE_ENTRIES)), 1000)
    size = min(CORE_FACTOR * int(np.count_nonzero(solution.counts)) + 100, affordable)
    options = np.sort(order[: max(size, int(held.sum()))])
    core = narrowed(matrix, np.ones(len(matrix.demand), np.bool_), options)
    needs = unimplied(core.low, core.high, core.demand, core.need_level)
    core = narrowed(matrix, needs, options)
    plan = SharedPlan(part, core, counts)
    view = solution.counts[options], solution.price[needs], part.lp.scale[needs]
    return Core(core, rows_of(core), plan, *view, {})


class Cores:
    """The core that a part's window tasks share. It is made anew when another finds a better plan."""

    def __init__(self, part: Part) -> None:
        self._core: Core | None = None
        self._exact = False
        self._lock = threading.Lock()

    def current(self, part: Part) -> tuple[Core, float]:
        """Return the core, and the work that it took."""
        with self._lock:
            exact = part.lp.exact and part.lp.solved
            if self._core and self._core.plan.best <= part.board.cost and exact == self._exact:
                return self._core, 0.0
            self.publish()
            self._core, self._exact = new_core(part), exact
            return self._core, 2e-8 * (len(self._core.servers.option) + 10 * len(part.problem.cost))

    def publish(self) -> None:
        if self._core:
            self._core.plan.publish()
