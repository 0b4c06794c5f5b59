"""HiGHS on a core: the options in which the plan and the LP differ, and those of least reduced cost.

This is the neighbourhood of Danna, Rothberg and Le Pape (2005), widened as in kernel search.
"""

import numpy as np

from mincover.engine.bounds.fixing import Fixing
from mincover.engine.part import Part
from mincover.engine.proofs.ranges import Ranges
from mincover.engine.task import Task
from mincover.lp.mip import CHECK_WORK, HEURISTIC_WORK

FIRST_SIZE = 50  # Options beyond those that differ. It doubles after a search that finishes.
FIRST_CHECKS, GROWTH = 40, 1.5  # Enough for HiGHS's cuts and searches at the root. They grow after a failure.
MOST_ENTRIES = 400_000


class CoreSearch(Task):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._size, self._checks = 0, float(FIRST_CHECKS)
        self._work = 0.0
        self._ended = False

    def demand(self) -> float:
        return float(self.part.started and self.lp.solved and self.lp.exact and not self._ended)

    def next_work(self) -> float:
        """At first, the core is about the options that the LP buys in part."""
        if not self._work:
            counts = self.lp.solution.counts
            self._work = HEURISTIC_WORK / 4 * self.part.entries * float(np.mean(counts % 1 > 1e-6)) + 1e-3
        return self._work

    def step(self, worker: int) -> float:
        board, before = self.board, self.board.cost
        ranges = self._ranges()
        entries = ranges.rest.shape.size()
        if entries > MOST_ENTRIES:
            self._ended = self._size > 0
            self._size = FIRST_SIZE
            return 1e-3
        answer = ranges.search(seconds=self.part.patience(), checks=self._checks, reruns=0)
        self._work = (0.002 if answer.finished else CHECK_WORK * self._checks) + HEURISTIC_WORK * entries / 4
        if answer.finished or not self._size:
            self._size = max(2 * self._size, FIRST_SIZE)
        elif board.cost == before:
            self._checks *= GROWTH
        return self._work

    def _ranges(self) -> Ranges:
        board, solution = self.board, self.lp.solution
        if not self._size:
            least, most = np.floor(solution.counts + 1e-6), np.ceil(solution.counts - 1e-6)
            return Ranges(
                board,
                board.counts,
                least.astype(np.int64),
                np.minimum(most.astype(np.int64), board.problem.limit),
            )
        fixing = Fixing(board, solution, board.counts)
        self._ended = fixing.strays + self._size >= fixing.possible  # The rest is for the proof.
        return fixing.ranges(min(fixing.strays + self._size, fixing.possible))
