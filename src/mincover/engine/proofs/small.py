"""A small problem goes to HiGHS first, which spares it the kernels."""

import numpy as np

from mincover.engine.proofs.enumeration import is_enumerable
from mincover.engine.proofs.exact import branch_exactly
from mincover.lp.mip import branch_and_cut
from mincover.lp.simplex import Simplex
from mincover.model.arrays import Ints
from mincover.model.line import Line
from mincover.model.problem import Problem
from mincover.runtime.board import Board

SMALL = 1500  # Up to this many entries HiGHS answers sooner than a kernel loads, let alone compiles.
SHIFTS_FACTOR = 14  # Times as many for equal supplies with overnight shifts, whose LP is nearly whole.
CHECKS = 100  # A few tenths of a second; a problem that needs more is left to the portfolio.


def is_small(problem: Problem) -> bool:
    shape = problem.shape
    shifts = isinstance(shape, Line) and not shape.straight and (problem.supply == 1).all()
    most = SMALL * (SHIFTS_FACTOR if shifts else 1)
    return max(len(problem.cost), len(problem.demand)) <= most and shape.size() <= most


def search(board: Board, problem: Problem, start: Ints | None) -> None:
    """Price the needs, for the certificate, and try for the proof. `problem` is in lowest terms."""
    matrix = problem.matrix().astype(float)
    simplex = Simplex(problem, np.arange(len(problem.cost)), lambda price: price @ matrix, board.clock)
    while not simplex.ended and not board.done():
        simplex.improve()
    board.prove(simplex.solution.bound, simplex.solution.prices())
    if board.done():
        return
    if is_enumerable(problem, problem.limit):
        branch_exactly(problem, board.clock, board.counts, board.offer, board.prove)
        return
    start = None if board.counts is None else np.minimum(board.counts, problem.limit)
    answer = branch_and_cut(
        problem,
        board.clock,
        checks=CHECKS,
        start=start,
        seed=board.seed,
        threads=board.threads,
        on_plan=board.offer,
    )
    if answer.counts is not None or problem.caps:
        board.prove(answer.bound)
    if answer.finished and not board.done():
        branch_exactly(problem, board.clock, board.counts, board.offer, board.prove)
