"""Share the threads among the parts by their size, and among a part's tasks by what each has lately gained.

This is fair queueing: work advances a task's virtual time, the faster the smaller its share.
"""

import logging
import math
import threading
from collections.abc import Sequence
from functools import partial

from mincover.engine.part import Part
from mincover.engine.portfolio import Row, rows_for
from mincover.engine.presolve.postsolve import Postsolve
from mincover.engine.task import SLICE
from mincover.runtime.memory import release_freed_memory

LEAST_FAVOUR = 0.15  # The share of a task that gains nothing, beside the one that gains most.
FORGETTING = 3  # A step's weight in a task's record is the part's age to this power.
WORTHWHILE = 0.02  # Gains count once they would close this share of the gap by the time the age has doubled.
BACKLOG = 0.05  # Virtual seconds by which a task may lag, and so make up later.
IDLE = 0.05  # Seconds after which a thread without a task looks at the clock.
MANY_OPTIONS, RELEASE_EVERY = 500_000, 0.3  # With so many, freed memory is released after so many seconds.

log = logging.getLogger(__name__)


class _Account:
    """A task, and what it has done."""

    def __init__(self, row: Row, part: Part) -> None:
        self.row, self.task = row, row.task(part)
        self.busy = self.steps = 0
        self.virtual = self.work = self.gain = 0.0
        self.weight = 1.0  # Its share when it was last chosen.
        self._weighted_gain = self._weighted_work = 0.0

    def record(self, work: float, gain: float, age: float) -> None:
        self.steps, self.work, self.gain = self.steps + 1, self.work + work, self.gain + gain
        self._weighted_gain += gain * age**FORGETTING
        self._weighted_work += work * age**FORGETTING

    def rate(self, age: float) -> float:
        """Return its recent gain for each second. Idleness makes an old record fade too."""
        return self._weighted_gain / (self._weighted_work + 0.01 * age ** (FORGETTING + 1) + 1e-30)


class _Queue:
    """The tasks of one part."""

    def __init__(self, part: Part, rows: Sequence[Row]) -> None:
        self.part, self.accounts = part, [_Account(row, part) for row in rows]
        self.virtual = 0.0  # The virtual time of the last choice.
        self.busy = 0

    def place(self) -> tuple[bool, int, float]:
        """Parts without a plan go first. Two threads share a part only if no other has work."""
        return self.part.started, self.busy, self.part.age / self.part.entries

    def choose(self) -> _Account | None:
        board, ready = self.part.board, []
        for account in self.accounts:
            free = (account.task.parallel or not account.busy) and (account.row.certifies or not board.closed)
            if free and (demand := account.task.demand()):
                ready.append((account, demand))
            elif not account.busy:
                account.virtual = max(account.virtual, self.virtual)
        if not ready:
            return None
        favours = self._favours([account for account, _ in ready])
        for (account, demand), favour in zip(ready, favours, strict=True):
            account.weight = account.row.share * demand * favour
        chosen = min((account for account, _ in ready), key=self._due)
        self.virtual = max(self.virtual, chosen.virtual)
        return chosen

    def charge(self, account: _Account, work: float, gain: float) -> None:
        self.part.spend(work)
        account.record(work, gain, self.part.age)
        account.virtual = max(account.virtual + work / account.weight, self.virtual - BACKLOG)

    def _favours(self, ready: list[_Account]) -> list[float]:
        """Return factors on the shares. They move work among the tasks that go by gain."""
        board, age = self.part.board, self.part.age
        rivals = [
            account for account in self.accounts if account.row.by_gain and (account.busy or account in ready)
        ]
        floor = WORTHWHILE * (board.cost - board.bound) / (age + 1e-9) + 1e-30
        if board.counts is None or not rivals:
            return [1.0] * len(ready)
        best = max(account.rate(age) for account in rivals)
        favour = {
            account: max((account.rate(age) + floor) / (best + floor), LEAST_FAVOUR) for account in rivals
        }
        mean = sum(each.row.share * favour[each] for each in rivals) / sum(each.row.share for each in rivals)
        return [favour.get(account, mean) / mean for account in ready]

    def _due(self, account: _Account) -> float:
        """Return the virtual time at which its next step would end, after those under way."""
        if math.isinf(account.weight):
            return -1.0
        return account.virtual + (1 + account.busy) * (SLICE + account.task.next_work()) / account.weight


class Scheduler:
    """Runs the tasks of every part until all are settled or the whole problem's board is done."""

    def __init__(self, postsolve: Postsolve) -> None:
        self.postsolve, self.board = postsolve, postsolve.board
        self._queues = [_Queue(part, rows_for(part)) for part in postsolve.parts]
        self._open = self._queues[:]
        self._turn = threading.Condition()
        self._release_at = 0.0 if len(self.board.problem.cost) > MANY_OPTIONS else math.inf

    def run(self) -> None:
        try:
            self.board.together(*(partial(self._work, worker) for worker in range(self.board.threads)))
        finally:
            for queue in self._queues:
                for account in queue.accounts:
                    account.task.finish()
                queue.part.release()
        self.postsolve.report(final=True)
        self._log()

    def _work(self, worker: int) -> None:
        clock, alone = self.board.clock, self.board.threads == 1
        while chosen := self._next():
            queue, account = chosen
            began = clock.elapsed()
            estimate = account.task.step(worker)
            with self._turn:
                queue.charge(
                    account, estimate if alone else clock.elapsed() - began, queue.part.board.gained()
                )
                queue.busy, account.busy = queue.busy - 1, account.busy - 1
                self._turn.notify_all()
            self.postsolve.report_if_due()
            if clock.elapsed() >= self._release_at:
                self._release_at = clock.elapsed() + RELEASE_EVERY
                release_freed_memory()
        self.postsolve.report(final=True)  # Another thread may be inside HiGHS for a while yet.

    def _next(self) -> tuple[_Queue, _Account] | None:
        with self._turn:
            while not self.board.done():
                self._open = [queue for queue in self._open if not queue.part.settled]
                for queue in sorted(self._open, key=_Queue.place):
                    if account := queue.choose():
                        queue.busy, account.busy = queue.busy + 1, account.busy + 1
                        return queue, account
                if not any(queue.busy for queue in self._open):
                    break
                self._turn.wait(IDLE)
        return None

    def _log(self) -> None:
        for queue in self._queues if log.isEnabledFor(logging.DEBUG) else ():
            part = queue.part
            log.debug(
                "%r: %s / %s, LP %.1f",
                part.problem,
                part.board.cost,
                part.board.bound,
                part.lp.solution.bound,
            )
            for each in queue.accounts:
                name = each.row.task.__name__
                log.debug("  %-16s %6d steps %7.3f s, gained %.6g", name, each.steps, each.work, each.gain)
