"""What a solver's process tells the runner: JSON lines, sent at once so that they outlive a kill."""

import json
import math
import resource
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

NOTABLE = 1e-5  # A bound that rose by a smaller fraction is not worth a line.
SOLVER_INFINITY = 1e19
SOLVER_NOISE = 1e-11  # A peer's bound is lowered by this fraction before it is rounded up.


class Stopwatch:
    """`step` is the whole number of which every cost is a multiple, or 0."""

    def __init__(self, channel: TextIO, step: int) -> None:
        self._channel, self._step = channel, step
        self._began, self._ended = math.nan, math.inf
        self._cost, self._bound = math.inf, 0.0

    def tell(self, **fields: Any) -> None:
        self._channel.write(json.dumps(fields | {"peak_mb": peak_mb()}) + "\n")
        self._channel.flush()

    def begin(self) -> None:
        self.tell(began=True)
        self._began = time.perf_counter()

    def end(self) -> None:
        self._ended = time.perf_counter()

    def elapsed(self) -> float:
        return min(time.perf_counter(), self._ended) - self._began

    def note(self, cost: float, bound: float, seconds: float | None = None) -> None:
        """Report a peer's cost and bound if either is better than before."""
        cost, bound = self.rounded(min(cost, self._cost), max(bound, self._bound))
        if cost < self._cost or bound > self._bound * (1 + NOTABLE):
            self._cost, self._bound = cost, bound
            when = self.elapsed() if seconds is None else seconds
            self.tell(moment=[when, cost if cost < math.inf else None, bound])

    def rounded(self, cost: float, bound: float) -> tuple[float, float]:
        """Round a peer's bound up to the next possible cost, as mincover does its own."""
        cost, bound = (
            cost if cost < SOLVER_INFINITY else math.inf,
            bound if 0 < bound < SOLVER_INFINITY else 0,
        )
        if self._step:
            cost = round(cost) if cost < math.inf else cost
            bound = self._step * math.ceil(bound * (1 - SOLVER_NOISE) / self._step - 1e-4)
        return cost, min(bound, cost)


def forget_peak() -> None:
    """On Linux, leave the making of the instance out of this process's peak memory."""
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def peak_mb() -> int:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 2**20
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) // 1024
