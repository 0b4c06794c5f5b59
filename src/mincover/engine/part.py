"""An independent part of a presolved problem: all that its tasks share."""

import math
import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from mincover.lp.interface import LP
from mincover.lp.matrix import entries_each
from mincover.lp.shortfall import soft_needs
from mincover.model.arrays import Floats, Ints
from mincover.model.outcome import Prices
from mincover.model.problem import Problem
from mincover.runtime.board import Board

MOST_ROUNDS = 500  # Of pricing for a certificate, lest a stalled LP keep a proven plan waiting.
PATIENCE = (0.4, 0.15)  # Seconds, and a share of the work done so far.
NEGLIGIBLE = 1e-9  # A gap that only HiGHS's margin leaves. Under a time limit it ends the search,
PROOF_WORK = 3.0  # after this many seconds of work: closing it means searching all over again.
FEW_OPTIONS = 100  # With so few, that is quick, and the search goes on.
CERTIFIED = 0.004  # Prices come this near the LP's value before a proof ends the run.

Shared = TypeVar("Shared")
SAMPLE = 5000  # Options that tell how many entries priorities leave.


class Part:
    """Every need has demand, every option serves one, and the needs stand in the order of the shape's runs.

    `start` is a plan to carry on from, which may fall short.
    """

    def __init__(self, board: Board, start: Ints | None = None, prices: Prices | None = None) -> None:
        self.board, self.problem, self.start = board, board.problem, start
        self.lp = LP(board.problem, board.clock, prices)
        self.entries = _entries(self.problem)
        self.age = 0.0  # The work that its tasks have done.
        self._cost, self._improved_at = board.cost, 0.0
        self._typical = self.lp.solution, 1.0
        self._over_caps: Ints | None = None
        self._shared: dict[Any, Any] = {}
        self._lock = threading.RLock()

    @property
    def plan(self) -> Ints | None:
        """The best plan or, while there is none, counts that meet every demand but break a cap."""
        return self._over_caps if self.board.counts is None else self.board.counts

    def offer(self, counts: Ints) -> None:
        """Offer counts that meet every demand."""
        if not self.board.offer(counts) and self.board.counts is None and self.problem.caps:
            self._over_caps = (
                counts if (self.problem.supplied(counts) >= self.problem.demand).all() else self._over_caps
            )

    @property
    def shortfall(self) -> Ints:
        return self.lp.shortfall

    def without_shortfall(self, counts: Floats) -> Floats:
        real = counts.copy()
        real[soft_needs(self.shortfall)[1]] = 0
        return real

    @cached_property
    def sizes(self) -> Ints:
        """The entries of each option, before priorities."""
        return entries_each(self.lp.matrix)

    def cap_entries(self, options: Ints) -> tuple[Ints, Ints, Ints]:
        """Return where each of these options' entries in the caps begin, and their rows and weights."""
        if self.problem.caps is None:
            return np.zeros(len(options) + 1, np.int64), np.zeros(0, np.int64), np.zeros(0, np.int64)
        weight = self.problem.caps.weight[:, options]
        return weight.indptr.astype(np.int64), weight.indices.astype(np.int64), weight.data

    def spend(self, work: float) -> None:
        self.age += work
        if self.board.cost < self._cost:
            self._cost, self._improved_at = self.board.cost, self.age

    @property
    def stalled(self) -> bool:
        """Whether the best plan has stood for as long as it took to find."""
        return self.age > 2 * self._improved_at

    @property
    def started(self) -> bool:
        """Whether there is a plan to improve, and prices to steer by."""
        return self.lp.rough and self.plan is not None

    @property
    def settled(self) -> bool:
        """Whether the gap is closed, and the prices prove nearly all that prices can."""
        board, lp = self.board, self.lp
        if (
            board.bound >= (1 - NEGLIGIBLE) * board.cost
            and self.age > PROOF_WORK
            and len(self.problem.cost) > FEW_OPTIONS
            and board.clock.time_limit < math.inf
        ):
            return True
        if not board.closed or board.infeasible or lp.solved or lp.rounds > MOST_ROUNDS:
            return board.closed
        return lp.solution.error < CERTIFIED or lp.solution.bound >= (1 - CERTIFIED) * board.cost

    def typical_cost(self) -> float:
        """Return the mean cost of a copy in the LP, with the caps' charges and without shortfall."""
        solution = self.lp.solution
        if solution is not self._typical[0]:
            counts = self.without_shortfall(solution.counts)
            self._typical = solution, float(counts @ solution.cost) / max(counts.sum(), 1) + 1
        return self._typical[1]

    def patience(self) -> float:
        """Return the seconds that HiGHS may take. One thread counts work instead, so that it repeats."""
        return math.inf if self.board.threads == 1 else PATIENCE[0] + PATIENCE[1] * self.age

    def release(self) -> None:
        """Drop the shared objects, which refer back to the part and would keep its arrays alive."""
        self._shared.clear()

    def shared(self, make: Callable[["Part"], Shared]) -> Shared:
        """Return the part's one object of this kind, which several tasks work on."""
        with self._lock:
            if make not in self._shared:
                self._shared[make] = make(self)
            return self._shared[make]


def _entries(problem: Problem) -> int:
    if problem.levels is None:
        return problem.shape.size()
    stride = len(problem.cost) // SAMPLE + 1
    sample = problem.without_caps().take(np.arange(0, len(problem.cost), stride))
    return stride * int(sample.shape.gather(np.ones_like(problem.demand), sample.levels).sum()) + 1
