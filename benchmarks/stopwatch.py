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
SOLVER_NOISE = 1e-9  # A peer's bound is lowered by this fraction before it is rounded up.


class Stopwatch:
    def __init__(self, channel: TextIO) -> None:
        self._channel = channel
        self._began, self._ended = math.nan, math.inf
        self._cost, self._bound = math.inf, 0

    def tell(self, **fields: Any) -> None:
        print(json.dumps(fields | {"peak_mb": _peak_mb()}), file=self._channel, flush=True)

    def begin(self) -> None:
        self.tell(began=True)
        self._began = time.perf_counter()

    def end(self) -> None:
        self._ended = time.perf_counter()

    def elapsed(self) -> float:
        return min(time.perf_counter(), self._ended) - self._began

    def note(self, cost: float, bound: float, seconds: float | None = None) -> None:
        """Report a peer's cost and bound if either is better than before."""
        cost, bound = min(cost, self._cost), max(whole_bound(bound), self._bound)
        if cost < self._cost - 0.5 or bound > self._bound * (1 + NOTABLE):
            self._cost, self._bound = cost, bound
            when = self.elapsed() if seconds is None else seconds
            self.tell(moment=[when, round(cost) if cost < 1e19 else None, bound])


def whole_bound(bound: float) -> int:
    """Round a peer's bound up, as mincover does its own: every cost in the benchmark is a whole number."""
    return max(math.ceil(bound * (1 - SOLVER_NOISE) - 1e-4), 0) if abs(bound) < 1e19 else 0


def forget_peak() -> None:
    """On Linux, leave the making of the instance out of this process's peak memory."""
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def _peak_mb() -> int:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 2**20
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) // 1024
