"""Share the threads among tasks, by the work that each has done."""

import threading
from collections.abc import Callable, Sequence
from functools import partial

from mincover.runtime.board import Board


class Task:
    """Work is in estimated seconds, counted and not timed, so that a run on one thread repeats."""

    share = 1.0  # Its part of the work, relative to the others'. 0 ends the task.
    parallel = False  # Whether several threads may be inside `step` at once.
    work = 0.0
    wanted: Callable[[], bool] | None = None  # Keeps the task in reserve for as long as it says no.

    def next_work(self) -> float:
        """Estimate the next step; a long one waits until the other tasks have had as much."""
        return 0.0

    def step(self, worker: int) -> float:
        """Do a little, and return the work done."""
        raise NotImplementedError

    def finish(self) -> None:
        """Hand in whatever the board has not seen."""


def run_tasks(board: Board, tasks: Sequence[Task]) -> None:
    """Step the task that is furthest behind its share, in every thread, until the board is done."""
    lock, busy = threading.Lock(), set[Task]()

    def work(worker: int) -> None:
        while not board.done():
            with lock:
                ready = [task for task in tasks if task.share > 0 and (not task.wanted or task.wanted())]
                ready = [task for task in ready if task.parallel or task not in busy]
                if not ready:
                    break
                task = min(ready, key=lambda task: (task.work + task.next_work()) / task.share)
                busy.add(task)
            done = task.step(worker)
            with lock:
                task.work += done
                busy.discard(task)
        for task in tasks:
            task.finish()

    board.together(*(partial(work, worker) for worker in range(board.threads)))
