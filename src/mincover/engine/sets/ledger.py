"""Carries plans, bounds and prices from the presolved cover back to the board."""

import threading
import time

import numpy as np

from mincover.engine.sets.part import Part
from mincover.engine.sets.presolve import Presolved
from mincover.model.arrays import Ints
from mincover.model.outcome import Prices
from mincover.runtime.board import Board

REST = 10  # A report checks the whole plan. The next waits this many times as long as that took.


class Ledger:
    """`parts` divide the presolved cover; each stands with its needs and options there."""

    def __init__(self, board: Board, presolved: Presolved) -> None:
        self.board, self.presolved = board, presolved
        self.parts: list[tuple[Part, Ints, Ints]] = []
        self._fixed = sum(board.problem.cost[presolved.bought].tolist())
        self.closed = False
        self._due = 0.0
        self._priced = -np.inf
        self._lock = threading.Lock()

    def _totals(self) -> tuple[int, int]:
        """Return the cost and the bound in the board's units."""
        step = self.board.problem.cost_step
        cost = sum(part.cost for part, _, _ in self.parts)
        bound = sum(part.bound for part, _, _ in self.parts)
        return self._fixed + step * cost, self._fixed + step * bound

    def report_if_due(self) -> None:
        if time.perf_counter() >= self._due and not self._lock.locked():
            self.report()

    def report(self, *, final: bool = False) -> None:
        """Tell the board of whatever has improved.

        A closed gap ends the run, so the news of it waits for the final report, when the prices are ready.
        """
        with self._lock:
            began = time.perf_counter()
            cost, bound = self._totals()
            self.closed = min(cost, self.board.cost) <= max(bound, self.board.bound)
            if self.closed and not final:
                return
            if self.closed:
                self._report_prices()
            if cost < self.board.cost:
                self.board.offer(self._counts())
            self._report_prices()
            self.board.prove(bound)
            ended = time.perf_counter()
            self._due = ended + REST * (ended - began)

    def _report_prices(self) -> None:
        priced = sum(part.relaxation.value for part, _, _ in self.parts)
        if priced > self._priced:
            self._priced = priced
            self.board.prove(*self._prices())

    def _counts(self) -> Ints:
        counts = np.zeros(len(self.board.problem.cost), np.int64)
        counts[self.presolved.bought] = 1
        for part, _, options in self.parts:
            counts[self.presolved.options[options[part.best]]] = 1
        return counts

    def _prices(self) -> tuple[float, Prices]:
        problem, presolved = self.board.problem, self.presolved
        price = np.zeros(len(problem.demand))
        price[presolved.forcing] = problem.cost[presolved.bought]
        bound = float(self._fixed)
        for part, needs, _ in self.parts:
            value, own = part.relaxation.affordable()
            price[presolved.needs[needs]] = own * problem.cost_step
            bound += value * problem.cost_step
        return bound, Prices(price)
