"""Each lot's reduced cost, split between its two ends, and the split that proves the highest bound.

Any split gives a bound. A subgradient method moves cost towards the end that the cheapest path takes alone.
"""

import math

import numpy as np

from mincover.engine.general.sweep import totals
from mincover.engine.general.sweep.forest import Forest, path_sums
from mincover.engine.general.sweep.route import JOIN, NEED, OPEN, Route, route_of
from mincover.engine.general.sweep.totals import BLOCK, FAR, TOLL, Tolls
from mincover.model.arrays import Array, Floats, Ints

HEADROOM = 1.25  # Totals are followed up to this many times the largest demand.
CELLS = 2048  # Larger totals are counted in coarser units.
RESOLUTION = 2**12  # Whole toll units in the cost of a typical lot.
MOMENTUM = 0.5  # Of the last direction is kept, which damps zigzags.
FIRST_STEP = 0.02  # Of a lot's cost; half or twice that does nearly as well.


def grid_of(peak: int) -> tuple[int, int]:
    """Return how much supply a cell stands for, and the number of cells, given the largest demand."""
    grain = math.ceil(peak * HEADROOM / CELLS)
    return grain, math.ceil(peak * HEADROOM / grain) + 2


def route_work(route: Route, cells: int) -> float:
    """Estimate the seconds of one pass of `totals` along a route."""
    return 2e-10 * (cells + 200) * (len(route.kind) + cells / 4 * int((route.kind == JOIN).sum()))


class Tariff:
    """Prices on the needs, and a `tilt` for each lot: what its start costs more than half its reduced cost."""

    def __init__(self, forest: Forest, price: Floats, typical_cost: float) -> None:
        self.forest = forest
        self.grain, self.cells = grid_of(int(forest.demand.max()))
        grid = 2.0 ** (math.frexp(price.sum())[1] - 52)  # On it, sums of prices are exact.
        self.price = np.floor(price / grid) * grid
        earned = self.in_cells(forest.supply) * self.grain * path_sums(forest, self.price)
        self.loss = forest.cost * (1 - 1e-15) - earned * (1 + 1e-15)
        self.typical_cost = typical_cost
        self.unit = max(typical_cost / RESOLUTION, -self.loss.min() / TOLL, 1e-6)
        self.tilt = np.zeros(len(forest.cost))
        self._drift = np.zeros(len(forest.cost))

    def in_cells(self, amount: Ints) -> Ints:
        """Rounding supplies and demands up alike keeps every plan."""
        return -(-amount // self.grain)

    def tolls(self, route: Route, lots: Ints) -> Tolls:
        toll, reach = np.zeros(len(route.kind), np.int32), TOLL * self.unit / 4
        half, tilt = self.loss[lots] / 2, np.clip(self.tilt[lots], -reach, reach)
        toll[route.start] = np.minimum(np.floor((half + tilt) / self.unit - 1e-6), TOLL)
        toll[route.end] = np.minimum(np.floor((half - tilt) / self.unit - 1e-6), TOLL)
        slope = np.minimum(route.price * (self.grain / self.unit), FAR / self.cells) * (1 - 1e-6)
        return Tolls(route.kind, route.item, self.in_cells(route.amount), toll, slope.astype(np.float32))

    def cheapest_path(self, route: Route, lots: Ints, stop: Array) -> tuple[float, Array, Array]:
        """Return the least cost of a plan of these lots, and masks of the starts and ends that it takes."""
        tolls, branches = self.tolls(route, lots), int((route.kind == OPEN).sum())
        heights = (BLOCK, branches, len(route.kind) // BLOCK + 1)
        tables = [np.empty((height, self.cells), np.int32) for height in heights]
        taken = np.zeros(len(route.kind), np.bool_)
        cost = totals.lowest_cost(tolls, *tables, stop) * self.unit
        totals.trace(tolls, *tables, np.zeros(branches, np.int64), taken, stop)
        worth = float((route.price * tolls.size)[route.kind == NEED].sum()) * self.grain
        return worth + cost - 1e-13 * (worth + abs(cost)), taken[route.start], taken[route.end]

    def route(self, lots: Ints) -> Route:
        return route_of(self.forest, lots, self.forest.demand, self.price)

    def lean(self, lots: Ints, started: Array, ended: Array, share: float) -> None:
        """Take a subgradient step, `share` times as long as the first."""
        drift = MOMENTUM * self._drift[lots] + (1 - MOMENTUM) * (started * 1.0 - ended)
        self._drift[lots] = drift
        self.tilt[lots] += drift * (share * FIRST_STEP) * self.weight(lots)

    def weight(self, lots: Ints) -> Floats:
        """Return the scale on which each lot's tolls move."""
        return np.sqrt(self.forest.cost[lots] * self.typical_cost)
