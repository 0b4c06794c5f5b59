"""Reduced-cost fixing: how far a cheaper plan can stray from the counts that the prices favour."""

import math

import numpy as np

from mincover.engine.proofs.ranges import Ranges
from mincover.lp.solution import ROUNDING, Solution
from mincover.model.arrays import Ints
from mincover.runtime.board import Board

ENDLESS = 2**61  # Copies.


class Fixing:
    """The prices favour the limit for an option that earns more than it costs, and 0 for the others.

    Each copy more or fewer than that adds the option's reduced cost to their bound. `order` lists the options
    in which the plan `best` or the LP strays, then the others by rising reduced cost. The plan strays in the
    first `strays` alone, and a cheaper one in the first `possible`.
    """

    def __init__(self, board: Board, solution: Solution, best: Ints | None) -> None:
        problem = board.problem
        self._board, self._best, self._floor = board, best, solution.bound
        self._cost = math.inf if best is None else problem.cost_of(best)
        self._favoured = np.where(solution.earned > solution.cost, problem.limit, 0)
        self._loss = np.abs(solution.reduced_costs())
        self._room = (self._cost - self._floor) * (1 + ROUNDING) + 1e-12 * self._cost
        strays = (self._favoured if best is None else best) != self._favoured
        possible = strays | (self._loss <= self._room - problem.cost_step)
        first = strays | (possible & (np.abs(solution.counts - self._favoured) > 0.01))
        self.order = np.argsort(np.where(first, -1, self._loss), kind="stable")
        self.strays, self.possible = int(first.sum()), int(possible.sum())

    def ranges(self, size: int) -> Ranges:
        """Leave the first `size` options free, at least `strays` and at most `possible`; fix the others."""
        free, reach = self.order[:size], np.zeros_like(self._favoured)
        reach[free] = ENDLESS
        bounded = free[self._loss[free] > self._room / ENDLESS]
        reach[bounded] = self._room / self._loss[bounded]
        least = np.maximum(self._favoured - reach, 0)
        most = np.minimum(self._favoured + reach, self._board.problem.limit)
        ceiling = self._cost if size == self.possible else self._floor + self._loss[self.order[size]]
        return Ranges(self._board, self._best, least, most, ceiling)
