"""The task that hands the most promising options to HiGHS, and in the end all that could still matter."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from mincover.engine.branching import branch_exactly
from mincover.engine.general.crew import Task
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.strips import entries_each
from mincover.engine.presolve import essentials
from mincover.lp.mip import branch_and_cut
from mincover.model.arrays import Ints
from mincover.model.problem import Problem
from mincover.runtime.board import Board

FIRST_BUDGET = 1.0  # Seconds of work; it triples after each search that does not finish.
CHECK_WORK = 4e-3  # What HiGHS does between two checks of its limits, on a small model.
ENTRY_WORK = 2e-6  # What it spends on an entry before its first check.
FIRST_SIZE = 2.5  # Times the options that the LP uses; it doubles after each search that finishes.
MOST_ENTRIES = 3_000_000  # A larger model takes HiGHS more memory than all else, and it gets nowhere in time.
ALL_AT_ONCE = 60_000  # Entries. HiGHS's cuts do more for a problem this small than leaving options out.
LEAST_SHARE = 0.02
LAST_BUDGET = 8.0  # Without a time limit, a search among all options with more than this runs to its end.
EASY_GAP = 1.0  # In typical options. HiGHS closes such a gap quickly, and one ten times as wide never.


class Proving(Task):
    """`tight` says that the LP is likely to be nearly whole, so that HiGHS is worth trying at once."""

    def __init__(self, board: Board, relaxation: Relaxation, *, tight: bool) -> None:
        self.board, self.relaxation = board, relaxation
        self.budget = FIRST_BUDGET
        strips = relaxation.strips
        self._entries = entries_each(strips)
        self.size = int(FIRST_SIZE * np.count_nonzero(relaxation.counts)) + 200
        if self._entries.sum() <= ALL_AT_ONCE:
            self.size = len(strips.cost)
        self._base = ENTRY_WORK * self._entries[relaxation.counts > 0].sum()
        self._untried = tight or self.size >= len(strips.cost)
        self._proven = 0.0  # By HiGHS, which cannot build on the bounds of the other tasks.
        self._closed = 0.0  # The share of the LP's gap that the last search among all options closed.

    @property
    def share(self) -> float:  # type: ignore[override]
        relaxation = self.relaxation
        typical = relaxation.bound / max(relaxation.counts.sum(), 1) + self.board.problem.cost_step
        hardness = (self.board.cost - max(relaxation.bound, self._proven)) / typical / EASY_GAP
        least = 1 if self._untried or math.isinf(self.board.clock.time_limit) else LEAST_SHARE
        return max(2 / (1 + hardness**2), self._closed**8, least)

    def next_work(self) -> float:
        """A first search that is worth trying starts early; the others wait their turn."""
        return self._base + self.budget * (0.05 if self._untried else 0.3 if self._proven else 1)

    def step(self, worker: int) -> float:
        board, strips = self.board, self.relaxation.strips
        assert board.counts is not None
        counts, (floor, earned) = board.counts, self.relaxation.proof
        cost, held = board.problem.cost_of(counts), counts[strips.option]
        loss, room = (
            strips.cost * (1 - 1e-9) - earned * (1 + 1e-9),
            (cost - floor) * (1 + 1e-9) + 1e-12 * cost,
        )
        order = np.argsort(np.where(held > 0, -np.inf, loss), kind="stable")
        possible = int(((held > 0) | (loss <= room - board.problem.cost_step)).sum())
        size = possible if possible < 2 * self.size else max(self.size, int((held > 0).sum()))
        if self._entries[order[:size]].sum() > MOST_ENTRIES and math.isfinite(board.clock.time_limit):
            self.budget, self._untried = 3 * self.budget, False
            return self.budget
        ceiling = cost if size == possible else floor + loss[order[size]]
        chosen = np.sort(order[:size])
        most = np.where(loss[chosen] > 0, room / np.maximum(loss[chosen], room / 2**61), 2**61).astype(
            np.int64
        )
        return self._search(
            strips.option[chosen], np.maximum(most, held[chosen]), counts, ceiling, size == possible
        )

    def _search(self, options: Ints, most: Ints, counts: Ints, ceiling: float, complete: bool) -> float:
        """Search these options. A plan with any other, or with more copies, costs at least `ceiling`."""
        board, part = self.board, self.board.problem.take(options)
        part = replace(part, limit=np.minimum(part.limit, most)).keep(essentials(part)[0])

        def offer(found: Ints) -> None:
            plan = np.zeros_like(counts)
            plan[options] = found
            board.offer(plan)

        def prove(bound: float) -> None:
            board.prove(min(bound, ceiling))

        began, budget = board.clock.elapsed(), self._budget_for(part, complete)
        answer = branch_and_cut(
            part, board.clock, start=counts[options], seed=board.seed, on_plan=offer, on_bound=prove, **budget
        )
        prove(answer.bound)
        self._proven = max(self._proven, min(answer.bound, ceiling))
        self._untried, floor = False, self.relaxation.bound
        if complete:
            self._closed = min(max(answer.bound - floor, 0) / max(board.cost - floor, 1), 1)
        work = (
            self.budget / (10 if answer.finished else 1)
            if "checks" in budget
            else board.clock.elapsed() - began
        )
        if not answer.finished:
            self.budget, self.size = 3 * self.budget, self.size * (4 if answer.bound > ceiling else 1)
            return work
        if complete and answer.counts is not None:
            branch_exactly(part, board.clock, answer.counts, offer, prove)
        self.size *= 2
        return work

    def _budget_for(self, part: Problem, complete: bool) -> dict[str, Any]:
        """One thread counts HiGHS's work, so that the run repeats. Several share better by the clock."""
        if complete and self.budget > LAST_BUDGET and math.isinf(self.board.clock.time_limit):
            return {}
        if self.board.threads == 1:
            return {"checks": self.budget / CHECK_WORK / (1 + part.shape.size() / 50_000)}
        return {"seconds": self.budget + 4 * ENTRY_WORK * part.shape.size()}
