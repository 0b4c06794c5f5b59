"""Each lot's reduced cost, split between its two ends, and the split that proves the highest bound.

Any split gives a bound. A subgradient method moves cost towards the end that the cheapest path takes alone.
"""

import math
from copy import copy

import numpy as np

from mincover.engine.bounds.totals import program
from mincover.engine.bounds.totals.forest import Forest, path_sums
from mincover.engine.bounds.totals.program import FAR, STEP_COST, Steps
from mincover.engine.bounds.totals.route import JOIN, NEED, OPEN, Route
from mincover.model.arrays import Array, Floats, Ints

HEADROOM = 1.5  # Totals are followed up to this many times the largest demand; less weakens the bound.
CELLS = 2560  # Larger totals are counted in coarser units.
RESOLUTION = 2**15  # Cost units in the cost of a typical lot; each cost is rounded down, so fewer lose bound.
BLOCK = 320  # Steps between checkpoints. A very long route has longer blocks, to save memory.
MOMENTUM = 0.5  # Of the last direction is kept, which damps zigzags.
FIRST_STEP = 0.015  # Of a lot's cost; half or twice that does nearly as well.


def finest_grain(peak: int) -> int:
    """Return the least supply that one cell can stand for, given the largest demand."""
    return math.ceil(peak * HEADROOM / CELLS)


def cell_count(peak: int, grain: int) -> int:
    return math.ceil(peak * HEADROOM / grain) + 2


def route_work(route: Route, cells: int) -> float:
    """Estimate the seconds of one pass of `program` along a route."""
    return 1.2e-10 * (cells + 300) * (len(route.kind) + cells / 8 * int((route.kind == JOIN).sum()))


class Multipliers:
    """Prices on the needs, and a `split` for each lot: what its start pays above half its reduced cost."""

    def __init__(self, forest: Forest, price: Floats, fraction: Floats) -> None:
        """`fraction` is how much of each lot the LP buys; it tells what a typical lot costs."""
        self.forest, self.peak = forest, int(forest.demand.max())
        self.grain = finest_grain(self.peak)
        grid = 2.0 ** (math.frexp(price.sum())[1] - 52)  # On it, sums of prices are exact.
        self.price = np.floor(price / grid) * grid
        self._under = path_sums(forest, self.price)
        spent, profit = forest.cost * fraction, (forest.supply + self.grain) * self._under - forest.cost
        self.typical_cost = spent.sum() / (fraction.sum() + 1e-9)
        self.weighty_cost = (spent * forest.cost).sum() / (spent.sum() + 1e-9)
        self.unit = max(self.weighty_cost / RESOLUTION, profit.max() / STEP_COST, 1e-6)
        self.split, self._direction = np.zeros(len(forest.cost)), np.zeros(len(forest.cost))

    def steps(self, route: Route, lots: Ints | slice, grain: int) -> Steps:
        """At the finest grain, supplies and demands are rounded up alike, which keeps every plan and so gives
        a bound. At a coarser one they are rounded to the nearest cell, which ranks states better.
        """
        size = route.amount + (grain - 1 if grain == self.grain else grain // 2)
        size //= grain
        earned = size[route.start] * (grain * (1 + 1e-15)) * self._under[lots]
        half = (self.forest.cost[lots] * (1 - 1e-15) - earned) / (2 * self.unit) - 1e-6
        charge, split = (
            np.zeros(len(size), np.int32),
            np.clip(self.split[lots] / self.unit, -STEP_COST / 4, STEP_COST / 4),
        )
        charge[route.start] = np.clip(np.floor(half + split), -STEP_COST, STEP_COST)
        charge[route.end] = np.clip(np.floor(half - split), -STEP_COST, STEP_COST)
        slope = np.multiply(route.price, grain / self.unit * (1 - 1e-6), dtype=np.float32)
        np.minimum(slope, FAR / cell_count(self.peak, grain) * (1 - 1e-6), out=slope)
        return Steps(route.kind, route.item, size, charge, slope)

    def stepped(self, started: Array, ended: Array, share: float) -> "Multipliers":
        """Return the multipliers after a subgradient step, `share` times as long as the first."""
        after = copy(self)
        after._direction = self._direction + (1 - MOMENTUM) * (started * 1.0 - ended - self._direction)
        after.split = self.split + after._direction * (share * FIRST_STEP) * self.weight(slice(None))
        return after

    def weight(self, lots: Ints | slice) -> Floats:
        """Return the scale on which each lot's split moves."""
        return np.sqrt(self.forest.cost[lots] * self.typical_cost)


class CheapestPath:
    """The relaxation solved along the route of all lots: no plan costs less than `bound`."""

    def __init__(self, multipliers: Multipliers, route: Route, stop: Array) -> None:
        self.route, self.stop, self.steps = (
            route,
            stop,
            multipliers.steps(route, slice(None), multipliers.grain),
        )
        block = max(BLOCK, math.isqrt(len(route.kind)) // 2)
        heights = (block, int((route.kind == OPEN).sum()), len(route.kind) // block + 1)
        rows, aside, marks = [
            np.empty((height, cell_count(multipliers.peak, multipliers.grain)), np.int32)
            for height in heights
        ]
        self.tables = rows, aside, marks
        cost = program.lowest_cost(self.steps, *self.tables, stop) * multipliers.unit
        needs = route.kind == NEED
        worth = float((route.price[needs] * self.steps.size[needs]).sum()) * multipliers.grain
        self.bound = 0.0 if stop[0] else worth + cost - 1e-13 * (worth + abs(cost))

    def taken(self) -> tuple[Array, Array]:
        """Return masks of the lots that the path starts, and of those that it ends."""
        taken, resume = np.zeros(len(self.route.kind), np.bool_), np.zeros(len(self.tables[1]), np.int64)
        program.trace(self.steps, *self.tables, resume, taken, self.stop)
        return taken[self.route.start], taken[self.route.end]
