"""Three tasks that each open one window after another, and cover it in their own way."""

import numpy as np

from mincover.engine.heuristics.beam.task import sweeps_suffice
from mincover.engine.heuristics.windows.core import Core, Cores
from mincover.engine.heuristics.windows.dive import dive
from mincover.engine.heuristics.windows.mip import solve_window
from mincover.engine.heuristics.windows.weighting import reweigh
from mincover.engine.heuristics.windows.window import Window, new_marks, open_window
from mincover.engine.part import Part
from mincover.engine.task import Task
from mincover.lp.mip import HEURISTIC_WORK
from mincover.model.arrays import Ints
from mincover.runtime.chance import generator, log_uniform

# Options freed at once. The upper end doubles whenever the work done grows tenfold.
DIVE_SIZES, MIP_SIZES = (8, 64), (20, 80)
WHOLE_MIP_SIZES = (40, 400)  # Equal supplies on a line or tree: their LP is nearly whole.
WALK_SIZES = (200, 300)  # With many more, a search seldom has every need met at the same moment.
WALK_STEPS = 40  # For each option freed.
MIP_DELAY = 0.06  # Seconds of work before HiGHS, which is slow on a poor plan, gets a window.
GROWING = 0.4  # Seconds of work after which windows start to grow.


class _Windows(Task):
    parallel = True
    sizes: tuple[int, int]

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        seeds = [
            (self.board.seed, worker, *type(self).__name__.encode()) for worker in range(self.board.threads)
        ]
        self._random = [np.random.default_rng(seed) for seed in seeds]
        self._chance = [generator(*seed) for seed in seeds]
        self._work = 0.0

    def demand(self) -> float:
        return float(self.part.started and not sweeps_suffice(self.part))

    def cover(self, core: Core, window: Window, worker: int) -> tuple[Ints | None, float]:
        """Return new counts for the window, if any, and the work."""
        raise NotImplementedError

    def step(self, worker: int) -> float:
        core, setting_up = self.part.shared(Cores).current(self.part)
        size = int(log_uniform(self._random[worker], self.sizes[0], self.sizes[1] * self._growth() ** 0.3))
        marks = core.marks.get(worker) or core.marks.setdefault(worker, new_marks(core.matrix))
        plan = core.plan
        window = open_window(
            core.matrix, core.servers, plan.counts, plan.lack, size, marks, self._chance[worker]
        )
        window = window._replace(cost=window.cost + plan.charges(window.option))
        counts, work = self.cover(core, window, worker) if len(window.need) else (0 * window.held, 0.0)
        if counts is not None:
            plan.change(window.option, counts - window.held)
        work += 1e-4 + 1e-8 * len(window.row)
        plan.note(work)
        self._work += work
        return work + setting_up

    def finish(self) -> None:
        self.part.shared(Cores).publish()

    def _growth(self) -> float:
        return max(self._work / GROWING, 1)


class WindowDive(_Windows):
    sizes = DIVE_SIZES

    def cover(self, core: Core, window: Window, worker: int) -> tuple[Ints | None, float]:
        view = core.fraction[window.option], core.price[window.need], core.scale[window.need]
        noise, stop = self._random[worker].random(), self.board.clock.stop
        counts, entries = dive(window, *view, noise, self._chance[worker], stop)
        return counts, 1e-9 * entries


class WindowWalk(_Windows):
    sizes = WALK_SIZES

    def cover(self, core: Core, window: Window, worker: int) -> tuple[Ints, float]:
        steps = int(WALK_STEPS * np.count_nonzero(window.held) * self._growth() ** 0.5)
        view, pace = (
            (core.price[window.need], core.scale[window.need]),
            10 ** self._random[worker].uniform(-3, -1),
        )
        counts = reweigh(window, *view, pace, steps, self._chance[worker], self.board.clock.stop)
        touched = len(window.row) ** 2 / len(window.need) / len(window.option)
        return counts, steps * (5e-7 + 2e-9 * touched)


class WindowMip(_Windows):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        nearly_whole = self.lp.equal_supplies and part.problem.shape.kind in ("line", "tree")
        self.sizes = WHOLE_MIP_SIZES if nearly_whole else MIP_SIZES

    def next_work(self) -> float:
        return MIP_DELAY + HEURISTIC_WORK * self.sizes[0] * self.part.entries / len(self.part.problem.cost)

    def cover(self, core: Core, window: Window, worker: int) -> tuple[Ints | None, float]:
        cost = self.board.problem.cost[core.matrix.option[window.option]]
        price = core.price[window.need] + 0.01 * core.scale[window.need]
        caps, seed = (
            core.plan.caps_left(window.option, window.held),
            int(self._random[worker].integers(2**31)),
        )
        return solve_window(window, cost, caps, price, seed, self.board.clock, self.part.patience())
