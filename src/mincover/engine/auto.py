"""`auto` and `exact`: a direct method if one applies, and then presolve and the portfolio of tasks."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from mincover.engine.first_run import compile_portfolio, while_compiling
from mincover.engine.heuristics.beam.task import can_sweep
from mincover.engine.heuristics.quick import quick_plan
from mincover.engine.presolve.parts import split, whole
from mincover.engine.presolve.postsolve import Postsolve
from mincover.engine.presolve.reductions import reduce, restricted
from mincover.engine.presolve.shapes import as_runs
from mincover.engine.proofs import small, staircase
from mincover.engine.scheduler import Scheduler
from mincover.lp.flow.circle import circular_flow
from mincover.lp.flow.network import flow
from mincover.lp.interface import is_circle, is_flow, is_straight
from mincover.model.arrays import Ints
from mincover.model.outcome import Outcome, Prices
from mincover.model.problem import Problem
from mincover.model.terms import lowest_terms
from mincover.runtime.board import Board
from mincover.runtime.clock import OutOfTime

SWEPT_OPTIONS, SWEPT_FEWER = 5000, 16  # Sweeps pass from part to part at no cost, so large inputs get few.
FIRST_PLAN_SECONDS = 2.5e-6  # For each option. With less time than this, a quick plan is made first.


def auto(board: Board, start: Ints | None = None, prices: Prices | None = None) -> None:
    """Improve the board's plan and bound until they meet or the time is up.

    `start` may fall short or break a cap. `prices` are those of a similar problem.
    """
    problem = as_runs(lowest_terms(board.problem))
    if not problem.demand.any():
        board.offer(np.zeros_like(problem.limit))
        return
    for applies, method in DIRECT:
        if applies(problem):
            method(board, problem, start)
        if board.done():
            return
    if board.clock.remaining() < FIRST_PLAN_SECONDS * len(problem.cost):
        board.offer(quick_plan(problem, start))
    reduction = reduce(problem, board.clock)
    rest = reduction.problem
    swept = len(rest.cost) > SWEPT_OPTIONS and can_sweep(rest)
    pieces = split(rest, board.clock, SWEPT_FEWER if swept else 1)
    Scheduler(Postsolve(board, reduction, pieces, start, prices)).run()


def _flow(method: Callable[..., Outcome], board: Board, problem: Problem, start: Ints | None) -> None:
    def keep(outcome: Outcome) -> None:
        board.prove(outcome.bound, outcome.prices)
        board.offer(outcome.counts)

    with suppress(OutOfTime):
        keep(method(problem, board.clock, on_progress=keep))
    compile_portfolio(board, problem)


def _has_staircases(problem: Problem) -> bool:
    return problem.levels is not None and problem.demand.max() == 1 and is_straight(problem)


def _staircase(board: Board, problem: Problem, start: Ints | None) -> None:
    """The sweep takes only needs with demand, and options that may be bought."""
    reduction = restricted(problem, problem.demand > 0, np.flatnonzero(problem.limit))
    postsolve = Postsolve(board, reduction, [whole(reduction.problem)], start)
    staircase.search(postsolve.parts[0].board, postsolve.parts[0].start)
    postsolve.report(final=True)
    compile_portfolio(board, problem)


# Each either ends in a proof within moments, or leaves its plan and bound to the portfolio.
DIRECT = (
    (small.is_small, small.search),
    (lambda _: True, while_compiling),
    (is_flow, partial(_flow, flow)),
    (is_circle, partial(_flow, circular_flow)),
    (_has_staircases, _staircase),
)
