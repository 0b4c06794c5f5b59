"""How far a plan can stray from the counts that the prices favour, and still be cheaper than the best."""

import numpy as np

from mincover.engine.general.ranges import Ranges
from mincover.engine.general.relaxation import Relaxation
from mincover.model.arrays import Floats, Ints
from mincover.runtime.board import Board

ROUNDING = 1e-9  # Relative; more than the error in an option's earnings.
ENDLESS = 2**61  # Copies.


class Leeway:
    """The prices favour the limit for an option that earns more than it costs, and 0 for the others.

    Each copy more or fewer than that adds the option's `loss` to their bound. `order` lists the options in
    which the best plan strays, then the others by rising loss; only the first `possible` can stray at all.
    """

    def __init__(self, board: Board, relaxation: Relaxation, best: Ints) -> None:
        problem = board.problem
        self._floor, earned_in_strips = relaxation.proof
        earned: Floats = np.empty(len(best))
        earned[relaxation.strips.option] = earned_in_strips
        self._board, self._best, self._cost = board, best, problem.cost_of(best)
        self._favoured = np.where(earned > problem.cost, problem.limit, 0)
        self._loss = np.maximum(np.abs(problem.cost - earned) - ROUNDING * (problem.cost + earned), 0)
        self._room = (self._cost - self._floor) * (1 + ROUNDING) + 1e-12 * self._cost
        strays = best != self._favoured
        self.order = np.argsort(np.where(strays, -1, self._loss), kind="stable")
        self.strays = int(strays.sum())
        self.possible = int((strays | (self._loss <= self._room - problem.cost_step)).sum())

    def ranges(self, size: int) -> Ranges:
        """Leave the first `size` options free, at least `strays` and at most `possible`; fix the others."""
        free, reach = self.order[:size], np.zeros_like(self._best)
        reach[free] = ENDLESS
        bounded = free[self._loss[free] > self._room / ENDLESS]
        reach[bounded] = self._room / self._loss[bounded]
        least = np.maximum(self._favoured - reach, 0)
        most = np.minimum(self._favoured + reach, self._board.problem.limit)
        ceiling = self._cost if size == self.possible else self._floor + self._loss[self.order[size]]
        return Ranges(self._board, self._best, least, most, ceiling)
