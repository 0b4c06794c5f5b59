"""Run dependent jobs on several threads, in an order that does not depend on how many there are."""

import heapq
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

PATIENCE = 0.02  # Seconds that a thread waits for a job before it looks for other work.


@dataclass(eq=False)
class Job:
    """`run` gets the thread's number, reads only what the job was given, and returns how to hand in."""

    work: float
    run: Callable[[int], Callable[[], object]]
    hand_in: Callable[[], object] | None = None


class Pipeline:
    """Keeps one job under way in each lane of a simulated machine, where a job lasts its estimated work.

    Jobs are handed in as they end in the lanes, and each hand-in makes room for the next job. Real threads
    only run the jobs: more of them reach the same states sooner. They seldom wait if there is a spare lane.
    """

    def __init__(self, lanes: int, next_job: Callable[[], Job]) -> None:
        """Like every hand-in, `next_job` runs in one thread at a time."""
        self._lane_count, self._next_job = lanes, next_job
        self._lanes: list[tuple[float, int, Job]] = []
        self._waiting: deque[Job] = deque()
        self._now, self._made = 0.0, 0
        self._turn = threading.Condition()

    def step(self, worker: int) -> float:
        with self._turn:
            self._fill_lanes()
            if not self._turn.wait_for(lambda: self._waiting, PATIENCE):
                return 0.0
            job = self._waiting.popleft()
        hand_in = job.run(worker)
        with self._turn:
            job.hand_in = hand_in
            while self._lanes and (ready := self._lanes[0][2].hand_in):
                self._now = heapq.heappop(self._lanes)[0]
                ready()
                self._fill_lanes()
            self._turn.notify_all()
        return job.work

    def _fill_lanes(self) -> None:
        while len(self._lanes) < self._lane_count:
            job, self._made = self._next_job(), self._made + 1
            heapq.heappush(self._lanes, (self._now + job.work, self._made, job))
            self._waiting.append(job)
