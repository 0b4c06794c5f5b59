"""Jobs that each choose afresh among the options of one stretch of the forest."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from mincover.engine.bounds.totals.forest import Forest, lots_bought
from mincover.engine.bounds.totals.multipliers import Multipliers, cell_count
from mincover.engine.bounds.totals.route import route_of
from mincover.engine.heuristics.beam.replan import Replanner
from mincover.engine.heuristics.plan import SharedPlan
from mincover.engine.part import Part
from mincover.engine.pipeline import Job
from mincover.lp.matrix import RunMatrix
from mincover.lp.products import supply_to
from mincover.lp.solution import Solution
from mincover.model.arrays import Array, Ints, ranges
from mincover.runtime.chance import log_uniform

STRETCH = (400, 1200)  # Options that one beam search chooses among.
OVERLAPS = (6, 20)  # But this many times the options over one need, or long ones could never change.
LONGEST_STRETCH = 3000
RANKING_CELLS = (10, 100)  # In a typical supply, in the table that ranks states: coarse does nearly as well.
FIRST_CELLS, COARSE_ROUNDS = (8, 25), 5  # While the plan is poor, more searches gain more than better ones.
MOST_RANKS = 6_000_000  # Cells in that table, for each thread.
FIRST_RIVAL, CYCLE = 20, 44  # In rounds.
RIVAL_ROUNDS, CROSS_ROUNDS = 24, 3
CROSS_WIDTH = 2000  # Two plans hold so few options that this is nearly every mix of them.
FIRST_WIDTH = 14  # Of the beam; it grows with every round over the options.
WIDEST = 4000
DOUBT = 0.1  # An option that loses this share of its cost at the LP's prices is tried in 1 of e searches.
BOLDNESS = (0.45, 1.1)  # Each search raises those chances to a power in this range.
FIRST_BOLDNESS = 1.5
NOISE = (0.002, 0.03)  # On the cost of a start, as a share of each lot's cost.
MEMORY = 0.8  # The chance of trying a large option that a plan has once held.
FINE_SHARE = 0.4  # Of the searches leave the large options as they are, and so have more room for the rest.
LARGE = (0.5, 10)  # Times a typical cost.


class Stretches:
    """Goes round the options, in the forest's order, from several starting points in turn.

    A polished plan seldom gives up a large option, even a bad one. So in each cycle a rival is polished
    from scratch, and the plan then takes from it whatever is better.
    """

    def __init__(
        self, part: Part, matrix: RunMatrix, solution: Solution, multipliers: Multipliers, starts: int
    ) -> None:
        """Options of two pieces are left as the plan has them."""
        self.part, self.board, self.matrix, self.forest = part, part.board, matrix, multipliers.forest
        board, forest = self.board, self.forest
        first = np.flatnonzero(np.diff(forest.option, prepend=-1))
        straight = forest.twin[first] == first
        self._first, self._sizes = first[straight], np.diff(first, append=len(forest.option))[straight]
        self._slot = forest.option[self._first].astype(np.int64)
        self._fraction = solution.counts[self._slot]
        loss = (solution.cost - solution.earned)[self._slot] / (solution.cost[self._slot] + 1e-9)
        self._chance = np.where(self._fraction > 0, 1, np.exp(-np.maximum(loss, 0) / DOUBT) / 2)
        self._expected = self._chance.cumsum()
        overlap = (self._chance * part.sizes[self._slot]).sum() / len(matrix.demand)
        self._stretch = np.clip(np.multiply(OVERLAPS, overlap), STRETCH, LONGEST_STRETCH)
        self._cursors = [start / starts for start in range(starts)]
        self.rounds, self._typical_supply = 0.0, typical_supply(forest, solution)
        self._cost, self._weighty_cost = multipliers.cost, multipliers.weighty_cost
        self._random = np.random.default_rng(board.seed)
        self._replanners = [
            Replanner(forest.penalty, multipliers.unit, board.clock.stop) for _ in range(board.threads)
        ]
        self._rivals: dict[float, SharedPlan] = {}

    @cached_property
    def plan(self) -> SharedPlan:
        """Made on first use, since the board may get a better rounding while this is being built."""
        assert self.part.plan is not None
        self._start = self.part.plan
        return SharedPlan(self.part, self.matrix, self._start, self.part.shortfall)

    def favour(self, lots: Ints) -> None:
        """Try the options of these lots more often."""
        options = self._options_of(lots[self.forest.twin[lots] == lots])
        self._chance[options] += (0.8 - self._chance[options]).clip(0) / 2
        self._expected = self._chance.cumsum()

    def next_job(self, multipliers: Multipliers) -> Job:
        if self.board.cost < self.plan.best and self.board.counts is not None:
            self.plan.adopt(self.board.counts)
        random, options = self._random, self._next_stretch()
        cycle, phase = divmod(self.rounds + CYCLE - FIRST_RIVAL, CYCLE)
        if cycle and RIVAL_ROUNDS <= phase < RIVAL_ROUNDS + CROSS_ROUNDS:
            offered = self._rival_of(cycle).counts[self._slot[options]] > 0
            return self._job(self.plan, multipliers, options, offered, CROSS_WIDTH)
        plan = self._rival_of(cycle) if cycle and phase < RIVAL_ROUNDS else self.plan
        boldness = random.uniform(*BOLDNESS) if self.rounds > 1.5 else FIRST_BOLDNESS
        if self.rounds > 3 and random.random() < FINE_SHARE:
            largest = multipliers.typical_cost * log_uniform(random, *LARGE)
            options = options[multipliers.cost[self._first[options]] <= largest]
        tried = random.random(len(options)) < self._chance[options] ** boldness
        width = int(min(FIRST_WIDTH * (1 + self.rounds) ** 0.6 * log_uniform(random, 1 / 3, 3), WIDEST))
        return self._job(plan, multipliers, options, tried, width)

    def _rival_of(self, cycle: float) -> SharedPlan:
        if cycle not in self._rivals:
            self._rivals = {cycle: SharedPlan(self.part, self.matrix, self._start, self.part.shortfall)}
        return self._rivals[cycle]

    def _next_stretch(self) -> Ints:
        """After the first round, stretches overlap by a third, so that every seam soon lies inside one."""
        expected, random = self._expected, self._random
        share = random.uniform(*self._stretch) / expected[-1]
        self.rounds += min(share, 1)
        if share >= 1:
            return np.arange(len(expected))
        cursor = self._cursors.pop(0)
        onward = cursor + share * (2 / 3 if self.rounds > 1 else 0.95)
        self._cursors.append(onward if cursor + share < 1 else -share * random.random() / 2)
        low, high = np.searchsorted(expected, np.array([cursor, cursor + share]) * expected[-1], "right")
        return np.arange(low, high)

    def _job(
        self, plan: SharedPlan, multipliers: Multipliers, options: Ints, tried: Array, width: int
    ) -> Job:
        """Return the search among the options that are tried and those that the plan holds now."""
        counts, lack = plan.snapshot(self._slot[options])
        options, counts = options[tried | (counts > 0)], counts[tried | (counts > 0)]
        if not len(options):
            return Job(1e-4, lambda worker: lambda: None)
        forest, random = self.forest, np.random.default_rng(self._random.integers(2**62))
        lots, held = self._likely_lots(options, counts)
        charges = plan.charges(forest.option[lots]) * forest.copies[lots]
        cost = forest.cost[lots] + charges.astype(np.int64)
        fineness = log_uniform(random, *(FIRST_CELLS if self.rounds < COARSE_ROUNDS else RANKING_CELLS))
        grain = max(int(self._typical_supply / fineness), multipliers.grain)

        def run(worker: int) -> Callable[[], None]:
            supply_to(self.matrix, self._slot[options[counts > 0]], -counts[counts > 0], lack)
            route = route_of(forest, lots, np.maximum(lack[forest.need], 0), multipliers.price)
            coarse = max(grain, len(route.kind) * cell_count(multipliers.peak, 1) // MOST_RANKS + 1)
            steps, cells = (
                multipliers.steps(route, lots, coarse, cost.astype(float)),
                cell_count(multipliers.peak, coarse),
            )
            noise = random.normal(0, log_uniform(random, *NOISE), len(lots)) * multipliers.weight(lots)
            steps.cost[route.start] += np.clip(noise / multipliers.unit, -(2**18), 2**18).astype(np.int32)
            replanner = self._replanners[worker]
            change = replanner.replan(route, steps, cells, cost, held, width, random) * 1 - held
            return lambda: self._commit(plan, lots[change != 0], change[change != 0])

        per_lot = 1.2e-9 * (cell_count(multipliers.peak, grain) + 300) + 2.5e-8 * width
        return Job(5e-4 + 1e-8 * len(lack) + per_lot * len(lots), run)

    def _likely_lots(self, options: Ints, counts: Ints) -> tuple[Ints, Array]:
        """Return the lots of these options that are not far too large, and a mask of those that are held."""
        forest, first, sizes = self.forest, self._first[options], self._sizes[options]
        lots, held = ranges(first, sizes), lots_bought(forest, first, sizes, counts)
        likely = held | (forest.copies[lots] <= np.repeat(1 + counts + 2 * self._fraction[options], sizes))
        return lots[likely], held[likely]

    def _commit(self, plan: SharedPlan, lots: Ints, change: Ints) -> None:
        """Hand in separately the changes that share no need, so that one clash does not undo them all."""
        if not len(lots):
            plan.change(lots, change)  # The caps' prices move all the same.
            return
        forest, options = self.forest, self._options_of(lots)
        size = self._cost[lots] / (self._cost[lots] + self._weighty_cost + 1e-9)
        self._chance[options] = np.maximum(self._chance[options], MEMORY * size**0.3)
        apart = np.flatnonzero(forest.bottom[lots[1:]] > np.maximum.accumulate(forest.top[lots[:-1]])) + 1
        parts = np.split(self._slot[options], apart), np.split(change * forest.copies[lots], apart)
        for slots, copies in zip(*parts, strict=True):
            first = np.flatnonzero(np.diff(slots, prepend=-1))
            plan.change(slots[first], np.add.reduceat(copies, first))

    def _options_of(self, lots: Ints) -> Ints:
        return np.searchsorted(self._first, lots, "right") - 1


def typical_supply(forest: Forest, solution: Solution) -> float:
    bought = solution.counts[forest.option] * (forest.copies == 1)
    return (bought * forest.supply).sum() / max(bought.sum(), 1e-9)
