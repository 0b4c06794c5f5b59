"""The two tasks of the sweeps: one raises the bound, and one improves the plan a stretch at a time."""

import numpy as np

from mincover.engine.general.crew import Task
from mincover.engine.general.plan import SharedPlan
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.strips import entries_each
from mincover.engine.general.sums import deliveries, supply_to
from mincover.engine.general.sweep.forest import forest_of, lots_bought
from mincover.engine.general.sweep.replan import Replanner
from mincover.engine.general.sweep.route import OPEN, Route, route_of
from mincover.engine.general.sweep.tolls import CheapestPath, Tariff, cell_count, finest_grain, route_work
from mincover.engine.general.sweep.totals import Tolls
from mincover.model.arrays import Array, Ints, ranges
from mincover.model.line import Line
from mincover.model.problem import Problem
from mincover.model.tree import Tree
from mincover.runtime.board import Board

MOST_OPEN = 64  # With more copies than this over a need, whole jumps hardly matter and states grow long.
FINEST = 8  # A typical supply must span this many cells, or rounding it costs more than the sweep gains.
MOST_CELLS = 50_000_000  # In the rows that wait at branches: 200 MB.
STRETCH = (400, 1200)  # Options that one beam search chooses among.
OVERLAPS = (6, 20)  # But this many times the options over one need, or long ones could never change.
LONGEST_STRETCH = 3000
RANKING_CELLS = (10, 100)  # In a typical supply, in the table that ranks states: coarse does nearly as well.
MOST_RANKS = 6_000_000  # Cells in that table, for each thread.
FIRST_RIVAL, CYCLE = 20, 44  # In rounds.
RIVAL_ROUNDS, CROSS_ROUNDS = 24, 3
CROSS_WIDTH = 2000  # Two plans hold so few options that this is nearly every mix of them.
FIRST_WIDTH = 14  # Of the beam; it grows with every round over the options.
WIDEST = 4000
DOUBT = 0.1  # An option that loses this share of its cost at the LP's prices is tried in 1 of e searches.
BOLDNESS = (0.45, 1.1)  # Each search raises those chances to a power in this range.
FIRST_BOLDNESS = 1.5
NOISE = (0.002, 0.03)  # On the tolls, as a share of each lot's cost.


def can_sweep(problem: Problem) -> bool:
    """Whether the problem is a straight line or tree without priorities, whose totals fit in 64 bits."""
    if not isinstance(problem.shape, Line | Tree) or not problem.shape.straight or problem.levels:
        return False
    return bool((problem.cost * problem.limit.astype(float)).sum() < 2.0**62 and problem.demand.max() < 2**50)


def sweep_tasks(board: Board, relaxation: Relaxation) -> "tuple[Tilts, Sweeps] | None":
    """Return the tasks, or None if the LP shows that sweeps would not pay."""
    problem, strips, fraction = board.problem, relaxation.strips, relaxation.counts
    grain = finest_grain(int(problem.demand.max()))
    copies = deliveries(strips._replace(supply=np.ones_like(strips.supply)), fraction)
    if copies.max() > MOST_OPEN or (grain > 1 and _typical_supply(relaxation) < FINEST * grain):
        return None
    forest, price = forest_of(problem), np.empty(len(problem.demand))
    price[strips.need] = relaxation.price
    tariff = Tariff(
        forest, price[forest.need], fraction[_inverse(strips.option)[forest.option]] * (forest.copies == 1)
    )
    sweeps = Sweeps(board, relaxation, tariff)
    tilts = Tilts(board, tariff, sweeps)
    return (
        (tilts, sweeps)
        if (tilts.route.kind == OPEN).sum() * cell_count(tariff.peak, grain) <= MOST_CELLS
        else None
    )


class Sweeps(Task):
    """Each thread goes round the options, in the forest's order, from a starting point of its own.

    A polished plan seldom gives up a large option, even a bad one. So in each cycle a rival is polished
    from scratch, and the plan then takes from it whatever is better.
    """

    parallel = True

    def __init__(self, board: Board, relaxation: Relaxation, tariff: Tariff) -> None:
        assert board.counts is not None
        self.board, self.tariff, self.forest = board, tariff, tariff.forest
        strips, forest = relaxation.strips, tariff.forest
        self.plan = SharedPlan(board, strips, board.counts)
        self._start, self._rival = board.counts, (0.0, self.plan)
        self._first = np.flatnonzero(np.diff(forest.option, prepend=-1))
        self._sizes = np.diff(self._first, append=len(forest.option))
        self._slot = _inverse(strips.option)[forest.option[self._first]]
        self._place = _inverse(strips.need)[forest.need]
        self._fraction = relaxation.counts[self._slot]
        loss = (strips.cost - relaxation.earned)[self._slot] / (strips.cost[self._slot] + 1e-9)
        self._chance = np.where(self._fraction > 0, 1, np.exp(-np.maximum(loss, 0) / DOUBT) / 2)
        self._expected = self._chance.cumsum()
        overlap = (self._chance * entries_each(strips)[self._slot]).sum() / len(strips.demand)
        self._stretch = np.clip(np.multiply(OVERLAPS, overlap), STRETCH, LONGEST_STRETCH)
        self._cursor = np.arange(board.threads) / board.threads
        self.rounds, self._typical_supply = 0.0, _typical_supply(relaxation)
        randoms = [np.random.default_rng([board.seed, worker]) for worker in range(board.threads)]
        self._replanners = [Replanner(random, board.clock.stop) for random in randoms]

    def favour(self, lots: Ints) -> None:
        """Try the options of these lots more often."""
        options = np.searchsorted(self._first, lots, "right") - 1
        self._chance[options] += (0.8 - self._chance[options]).clip(0) / 2
        self._expected = self._chance.cumsum()

    def step(self, worker: int) -> float:
        if self.board.cost < self.plan.cost and self.board.counts is not None:
            self.plan.adopt(self.board.counts)
        random = self._replanners[worker].random
        options = self._next_stretch(worker, random)
        cycle, phase = divmod(self.rounds + CYCLE - FIRST_RIVAL, CYCLE)
        if cycle and phase < RIVAL_ROUNDS:
            work = self._search(
                self._rival_of(cycle), options, self._draw(options, random), self._width(random), worker
            )
        elif cycle and phase < RIVAL_ROUNDS + CROSS_ROUNDS:
            offered = self._rival_of(cycle).counts[self._slot[options]] > 0
            work = self._search(self.plan, options, offered, CROSS_WIDTH, worker)
        else:
            work = self._search(self.plan, options, self._draw(options, random), self._width(random), worker)
        self.plan.note(work)
        return work

    def finish(self) -> None:
        self.plan.publish()

    def _rival_of(self, cycle: float) -> SharedPlan:
        if self._rival[0] != cycle:
            self._rival = cycle, SharedPlan(self.board, self.plan.strips, self._start)
        return self._rival[1]

    def _draw(self, options: Ints, random: np.random.Generator) -> Array:
        """Return a mask of the options to try."""
        boldness = random.uniform(*BOLDNESS) if self.rounds > 1.5 else FIRST_BOLDNESS
        return random.random(len(options)) < self._chance[options] ** boldness

    def _width(self, random: np.random.Generator) -> int:
        return int(min(FIRST_WIDTH * (1 + self.rounds) ** 0.6 * 3 ** random.uniform(-1, 1), WIDEST))

    def _search(self, plan: SharedPlan, options: Ints, tried: Array, width: int, worker: int) -> float:
        """Choose afresh among the options that are tried and those that the plan holds. Return the work."""
        replanner, forest, tariff = self._replanners[worker], self.forest, self.tariff
        counts, lack = plan.snapshot(self._slot[options])
        options, counts = options[tried | (counts > 0)], counts[tried | (counts > 0)]
        if not len(options):
            return 1e-4
        supply_to(plan.strips, self._slot[options[counts > 0]], -counts[counts > 0], lack)
        first, sizes = self._first[options], self._sizes[options]
        lots, held = ranges(first, sizes), lots_bought(forest, first, sizes, counts)
        likely = held | (forest.copies[lots] <= np.repeat(1 + counts + 2 * self._fraction[options], sizes))
        lots, held = lots[likely], held[likely]
        route = route_of(forest, lots, np.maximum(lack[self._place], 0), tariff.price)
        tolls, cells = self._noisy_tolls(route, lots, replanner.random)
        self._commit(
            plan, lots, replanner.replan(route, tolls, cells, forest.cost[lots], held, width) * 1 - held
        )
        return 5e-4 + 1e-8 * len(lack) + 3 * route_work(route, cells) + 2.5e-8 * width * len(lots)

    def _noisy_tolls(self, route: Route, lots: Ints, random: np.random.Generator) -> tuple[Tolls, int]:
        """Return tolls at a random grain, and the number of cells that goes with it."""
        tariff = self.tariff
        affordable = len(route.kind) * cell_count(tariff.peak, 1) // MOST_RANKS + 1
        grain = max(int(self._typical_supply / _spread(random, RANKING_CELLS)), tariff.grain, affordable)
        tolls = tariff.tolls(route, lots, grain)
        noise = random.normal(0, _spread(random, NOISE), len(lots)) * tariff.weight(lots)
        tolls.toll[route.start] += np.clip(noise / tariff.unit, -(2**18), 2**18).astype(np.int32)
        return tolls, cell_count(tariff.peak, grain)

    def _next_stretch(self, worker: int, random: np.random.Generator) -> Ints:
        """After the first round, stretches overlap by a third, so that every seam soon lies inside one."""
        expected, cursor = self._expected, self._cursor[worker]
        share = random.uniform(*self._stretch) / expected[-1]
        self.rounds += min(share, 1)
        if share >= 1:
            return np.arange(len(expected))
        self._cursor[worker] = (
            cursor + share * (2 / 3 if self.rounds > 1 else 0.95)
            if cursor + share < 1
            else -share * random.random() / 2
        )
        low, high = np.searchsorted(expected, np.array([cursor, cursor + share]) * expected[-1], "right")
        return np.arange(low, high)

    def _commit(self, plan: SharedPlan, lots: Ints, change: Ints) -> None:
        """Hand in separately the changes that share no need, so that one clash does not undo them all."""
        forest, lots, change = self.forest, lots[change != 0], change[change != 0]
        apart = np.flatnonzero(forest.bottom[lots[1:]] > np.maximum.accumulate(forest.top[lots[:-1]])) + 1
        slots = self._slot[np.searchsorted(self._first, lots, "right") - 1]
        for part, copies in zip(
            np.split(slots, apart), np.split(change * forest.copies[lots], apart), strict=True
        ):
            first = np.flatnonzero(np.diff(part, prepend=-1))
            if len(first):
                plan.change(part[first], np.add.reduceat(copies, first))


class Tilts(Task):
    """Each step finds the cheapest path over all lots, which is a bound, and tilts the tolls against it."""

    share = 0.6

    def __init__(self, board: Board, tariff: Tariff, sweeps: Sweeps) -> None:
        self.board, self.tariff, self.sweeps = board, tariff, sweeps
        forest = tariff.forest
        self.route = route_of(forest, np.arange(len(forest.cost)), forest.demand, tariff.price)
        self.steps, self.bound = 0, 0.0
        self.wanted = lambda: self.steps == 0 or sweeps.rounds > 1.2  # The first round gains most.

    def step(self, worker: int) -> float:
        path = CheapestPath(self.tariff, self.route, self.board.clock.stop)
        self.bound, self.steps = max(self.bound, path.bound), self.steps + 1
        self.board.prove(path.bound)
        started, ended = path.taken()
        if not self.board.done():
            self.tariff.lean(started, ended, (1 + self.steps / 16) ** -0.6)
            self.sweeps.favour(np.flatnonzero(started & ended))
        behind = self.steps > 4 and self.bound < self.board.bound * 0.99
        self.sweeps.share = 0.3 if behind else 1  # A table that bounds badly ranks badly too.
        self.share = Tilts.share / (1 + self.steps / 400) / (10 if behind else 1)
        return 3e-4 + 2 * route_work(self.route, cell_count(self.tariff.peak, self.tariff.grain))


def _typical_supply(relaxation: Relaxation) -> float:
    supply = relaxation.strips.supply[relaxation.strips.begin[:-1]]
    return (relaxation.counts * supply).sum() / max(relaxation.counts.sum(), 1e-9)


def _inverse(order: Ints) -> Ints:
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    return place


def _spread(random: np.random.Generator, limits: tuple[float, float]) -> float:
    """Return a number between the limits, evenly on a logarithmic scale."""
    return limits[0] * (limits[1] / limits[0]) ** random.random()
