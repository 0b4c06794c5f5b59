"""The plan of a cover that the searches work on, as a list of options."""

import threading

import numpy as np

from mincover.engine.part import Part
from mincover.model.arrays import Ints, widened


class Incumbent:
    """It costs what the board's plan costs, but drifts among the plans of that cost."""

    def __init__(self, part: Part) -> None:
        self._board, self._cover = part.board, part.lp.cover
        self._costs = widened(part.problem.cost, self._cover.cost.sum())
        self._plan, self._cost = np.zeros(0, np.int64), np.inf
        self._lock = threading.RLock()

    def current(self) -> Ints:
        with self._lock:
            if self._board.cost < self._cost and self._board.counts is not None:
                self._plan = np.flatnonzero(self._board.counts)
                self._cost = int(self._costs[self._plan].sum())
            return self._plan

    def offer(self, plan: Ints) -> None:
        """Take a valid plan, unless it is dearer than the best."""
        cost = int(self._costs[plan].sum())
        with self._lock:
            if cost <= self._cost:
                self._plan, self._cost = plan, cost
        if cost < self._board.cost:
            self._board.offer(np.bincount(plan, minlength=len(self._costs)))

    def exchange(self, dropped: Ints, bought: Ints) -> None:
        """Offer the plan with this change, if that is valid: another thread may have moved it meanwhile."""
        with self._lock:
            held = np.zeros(len(self._costs), np.bool_)
            held[self.current()], held[dropped], held[bought] = True, False, True
            plan = np.flatnonzero(held)
            if self._cover.served(plan).all():
                self.offer(plan)
