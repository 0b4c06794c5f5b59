"""Prices first, then a beam for a plan, then exact sweeps of growing width until one proves the optimum."""

import numpy as np

from mincover.engine.priority.forest import lay_out
from mincover.engine.priority.passes import Sweeper
from mincover.engine.priority.prices import Relaxation, thrifty_options
from mincover.engine.priority.scale import Scale
from mincover.engine.priority.sums import plain_plan
from mincover.model.arrays import Ints
from mincover.model.outcome import Prices
from mincover.runtime.board import Board

FIRST_ROUNDS, MORE_ROUNDS, MOST_STAGES = 6, 2, 25  # Prices are of little use before the sixth round.
CLOSE = 0.996  # Prices that reach this part of a value above the LP's are good enough.
STALL, STALLED_STAGES = 0.0002, 3  # So are those that have risen by less than this part in so many stages.
EARLY_PLAN = 100_000  # With more options than this, a beam does not wait for the final prices.
QUICK_BEAM, WIDE_BEAM = (0.2, 8), (0.5, 24)  # The width, in typical options' costs, and states for a need.
FIRST_WIDTH, WIDENING = 0.3, 1.5  # The work grows about as the cube of the width.
MOST_STATES = 4000  # For one need. Winnowing takes the square of it.
WORK, WORK_EACH = 100_000_000, 1_000  # For all exact passes, and more for each option: about 2 s, and 20 us.


def search(board: Board, start: Ints | None = None) -> None:
    """Improve the board's plan and bound until they meet, time is up, or the states become too many.

    The problem must be a feasible straight line or tree with levels, and every demand, supply and limit 1.
    """
    if start is not None:
        board.offer(start)
    if not len(board.problem.demand):
        board.offer(np.zeros(len(board.problem.cost), np.int64))
    if not board.done():
        run = _Search(board)
        run.find_prices()
        if not board.done():
            run.close_gap()


class _Search:
    def __init__(self, board: Board) -> None:
        self.board, self.layout = board, lay_out(board.problem)
        forest, paths = self.layout.forest, self.layout.paths
        cost = board.problem.cost[self.layout.option]
        thrifty = thrifty_options(forest, paths, cost)
        self._offer(plain_plan(forest, paths, thrifty))
        self.scale = Scale.fitting(int(board.cost), board.problem.cost_step)
        self.cost = self.scale.costs(cost, int(board.cost))
        self.relaxation = Relaxation(forest, paths, self.cost, thrifty)
        self.price = np.zeros(len(forest.level), np.int64)

    def find_prices(self) -> None:
        """Refine the prices, in stages that each end in a bound, until they are close to the LP's."""
        board, relaxation, bounds = self.board, self.relaxation, [0] * STALLED_STAGES
        for stage in range(MOST_STAGES):
            if stage == 1 and len(self.cost) > EARLY_PLAN:
                self._beam(self._sweeper(), *QUICK_BEAM)
            for _ in range(MORE_ROUNDS if stage else FIRST_ROUNDS):
                if board.done():
                    return
                relaxation.refine()
            price = relaxation.safe_prices()
            if price.sum() >= bounds[-1]:
                self.price, prices = price, price[self.layout.node] * (self.scale.grain / self.scale.unit)
                board.prove(float(prices.sum()), Prices(prices))
            paid = int(self.price.sum())
            if paid >= CLOSE * relaxation.ceiling() or paid - bounds[-STALLED_STAGES] < STALL * paid:
                return
            bounds.append(paid)

    def close_gap(self) -> None:
        """Sweep again and again, each time wider where ghosts won."""
        board, sweeper, beams = self.board, self._sweeper(), [QUICK_BEAM, WIDE_BEAM]
        width = np.full(len(self.price), FIRST_WIDTH * self._typical_cost())
        work, bound = WORK + WORK_EACH * len(self.cost), 0
        while work > 0 and not board.done():
            if beams:
                self._beam(sweeper, *beams.pop(0))
            known = self.scale.inward(int(board.cost))
            gap = max(known - sweeper.paid, 1)
            found = sweeper.exact(
                np.minimum(width, gap).astype(np.int64), MOST_STATES, known, work, board.clock.stop
            )
            self._offer(found.plan)
            board.prove(self.scale.outward(found.bound))
            if found.plan is not None or found.bound > known - self.scale.unit or width.min() >= gap:
                return
            stuck = found.bound <= bound or not found.narrow.any()
            width[found.narrow | (stuck & (width == width.min()))] *= WIDENING
            work, bound = work - found.work - len(self.cost), found.bound
        if beams and not board.done():
            self._beam(sweeper, *WIDE_BEAM)

    def _sweeper(self) -> Sweeper:
        forest, paths = self.layout.forest, self.layout.paths
        return Sweeper(forest, paths, self.cost, self.price, self.relaxation.best, self.scale.unit)

    def _typical_cost(self) -> float:
        return max(self.relaxation.typical_cost(), float(self.scale.unit))

    def _beam(self, sweeper: Sweeper, width: float, most: int) -> None:
        self._offer(sweeper.beam(int(width * self._typical_cost()), most, self.board.clock.stop))

    def _offer(self, options: Ints | None) -> None:
        if options is not None:
            counts = np.zeros(len(self.board.problem.cost), np.int64)
            counts[self.layout.option[options]] = 1
            self.board.offer(counts)
