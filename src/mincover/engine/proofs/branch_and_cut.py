"""HiGHS on every option that could still matter, given each new plan: a floor under any input.

It runs as a coroutine, so its search tree outlives the scheduler's steps.
"""

import math

import numpy as np

from mincover.engine.bounds.fixing import Fixing
from mincover.engine.heuristics.swaps.task import is_roster
from mincover.engine.part import Part
from mincover.engine.proofs.ranges import Ranges
from mincover.engine.task import Task
from mincover.lp.mip import CHECK_WORK
from mincover.lp.rows import is_network_like
from mincover.runtime.coroutine import Coroutine

SLICE = 0.05  # Seconds of work in a step.
CHECK_ENTRIES = 50_000  # With so many, HiGHS takes twice as long between two checks of its limits.
ROOT_WORK = 5e-9  # Times entries ** 1.5: about what it spends on its first LP, where it cannot be stopped.
DENSE_ROWS = 6  # Caps are dense rows, which make that take so many times as long.
DELAY = 0.15  # Seconds of the other tasks' work before it starts: most covers are proven by then.
NETWORK_ENTRIES = 8  # An option of a line or tree costs it about as much as so many entries.
MOST_ENTRIES = 3_000_000  # A larger model takes HiGHS more memory than all else, and it gets nowhere in time.
RIVAL_ENTRIES = 350_000  # Up to here it gets a thread of its own until its cuts have shown what they do,
TRIAL, RISE = 1.5, 0.02  # which is when its bound has for so many seconds not closed this share of the gap.
SMALL_ENTRIES, SMALL_CHANCE = 60_000, 0.3  # On so small a model its cuts may overtake any bound of ours.
NEAR = 0.25  # It then stays a rival while its bound is within this share of the gap from the best.
RIVAL_SHARE, SLOW_SHARE, LEAST_SHARE = 8.0, 0.15, 0.03
MINOR_SHARE = 1.5  # In place of the first for covers and rosters, on which its cuts seldom gain.
SHRUNK = 0.8  # Of the gap, at which what fixing leaves is measured again.
EASY_GAP = 2.0  # In typical options. HiGHS may close such a gap, and one ten times as wide never.
NO_HEURISTICS = {"mip_heuristic_effort": 0.0} | {  # For a cover, ours find better plans sooner.
    f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}


class BranchAndCut(Task):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._search: Coroutine | None = None
        self._all = (
            NETWORK_ENTRIES * len(part.problem.cost) if is_network_like(part.problem) else part.entries
        )
        self._full_share = MINOR_SHARE if part.lp.is_cover or is_roster(part) else RIVAL_SHARE
        self._entries, self._measured = float(self._all), math.inf  # What fixing leaves, at this gap.
        self._risen = self._rose_at = 0.0  # Its bound when that last rose notably, and its work by then.
        self._bound = self._work = self._spent = self._began = 0.0

    def demand(self) -> float:
        board, lp = self.board, self.lp
        if not lp.rough or (board.counts is None and not self.part.problem.caps):
            return 0.0
        too_late = not self._search and self._root_work() > board.clock.remaining()
        if too_late or (self._entries > MOST_ENTRIES and math.isfinite(board.clock.time_limit)):
            return float(self._measure_is_due())
        full, priced = self._full_share, lp.solution.bound
        on_trial = self._work < self._rose_at + TRIAL
        if board.counts is None:
            return full
        least = 1.0 if math.isinf(board.clock.time_limit) else LEAST_SHARE
        ease = 1 / (1 + ((board.cost - max(priced, self._bound)) / self.part.typical_cost() / EASY_GAP) ** 2)
        if on_trial:  # It yields as far as other tasks have already closed the LP's gap.
            lead = max(board.bound - max(priced + 1, self._bound), 0) / max(board.cost - priced, 1)
            chance = max((1 - lead) ** 4, SMALL_CHANCE * (self._entries <= SMALL_ENTRIES))
            return max(full * chance * (self._entries <= RIVAL_ENTRIES), full * ease / 2, least)
        if board.bound - self._bound > NEAR * (board.cost - board.bound):
            return max(full * ease * self.part.stalled / 2, least)
        closed = max(self._bound - priced, 0) / max(board.cost - priced, 1)
        return max(full * closed**2, full * ease * self.part.stalled, SLOW_SHARE, least)

    def next_work(self) -> float:
        if self._search or self._measure_is_due():
            return 0.0
        return DELAY * (1 if self.lp.is_cover else 0.3) + self._root_work()

    def step(self, worker: int) -> float:
        if not self._search and self._measure_is_due():
            solution, self._measured = self.lp.solution, self.board.cost - self.lp.solution.bound
            self._entries = self._all * np.mean(np.abs(solution.cost - solution.earned) < self._measured)
            return 1e-8 * len(solution.cost)
        if not self._search:
            fixing = Fixing(self.board, self.lp.solution, self.board.counts)
            ranges = fixing.ranges(fixing.possible)
            self._search = Coroutine(lambda: self._run(ranges))
            self._spent = self._root_work()
        self._began = self.board.clock.elapsed()
        self._search.resume()
        if self._search.ended:  # Without a proof, HiGHS gave up or ran out of time while kernels compiled.
            self._search = None
        work, self._spent = self._spent, 0.0
        self._work += work if self.board.threads == 1 else self.board.clock.elapsed() - self._began
        return work

    def _root_work(self) -> float:
        return (
            ROOT_WORK
            * min(self._entries, MOST_ENTRIES) ** 1.5
            * (DENSE_ROWS if self.part.problem.caps else 1)
        )

    def _measure_is_due(self) -> bool:
        """Whether the gap has shrunk so far that fixing may leave far fewer options."""
        return 0 < self.board.cost - self.lp.solution.bound < SHRUNK * self._measured

    def finish(self) -> None:
        if self._search:
            self._search.cancel()
            self._search = None

    def _run(self, ranges: Ranges) -> None:
        board, search = self.board, self._search
        assert search

        def on_check(bound: float) -> bool:
            self._bound = ranges.inner_bound(bound)
            if self._bound > max(self._risen, self.lp.solution.bound) + RISE * (board.cost - board.bound):
                self._risen, self._rose_at = self._bound, self._work
            self._spent += CHECK_WORK * (1 + self._entries / CHECK_ENTRIES)
            if (self._spent if board.threads == 1 else board.clock.elapsed() - self._began) >= SLICE:
                search.pause()
            return search.cancelled or board.done()

        answer = ranges.search(on_check=on_check, settings=NO_HEURISTICS if self.lp.is_cover else None)
        if answer.finished and not (search.cancelled or board.done()):
            ranges.search_exactly(answer.counts)
