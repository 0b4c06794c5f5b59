"""The task that visits one window after another."""

import threading
from typing import NamedTuple

import numpy as np

from mincover.engine.general.crew import Task
from mincover.engine.general.plan import SharedPlan
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.strips import Servers, Strips, entries_each, narrowed, servers_of
from mincover.engine.general.windows.dive import dive
from mincover.engine.general.windows.weighting import reweigh
from mincover.engine.general.windows.window import Marks, Window, new_marks, open_window
from mincover.engine.presolve import unimplied
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.board import Board
from mincover.runtime.chance import generator

CORE_FACTOR = 8  # The core holds this many times the options that the LP uses: plans need small fillers.
CORE_ENTRIES = 12_000_000  # Unless that would be more entries than this.
DIVE_SIZES = (8, 64)  # Options freed for a dive; the upper end doubles as the work done grows tenfold.
WEIGHTING_SIZE = 300  # Beyond this, a search seldom has every need met at the same moment.
WEIGHTING_STEPS = 40  # For each option freed.


class Core(NamedTuple):
    """The options worth a search, the needs that matter to them, and the LP's view of both."""

    strips: Strips
    servers: Servers
    plan: SharedPlan
    fraction: Floats
    price: Floats
    scale: Floats
    marks: dict[int, Marks]


class Windows(Task):
    """Dives, and with `weighting` gives half of its work to the local search, which suits equal supplies."""

    parallel = True

    def __init__(self, board: Board, relaxation: Relaxation, *, weighting: bool) -> None:
        self.board, self.relaxation = board, relaxation
        self.weighting = weighting
        self._random = [np.random.default_rng([board.seed, worker]) for worker in range(board.threads)]
        self._chance = [generator(board.seed, worker) for worker in range(board.threads)]
        self._core: Core | None = None
        self._weighting_work = 0.0
        self._lock = threading.Lock()

    def step(self, worker: int) -> float:
        core, random, chance = self._current_core(), self._random[worker], self._chance[worker]
        weighting = self.weighting and self._weighting_work < self.work / 2
        largest = DIVE_SIZES[1] * max(self.work, 1) ** 0.3
        size = WEIGHTING_SIZE if weighting else int(np.exp(random.uniform(*np.log([DIVE_SIZES[0], largest]))))
        marks = core.marks.get(worker) or core.marks.setdefault(worker, new_marks(core.strips))
        window = open_window(core.strips, core.servers, core.plan.counts, core.plan.lack, size, marks, chance)
        counts, work = self._cover(core, window, weighting, random, chance)
        work += 1e-4 + 1e-8 * len(window.row)
        self._weighting_work += work * weighting
        if counts is not None:
            core.plan.change(window.option, counts - window.held)
        core.plan.note(work)
        return work

    def finish(self) -> None:
        if self._core:
            self._core.plan.publish()

    def _cover(
        self, core: Core, window: Window, weighting: bool, random: np.random.Generator, chance: Array
    ) -> tuple[Ints | None, float]:
        price, scale, stop = core.price[window.need], core.scale[window.need], self.board.clock.stop
        if not len(window.need):
            return np.zeros_like(window.held), 0.0
        if weighting:
            steps = int(WEIGHTING_STEPS * np.count_nonzero(window.held) * max(self.work, 1) ** 0.5)
            counts = reweigh(window, price, scale, 10 ** random.uniform(-3, -1), steps, chance, stop)
            touched = len(window.row) ** 2 / len(window.need) / len(window.option)
            return counts, steps * (5e-7 + 2e-9 * touched)
        found, entries = dive(
            window, core.fraction[window.option], price, scale, random.random(), chance, stop
        )
        return found, 1e-9 * entries

    def _current_core(self) -> Core:
        with self._lock:
            if self._core is None or self.board.cost < self._core.plan.cost:
                self._core = self._new_core()
                self.work += 2e-8 * (len(self._core.servers.option) + 10 * len(self.board.problem.cost))
            return self._core

    def _new_core(self) -> Core:
        relaxation, strips, counts = self.relaxation, self.relaxation.strips, self.board.counts
        assert counts is not None
        held = counts[strips.option] > 0
        order = np.argsort(np.where(held, -3, relaxation.losses()), kind="stable")
        entries = entries_each(strips)[order].cumsum()
        affordable = max(int(np.searchsorted(entries, CORE_ENTRIES)), 1000)
        size = min(CORE_FACTOR * int(np.count_nonzero(relaxation.counts)) + 100, affordable)
        options = np.sort(order[: max(size, int(held.sum()))])
        core = narrowed(strips, np.ones(len(strips.demand), np.bool_), options)
        needs = unimplied(core.low, core.high, core.demand, core.need_level)
        core = narrowed(strips, needs, options)
        plan = SharedPlan(self.board, core, counts)
        view = relaxation.counts[options], relaxation.price[needs], relaxation.scale[needs]
        return Core(core, servers_of(core), plan, *view, {})
