"""Carries plans, bounds and prices between the whole problem and its presolved parts."""

import math
import threading
import time
import weakref
from dataclasses import replace
from functools import partial

import numpy as np

from mincover.engine.part import Part
from mincover.engine.presolve.parts import Piece
from mincover.engine.presolve.reductions import Reduction
from mincover.lp.cover.multipliers import affordable
from mincover.model.arrays import Ints
from mincover.model.outcome import Prices
from mincover.runtime.board import Board

REST = 10  # A report checks the whole plan. The next waits this many times as long as that took.


class Postsolve:
    """Gives each piece a board of its own, on which costs are counted in their common unit."""

    def __init__(
        self,
        board: Board,
        reduction: Reduction,
        pieces: list[Piece],
        start: Ints | None = None,
        prices: Prices | None = None,
    ) -> None:
        self.board, self._reduction = board, reduction
        self._pieces = [
            Piece(
                piece.problem,
                reduction.needs[piece.needs],
                reduction.options[piece.options],
                reduction.caps[piece.caps],
            )
            for piece in pieces
        ]
        self._spent = board.problem.cost_of(reduction.bought)
        self._due, self._priced = math.inf, -math.inf
        self._lock = threading.Lock()
        best, start = self._inherited(board.counts), self._inherited(start)
        self.parts = [self._part(piece, best, start, prices) for piece in self._pieces]
        if len(self.parts) == 1:
            self.parts[0].board.prove((board.bound - self._spent) // pieces[0].problem.cost_step)
        self._due = 0.0

    def report_if_due(self) -> None:
        if time.perf_counter() >= self._due and not self._lock.locked():
            self.report()

    def report(self, *, final: bool = False) -> None:
        """Tell the whole problem's board of whatever has improved.

        A closed gap ends the run, so the news of it waits for the final report, when the prices are ready.
        """
        with self._lock:
            began, board, boards = time.perf_counter(), self.board, [part.board for part in self.parts]
            if any(each.infeasible for each in boards):
                board.prove(math.inf)
                return
            units = [piece.problem.cost_step for piece in self._pieces]
            cost = self._spent + sum(each.cost * unit for each, unit in zip(boards, units, strict=True))
            bound = self._spent + sum(each.bound * unit for each, unit in zip(boards, units, strict=True))
            if min(cost, board.cost) <= max(bound, board.bound):
                if not final:
                    return
                self._report_prices()
            if cost < board.cost:
                board.offer(self._counts())
            self._report_prices()
            board.prove(bound)
            ended = time.perf_counter()
            self._due = ended + REST * (ended - began)

    def _part(self, piece: Piece, best: Ints | None, start: Ints | None, prices: Prices | None) -> Part:
        whole, unit = self.board, piece.problem.cost_step
        problem = replace(piece.problem, cost=piece.problem.cost // unit)
        board = Board(
            problem,
            whole.clock,
            threads=whole.threads,
            seed=whole.seed,
            on_change=partial(_report, weakref.ref(self)),
        )
        if best is not None:
            board.offer(np.minimum(best[piece.options], problem.limit))
        if prices:
            cap = None if prices.cap is None else prices.cap[piece.caps] / unit
            prices = Prices(prices.need[piece.needs] / unit, cap=cap)
        return Part(board, None if start is None else np.minimum(start[piece.options], problem.limit), prices)

    def _inherited(self, counts: Ints | None) -> Ints | None:
        """Return the plan with each dominated option replaced."""
        if counts is None:
            return None
        heir, used, inherited = self._reduction.heir, np.flatnonzero(counts), np.zeros_like(counts)
        options = used
        while (heir[options] != options).any():
            options = heir[options]
        np.maximum.at(inherited, options, counts[used])
        return inherited

    def _counts(self) -> Ints:
        counts = self._reduction.bought.copy()
        for piece, part in zip(self._pieces, self.parts, strict=True):
            assert part.board.counts is not None
            counts[piece.options] += part.board.counts
        return counts

    def _report_prices(self) -> None:
        total = sum(part.board.priced[0] for part in self.parts)
        if total <= self._priced:
            return
        self._priced, caps = total, self.board.problem.caps
        price, bound = self._reduction.price.copy(), float(self._spent)
        cap = np.zeros(len(caps.most) if caps else 0)
        for piece, part in zip(self._pieces, self.parts, strict=True):
            (value, own), unit = part.board.priced, piece.problem.cost_step
            if own is None:
                continue
            if part.lp.rounds and part.lp.is_cover:  # Dominated options must not profit either.
                value, affordable_price = affordable(part.lp.cover, own.need)
                own = Prices(affordable_price)
            price[piece.needs] += own.need * unit
            cap[piece.caps] = 0 if own.cap is None else own.cap * unit
            bound += max(value, 0) * unit
        self.board.prove(bound, Prices(price, cap=cap if caps else None))


def _report(postsolve: "weakref.ref[Postsolve]") -> None:
    """A strong reference would close a cycle, which keeps a run's arrays alive long after it."""
    if alive := postsolve():
        alive.report_if_due()
