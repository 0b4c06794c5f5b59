"""The task that visits one window after another."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mincover.engine.general.crew import Task
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.windows.core import Core, new_core
from mincover.engine.general.windows.dive import dive
from mincover.engine.general.windows.handover import hand_over
from mincover.engine.general.windows.weighting import reweigh
from mincover.engine.general.windows.window import Window, new_marks, open_window
from mincover.model.arrays import Ints
from mincover.runtime.board import Board
from mincover.runtime.chance import generator, log_uniform

# Options freed at once. The upper end doubles whenever the work done grows tenfold.
DIVE_SIZES, HANDOVER_SIZES = (8, 64), (20, 80)
WHOLE_HANDOVER_SIZES = (40, 400)  # Equal supplies on a line or tree: their LP is nearly whole.
WEIGHTING_SIZES = (200, 300)  # With many more, a search seldom has every need met at the same moment.
WEIGHTING_STEPS = 40  # For each option freed.
HANDOVER_DELAY = 0.2  # Seconds of work before HiGHS, which is slow on a poor plan, gets a window.
MEMORY = 0.3  # Seconds of work over which a move's savings fade.
LEAST_FAVOUR = 0.2  # The share of a move that saves nothing, beside the one that saves most.


@dataclass
class Move:
    """A way to cover a window. `cover` returns the new counts, if any, and its work.

    It is not bound to the task: that cycle would keep the task's arrays alive long after the run.
    """

    cover: Callable[["Windows", Core, Window, int], tuple[Ints | None, float]]
    sizes: tuple[int, int]
    charged: float = 0
    saving: float = 0  # For each second of work, lately.


class Windows(Task):
    """Gives most work to the move that has lately saved most. `weighting` suits equal supplies."""

    parallel = True

    def __init__(self, board: Board, relaxation: Relaxation, *, weighting: bool) -> None:
        self.board, self.relaxation = board, relaxation
        handed = WHOLE_HANDOVER_SIZES if weighting and not relaxation.strips.listed else HANDOVER_SIZES
        self.moves = [Move(Windows._dive, DIVE_SIZES), Move(Windows._hand_over, handed, HANDOVER_DELAY)]
        self.moves += [Move(Windows._reweigh, WEIGHTING_SIZES)] if weighting else []
        self._random = [np.random.default_rng([board.seed, worker]) for worker in range(board.threads)]
        self._chance = [generator(board.seed, worker) for worker in range(board.threads)]
        self._core: Core | None = None
        self._lock = threading.Lock()

    def step(self, worker: int) -> float:
        core, move = self._current_core(), min(self.moves, key=lambda move: move.charged)
        size = int(log_uniform(self._random[worker], move.sizes[0], move.sizes[1] * max(self.work, 1) ** 0.3))
        marks = core.marks.get(worker) or core.marks.setdefault(worker, new_marks(core.strips))
        plan = core.plan
        window = open_window(
            core.strips, core.servers, plan.counts, plan.lack, size, marks, self._chance[worker]
        )
        counts, work = move.cover(self, core, window, worker) if len(window.need) else (0 * window.held, 0.0)
        saved = 0 if counts is None else plan.change(window.option, counts - window.held)
        work += 1e-4 + 1e-8 * len(window.row)
        move.saving += (saved / work - move.saving) * work / (work + MEMORY)
        best = max(other.saving for other in self.moves)
        move.charged += work / max((move.saving + 1e-9) / (best + 1e-9), LEAST_FAVOUR)
        plan.note(work)
        return work

    def finish(self) -> None:
        if self._core:
            self._core.plan.publish()

    def _dive(self, core: Core, window: Window, worker: int) -> tuple[Ints | None, float]:
        view = core.fraction[window.option], core.price[window.need], core.scale[window.need]
        noise, stop = self._random[worker].random(), self.board.clock.stop
        counts, entries = dive(window, *view, noise, self._chance[worker], stop)
        return counts, 1e-9 * entries

    def _reweigh(self, core: Core, window: Window, worker: int) -> tuple[Ints, float]:
        steps = int(WEIGHTING_STEPS * np.count_nonzero(window.held) * max(self.work, 1) ** 0.5)
        view, pace = (
            (core.price[window.need], core.scale[window.need]),
            10 ** self._random[worker].uniform(-3, -1),
        )
        counts = reweigh(window, *view, pace, steps, self._chance[worker], self.board.clock.stop)
        touched = len(window.row) ** 2 / len(window.need) / len(window.option)
        return counts, steps * (5e-7 + 2e-9 * touched)

    def _hand_over(self, core: Core, window: Window, worker: int) -> tuple[Ints | None, float]:
        cost = self.board.problem.cost[core.strips.option[window.option]]
        price = core.price[window.need] + 0.01 * core.scale[window.need]
        return hand_over(window, cost, price, int(self._random[worker].integers(2**31)), self.board.clock)

    def _current_core(self) -> Core:
        with self._lock:
            if self._core is None or self.board.cost < self._core.plan.cost:
                self._core = new_core(self.board, self.relaxation)
                self.work += 2e-8 * (len(self._core.servers.option) + 10 * len(self.board.problem.cost))
            return self._core
