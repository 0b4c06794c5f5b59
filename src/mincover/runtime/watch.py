"""Run a method in a thread, so that the caller keeps the time limit and hears Ctrl-C whatever it does."""

import atexit
import threading
import time
import weakref
from collections.abc import Callable

from mincover.runtime.clock import Clock

TICK = 0.1  # Seconds between progress reports.
GRACE = 0.08  # Seconds that a stopped method has to hand in its last plan; then it winds down unwatched.

_workers: "weakref.WeakSet[threading.Thread]" = weakref.WeakSet()


def watch(work: Callable[[], None], clock: Clock, tick: Callable[[], object] | None) -> bool:
    """Run `work` until it ends, the clock expires or `tick` returns True. Return whether Ctrl-C came."""
    failures: list[BaseException] = []
    ended = threading.Event()

    def guarded() -> None:
        try:
            work()
        except BaseException as failure:
            failures.append(failure)
        finally:
            ended.set()

    worker = threading.Thread(target=guarded, name="mincover", daemon=True)
    _workers.add(worker)
    interrupted = False
    try:
        worker.start()
        told = time.monotonic()
        while not ended.wait(min(max(clock.remaining(), 1e-3), TICK / 4)) and not clock.expired():
            if tick and time.monotonic() - told >= TICK:
                told = time.monotonic()
                if tick():
                    break
    except KeyboardInterrupt:
        interrupted = True
    finally:
        closed = bool(clock.stop[0])  # The method itself closed the gap: nothing more is to come.
        clock.halt()
    try:
        ended.wait(GRACE / 20 if closed else GRACE)
    except KeyboardInterrupt:
        interrupted = True
    if failures:
        raise failures[0]
    if tick and not interrupted:
        tick()
    return interrupted


@atexit.register
def _wait_for_workers() -> None:
    """A thread that is still inside HiGHS when the interpreter ends would abort the process."""
    for worker in list(_workers):
        if worker.is_alive():
            worker.join()
