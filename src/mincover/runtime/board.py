"""The best plan and the best bound so far, shared by the threads of one run."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.model.outcome import Prices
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
    """Takes only valid plans, and only improvements.

    It halts the clock once the gap is closed, unless it stands for a part and so has an `on_change`.
    `offset` is what a plan costs the user beyond its cost here, which counts for the relative gap.
    """

    def __init__(
        self,
        problem: Problem,
        clock: Clock,
        *,
        gap: float = 0,
        threads: int = 1,
        seed: int = 0,
        offset: int = 0,
        on_change: Callable[[], object] | None = None,
    ) -> None:
        self.problem, self.clock = problem, clock
        self.gap, self.threads, self.seed, self.offset = gap, threads, seed, offset
        self.counts: Ints | None = None
        self.cost: float = math.inf  # An exact int once there is a plan.
        self.bound = 0
        self.infeasible = False  # Whether it is proven that the caps leave no plan.
        self.priced: tuple[float, Prices | None] = 0.0, None  # The bound of the best prices, and those.
        self.history: list[tuple[float, float, int]] = []
        self._on_change = on_change
        self._lock = threading.RLock()
        self._gains: dict[int, float] = {}

    def offer(self, counts: Array) -> bool:
        """Keep a copy of the plan if it is valid and cheaper than the best; return whether it was."""
        counts = np.array(counts, np.int64)
        cost = self.problem.cost_of(counts)
        if cost >= self.cost or not is_valid(self.problem, counts):
            return False
        with self._lock:
            if cost >= self.cost:
                return False
            gain, self.counts, self.cost = 0 if self.counts is None else self.cost - cost, counts, cost
            self._record(gain)
        self._changed()
        return True

    def prove(self, bound: float, prices: Prices | None = None) -> None:
        """Record that no plan costs less than `bound`. Give `prices` only if they alone prove it.

        A search that looked only for plans cheaper than some cost proves at most that cost. A bound above the
        cost of buying everything, such as infinity, proves that there is no plan.
        """
        with self._lock:
            if prices is not None and (self.prices is None or bound > self.priced[0]):
                self.priced = bound, prices
            rounded = whole_bound(bound, self.problem.cost_step)
            if self.counts is None and self.problem.caps:
                self.infeasible |= bound == math.inf or rounded > self.problem.cost_of(self.problem.limit)
            if rounded <= self.bound and not self.infeasible:
                return
            gain, self.bound = rounded - self.bound, max(rounded, self.bound)
            self._record(gain)
        self._changed()

    @property
    def prices(self) -> Prices | None:
        return self.priced[1]

    def gained(self) -> float:
        """Return how much of the gap the calling thread has closed since it last asked."""
        return self._gains.pop(threading.get_ident(), 0.0)

    def now(self) -> tuple[float, float, int]:
        """Return the seconds used, the cost and the bound."""
        return self.clock.elapsed(), self.cost, self.bound

    @property
    def closed(self) -> bool:
        if self.counts is None:
            return self.infeasible
        return self.cost - self.bound <= self.gap * abs(self.cost + self.offset)

    def done(self) -> bool:
        """Whether the gap is closed or the time is up."""
        return self.closed or self.clock.expired()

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

    def _record(self, gain: float) -> None:
        thread = threading.get_ident()
        self._gains[thread] = self._gains.get(thread, 0.0) + max(gain, 0)
        self.history.append(self.now())

    def _changed(self) -> None:
        if self._on_change:
            self._on_change()
        elif self.closed:
            self.clock.halt()
