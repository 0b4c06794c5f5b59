"""The task of the sweeps: some jobs raise the bound, and the others improve the plan."""

from collections.abc import Callable

import numpy as np

from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.relay import Job, Relay
from mincover.engine.general.sums import deliveries
from mincover.engine.general.sweep.forest import forest_of
from mincover.engine.general.sweep.route import OPEN, route_of
from mincover.engine.general.sweep.stretches import Stretches, typical_supply
from mincover.engine.general.sweep.tolls import CheapestPath, Tariff, cell_count, finest_grain, route_work
from mincover.model.arrays import inverse
from mincover.model.line import Line
from mincover.model.problem import Problem
from mincover.model.tree import Tree
from mincover.runtime.board import Board

MOST_OPEN = 64  # With more copies than this over a need, whole jumps hardly matter and states grow long.
FINEST = 8  # A typical supply must span this many cells, or rounding it costs more than the sweep gains.
MOST_CELLS = 50_000_000  # In the rows that wait at branches: 200 MB.
LANES = 3  # At least. One thread and two share this number, and so they find the same plans.
TILT_SHARE = 0.6  # At first, beside the stretches' 1.
FIRST_ROUNDS = 3  # Over the options. They gain most, so one bound is all that is worked out beside them.


def can_sweep(problem: Problem) -> bool:
    """Whether the problem is a straight line or tree without priorities, whose totals fit in 64 bits."""
    if not isinstance(problem.shape, Line | Tree) or not problem.shape.straight or problem.levels:
        return False
    return bool((problem.cost * problem.limit.astype(float)).sum() < 2.0**62 and problem.demand.max() < 2**50)


def sweep_task(board: Board, relaxation: Relaxation) -> "Sweeps | None":
    """Return the task, or None if the LP shows that sweeps would not pay."""
    problem, strips, fraction = board.problem, relaxation.strips, relaxation.counts
    grain = finest_grain(int(problem.demand.max()))
    copies = deliveries(strips._replace(supply=np.ones_like(strips.supply)), fraction)
    if copies.max() > MOST_OPEN or (grain > 1 and typical_supply(relaxation) < FINEST * grain):
        return None
    forest, price = forest_of(problem), np.empty(len(problem.demand))
    price[strips.need] = relaxation.price
    bought = fraction[inverse(strips.option)[forest.option]] * (forest.copies == 1)
    sweeps = Sweeps(board, relaxation, Tariff(forest, price[forest.need], bought))
    waiting = (sweeps.route.kind == OPEN).sum() * cell_count(sweeps.tariff.peak, grain)
    return sweeps if waiting <= MOST_CELLS else None


class Sweeps(Relay):
    """A tilt finds the cheapest path over all lots, which is a bound, and moves the tolls against it."""

    share = 1 + TILT_SHARE

    def __init__(self, board: Board, relaxation: Relaxation, tariff: Tariff) -> None:
        super().__init__()
        self.board, self.tariff, forest = board, tariff, tariff.forest
        self.route = route_of(forest, np.arange(len(forest.cost)), forest.demand, tariff.price)
        self.stretches = Stretches(board, relaxation, tariff, self.lanes())
        self.tilts, self.bound = 0, 0.0
        self._tilting, self._tilt_share = False, TILT_SHARE
        self._lead = 0.0  # How far the tilts are ahead of their share of the work.

    def lanes(self) -> int:
        return max(LANES, self.board.threads + 1)

    def next_job(self) -> Job:
        if self._tilting or self._lead > 0 or (self.tilts and self.stretches.rounds < FIRST_ROUNDS):
            job = self.stretches.next_job(self.tariff)
            self._lead -= job.work * self._tilt_share
            return job
        passes = 2 if self.tilts else 1
        work = 3e-4 + passes * route_work(self.route, cell_count(self.tariff.peak, self.tariff.grain))
        self._tilting, self._lead = True, max(self._lead, -work) + work
        return Job(work, self._tilt)

    def step(self, worker: int) -> float:
        work = super().step(worker)
        self.stretches.plan.note(work)
        return work

    def finish(self) -> None:
        super().finish()
        if self.work:
            self.stretches.plan.publish()

    def _tilt(self, worker: int) -> Callable[[], None]:
        board, tariff = self.board, self.tariff
        path = CheapestPath(tariff, self.route, board.clock.stop)
        board.prove(path.bound)
        bound, whole = path.bound, np.zeros(0, np.int64)
        if self.tilts:
            started, ended = path.taken()
            if board.done():
                return lambda: None
            tariff = tariff.leaned(started, ended, (1 + self.tilts / 16) ** -0.6)
            whole = np.flatnonzero(started & ended)

        def hand_in() -> None:
            self.tariff, self.bound, self.tilts = tariff, max(self.bound, bound), self.tilts + 1
            self.stretches.favour(whole)
            behind = self.tilts > 4 and self.bound < board.bound * 0.99
            self.share = 0.36 if behind else Sweeps.share  # A table that bounds badly ranks badly too.
            self._tilt_share = TILT_SHARE / (1 + self.tilts / 400) / (3 if behind else 1)
            self._tilting = False

        return hand_in
