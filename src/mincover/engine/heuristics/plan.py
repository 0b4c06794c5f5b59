"""One valid plan that several threads improve, each in its own region."""

import threading

import numpy as np

from mincover.lp.matrix import RunMatrix
from mincover.lp.products import supply_to
from mincover.model.arrays import Ints
from mincover.model.caps import Caps
from mincover.runtime.board import Board

PUBLISH_WORK = 2e-7  # Seconds of search, for each option of the problem, between two offers to the board.


class SharedPlan:
    """`counts` and `lack` (never above 0) may be read at any time: every change is checked again."""

    def __init__(self, board: Board, matrix: RunMatrix, counts: Ints) -> None:
        self.board, self.matrix = board, matrix
        self.counts = np.zeros(len(matrix.cost), np.int64)
        self.lack = matrix.demand.copy()
        self.cost = 0
        self._exact_cost = board.problem.cost[matrix.option]
        self._caps = board.problem.caps and board.problem.caps.take(matrix.option)
        self._unpublished = 0.0
        self._lock = threading.Lock()
        self.adopt(counts)

    def adopt(self, counts: Ints) -> None:
        """Move to a plan of the board's problem, all of whose options must be in the matrix."""
        with self._lock:
            target = counts[self.matrix.option]
            options = np.flatnonzero(target != self.counts)
            self._apply(options, (target - self.counts)[options])

    def snapshot(self, options: Ints) -> tuple[Ints, Ints]:
        """Return the counts of these options, and the lacks that go with them."""
        with self._lock:
            return self.counts[options], self.lack.copy()

    def caps_left(self, options: Ints, held: Ints) -> Caps | None:
        """Return the caps on these options, once the plan has given up these copies of them."""
        if self._caps is None:
            return None
        own = self._caps.take(options)
        room = own.most - self._caps.used(self.counts) + own.used(held)
        return own._replace(most=np.maximum(room, own.used(held)).astype(np.int64))

    def change(self, options: Ints, copies: Ints) -> int:
        """Add these copies, some negative, if the plan stays valid and no dearer. Return the saving."""
        options, copies = options[copies != 0], copies[copies != 0]
        with self._lock:
            before, counts = self.cost, self.counts[options] + copies
            if len(options) and ((counts >= 0) & (counts <= self.matrix.limit[options])).all():
                self._apply(options, copies)
                if (
                    self.cost > before
                    or self.lack.max() > 0
                    or (self._caps and not self._caps.hold(self.counts))
                ):
                    self._apply(options, -copies)
            return before - self.cost

    def note(self, work: float) -> None:
        """Publish the plan if enough work has been done since the last time."""
        self._unpublished += work
        if self._unpublished >= PUBLISH_WORK * len(self.board.problem.cost):
            self.publish()

    def publish(self) -> None:
        with self._lock:
            if self.cost >= self.board.cost:
                return
            counts, self._unpublished = np.zeros(len(self.board.problem.cost), np.int64), 0.0
            counts[self.matrix.option] = self.counts
        self.board.offer(counts)

    def _apply(self, options: Ints, copies: Ints) -> None:
        supply_to(self.matrix, options, copies, self.lack)
        self.counts[options] += copies
        self.cost += sum(map(int.__mul__, self._exact_cost[options].tolist(), copies.tolist()))
