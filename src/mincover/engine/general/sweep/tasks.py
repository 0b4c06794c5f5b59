"""The two tasks of the sweeps: one raises the bound, and one improves the plan a stretch at a time."""

import numpy as np

from mincover.engine.general.crew import Task
from mincover.engine.general.plan import SharedPlan
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.strips import deliveries, supply_to
from mincover.engine.general.sweep.forest import forest_of, lots_bought
from mincover.engine.general.sweep.replan import Replanner
from mincover.engine.general.sweep.route import OPEN, route_of
from mincover.engine.general.sweep.tolls import Tariff, grid_of, route_work
from mincover.model.arrays import Ints, ranges
from mincover.model.line import Line
from mincover.model.tree import Tree
from mincover.runtime.board import Board

MOST_OPEN = 64  # With more copies than this over a need, whole jumps hardly matter and states grow long.
FINEST = 8  # A typical supply must span this many cells, or rounding it costs more than the sweep gains.
MOST_CELLS = 50_000_000  # In the rows that wait at branches: 200 MB.
STRETCH = (400, 1200)  # Options that one beam search chooses among.
FIRST_WIDTH = 24
WIDEST = 4000
DOUBT = 0.1  # An option that loses this share of its cost at the LP's prices is tried in 1 of e searches.
NOISE = (0.002, 0.03)  # On the tolls, as a share of each lot's cost.


def sweep_tasks(board: Board, relaxation: Relaxation) -> list[Task]:
    """Return the tasks, or none if sweeps do not suit the problem."""
    problem, strips, fraction = board.problem, relaxation.strips, relaxation.counts
    if not isinstance(problem.shape, Line | Tree) or not problem.shape.straight or problem.levels:
        return []
    if (problem.cost * problem.limit.astype(float)).sum() >= 2.0**62 or problem.demand.max() >= 2**50:
        return []
    grain, cells = grid_of(int(problem.demand.max()))
    copies = deliveries(strips._replace(supply=np.ones_like(strips.supply)), fraction)
    typical_supply = (fraction * problem.supply[strips.option]).sum() / max(fraction.sum(), 1e-9)
    if copies.max() > MOST_OPEN or (grain > 1 and typical_supply < FINEST * grain):
        return []
    forest, price = forest_of(problem), np.empty(len(problem.demand))
    price[strips.need] = relaxation.price
    tariff = Tariff(forest, price[forest.need], (fraction * strips.cost).sum() / max(fraction.sum(), 1e-9))
    sweeps = Sweeps(board, relaxation, tariff)
    tilts = Tilts(board, tariff, sweeps)
    return [tilts, sweeps] if (tilts.route.kind == OPEN).sum() * cells <= MOST_CELLS else []


class Sweeps(Task):
    """Each thread goes round the options, in the forest's order, from a starting point of its own."""

    parallel = True

    def __init__(self, board: Board, relaxation: Relaxation, tariff: Tariff) -> None:
        assert board.counts is not None
        self.board, self.tariff, self.forest = board, tariff, tariff.forest
        strips, forest = relaxation.strips, tariff.forest
        self.plan = SharedPlan(board, strips, board.counts)
        self._first = np.flatnonzero(np.diff(forest.option, prepend=-1))
        self._sizes = np.diff(self._first, append=len(forest.option))
        self._slot = _inverse(strips.option)[forest.option[self._first]]
        self._place = _inverse(strips.need)[forest.need]
        self._fraction = relaxation.counts[self._slot]
        loss = (strips.cost - relaxation.earned)[self._slot] / (strips.cost[self._slot] + 1e-9)
        self._chance = np.where(self._fraction > 0, 1, np.exp(-np.maximum(loss, 0) / DOUBT) / 2)
        self._expected = self._chance.cumsum()
        self._cursor = np.arange(board.threads) / board.threads
        self._rounds = 0.0
        randoms = [np.random.default_rng([board.seed, worker]) for worker in range(board.threads)]
        self._replanners = [Replanner(tariff.cells, random, board.clock.stop) for random in randoms]

    def favour(self, lots: Ints) -> None:
        """Try the options of these lots more often."""
        options = np.searchsorted(self._first, lots, "right") - 1
        self._chance[options] += (0.8 - self._chance[options]).clip(0) / 2
        self._expected = self._chance.cumsum()

    def step(self, worker: int) -> float:
        replanner, forest, tariff = self._replanners[worker], self.forest, self.tariff
        if self.board.cost < self.plan.cost and self.board.counts is not None:
            self.plan.adopt(self.board.counts)
        random = replanner.random
        options = self._next_stretch(worker, random)
        counts, lack = self.plan.snapshot(self._slot[options])
        tried = (counts > 0) | (random.random(len(options)) < self._chance[options])
        options, counts = options[tried], counts[tried]
        if not len(options):
            return 1e-4
        supply_to(self.plan.strips, self._slot[options[counts > 0]], -counts[counts > 0], lack)
        first, sizes = self._first[options], self._sizes[options]
        lots, held = ranges(first, sizes), lots_bought(forest, first, sizes, counts)
        likely = held | (forest.copies[lots] <= np.repeat(1 + counts + 2 * self._fraction[options], sizes))
        lots, held = lots[likely], held[likely]
        route = route_of(forest, lots, np.maximum(lack[self._place], 0), tariff.price)
        tolls = tariff.tolls(route, lots)
        noise = random.normal(0, np.exp(random.uniform(*np.log(NOISE))), len(lots)) * tariff.weight(lots)
        tolls.toll[route.start] += np.clip(noise / tariff.unit, -(2**18), 2**18).astype(np.int32)
        width = int(min(FIRST_WIDTH * (1 + self._rounds) ** 0.6 * 3 ** random.uniform(-1, 1), WIDEST))
        self._commit(lots, replanner.replan(route, tolls, forest.cost[lots], held, width) * 1 - held)
        work = 5e-4 + 1e-8 * len(lack) + 3 * route_work(route, tariff.cells) + 2.5e-8 * width * len(lots)
        self.plan.note(work)
        return work

    def finish(self) -> None:
        self.plan.publish()

    def _next_stretch(self, worker: int, random: np.random.Generator) -> Ints:
        """Stretches overlap by a third, so that every seam soon lies inside one."""
        expected, cursor = self._expected, self._cursor[worker]
        share = random.uniform(*STRETCH) / expected[-1]
        self._rounds += min(share, 1)
        if share >= 1:
            return np.arange(len(expected))
        self._cursor[worker] = cursor + share * 2 / 3 if cursor + share < 1 else -share * random.random() / 2
        low, high = np.searchsorted(expected, np.array([cursor, cursor + share]) * expected[-1], "right")
        return np.arange(low, high)

    def _commit(self, lots: Ints, change: Ints) -> None:
        """Hand in separately the changes that share no need, so that one clash does not undo them all."""
        forest, lots, change = self.forest, lots[change != 0], change[change != 0]
        apart = np.flatnonzero(forest.bottom[lots[1:]] > np.maximum.accumulate(forest.top[lots[:-1]])) + 1
        slots = self._slot[np.searchsorted(self._first, lots, "right") - 1]
        for part, copies in zip(
            np.split(slots, apart), np.split(change * forest.copies[lots], apart), strict=True
        ):
            first = np.flatnonzero(np.diff(part, prepend=-1))
            if len(first):
                self.plan.change(part[first], np.add.reduceat(copies, first))


class Tilts(Task):
    """Each step finds the cheapest path over all lots, which is a bound, and tilts the tolls against it."""

    share = 0.6

    def __init__(self, board: Board, tariff: Tariff, sweeps: Sweeps) -> None:
        self.board, self.tariff, self.sweeps = board, tariff, sweeps
        self.lots = np.arange(len(tariff.forest.cost))
        self.route = tariff.route(self.lots)
        self.steps = 0

    def step(self, worker: int) -> float:
        bound, started, ended = self.tariff.cheapest_path(self.route, self.lots, self.board.clock.stop)
        self.board.prove(bound)
        self.steps += 1
        if not self.board.done():
            self.tariff.lean(self.lots, started, ended, (1 + self.steps / 16) ** -0.6)
            self.sweeps.favour(np.flatnonzero(started & ended))
        self.share = Tilts.share / (1 + self.steps / 200)
        return 3e-4 + 2 * route_work(self.route, self.tariff.cells)


def _inverse(order: Ints) -> Ints:
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    return place
