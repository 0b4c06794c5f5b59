"""Who works on what. Turns go by work done and not by the clock, so that a run of one thread repeats."""

import heapq
import math
import threading

import numpy as np

from mincover.engine.sets.improving import Improver
from mincover.engine.sets.ledger import Ledger
from mincover.engine.sets.part import Part, Steps
from mincover.engine.sets.proving import prove
from mincover.runtime.board import Board

# The proof's work for each unit of work on plans: it can end only once the plan is right and the bound near.
WHILE_IMPROVING, WHILE_STALLED, WHILE_GAINING = 0.1, 0.3, 3.0
EARLY = 400_000_000  # It has at least an equal share for this long, since many proofs are short.
LATE = 20_000_000_000  # And again once plans have not improved for this long, which is about half a minute.
GAINING = 0.5  # It counts as gaining once it has closed this fraction of the gap that the LP leaves.


class Schedule:
    """Divides the work on a part between plans and the proof, which one thread at a time carries on."""

    def __init__(self, part: Part, board: Board) -> None:
        self.part, self._proof = part, prove(part, board.clock, board.seed)
        self._proving = threading.Lock()
        self._credit = self._on_plans = self._improved_at = 0.0
        self._cost = part.cost

    def step(self, plans: Steps) -> int:
        """Take one step of the proof if it has credit, or else of `plans`. Return the work."""
        if self._credit > 0 and self._proving.acquire(blocking=False):
            work = next(self._proof, 0)
            self._credit -= work
            self._proving.release()
            return work
        work = next(plans)
        self._on_plans += work
        if self.part.cost < self._cost:
            self._cost, self._improved_at = self.part.cost, self._on_plans
        self._credit += work * self._share()
        return work

    def _share(self) -> float:
        part, idle = self.part, self._on_plans - self._improved_at
        improving, priced = idle < self._improved_at, math.ceil(part.relaxation.value)
        if part.certified and part.bound - priced >= GAINING * (part.cost - priced):
            return 1.0 if improving else WHILE_GAINING
        if not part.certified or self._on_plans < EARLY or idle > LATE:
            return 1.0
        return WHILE_IMPROVING if improving else WHILE_STALLED


def work_on(schedules: list[Schedule], ledger: Ledger, thread: int) -> None:
    """Give each part work in proportion to its size, until all are closed or the board is done."""
    board = ledger.board
    rng = np.random.default_rng((board.seed, thread))
    plans = [Improver(schedule.part, rng, board.clock.stop).steps() for schedule in schedules]
    turns = np.roll(np.arange(len(schedules)), thread * len(schedules) // board.threads).tolist()
    queue = [(0.0, turn, k) for turn, k in enumerate(turns)]
    while queue and not (ledger.closed or board.done()):
        spent, turn, k = heapq.heappop(queue)
        part = schedules[k].part
        if not part.closed:
            heapq.heappush(queue, (spent + schedules[k].step(plans[k]) / part.cover.size, turn, k))
            ledger.report_if_due()
