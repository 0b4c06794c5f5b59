"""The part of a problem that is left open when each option's count is held within a range."""

from dataclasses import replace
from typing import Any

import numpy as np

from mincover.engine.presolve.reductions import essentials
from mincover.engine.proofs.exact import branch_exactly
from mincover.lp.mip import Answer, branch_and_cut
from mincover.model.arrays import Ints
from mincover.model.terms import lowest_terms
from mincover.runtime.board import Board


class Ranges:
    """Counts from `least` to `most`, widened to hold the plan `best`. `rest` is what `least` leaves lacking.

    The caller vouches that a plan outside the ranges costs at least `ceiling`.
    """

    def __init__(self, board: Board, best: Ints | None, least: Ints, most: Ints, ceiling: float = 0) -> None:
        problem = board.problem
        if best is not None:
            least, most = np.minimum(least, best), np.maximum(most, best)
        self.board, self.least, self.most, self.ceiling = board, least, most, ceiling
        self._options, self._spent = np.flatnonzero(most > least), problem.cost_of(least)
        lack = np.maximum(problem.demand - problem.supplied(least), 0).astype(np.int64)
        caps = problem.caps and problem.caps._replace(
            most=(problem.caps.most - problem.caps.used(least)).astype(np.int64)
        )
        rest = lowest_terms(replace(problem, demand=lack, limit=most - least, caps=caps).take(self._options))
        self.rest = rest.keep(essentials(rest)[0])
        self._start = None if best is None else self._within(best)
        self._suggested = board.cost

    def search(self, **budget: Any) -> Answer:
        """Let HiGHS improve the board. The answer's bound holds for the plans within the ranges."""
        answer = branch_and_cut(
            self.rest,
            self.board.clock,
            start=self._start,
            seed=self.board.seed,
            on_plan=self._offer,
            on_bound=self._prove,
            suggest=self._suggest,
            **budget,
        )
        self._prove(answer.bound)
        if answer.counts is not None:
            self._offer(answer.counts)
        return answer._replace(bound=self._spent + answer.bound)

    def search_exactly(self, start: Ints | None) -> None:
        """Go on from a plan for the rest, where the numbers are too long for HiGHS to prove it."""
        branch_exactly(self.rest, self.board.clock, start, self._offer, self._prove)

    def inner_bound(self, bound: float) -> float:
        """Return what a bound on the rest says of the plans within the ranges."""
        return self._spent + bound

    def _within(self, counts: Ints) -> Ints:
        return np.clip((counts - self.least)[self._options], 0, self.rest.limit)

    def _suggest(self) -> Ints | None:
        """Return the board's plan, if it is new."""
        cost, counts = self.board.cost, self.board.counts
        if counts is None or cost >= self._suggested:
            return None
        self._suggested = cost
        return self._within(counts)

    def _offer(self, counts: Ints) -> None:
        plan = self.least.copy()
        plan[self._options] += counts
        self.board.offer(plan)

    def _prove(self, bound: float) -> None:
        self.board.prove(min(self._spent + bound, self.ceiling))
