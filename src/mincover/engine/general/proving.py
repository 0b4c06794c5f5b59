"""The task that hands the most promising options to HiGHS, and in the end all that could still matter."""

import math
from typing import Any

import numpy as np

from mincover.engine.general.crew import Task
from mincover.engine.general.leeway import Leeway
from mincover.engine.general.ranges import Ranges
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.strips import entries_each
from mincover.model.arrays import inverse
from mincover.model.problem import Problem
from mincover.runtime.board import Board

FIRST_BUDGET = 1.0  # Seconds of work; it triples after each search that does not finish.
CHECK_WORK = 4e-3  # What HiGHS does between two checks of its limits, on a small model.
ENTRY_WORK = 2e-6  # What it spends on an entry before its first check.
FIRST_SIZE = 1.5  # Times the options that the LP uses; it doubles after each search that finishes.
MOST_ENTRIES = 3_000_000  # A larger model takes HiGHS more memory than all else, and it gets nowhere in time.
ALL_AT_ONCE = 60_000  # Entries. HiGHS's cuts do more for a problem this small than leaving options out.
LEAST_SHARE = 0.02
LAST_BUDGET = 8.0  # Without a time limit, a search among all options with more than this runs to its end.
EASY_GAP = 1.0  # In typical options. HiGHS closes such a gap quickly, and one ten times as wide never.
NEAR = 3  # Times that gap.


class Proving(Task):
    """`tight` says that the LP is likely to be nearly whole, so that HiGHS is worth trying at once."""

    def __init__(self, board: Board, relaxation: Relaxation, *, tight: bool) -> None:
        self.board, self.relaxation = board, relaxation
        self.budget = FIRST_BUDGET
        strips = relaxation.strips
        self._entries = entries_each(strips)[inverse(strips.option)]
        small = self._entries.sum() <= ALL_AT_ONCE or self._first_size() >= len(strips.cost)
        self.size = len(strips.cost) if small else 0  # 0 until the first search, when the LP is better known.
        self._base = ENTRY_WORK * self._entries[strips.option[relaxation.counts > 0]].sum()
        self._untried = tight or small
        self._counted, self._copies = -1, 1.0  # The LP's round, and the copies that it bought then.
        self._proven = 0.0  # By HiGHS, which cannot build on the bounds of the other tasks.
        self._closed = 0.0  # The share of the LP's gap that the last search among all options closed.

    @property
    def share(self) -> float:  # type: ignore[override]
        least = 1 if self._untried or math.isinf(self.board.clock.time_limit) else LEAST_SHARE
        return max(2 / (1 + self._hardness() ** 2), self._closed**8, least)

    def next_work(self) -> float:
        """A first search that is worth trying starts early; the others wait their turn."""
        return self._base + self.budget * (0.05 if self._untried else 0.3 if self._proven else 1)

    def step(self, worker: int) -> float:
        board, counts = self.board, self.board.counts
        assert counts is not None
        leeway = Leeway(board, self.relaxation, counts)
        self.size = self.size or self._first_size()
        size = leeway.possible if leeway.possible < 2 * self.size else max(self.size, leeway.strays)
        if self._entries[leeway.order[:size]].sum() > MOST_ENTRIES and math.isfinite(board.clock.time_limit):
            self.budget, self._untried = 3 * self.budget, False
            return self.budget
        return self._search(leeway.ranges(size), size == leeway.possible)

    def _hardness(self) -> float:
        relaxation = self.relaxation
        if self._counted != relaxation.rounds:
            self._counted, self._copies = relaxation.rounds, max(relaxation.counts.sum(), 1)
        typical = relaxation.bound / self._copies + self.board.problem.cost_step
        return (self.board.cost - max(relaxation.bound, self._proven)) / typical / EASY_GAP

    def _first_size(self) -> int:
        return int(FIRST_SIZE * np.count_nonzero(self.relaxation.counts)) + 200

    def _search(self, ranges: Ranges, complete: bool) -> float:
        board = self.board
        began, budget = board.clock.elapsed(), self._budget_for(ranges.part, complete)
        answer = ranges.search(**budget)
        self._proven = max(self._proven, min(answer.bound, ranges.ceiling))
        self._untried, floor = False, self.relaxation.bound
        if complete:
            self._closed = min(max(answer.bound - floor, 0) / max(board.cost - floor, 1), 1)
        work = (
            self.budget / (10 if answer.finished else 1)
            if "checks" in budget
            else board.clock.elapsed() - began
        )
        if not answer.finished:
            self.budget, self.size = 3 * self.budget, self.size * (4 if answer.bound > ranges.ceiling else 1)
            return work
        if complete and answer.counts is not None and board.bound < board.cost:
            ranges.search_exactly(answer.counts)
        self.size *= 2
        return work

    def _budget_for(self, part: Problem, complete: bool) -> dict[str, Any]:
        """One thread counts HiGHS's work, so that the run repeats. Several share better by the clock.

        Near a proof they count too: the clock would end a slow first node, and all of its cuts would be lost.
        """
        if complete and self.budget > LAST_BUDGET and math.isinf(self.board.clock.time_limit):
            return {}
        if self.board.threads == 1 or self._hardness() < NEAR:
            return {"checks": self.budget / CHECK_WORK / (1 + part.shape.size() / 50_000)}
        return {"seconds": self.budget + 4 * ENTRY_WORK * part.shape.size()}
