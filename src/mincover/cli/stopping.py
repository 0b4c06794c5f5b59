"""Ctrl-C and SIGTERM: end within a second, but never between finding a plan and handing it over."""

import math
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import TypeVar

Value = TypeVar("Value")

POLL = 0.02  # Seconds between looks at the signal while another thread works.
INSIST_AFTER = 2.0  # Seconds. A second signal sooner than this is a double press, and must not lose the plan.
SWITCH_INTERVAL = 2e-4  # Seconds. A thread left compiling would hold up each step of the way out for 5 ms.


class Stop:
    """A signal raises KeyboardInterrupt, or after `defer` only sets `asked`."""

    def __init__(self) -> None:
        self._asked_at = math.inf
        self._listening = False
        self._deferred = False

    @property
    def asked(self) -> bool:
        return self._asked_at < math.inf

    def listen(self) -> None:
        self._listening = True
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._hear)

    def defer(self) -> None:
        """Let the main thread finish what it does; it looks at `asked` itself."""
        self._deferred = True
        if self._listening:
            self.listen()  # Importing Polars adds a handler that would abort the writing of the plan.

    def unless_asked(self, work: Callable[[], Value], grace: float = 0) -> Value:
        """Return work(), or abandon it with KeyboardInterrupt `grace` seconds after a signal.

        It runs in a thread of its own, since Python hears no signal while inside a library.
        """
        values: list[Value] = []
        failures: list[BaseException] = []

        def guarded() -> None:
            try:
                values.append(work())
            except BaseException as failure:
                failures.append(failure)

        worker = threading.Thread(target=guarded, name="mincover-command", daemon=True)
        while not (values or failures):
            if time.monotonic() >= self._asked_at + grace:
                raise KeyboardInterrupt
            if worker.ident is None:
                worker.start()
            worker.join(POLL)
        if failures:
            raise failures[0]
        return values[0]

    def _hear(self, *_: object) -> None:
        first, now = not self.asked, time.monotonic()
        self._asked_at = min(self._asked_at, now)
        sys.setswitchinterval(SWITCH_INTERVAL)
        if (first and not self._deferred) or now >= self._asked_at + INSIST_AFTER:
            raise KeyboardInterrupt


STOP = Stop()
