"""When a run must end."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from mincover.runtime.setup import SETUP


class OutOfTime(Exception):
    """A method was stopped before it had a plan of its own."""


class Clock:
    """Counts solving time. Kernels watch `stop[0]`, which `solve` sets when the run must end."""

    def __init__(self, time_limit: float = math.inf, now: Callable[[], float] = SETUP.working_time) -> None:
        self.time_limit = time_limit
        self.stop = np.zeros(1, np.uint8)
        self._now, self._began = now, now()
        self._credit: Clock | None = None
        self._charged = 0.0

    def elapsed(self) -> float:
        return self._now() - self._began + self._charged

    def within(self, seconds: float, now: Callable[[], float] | None = None) -> "Clock":
        """Return a clock that expires after so many seconds, or with this one."""
        inner = Clock(min(seconds, self.remaining()), now or self._now)
        inner.stop = self.stop
        return inner

    @contextmanager
    def on_credit(self, seconds: float) -> Iterator["Clock"]:
        """Yield a clock for work beside a compilation. Its time counts only if the run ends within it."""
        with SETUP.running():
            self._credit = self.within(seconds, time.perf_counter)
            try:
                yield self._credit
            finally:
                self._credit = None

    def remaining(self) -> float:
        return 0.0 if self.stop[0] else max(self.time_limit - self.elapsed(), 0.0)

    def expired(self) -> bool:
        return self.remaining() == 0

    def halt(self) -> None:
        if (credit := self._credit) and not self.stop[0]:
            self._charged = credit.elapsed()
        self.stop[0] = 1

    def check(self) -> None:
        """Raise `OutOfTime` if the run must end."""
        if self.expired():
            raise OutOfTime
