"""The task of the sweeps: some jobs raise the bound by the dynamic program, and the others run the beam."""

from collections.abc import Callable

import numpy as np

from mincover.engine.bounds.totals.forest import forest_of
from mincover.engine.bounds.totals.multipliers import (
    CheapestPath,
    Multipliers,
    cell_count,
    finest_grain,
    route_work,
)
from mincover.engine.bounds.totals.route import OPEN, route_of
from mincover.engine.first_run import start_portfolio
from mincover.engine.heuristics.beam.stretches import Stretches, typical_supply
from mincover.engine.part import Part
from mincover.engine.pipeline import Job, Pipeline
from mincover.engine.task import Task
from mincover.lp.matrix import uncut
from mincover.lp.products import deliveries
from mincover.model.line import Line
from mincover.model.problem import Problem
from mincover.model.tree import Tree
from mincover.runtime.board import Board
from mincover.runtime.compiling import Compilation, has_compiled

MOST_OPEN = 64  # With more copies than this over a need, whole jumps hardly matter and states grow long.
FINEST = 8  # A typical supply must span this many cells, or rounding it costs more than the sweep gains.
MOST_CELLS = 50_000_000  # In the rows that wait at branches: 200 MB.
LANES = 3  # At least. One thread and two share this number, and so they find the same plans.
BOUND_SHARE = 0.6  # At first, beside the beam's 1. It has halved after FADING bounds.
FADING = 400
FIRST_ROUNDS = 3  # Over the options. They gain most, so one bound is all that is worked out beside them.
LEAD = 0.002  # Sweeps that add less than this to the LP's bound are joined by the general tasks.
BEHIND, WHILE_BEHIND = 0.01, 0.25  # A table that bounds so much worse than the best ranks badly too.


def can_sweep(problem: Problem) -> bool:
    """Whether the problem is a line or tree with unequal supplies and no priorities, and fits in 64 bits."""
    if (
        not isinstance(problem.shape, Line | Tree)
        or problem.levels
        or problem.supply.min() == problem.supply.max()
    ):
        return False
    return bool((problem.cost * problem.limit.astype(float)).sum() < 2.0**62 and problem.demand.max() < 2**50)


def sweeps_lead(part: Part) -> bool:
    """Whether the sweeps do so well, or may yet, that cuts would only take their time.

    In a first run, they also carry on alone until the other tasks' kernels are ready.
    """
    state = part.shared(_State)
    if state.sweeper is None:
        return state.applies
    ahead = not state.sweeper.bounds or state.sweeper.bound >= part.lp.solution.bound * (1 + LEAD)
    return ahead or state.others_compile(part)


def sweeps_suffice(part: Part) -> bool:
    """Whether they lead, and their beam can change every option."""
    shape = part.problem.shape
    return isinstance(shape, Line | Tree) and shape.straight and sweeps_lead(part)


class Sweeper:
    """A bound is the cheapest path over all lots. The multipliers then take a subgradient step."""

    def __init__(self, part: Part, multipliers: Multipliers) -> None:
        self.board: Board = part.board
        self.multipliers, forest = multipliers, multipliers.forest
        self.route = route_of(forest, np.arange(len(forest.cost)), forest.demand, multipliers.price)
        self.lanes = max(LANES, part.board.threads + 1)
        assert part.lp.uncut
        self.stretches = Stretches(
            part, uncut(part.lp.matrix, part.problem), part.lp.uncut, multipliers, self.lanes
        )
        self.bounds, self.bound = 0, 0.0
        self._bounding = False
        self._lead = 0.0  # How far the bounds are ahead of their share of the work.

    @property
    def behind(self) -> bool:
        return self.bounds > 4 and self.bound < self.board.bound * (1 - BEHIND)

    def next_job(self) -> Job:
        if self._bounding or self._lead > 0 or (self.bounds and self.stretches.rounds < FIRST_ROUNDS):
            job = self.stretches.next_job(self.multipliers)
            self._lead -= job.work * BOUND_SHARE / (1 + self.bounds / FADING) / (3 if self.behind else 1)
            return job
        passes, cells = 2 if self.bounds else 1, cell_count(self.multipliers.peak, self.multipliers.grain)
        work = 3e-4 + passes * route_work(self.route, cells)
        self._bounding, self._lead = True, max(self._lead, -work) + work
        return Job(work, self._bound)

    def _bound(self, worker: int) -> Callable[[], None]:
        board, multipliers = self.board, self.multipliers
        path = CheapestPath(multipliers, self.route, board.clock.stop)
        board.prove(path.bound)
        bound, whole = path.bound, np.zeros(0, np.int64)
        if self.bounds:
            started, ended = path.taken()
            if board.done():
                return lambda: None
            multipliers = multipliers.stepped(started, ended, (1 + self.bounds / 16) ** -0.6)
            whole = np.flatnonzero(started & ended)

        def hand_in() -> None:
            self.multipliers, self.bound, self.bounds = multipliers, max(self.bound, bound), self.bounds + 1
            self.stretches.favour(whole)
            self._bounding = False

        return hand_in


class _State:
    """The part's sweeper, once the LP has shown that it would pay."""

    def __init__(self, part: Part) -> None:
        self.applies = can_sweep(part.problem) and not part.lp.is_cover
        self.sweeper: Sweeper | None = None
        self._asked = False
        self._compilation: Compilation | None = None

    def others_compile(self, part: Part) -> bool:
        """A later run stops to compile them instead, or short runs would never get them."""
        if not self._asked and has_compiled():
            self._asked, self._compilation = True, start_portfolio(part.board, part.problem)
        return self._compilation is not None and self._compilation.running()

    def start(self, part: Part) -> None:
        problem, solution, matrix = part.problem, part.lp.uncut, uncut(part.lp.matrix, part.problem)
        assert solution
        grain = finest_grain(int(problem.demand.max()))
        forest, counts = forest_of(problem, part.shortfall), part.without_shortfall(solution.counts)
        copies = deliveries(matrix._replace(supply=np.ones_like(matrix.supply)), counts)
        fine = grain == 1 or typical_supply(forest, solution) >= FINEST * grain
        if copies.max() <= MOST_OPEN and fine and (forest.twin == np.arange(len(forest.twin))).any():
            bought, price = counts[forest.option] * (forest.copies == 1), solution.price[forest.need]
            sweeper = Sweeper(part, Multipliers(forest, price, bought, problem.caps, solution.cap_price))
            waiting = (sweeper.route.kind == OPEN).sum() * cell_count(sweeper.multipliers.peak, grain)
            self.sweeper = sweeper if waiting <= MOST_CELLS else None
        self.applies = self.sweeper is not None


class Sweeps(Task):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._state = part.shared(_State)
        self._pipeline: Pipeline | None = None

    @property
    def parallel(self) -> bool:  # type: ignore[override]
        return self._pipeline is not None

    def demand(self) -> float:
        sweeper = self._state.sweeper
        if sweeper is None:
            return float(self._state.applies and self.lp.uncut is not None)
        return self.part.started * (WHILE_BEHIND if sweeper.behind else 1.0)

    def step(self, worker: int) -> float:
        state = self._state
        if not (state.sweeper and self._pipeline):
            state.start(self.part)
            if state.sweeper:
                self._pipeline = Pipeline(state.sweeper.lanes, state.sweeper.next_job)
            return 1e-6 * len(self.part.problem.cost)
        work = self._pipeline.step(worker)
        state.sweeper.stretches.plan.note(work)
        return work

    def finish(self) -> None:
        if self._state.sweeper and self._state.sweeper.stretches.rounds:
            self._state.sweeper.stretches.plan.publish()
