"""Branch and bound under a rising ceiling on the cost. A low ceiling prunes hard and lifts the bound soon."""

import math
from collections.abc import Iterator

import numpy as np

from mincover.engine.part import Part
from mincover.engine.proofs.cover.node import BANNED, BOUGHT, COMPLETE, SHRUNK, examine
from mincover.engine.task import Resumed
from mincover.lp.cover.lagrangian import Point, floor_prices
from mincover.lp.cover.matrix import ENTRY_WORK

NODE_WORK = 8e-6  # What the Python around a node costs.
FIRST_RUNGS = 8  # The ceiling first rises as if to cross the gap in this many rungs,
GROWTH = 3  # and faster whenever a rung took less than this many times the work of the last.
LARGE = 500_000  # Nodes of more entries are slow,
WAIT = 3e-6  # so each further entry lets this much other work go first.
PRICED, MOST_ROUNDS = 1e-3, 100  # It waits for an LP with this error, or for so many rounds of it.
EARLY = 0.4  # Seconds of work for which it wants a large share, since many proofs are short.
LATE = 30.0  # After so much of all tasks' work, a plan that has long stood is worth a proof again.
GAINING = 0.5  # It counts as gaining once the bound has closed this fraction of the gap that the LP leaves.
WHILE_EARLY, WHILE_GAINING, WHILE_IMPROVING = 2.0, 4.0, 0.25


class CoverBranching(Resumed):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._work = 0.0

    def demand(self) -> float:
        board, lp, priced = self.board, self.lp, math.ceil(self.lp.solution.bound)
        pending = lp.solution.error > PRICED and lp.solution.bound / (1 - lp.solution.error + 1e-9) > priced
        if not self.part.started or (pending and lp.rounds < MOST_ROUNDS and not lp.solved):
            return 0.0
        if board.bound - priced >= GAINING * (board.cost - priced):
            return WHILE_GAINING
        if self._work < EARLY:
            return WHILE_EARLY
        return 1.0 if self.part.stalled and self.part.age > LATE else WHILE_IMPROVING

    def steps(self, worker: int) -> Iterator[float]:
        board = self.board
        rise, last = max((int(board.cost) - board.bound) // FIRST_RUNGS, 1), 0.0
        while True:
            began = self._work
            for work in branch_and_bound(self.part, board.bound + rise - 1):
                self._work += work
                yield work
            rise, last = rise * 2 if self._work - began < GROWTH * last else rise, self._work - began


def branch_and_bound(part: Part, ceiling: int) -> Iterator[float]:
    """Find the cheapest plan if it costs at most `ceiling`, or else prove a bound above that."""
    board, solution, whole = part.board, part.lp.solution, part.lp.cover
    options = np.flatnonzero(solution.reduced_costs() <= min(ceiling, board.cost - 1) - solution.bound)
    yield WAIT * max(int(np.diff(whole.needs.begin)[options].sum()) - LARGE, 0)
    cover, floor = whole.take(options), floor_prices(whole.needs, whole.cost, whole.need_count)
    stack = [(np.zeros(len(options), np.int64), part.lp.point.only(np.arange(cover.need_count), options))]
    while stack and not board.clock.stop[0]:
        status, point = stack[-1]
        most = float(min(ceiling, board.cost - 1))
        verdict, work = examine(cover.needs, cover.cost, floor, status, point, most, board.clock.stop)
        if verdict >= 0:
            stack.append((status.copy(), Point(point.share.copy(), point.price.copy(), point.pace)))
            status[verdict], stack[-1][0][verdict] = BANNED, BOUGHT
        elif verdict != SHRUNK:
            stack.pop()
        if verdict == COMPLETE:
            board.offer(np.bincount(options[status == BOUGHT], minlength=len(whole.cost)))
        yield ENTRY_WORK * work + NODE_WORK
    if not stack:
        board.prove(min(ceiling + 1, board.cost))
    yield ENTRY_WORK * whole.size
