"""The task that hands the most promising options to HiGHS, and in the end all that could still matter."""

import math
from dataclasses import replace

import numpy as np

from mincover.engine.branching import branch_exactly
from mincover.engine.general.crew import Task
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.presolve import essentials
from mincover.lp.mip import branch_and_cut
from mincover.model.arrays import Ints
from mincover.runtime.board import Board

FIRST_BUDGET = 1.0  # Seconds of work; it triples after each search that does not finish.
CHECK_WORK = 2.5e-3  # What HiGHS does between two checks of its limits, on a small model.
ENTRY_WORK = 2e-6  # What it spends on an entry before its first check.
FIRST_SIZE = 2.5  # Times the options that the LP uses; it doubles after each search that finishes.
MOST_ENTRIES = 3_000_000  # A larger model takes HiGHS more memory than all else, and it gets nowhere in time.
EASY_GAP = 1.0  # In typical options. HiGHS closes such a gap quickly, and one ten times as wide never.


class Proving(Task):
    def __init__(self, board: Board, relaxation: Relaxation) -> None:
        self.board, self.relaxation = board, relaxation
        self.budget = FIRST_BUDGET
        self.size = int(FIRST_SIZE * np.count_nonzero(relaxation.counts)) + 200
        strips = relaxation.strips
        self._entries = np.add.reduceat((strips.high - strips.low).astype(np.int64), strips.begin[:-1])
        self._base = ENTRY_WORK * self._entries[relaxation.counts > 0].sum()

    @property
    def share(self) -> float:  # type: ignore[override]
        relaxation = self.relaxation
        typical = relaxation.bound / max(relaxation.counts.sum(), 1) + self.board.problem.cost_step
        hardness = (self.board.cost - relaxation.bound) / typical / EASY_GAP
        return max(2 / (1 + hardness**2), 0.02)

    def next_work(self) -> float:
        """The first search starts early; the others wait their turn."""
        return self._base + self.budget * (0.03 if self.budget == FIRST_BUDGET else 0.3)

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
            self.budget *= 3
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
        """Search among these options. A plan with any other, or with more copies, costs at least `ceiling`."""
        board, part = self.board, self.board.problem.take(options)
        part = replace(part, limit=np.minimum(part.limit, most)).keep(essentials(part)[0])

        def offer(found: Ints) -> None:
            plan = np.zeros_like(counts)
            plan[options] = found
            board.offer(plan)

        def prove(bound: float) -> None:
            board.prove(min(bound, ceiling))

        each = CHECK_WORK * (1 + part.shape.size() / 20_000)
        budget = (
            math.inf if complete and math.isinf(board.clock.time_limit) and board.threads > 1 else self.budget
        )
        checks = budget / each
        import time

        t = time.thread_time()
        answer = branch_and_cut(
            part,
            board.clock,
            checks=checks,
            start=counts[options],
            seed=board.seed,
            on_plan=offer,
            on_bound=prove,
        )
        import os

        if os.environ.get("V"):
            print(
                "  highs",
                round(board.clock.elapsed(), 2),
                len(options),
                part.shape.size(),
                complete,
                int(checks),
                answer.finished,
                round(time.thread_time() - t, 2),
                answer.bound,
                board.cost,
            )
        prove(answer.bound)
        if not answer.finished:
            self.budget *= 3
            return self.budget / 3
        if complete and answer.counts is not None:
            branch_exactly(part, board.clock, answer.counts, offer, prove)
        self.size *= 2
        return self._base + self.budget / 10
