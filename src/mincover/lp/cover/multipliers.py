"""The method of multipliers: sweeps over a core of options that is priced anew after every few."""

import math

import numpy as np

from mincover.lp.cover.cores import best_for_each_need
from mincover.lp.cover.lagrangian import (
    Point,
    floor_prices,
    fractional_cost,
    make_affordable,
    priced_bound,
    sweep,
)
from mincover.lp.cover.matrix import ENTRY_WORK, Cover, selected
from mincover.lp.solution import Solution
from mincover.model.arrays import Floats, Ints

CORE_WIDTH = 6  # Options kept for each need; Caprara, Fischetti and Toth keep 5.
OVERALL = 4  # Needs often share their best options, so up to this many a need are added regardless,
NEAR = 0.2  # if their reduced cost is below this fraction of their cost.
SWEEPS = 20  # Between two pricings of all options.
SETBACK = 3e-3  # A bound that falls by more than this fraction in a round shows that the sweeps oscillate.
SLOWING, LEAST_PACE = 0.7, 0.1  # Shorter steps then calm them.


class Multipliers:
    """`value` <= the LP's value <= `ceiling`. `price` proves `value`, and `reduced` belongs to it."""

    def __init__(self, cover: Cover, point: Point | None = None) -> None:
        self.cover = cover
        self.floor = floor_prices(cover.needs, cover.cost, cover.need_count)
        self.point = point or Point(np.zeros(len(cover.cost)), self.floor.copy(), 1.0)
        self.value, self.ceiling = -math.inf, math.inf
        self._price_all()

    def improve(self) -> float:
        """Make one round of sweeps and pricing, and return the work."""
        cover, count, (share, price, pace) = self.cover, self.cover.need_count, self.point
        core, needs = self._core(), np.arange(count)
        lists, cost = selected(cover.needs, core, needs, count), cover.cost[core]
        point, reduced = self.point.only(needs, core), np.empty(len(core))
        before = priced_bound(lists, cost, price, reduced)
        sweep(lists, cost, point, self.floor + price, SWEEPS, 0.0)
        if priced_bound(lists, cost, point.price, reduced) < before - SETBACK * abs(before):
            pace = max(pace * SLOWING, LEAST_PACE)
        share = np.zeros(len(share))
        share[core] = point.share
        self.point = Point(share, point.price, pace)
        self.ceiling = min(self.ceiling, fractional_cost(lists, cost, point.share, count))
        self._price_all()
        return ENTRY_WORK * (2 * SWEEPS * len(lists.item) + 3 * cover.size)

    def _core(self) -> Ints:
        """Return the options that have a share, the best few of each need, and the best overall."""
        cover, relative = self.cover, self._latest / self.cover.cost
        last = min(OVERALL * cover.need_count, len(relative) - 1)
        overall = relative < min(np.partition(relative, last)[last], NEAR)
        own = best_for_each_need(cover.needs, self._latest, cover.need_count, CORE_WIDTH)
        return np.flatnonzero(own | overall | (self.point.share > 0))

    @property
    def solution(self) -> Solution:
        cost, error = self.cover.cost, 1 - max(self.value, 0) / max(self.ceiling, 1e-9)
        return Solution(
            self.point.share, self.price, np.zeros(0), cost, cost - self.reduced, self.value, error
        )

    def _price_all(self) -> None:
        self._latest = np.empty(len(self.cover.cost))
        value = priced_bound(self.cover.needs, self.cover.cost, self.point.price, self._latest)
        if value > self.value:
            self.value, self.price, self.reduced = value, self.point.price, self._latest


def affordable(cover: Cover, price: Floats) -> tuple[float, Floats]:
    """Return a bound no lower than that of these prices, and prices for it that no option profits from."""
    price = price.copy()
    make_affordable(cover.needs, cover.cost, price)
    return priced_bound(cover.needs, cover.cost, price, np.empty(len(cover.cost))), price
