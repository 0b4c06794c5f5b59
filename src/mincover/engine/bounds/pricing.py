"""The task that solves the LP. Its prices steer the searches, rule options out and make the certificate."""

from mincover.engine.task import Task
from mincover.lp.interface import ROUGH

FADING = 50  # Rounds after which a first-order method has half of its first share.
FIRST_SHARE, SIMPLEX_SHARE = 0.5, 4.0


class Pricing(Task):
    def demand(self) -> float:
        lp, board = self.lp, self.board
        if lp.solved:
            return 0.0
        if not lp.rough or board.closed or lp.exact:
            return SIMPLEX_SHARE
        solution = lp.solution
        if solution.error < ROUGH and board.bound * (1 - solution.error) > solution.bound + 1:
            return FIRST_SHARE / 10 if lp.is_cover else 0.0  # The LP's value is passed.
        return FIRST_SHARE / (1 + (lp.rounds / FADING) ** 2)

    def step(self, worker: int) -> float:
        work = self.lp.improve(self.part.plan)
        if (solution := self.lp.solution).bound >= 0:
            self.board.prove(solution.bound, solution.prices())
        return work
