"""What the scheduler asks of a task."""

import math
from collections.abc import Iterator

from mincover.engine.part import Part

SLICE = 0.002  # Seconds of work that make a step worth its scheduling.


class Task:
    """Reads a part's LP and board, and posts plans and bounds to that board.

    Work is in seconds, estimated from counts of operations, so that a run on one thread repeats.
    """

    parallel = False  # Whether several threads may be inside `step` at once.

    def __init__(self, part: Part) -> None:
        """This must be quick: what takes time belongs in the first step."""
        self.part, self.board, self.lp = part, part.board, part.lp

    def demand(self) -> float:
        """Return how much of its share the task wants now: 0 if it has nothing to do, or cannot do it yet."""
        return float(self.part.started)

    def next_work(self) -> float:
        """Estimate a long next step, which then waits until the other tasks have had as much."""
        return 0.0

    def step(self, worker: int) -> float:
        """Do a bounded piece of work, and return how much."""
        raise NotImplementedError

    def finish(self) -> None:
        """Hand in whatever the board has not seen. No step is under way or will follow."""


class Resumed(Task):
    """A task written as a generator, which yields its work at each pause. Every worker has its own."""

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._running: dict[int, Iterator[float]] = {}

    def steps(self, worker: int) -> Iterator[float]:
        raise NotImplementedError

    def step(self, worker: int) -> float:
        worker, work = worker if self.parallel else 0, 0.0
        if worker not in self._running:
            self._running[worker] = self.steps(worker)
        until = self.board.clock.elapsed() + (SLICE if self.board.threads > 1 else math.inf)
        while work < SLICE and not self.board.done():
            work += next(self._running[worker], SLICE)
            if self.board.clock.elapsed() > until:
                break
        return work

    def finish(self) -> None:
        self._running.clear()  # Generators refer back to the task, and would keep its arrays alive.
