"""Scenarios on this machine: a process for each core, so that a crash costs one scenario.

They are plain subprocesses, since those of `multiprocessing` would run the caller's script again.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Generator
from contextlib import suppress
from queue import Empty, SimpleQueue

from mincover.batching.job import Answer, Job, Scenario, answer, failure, pack

POLL = 0.1  # Seconds between chances to hear Ctrl-C.


def answers(scenarios: list[Scenario]) -> Generator[tuple[Scenario, Answer], None, None]:
    """Yield each scenario's answer as it comes. Closing the generator ends the processes."""
    from mincover.solving import cores

    count, waiting = min(cores(), len(scenarios)), iter(scenarios)
    workers = [_Worker(cores() // count) for _ in range(count)]
    finished: SimpleQueue[tuple[Scenario, Answer]] = SimpleQueue()

    def feed(worker: _Worker) -> None:
        while not worker.dismissed and (scenario := next(waiting, None)):
            try:
                finished.put((scenario, worker.ask(pack(scenario))))
            except Exception as error:
                finished.put((scenario, failure(error)))

    try:
        for worker in workers:
            threading.Thread(target=feed, args=(worker,), name="batch", daemon=True).start()
        left = len(scenarios)
        while left:
            with suppress(Empty):
                yield finished.get(timeout=POLL)
                left -= 1
    finally:
        for worker in workers:
            worker.dismiss()


class _Worker:
    """A process that answers one job after another, and is replaced if it dies."""

    def __init__(self, threads: int) -> None:
        self.threads, self.dismissed = threads, False
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def ask(self, job: Job) -> Answer:
        with self._lock:
            if self.dismissed:
                return failure("The run was interrupted.")
            process = self._process = self._process or _start()
        assert process.stdin and process.stdout
        try:
            pickle.dump((job, self.threads), process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._end()
            return failure(f"The process that was solving it ended with the status {process.returncode}.")

    def dismiss(self) -> None:
        self.dismissed = True
        self._end()

    def _end(self) -> None:
        with self._lock:
            if self._process:
                with suppress(OSError), self._process:
                    self._process.kill()
            self._process = None


def _start() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is the caller's to act on.
    )


def serve() -> None:
    """Answer the jobs on standard input. Once it closes, the caller is gone: end, even in mid-search."""
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    jobs: SimpleQueue[tuple[Job, int]] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        pickle.dump(answer(*jobs.get()), channel)
        channel.flush()
