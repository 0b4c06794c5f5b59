"""`auto` and `exact`: hand the problem to the search that fits its structure."""

from mincover.lp.mip import branch_and_cut
from mincover.model.arrays import Ints
from mincover.model.terms import lowest_terms
from mincover.runtime.board import Board


def auto(board: Board, start: Ints | None = None) -> None:
    """Improve the board's plan and bound until they meet or the time is up."""
    answer = branch_and_cut(
        lowest_terms(board.problem), board.clock, on_plan=board.offer, on_bound=board.prove
    )
    if answer.counts is not None:
        board.offer(answer.counts)
    board.prove(answer.bound)
