"""The part of a problem that is left open when each option's count is held within a range."""

from dataclasses import replace
from typing import Any

import numpy as np

from mincover.engine.branching import branch_exactly
from mincover.engine.presolve import essentials
from mincover.lp.mip import Answer, branch_and_cut
from mincover.model.arrays import Ints
from mincover.model.terms import lowest_terms
from mincover.runtime.board import Board


class Ranges:
    """Counts from `least` to `most`, widened to hold the plan `best`. `part` is what `least` leaves lacking.

    The caller vouches that a plan outside the ranges costs at least `ceiling`.
    """

    def __init__(self, board: Board, best: Ints, least: Ints, most: Ints, ceiling: float = 0) -> None:
        problem, least, most = board.problem, np.minimum(least, best), np.maximum(most, best)
        self.board, self.least, self.most, self.ceiling = board, least, most, ceiling
        self._options, self._spent = np.flatnonzero(most > least), problem.cost_of(least)
        lack = np.maximum(problem.demand - problem.supplied(least), 0).astype(np.int64)
        part = lowest_terms(replace(problem, demand=lack, limit=most - least).take(self._options))
        self.part = part.keep(essentials(part)[0])
        self._start = np.minimum((best - least)[self._options], part.limit)

    def search(self, **budget: Any) -> Answer:
        """Let HiGHS improve the board. The answer's bound holds for the plans within the ranges."""
        clock, seed = self.board.clock, self.board.seed
        answer = branch_and_cut(
            self.part,
            clock,
            start=self._start,
            seed=seed,
            on_plan=self._offer,
            on_bound=self._prove,
            **budget,
        )
        self._prove(answer.bound)
        self._offer(self._start if answer.counts is None else answer.counts)
        return answer._replace(bound=self._spent + answer.bound)

    def search_exactly(self, start: Ints) -> None:
        """Go on from a plan for the part, where the numbers are too long for HiGHS to prove it."""
        branch_exactly(self.part, self.board.clock, start, self._offer, self._prove)

    def _offer(self, counts: Ints) -> None:
        plan = self.least.copy()
        plan[self._options] += counts
        self.board.offer(plan)

    def _prove(self, bound: float) -> None:
        self.board.prove(min(self._spent + bound, self.ceiling))
