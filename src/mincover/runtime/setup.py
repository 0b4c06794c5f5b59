"""Time spent importing and compiling, which no time limit counts."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Setup:
    """A stopwatch that runs while any thread is setting up."""

    def __init__(self) -> None:
        self.on_compile: Callable[[], None] | None = None  # Called whenever a kernel is not in the cache.
        self._lock = threading.Lock()
        self._depth = 0
        self._since = 0.0
        self._total = 0.0

    def announce(self) -> None:
        if tell := self.on_compile:
            tell()

    def begin(self) -> None:
        with self._lock:
            if self._depth == 0:
                self._since = time.perf_counter()
            self._depth += 1

    def end(self) -> None:
        with self._lock:
            self._depth = max(self._depth - 1, 0)
            if self._depth == 0:
                self._total += time.perf_counter() - self._since

    @contextmanager
    def running(self) -> Iterator[None]:
        """Wrap a late import of a heavy module in this."""
        self.begin()
        try:
            yield
        finally:
            self.end()

    def working_time(self) -> float:
        """Return the seconds on a clock that stands still during set-up."""
        with self._lock:
            return (self._since if self._depth else time.perf_counter()) - self._total


SETUP = Setup()
