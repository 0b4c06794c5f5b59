"""Fill the cache from worker processes, since Numba compiles one function at a time in each.

They are plain subprocesses, as those of `multiprocessing` would run the caller's script again. Each takes
the largest kernel that nobody has claimed, and ends as soon as its caller does.
"""

import atexit
import gc
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from mincover.runtime import cache, manifest
from mincover.runtime.manifest import Entry
from mincover.runtime.setup import SETUP

if TYPE_CHECKING:
    from mincover.runtime.clock import Clock

MOST_WORKERS = 6  # Each takes a second to start, and the largest kernel is a fifth of a problem's work.
POLL = 0.02  # Seconds between looks at the cache.

_cached: set[str] = set()  # Kinds that lack nothing. Looking again would take milliseconds of every run.
_started: dict[str, "Compilation"] = {}


def compile_for(kind: str, threads: int) -> "Compilation | None":
    """Start on the kernels that this kind of problem lacks, and leave one of the threads to the caller.

    Return None if there is nothing to wait for: they are cached, or must compile here on their first call.
    """
    if kind in _cached or not cache.ENABLED or not missing(kind):
        _cached.add(kind)
        return None
    if kind not in _started:
        _started[kind] = Compilation(kind, threads)
        _started[kind].hire(max(threads - 1, 1))
    return _started[kind] if _started[kind].running() else None


def has_compiled() -> bool:
    """Whether this process has had workers."""
    return bool(_started)


def missing(kind: str) -> list[Entry]:
    return [entry for entry in manifest.entries(kind) if not cache.has(cache.entry(*entry))]


class Compilation:
    """The workers for one kind of problem."""

    def __init__(self, kind: str, threads: int) -> None:
        self.kind, self.threads = kind, threads
        self._workers: list[subprocess.Popen[bytes]] = []
        atexit.register(self.stop)

    def hire(self, count: int) -> None:
        """Start workers until there have been `count`, or as many as can help."""
        count = min(count, MOST_WORKERS, len(missing(self.kind))) if _can_hire() else 0
        with suppress(OSError):
            while len(self._workers) < count:
                self._workers.append(worker := _start(self.kind))
                threading.Thread(target=_reap, args=(worker,), name="compiling", daemon=True).start()

    def running(self) -> bool:
        return any(worker.returncode is None for worker in self._workers)

    def wait(self, clock: "Clock") -> None:
        """Give the workers every thread, and wait until they are done or the clock is halted."""
        with SETUP.running():
            if not clock.expired() and self.running():
                SETUP.announce()
                self.hire(self.threads)
            while not clock.expired() and self.running() and missing(self.kind):
                time.sleep(POLL)

    def stop(self) -> None:
        for worker in self._workers:
            worker.kill()
            worker.wait()


def compile_here(kind: str) -> None:
    """Compile what is missing. What another process has claimed comes last, in case that one is stopped."""
    for wait in (False, True):
        for entry in missing(kind):
            name = cache.entry(*entry)
            with cache.claim(name, wait) as mine:
                if mine and not cache.has(name):
                    _compile(entry)
                    if not cache.has(name):
                        cache.write(name, b"")  # Numba's own cache has it, or it is no longer a kernel.
                    if not cache.has(name):  # The disk is full.
                        return


def serve(kind: str) -> None:
    """Be a worker. Once standard input closes, the caller is gone."""
    # On Windows, a read that waits on standard input itself would block the loading of libraries.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def end_with_caller() -> None:
        with suppress(OSError):
            os.read(lifeline, 1)
        os._exit(0)

    threading.Thread(target=end_with_caller, daemon=True).start()
    gc.disable()  # Compiling leaves little garbage, and the process soon ends.
    compile_here(kind)
    os._exit(0)


def _compile(entry: Entry) -> None:
    from mincover.runtime.signatures import restore

    with suppress(Exception):  # The run that calls the kernel will report what is wrong with it.
        resolve_name(entry.kernel).dispatchers.entry.compile(tuple(map(restore, entry.signature)))


def _can_hire() -> bool:
    """In a frozen program, or one that embeds Python, `sys.executable` is that program."""
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return is_python and not getattr(sys, "frozen", False) and cache.writable_folder() is not None


def _start(kind: str) -> "subprocess.Popen[bytes]":
    settings = {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({kind!r})"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | settings,
        start_new_session=True,  # Ctrl-C is the caller's to act on.
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _reap(worker: "subprocess.Popen[bytes]") -> None:
    with worker:
        worker.wait()


def _forget_workers() -> None:
    """A forked child cannot wait for its parent's workers, nor may it keep them alive."""
    for compilation in _started.values():
        for worker in compilation._workers:
            if worker.stdin:
                worker.stdin.close()
        compilation._workers = []
    _started.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_workers)
