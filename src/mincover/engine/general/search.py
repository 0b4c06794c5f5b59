"""Prices first, then a plan rounded from the LP, then tasks that improve plan and bound side by side."""

import numpy as np

from mincover.engine.general.crew import Task, run_tasks
from mincover.engine.general.proving import Proving
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.strips import narrowed, strips_of
from mincover.engine.general.sweep.tasks import sweep_tasks
from mincover.engine.general.windows.task import Windows
from mincover.engine.greedy import completed, drop_spare
from mincover.model.arrays import Ints
from mincover.model.outcome import Prices
from mincover.runtime.board import Board

FIRST_PLAN_ROUND = 3
ROUGH = 0.004  # The LP's error at which the searches start.
FINE = 2e-5  # And at which its prices are left alone.
MOST_ROUGH_ROUNDS = 40
ROUNDING = 0.4  # A fraction of at least 1 - this is rounded up.


def search(board: Board, start: Ints | None = None) -> None:
    """Improve the board, whose problem has demand on every need and a need for every option."""
    relaxation = Relaxation(strips_of(board.problem))
    pricing = Pricing(board, relaxation)
    while not board.done() and relaxation.rounds < MOST_ROUGH_ROUNDS:
        pricing.step(0)
        if relaxation.rounds == FIRST_PLAN_ROUND:
            _offer_rounded(board, relaxation, None if start is None else start[relaxation.strips.option])
        if relaxation.rounds >= FIRST_PLAN_ROUND and relaxation.error() < ROUGH:
            break
    _offer_rounded(board, relaxation, None)
    if board.done():
        return
    sweeps, windows = sweep_tasks(board, relaxation), Windows(board, relaxation)
    if sweeps:
        pricing.enough = ROUGH / 2
    run_tasks(board, [*(sweeps or [windows]), pricing, Proving(board, relaxation)])


class Pricing(Task):
    """Goes on with the LP, whose prices rule options out and make the certificate."""

    enough = FINE

    def __init__(self, board: Board, relaxation: Relaxation) -> None:
        self.board, self.relaxation = board, relaxation

    def step(self, worker: int) -> float:
        relaxation = self.relaxation
        work, price = relaxation.improve(self.board.clock.stop), np.empty(len(relaxation.price))
        price[relaxation.strips.need] = relaxation.price
        self.board.prove(relaxation.bound, Prices(price))
        self.share = 0 if relaxation.error() < self.enough else 0.5 / (1 + relaxation.rounds / 50)
        return work


def _offer_rounded(board: Board, relaxation: Relaxation, start: Ints | None) -> None:
    """Round the LP, or take `start`; complete that with the LP's options if they do, else with all."""
    strips, stop = relaxation.strips, board.clock.stop
    weight, losses = relaxation.price + relaxation.scale / 2 + 1e-9, relaxation.losses()
    counts = np.floor(relaxation.counts + ROUNDING).astype(np.int64) if start is None else start.copy()
    options = np.flatnonzero((relaxation.counts > 0) | (counts > 0) | (losses < 0.02))
    likely = narrowed(strips, np.ones(len(weight), np.bool_), options)
    counts[options], lack = completed(likely, counts[options], weight, stop)
    if lack.max() > 0:
        counts, lack = completed(strips, counts, weight, stop)
    used = np.flatnonzero(counts)
    drop_spare(strips, used[np.argsort((relaxation.counts - counts)[used], kind="stable")], counts, lack)
    plan = np.empty_like(counts)
    plan[strips.option] = counts
    board.offer(plan)
