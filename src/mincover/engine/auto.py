"""`auto` and `exact`: hand the problem to the search that fits its structure."""

from contextlib import suppress

import numpy as np

from mincover.engine.fallback import quick_plan
from mincover.engine.presolve import essentials
from mincover.model.arrays import Array, Ints
from mincover.model.line import Line
from mincover.model.outcome import Outcome
from mincover.model.problem import Problem
from mincover.model.terms import lowest_terms
from mincover.model.tree import Tree
from mincover.paper import obstacles
from mincover.runtime.board import Board
from mincover.runtime.clock import OutOfTime
from mincover.runtime.setup import load

SMALL = 1500  # Up to this many entries HiGHS answers sooner than a kernel loads, let alone compiles.
SHIFTS_FACTOR = 14  # Times as many for equal supplies with overnight shifts, whose LP is nearly whole.
FIRST_PLAN_SECONDS = 2.5e-6  # For each option. With less time than this, a quick plan is made first.
WRITTEN_OUT = 20_000_000  # Entries. A line or tree with more is never handed to the search for sets.


def auto(board: Board, start: Ints | None = None) -> None:
    """Improve the board's plan and bound until they meet or the time is up. `start` may fall short."""
    problem = lowest_terms(board.problem)
    if not problem.demand.any():
        board.offer(np.zeros_like(problem.limit))
        return
    if _is_small(problem):
        load("engine.small:search")(_part(board, problem, *essentials(problem))[0])
    if board.done():
        return
    if not obstacles.flow(problem):
        _flow(board, problem)
    elif problem.demand.max() == 1:
        _cover_once(*_part(board, problem, problem.demand > 0, np.flatnonzero(problem.limit), start))
    else:
        if board.clock.remaining() < FIRST_PLAN_SECONDS * len(problem.cost):
            board.offer(quick_plan(problem, start))
        _general(board, problem, start)


def _is_small(problem: Problem) -> bool:
    shape = problem.shape
    shifts = isinstance(shape, Line) and not shape.straight and (problem.supply == 1).all()
    most = SMALL * (SHIFTS_FACTOR if shifts else 1)
    return len(problem.cost) <= most and shape.size() <= most


def _part(
    board: Board, problem: Problem, needs: Array, options: Ints, start: Ints | None = None
) -> tuple[Board, Ints | None]:
    start = None if start is None else np.minimum(start, problem.limit)[options]
    return board.part(problem, needs, options), start


def _flow(board: Board, problem: Problem) -> None:
    def keep(outcome: Outcome) -> None:
        board.prove(outcome.bound, outcome.prices)
        board.offer(outcome.counts)

    with suppress(OutOfTime):
        keep(load("lp.flow.network:flow")(problem, board.clock, on_progress=keep))


def _cover_once(board: Board, start: Ints | None) -> None:
    shape = board.problem.shape
    if board.problem.levels and isinstance(shape, Line | Tree) and shape.straight:
        load("engine.proofs.staircase:search")(board, start)
    if board.done():
        return
    if isinstance(shape, Line | Tree) and shape.size() > WRITTEN_OUT:
        _general(board, board.problem, start)
    else:
        load("engine.sets:search")(board, start)


def _general(board: Board, problem: Problem, start: Ints | None) -> None:
    load("engine.general.search:search")(*_part(board, problem, *essentials(problem), start))
