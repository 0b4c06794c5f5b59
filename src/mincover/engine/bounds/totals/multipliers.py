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
from mincover.lp.solution import on_grid
from mincover.model.arrays import Array, Floats, Ints
from mincover.model.caps import Caps

HEADROOM = 1.5  # Totals are followed up to this many times the largest demand; less weakens the bound.
CELLS = 2560  # Larger totals are counted in coarser units.
RESOLUTION = 2**15  # Cost units in the cost of a typical lot; each cost is rounded down, so fewer lose bound.
BLOCK = 320  # Steps between checkpoints. A very long route has longer blocks, to save memory.
MOMENTUM = 0.5  # Of the last direction is kept, which damps zigzags.
TWIN_STEP = 0.015  # Of a lot's cost, that moves to it from its twin.
CAP_STEP, CAP_FLOOR = 1.0, 0.05  # A cap's price moves by its overuse, relative to itself and a copy's cost.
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
    """Prices on the needs and caps, and two multipliers for each lot.

    `split` is what its start pays above half its reduced cost, and `shift` what it pays for its twin.
    """

    def __init__(
        self, forest: Forest, price: Floats, fraction: Floats, caps: Caps | None, cap_price: Floats
    ) -> None:
        """`fraction` is how much of each lot the LP buys; it tells what a typical lot costs."""
        self.forest, self.peak = forest, int(forest.demand.max())
        self.grain = finest_grain(self.peak)
        self.price = on_grid(np.where(forest.penalty >= 0, np.minimum(price, forest.penalty), price))
        self._under, lots = path_sums(forest, self.price), len(forest.cost)
        self._twins = np.flatnonzero(forest.twin != np.arange(lots))
        self._share = np.ones(lots)  # Of its option's cost: twins pay by what they earn.
        own, other = self._under[self._twins] + 1e-9, self._under[forest.twin[self._twins]] + 1e-9
        self._share[self._twins] = own / (own + other) * (1 - 1e-15)
        self._caps, self.cap_price = caps, cap_price
        self._weight = caps.weight[:, forest.option] * (self._share * forest.copies) if caps else None
        self._base = forest.cost * self._share
        self.cost = self._base + self._charges()
        spent, profit = self.cost * fraction, (forest.supply + self.grain) * self._under - self._base
        self.typical_cost = spent.sum() / (fraction.sum() + 1e-9)
        self.weighty_cost = (spent * self.cost).sum() / (spent.sum() + 1e-9)
        self._scale = np.sqrt(self.cost * self.typical_cost)
        self.unit = max(self.weighty_cost / RESOLUTION, profit.max() / STEP_COST, 1e-6)
        self.split, self._direction = np.zeros(lots), np.zeros(lots)
        self._shift = np.zeros(len(self._twins))

    @property
    def allowance(self) -> float:
        """What the caps' prices take off the bound."""
        return float(self.cap_price @ self._caps.most) if self._caps else 0.0

    def steps(self, route: Route, lots: Ints | slice, grain: int, cost: Floats) -> Steps:
        """At the finest grain, supplies and demands are rounded up alike, which keeps every plan and so gives
        a bound. At a coarser one they are rounded to the nearest cell, which ranks states better.
        """
        needs = np.flatnonzero(route.kind == NEED)
        penalty, price = self.forest.penalty[route.item[needs]], route.price[needs]
        size = route.amount + (grain - 1 if grain == self.grain else grain // 2)
        size[needs[penalty >= 0]] -= (grain - 1) * (grain == self.grain)  # Such a demand is rounded down.
        size //= grain
        earned = size[route.start] * (grain * (1 + 1e-15)) * self._under[lots]
        half = (cost - 1e-15 * np.abs(cost) - earned) / (2 * self.unit) - 1e-6
        costs, split = (
            np.zeros(len(size), np.int32),
            np.clip(self.split[lots] / self.unit, -STEP_COST / 4, STEP_COST / 4),
        )
        costs[route.start] = np.clip(np.floor(half + split), -STEP_COST, STEP_COST)
        costs[route.end] = np.clip(np.floor(half - split), -STEP_COST, STEP_COST)
        slopes, steepest = np.zeros((2, len(size)), np.float32), FAR / cell_count(self.peak, grain)
        for row, rate in zip(
            slopes, (price, np.where(penalty < 0, -self.unit, penalty - price)), strict=True
        ):
            row[needs] = np.minimum(rate * (grain / self.unit), steepest) * (1 - 1e-6)
        return Steps(route.kind, route.item, size, costs, *slopes)

    def stepped(self, started: Array, ended: Array, share: float) -> "Multipliers":
        """Return the multipliers after a subgradient step, `share` times as long as the first."""
        after, used = copy(self), (started * 1.0 + ended) / 2
        after._direction = self._direction + (1 - MOMENTUM) * (started * 1.0 - ended - self._direction)
        after.split = self.split + after._direction * (share * FIRST_STEP) * self._scale
        if self._caps and self._weight is not None:
            load, size = self._weight @ used, np.maximum(self._caps.most, 1)
            step = (
                share
                * CAP_STEP
                * (self.cap_price + CAP_FLOOR * (self.cost @ used + 1) / np.maximum(load, size))
            )
            after.cap_price = np.maximum(
                self.cap_price + step * np.clip((load - self._caps.most) / size, -0.2, 0.2), 0
            )
        twins, others = self._twins, self.forest.twin[self._twins]
        step = share * TWIN_STEP * np.minimum(self._scale[twins], self._scale[others])
        reach = STEP_COST / 4 * self.unit
        after._shift = np.clip(self._shift + step * (used[twins] - used[others]), -reach, reach)
        after.cost = self._base + after._charges()
        after.cost[twins] += after._shift
        return after

    def _charges(self) -> Floats | float:
        return 0.0 if self._weight is None else self.cap_price @ self._weight * (1 - 1e-13)

    def weight(self, lots: Ints | slice) -> Floats:
        """Return the scale on which each lot's split moves."""
        return self._scale[lots]


class CheapestPath:
    """The relaxation solved along the route of all lots: no plan costs less than `bound`."""

    def __init__(self, multipliers: Multipliers, route: Route, stop: Array) -> None:
        self.route, self.stop, self.steps = (
            route,
            stop,
            multipliers.steps(route, slice(None), multipliers.grain, multipliers.cost),
        )
        block = max(BLOCK, math.isqrt(len(route.kind)) // 2)
        heights = (block, int((route.kind == OPEN).sum()), len(route.kind) // block + 1)
        rows, aside, marks = [
            np.empty((height, cell_count(multipliers.peak, multipliers.grain)), np.int32)
            for height in heights
        ]
        self.tables = rows, aside, marks
        cost = program.lowest_cost(self.steps, *self.tables, stop) * multipliers.unit
        needs, allowed = route.kind == NEED, multipliers.allowance
        worth = float((route.price[needs] * self.steps.size[needs]).sum()) * multipliers.grain
        self.bound = 0.0 if stop[0] else worth + cost - allowed - 1e-13 * (worth + abs(cost) + allowed)

    def taken(self) -> tuple[Array, Array]:
        """Return masks of the lots that the path starts, and of those that it ends."""
        taken, resume = np.zeros(len(self.route.kind), np.bool_), np.zeros(len(self.tables[1]), np.int64)
        program.trace(self.steps, *self.tables, resume, taken, self.stop)
        return taken[self.route.start], taken[self.route.end]
