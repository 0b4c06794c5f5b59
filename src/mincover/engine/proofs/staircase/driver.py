"""Prices first, then a beam for a plan, then exact sweeps of growing width until one proves the optimum."""

import numpy as np

from mincover.engine.proofs.staircase.passes import Sweeper
from mincover.engine.proofs.staircase.scale import Scale
from mincover.lp.paths.forest import lay_out
from mincover.lp.paths.sifting import Relaxation, cheapest_per_need
from mincover.lp.paths.sums import greedy_plan
from mincover.model.arrays import Ints
from mincover.model.outcome import Prices
from mincover.runtime.board import Board

FIRST_ROUNDS, MORE_ROUNDS, MOST_STAGES = 7, 2, 25  # Prices are of little use before the seventh round.
CLOSE = 0.99  # Prices that reach this part of a value above the LP's are good enough.
NEAR, SLOW = 0.985, 0.0005  # So are those that reach this part, if a stage has added less than that.
STALL, STALLED_STAGES = 0.0002, 3  # The search also ends when so many stages add less than this part.
EARLY_PLAN = 300_000  # With more options than this, a beam does not wait for the final prices.
# A beam's width, in typical options' costs, and its states for each need.
QUICK_BEAM, EARLY_BEAM, WIDE_BEAM = (0.2, 8), (0.35, 16), (0.3, 12)
LARGEST_PART = 0.02  # A typical cost is at most this part of the bound: few options leave a small gap.
FIRST_WIDTH, WIDENING = 0.45, 1.5  # The work grows about as the cube of the width.
FIRST_STATES, MOST_STATES = 3000, 20_000  # For one need. Pruning takes the square of it.
WORK, WORK_EACH = 100_000_000, 1_000  # For all exact passes, and more for each option: about 2 s, and 20 us.
WORK_FOR_ENTRY = 10  # The larger the matrix, the less there is to gain from a general search.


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
        cheapest = cheapest_per_need(forest, paths, cost)
        self._offer(greedy_plan(forest, paths, cheapest))
        self.scale = Scale.fitting(int(board.cost), board.problem.cost_step)
        self.cost = self.scale.costs(cost, int(board.cost))
        self.relaxation = Relaxation(forest, paths, self.cost, cheapest)
        self.price = np.zeros(len(forest.level), np.int64)

    def find_prices(self) -> None:
        """Bring the prices close to the LP's. A large problem gets a good plan on the way."""
        self._refine(FIRST_ROUNDS)
        if len(self.cost) <= EARLY_PLAN or self.board.done():
            self._converge()
            return
        sweeper, typical = self._sweeper(), self._typical_cost()
        self.board.together(lambda: self._beam(sweeper, EARLY_BEAM, typical), self._converge)

    def _converge(self) -> None:
        bounds = [0] * STALLED_STAGES
        while len(bounds) < MOST_STAGES and not self.board.done():
            paid, upper = int(self.price.sum()), self.relaxation.upper_bound()
            settled = paid >= NEAR * upper and paid - bounds[-1] < SLOW * paid
            if paid >= CLOSE * upper or settled or paid - bounds[-STALLED_STAGES] < STALL * paid:
                return
            bounds.append(paid)
            self._refine(MORE_ROUNDS)

    def _refine(self, rounds: int) -> None:
        """Refine the relaxation, and hand on its prices if they are the best so far."""
        for _ in range(rounds):
            if self.board.done():
                return
            self.relaxation.refine()
        price = self.relaxation.feasible_prices()
        if price.sum() >= self.price.sum():
            self.price, prices = price, price[self.layout.node] * (self.scale.grain / self.scale.unit)
            self.board.prove(float(prices.sum()), Prices(prices.astype(float)))

    def close_gap(self) -> None:
        """Repeat passes, wider where relaxed states won; everywhere, if that did not halve the gap."""
        board, sweeper, typical = self.board, self._sweeper(), self._typical_cost()
        beams, width = [QUICK_BEAM, WIDE_BEAM], np.full(len(self.price), FIRST_WIDTH * typical)
        work, most, bound = WORK + WORK_EACH * len(self.cost), FIRST_STATES, 0
        while work > 0 and not board.done():
            if beams:
                self._beam(sweeper, beams.pop(0), typical)
            known = self.scale.inward(int(board.cost))
            gap = max(known - sweeper.paid, 1)
            useful = np.minimum(width, gap).astype(np.int64)
            found = sweeper.exact(useful, most, known, work, board.clock.stop)
            self._offer(found.plan)
            board.prove(self.scale.outward(found.bound))
            if found.plan is not None or found.bound > known - self.scale.unit:
                return
            if width.min() >= gap and most == MOST_STATES:
                break
            if not bound:  # Only a problem that needs a second pass pays for counting its entries.
                work += WORK_FOR_ENTRY * board.problem.shape.size()
            most = MOST_STATES if found.overflowed or width.min() >= gap else most
            stuck = 2 * (known - found.bound) > known - bound or not found.narrow.any()
            width[(found.narrow & (width < gap)) | (stuck & (width == width.min()))] *= WIDENING
            work, bound = work - found.work - len(self.cost), found.bound
        if beams and not board.done():
            self._beam(sweeper, WIDE_BEAM, typical)

    def _sweeper(self) -> Sweeper:
        forest, paths = self.layout.forest, self.layout.paths
        return Sweeper(forest, paths, self.cost, self.price, self.relaxation.best, self.scale.unit)

    def _typical_cost(self) -> float:
        typical = min(self.relaxation.typical_cost(), LARGEST_PART * float(self.price.sum()))
        return max(typical, float(self.scale.unit))

    def _beam(self, sweeper: Sweeper, size: tuple[float, int], typical: float) -> None:
        gap = self.scale.inward(int(self.board.cost)) - sweeper.paid
        self._offer(sweeper.beam(min(int(size[0] * typical), gap), size[1], self.board.clock.stop))

    def _offer(self, options: Ints | None) -> None:
        if options is not None:
            counts = np.zeros(len(self.board.problem.cost), np.int64)
            counts[self.layout.option[options]] = 1
            self.board.offer(counts)
