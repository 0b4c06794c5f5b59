"""Prices first, then a beam for a plan, then exact sweeps of growing width until one proves the optimum."""

import numpy as np

from mincover.engine.priority.forest import lay_out
from mincover.engine.priority.passes import Sweeper
from mincover.engine.priority.prices import Relaxation, thrifty_options
from mincover.engine.priority.scale import Scale
from mincover.model.arrays import Ints
from mincover.model.outcome import Prices
from mincover.runtime.board import Board

FIRST_ROUNDS, MORE_ROUNDS, MOST_STAGES = 7, 3, 20  # Prices are of little use before the seventh round.
CLOSE = 0.996  # Prices that reach this part of a value above the LP's are good enough.
STALL = 0.0003  # So are those that a stage has raised by less than this part.
QUICK_BEAM, WIDE_BEAM = (0.15, 8), (0.5, 24)  # The width, in typical options' costs, and states for a need.
FIRST_WIDTH, WIDENING = 0.3, 1.5  # The work grows about as the cube of the width.
MOST_STATES = 2000  # For one need. Winnowing takes the square of it.
WORK, WORK_EACH = 200_000_000, 5_000  # For one pass, and more for each option: 3 s, and 0.1 ms.


def search(board: Board, start: Ints | None = None) -> None:
    """Improve the board's plan and bound until they meet, time is up, or the states become too many.

    The problem must be a feasible straight line or tree with levels, and every demand, supply and limit 1.
    """
    if start is not None:
        board.offer(start)
    if not len(board.problem.demand):
        board.offer(np.zeros(len(board.problem.cost), np.int64))
    if not board.done():
        _Search(board).run()


class _Search:
    def __init__(self, board: Board) -> None:
        self.board, self.layout = board, lay_out(board.problem)
        forest, paths = self.layout.forest, self.layout.paths
        cost = board.problem.cost[self.layout.option]
        thrifty = thrifty_options(forest, paths, cost)
        self.offer(thrifty[1:])
        self.scale = Scale.fitting(int(board.cost), board.problem.cost_step)
        self.cost = self.scale.costs(cost, int(board.cost))
        self.relaxation = Relaxation(forest, paths, self.cost, thrifty)
        self.price = np.zeros(len(forest.level), np.int64)

    def run(self) -> None:
        board, stop = self.board, self.board.clock.stop
        self.find_prices()
        if board.done():
            return
        forest, paths = self.layout.forest, self.layout.paths
        sweeper = Sweeper(forest, paths, self.cost, self.price, self.relaxation.best, self.scale.unit)
        typical = max(self.relaxation.typical_cost(), self.scale.unit)
        beams, width = [QUICK_BEAM, WIDE_BEAM], FIRST_WIDTH * typical
        while not board.done():
            if beams:
                part, most = beams.pop(0)
                self.offer(sweeper.beam(int(part * typical), most, stop))
            known = self.scale.inward(int(board.cost))
            found = sweeper.exact(
                int(min(width, known)), MOST_STATES, known, WORK + WORK_EACH * len(self.cost), stop
            )
            self.offer(found.plan)
            board.prove(self.scale.outward(found.bound))
            if (
                found.plan is not None
                or width >= known - sweeper.paid
                or found.work > WORK + WORK_EACH * len(self.cost)
            ):
                return
            width *= WIDENING

    def find_prices(self) -> None:
        for stage in range(MOST_STAGES):
            for _ in range(MORE_ROUNDS if stage else FIRST_ROUNDS):
                if self.board.done():
                    return
                self.relaxation.refine()
            before, price = int(self.price.sum()), self.relaxation.safe_prices()
            paid = int(price.sum())
            if paid >= before:
                self.price = price
                prices = price[self.layout.node] * (self.scale.grain / self.scale.unit)
                self.board.prove(float(prices.sum()), Prices(prices))
            if paid >= CLOSE * self.relaxation.ceiling() or 0 <= paid - before < STALL * paid:
                return

    def offer(self, options: Ints | None) -> None:
        if options is not None:
            counts = np.zeros(len(self.board.problem.cost), np.int64)
            counts[self.layout.option[options]] = 1
            self.board.offer(counts)
