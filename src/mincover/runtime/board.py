"""The best plan and the best bound so far, shared by the threads of one run."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.model.outcome import CoverRow, Prices
from mincover.model.problem import Problem
from mincover.runtime.clock import Clock
from mincover.verify.plan import is_valid

FLOAT_ERROR = 1e-11  # Relative; covers the rounding in a sum of a million doubles many times over.


def whole_bound(bound: float, step: int) -> int:
    """Round a bound up to a multiple of `step`, after taking off the error that a float may carry."""
    if not isinstance(bound, int | np.integer):
        bound = math.ceil(bound - abs(bound) * FLOAT_ERROR - 1e-6) if math.isfinite(bound) else 0
    return max(-(-int(bound) // step) * step, 0)


class Board:
    """Takes only valid plans, and only improvements. It halts the clock once the gap is closed."""

    def __init__(self, problem: Problem, clock: Clock, *, gap: float = 0, threads: int = 1, seed: int = 0):
        self.problem, self.clock = problem, clock
        self.gap, self.threads, self.seed = gap, threads, seed
        self.counts: Ints | None = None
        self.cost: float = math.inf  # An exact int once there is a plan.
        self.bound = 0
        self.prices: Prices | None = None
        self.history: list[tuple[float, float, int]] = []
        self._priced = -math.inf
        self._lock = threading.RLock()
        self._whole: tuple[Board, Array, Ints] | None = None

    def part(self, problem: Problem, needs: Array, options: Ints) -> "Board":
        """Return a board for the needs of this mask and these options, which passes everything on to this.

        `problem` is this board's in lowest terms. The caller vouches that the part has the same optimum, and
        that its plans meet the other needs.
        """
        problem = problem if len(options) == len(problem.cost) else problem.take(options)
        part = Board(problem.keep(needs), self.clock, gap=self.gap, threads=self.threads, seed=self.seed)
        if self.counts is not None:
            part.offer(np.minimum(self.counts[options], problem.limit))
        part._whole = self, needs, options
        if part.counts is not None:
            self.offer(part._lifted_counts(part.counts))
        return part

    def offer(self, counts: Array) -> bool:
        """Keep a copy of the plan if it is valid and cheaper than the best; return whether it was."""
        counts = np.array(counts, np.int64)
        cost = self.problem.cost_of(counts)
        if cost >= self.cost:
            return False
        if self._whole:
            if not (self._whole[0].offer(self._lifted_counts(counts)) or is_valid(self.problem, counts)):
                return False
        elif not is_valid(self.problem, counts):
            return False
        with self._lock:
            if cost >= self.cost:
                return False
            self.counts, self.cost = counts, cost
            self._record()
        return True

    def prove(self, bound: float, prices: Prices | None = None) -> None:
        """Record that no plan costs less than `bound`. Give `prices` only if they alone prove it.

        A search that looked only for plans cheaper than some cost proves at most that cost.
        """
        with self._lock:
            if prices is not None and bound > self._priced:
                self._priced, self.prices = bound, prices
            if self._whole:
                self._whole[0].prove(bound, prices and self._lifted(prices))
            rounded = whole_bound(bound, self.problem.cost_step)
            if rounded > self.bound:
                self.bound = rounded
                if self._whole:
                    self._whole[0].prove(rounded)
                self._record()

    def now(self) -> tuple[float, float, int]:
        """Return the seconds used, the cost and the bound."""
        return self.clock.elapsed(), self.cost, self.bound

    def done(self) -> bool:
        """Whether the gap is closed or the time is up."""
        return self.clock.expired()

    def together(self, *jobs: Callable[[], object]) -> None:
        """Run each job in a thread of its own, and wait for all. If one fails, the others are stopped.

        A run of one thread takes them in turn.
        """

        def guarded(job: Callable[[], object]) -> None:
            try:
                job()
            except BaseException:
                self.clock.halt()
                raise

        if self.threads == 1:
            for job in jobs:
                job()
            return
        with ThreadPoolExecutor(max(len(jobs) - 1, 1), "mincover") as pool:
            others = [pool.submit(guarded, job) for job in jobs[1:]]
            guarded(jobs[0])
            for other in others:
                other.result()

    def _record(self) -> None:
        self.history.append(self.now())
        if self.counts is not None and self.cost - self.bound <= self.gap * self.cost:
            self.clock.halt()

    def _lifted_counts(self, counts: Ints) -> Ints:
        assert self._whole
        whole, _, options = self._whole
        lifted = np.zeros(len(whole.problem.cost), np.int64)
        lifted[options] = counts
        return lifted

    def _lifted(self, prices: Prices) -> Prices:
        assert self._whole
        _, needs, options = self._whole
        index, price = np.flatnonzero(needs), np.zeros(len(needs))
        price[index] = prices.need
        rows = (CoverRow(int(index[row.need]), options[row.held], row.price) for row in prices.covers)
        return Prices(price, tuple(rows))
