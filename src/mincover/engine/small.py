"""A small problem goes to HiGHS first, which spares it the kernels."""

from contextlib import suppress

import scipy.sparse  # noqa: F401  (loaded here, while the clock stands still)

from mincover.engine.branching import branch_exactly
from mincover.lp.mip import branch_and_cut
from mincover.lp.relaxation import Relaxation
from mincover.model.errors import InputError
from mincover.runtime.board import Board
from mincover.runtime.clock import OutOfTime

CHECKS = 100  # A few tenths of a second; a problem that needs more is left to the searches.


def search(board: Board) -> None:
    """Price the needs, for the certificate, and try for the proof."""
    with suppress(InputError, OutOfTime):  # Without an accurate LP there are no prices, and nothing worse.
        solution = Relaxation(board.problem, board.clock).solve()
        board.prove(solution.bound, solution.prices)
    if board.done():
        return
    answer = branch_and_cut(
        board.problem, board.clock, checks=CHECKS, start=board.counts, seed=board.seed, on_plan=board.offer
    )
    if answer.counts is not None:
        board.prove(answer.bound)
    if answer.finished:
        best = board.problem.limit if board.counts is None else board.counts
        board.offer(best)
        branch_exactly(board.problem, board.clock, best, board.offer, board.prove)
