"""Prices first, then a plan rounded from the LP, then tasks that improve plan and bound side by side."""

from copy import copy

import numpy as np

from mincover.engine.general.crew import Task, run_tasks
from mincover.engine.general.cutting import Cutting
from mincover.engine.general.pricing import ROUGH, Pricing, offer_rounded
from mincover.engine.general.proving import Proving
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.strips import strips_of, uncut
from mincover.engine.general.sums import pass_work
from mincover.engine.general.sweep.forest import largest_demands
from mincover.engine.general.sweep.task import Sweeps, can_sweep, sweep_task
from mincover.engine.general.windows.task import Windows
from mincover.model.arrays import Ints
from mincover.runtime.board import Board

FIRST_PLAN_ROUND = 2
ROUGH_ROUNDS = 24
PATIENCE = 0.5  # Seconds of work. After each such span, the searches settle for a rougher LP to start from.
SECOND_LP = 0.002  # Seconds for a pass. Below it, the LP with cut supplies is solved before sweeps start too.
SWEEP_GAIN = 0.002  # Sweeps that add less than this to the LP's bound are joined by the general tasks.


def search(board: Board, start: Ints | None = None) -> None:
    """Improve the board, whose problem has demand on every need and a need for every option."""
    problem, strips = board.problem, strips_of(board.problem)
    equal_supplies = problem.amount is None and bool(problem.supply.min() == problem.supply.max())
    relaxation = Relaxation(strips)
    pricing = Pricing(board, relaxation, tight=equal_supplies)
    start = None if start is None else start[strips.option]
    sweeps = _start_sweeps(board, relaxation, start) if can_sweep(problem) else None
    if not board.done() and (not sweeps or pass_work(strips) < SECOND_LP):
        _solve_roughly(pricing, start)
        offer_rounded(board, relaxation)
    if board.done():
        return
    general: list[Task] = [Windows(board, relaxation, weighting=equal_supplies)]
    general += [] if equal_supplies else [Cutting(board, relaxation)]
    if sweeps:
        pricing.enough, pricing.first_share = ROUGH, 0.1
        for task in general:
            task.wanted = lambda: sweeps.tilts > 0 and sweeps.bound < relaxation.bound * (1 + SWEEP_GAIN)
    proving = Proving(board, relaxation, tight=equal_supplies)
    proving.wanted = lambda: not pricing.simplex_due
    tasks = [sweeps, pricing, *general, proving]
    run_tasks(board, [task for task in tasks if task])


def _start_sweeps(board: Board, relaxation: Relaxation, start: Ints | None) -> Sweeps | None:
    """Sweeps count each supply in full, so they start from the LP that does too, as does `relaxation`."""
    problem, tasks = board.problem, []
    whole = Relaxation(uncut(relaxation.strips, np.minimum(problem.supply, largest_demands(problem))))
    _solve_roughly(Pricing(board, whole, tight=False), start)
    if board.done():
        return None

    def round_and_resume() -> None:
        offer_rounded(board, whole)
        relaxation.resume(whole.counts.copy(), whole.price)

    board.together(round_and_resume, lambda: tasks.append(sweep_task(board, whole)))
    return tasks[0]


def _solve_roughly(pricing: Pricing, start: Ints | None) -> None:
    """Bring the LP near its value, and make a first plan meanwhile."""
    board, relaxation = pricing.board, pricing.relaxation
    first = sum(pricing.improve() for _ in range(FIRST_PLAN_ROUND))
    early = copy(relaxation)
    early.counts = relaxation.counts.copy()

    def first_plan() -> None:
        if not board.done() and (board.counts is None or start is not None):
            offer_rounded(board, early, start)

    def go_on() -> None:
        work = first
        for _ in range(ROUGH_ROUNDS):
            if board.done() or relaxation.error() < ROUGH * (1 + work / PATIENCE):
                return
            work += pricing.improve()

    board.together(first_plan, go_on)
