"""When a run must end."""

import math

import numpy as np

from mincover.runtime.setup import SETUP


class OutOfTime(Exception):
    """A method was stopped before it had a plan of its own."""


class Clock:
    """Counts solving time. Kernels watch `stop[0]`, which `solve` sets when the run must end."""

    def __init__(self, time_limit: float = math.inf) -> None:
        self.time_limit = time_limit
        self.stop = np.zeros(1, np.uint8)
        self._began = SETUP.working_time()

    def elapsed(self) -> float:
        return SETUP.working_time() - self._began

    def remaining(self) -> float:
        return 0.0 if self.stop[0] else max(self.time_limit - self.elapsed(), 0.0)

    def expired(self) -> bool:
        return self.remaining() == 0

    def halt(self) -> None:
        self.stop[0] = 1

    def check(self) -> None:
        """Raise `OutOfTime` if the run must end."""
        if self.expired():
            raise OutOfTime
