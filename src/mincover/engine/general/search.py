"""Prices first, then a plan rounded from the LP, then tasks that improve plan and bound side by side."""

import numpy as np

from mincover.engine.general.crew import Task, run_tasks
from mincover.engine.general.cutting import Cutting
from mincover.engine.general.pricing import ROUGH, Pricing, offer_rounded
from mincover.engine.general.proving import Proving
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.strips import strips_of, uncut
from mincover.engine.general.sweep.forest import largest_demands
from mincover.engine.general.sweep.tasks import can_sweep, sweep_tasks
from mincover.engine.general.windows.task import Windows
from mincover.model.arrays import Ints
from mincover.runtime.board import Board

FIRST_PLAN_ROUND = 2
ROUGH_ROUNDS = 24
PATIENCE = 0.5  # Seconds of work. After each such span, the searches settle for a rougher LP to start from.
SWEEP_GAIN = 0.002  # Sweeps that add less than this to the LP's bound are joined by the general tasks.


def search(board: Board, start: Ints | None = None) -> None:
    """Improve the board, whose problem has demand on every need and a need for every option."""
    problem, strips, sweeps = board.problem, strips_of(board.problem), None
    equal_supplies = problem.amount is None and bool(problem.supply.min() == problem.supply.max())
    relaxation = Relaxation(strips)
    pricing = Pricing(board, relaxation, tight=equal_supplies)
    if can_sweep(problem):  # Sweeps count each supply in full, so they start from the LP that does too.
        whole = Relaxation(uncut(strips, np.minimum(problem.supply, largest_demands(problem))))
        _start(Pricing(board, whole, tight=False), start)
        relaxation.resume(whole.counts.copy(), whole.price)
        sweeps = None if board.done() else sweep_tasks(board, whole)
    if not sweeps:
        _start(pricing, start)
    if board.done():
        return
    general: list[Task] = [Windows(board, relaxation, weighting=equal_supplies)]
    general += [] if equal_supplies else [Cutting(board, relaxation)]
    if sweeps:
        tilts, pricing.enough, pricing.first_share = sweeps[0], ROUGH, 0.1
        for task in general:
            task.wanted = lambda: tilts.steps > 0 and tilts.bound < relaxation.bound * (1 + SWEEP_GAIN)
    run_tasks(board, [*(sweeps or ()), pricing, *general, Proving(board, relaxation, tight=equal_supplies)])


def _start(pricing: Pricing, start: Ints | None) -> None:
    """Solve the LP roughly, with a first plan on the way and another at the end."""
    board, relaxation, work = pricing.board, pricing.relaxation, 0.0
    for done in range(1, ROUGH_ROUNDS):
        work += pricing.improve()
        if board.done():
            return
        if done == FIRST_PLAN_ROUND:
            offer_rounded(board, relaxation, None if start is None else start[relaxation.strips.option])
        if done >= FIRST_PLAN_ROUND and relaxation.error() < ROUGH * (1 + work / PATIENCE):
            break
    offer_rounded(board, relaxation)
