"""Kernels for the LP: coordinate descent on its augmented Lagrangian, and the bound that prices prove.

A sweep moves each option's share to its best value given the others, and then moves each price by its need's
shortfall (the method of multipliers of Hestenes and Powell). It costs what a subgradient step costs, but
needs no schedule of step sizes, and yields a fractional plan as well as prices.
"""

from typing import NamedTuple

import numpy as np

from mincover.lp.cover.matrix import Lists
from mincover.model.arrays import Floats, Ints
from mincover.runtime.jit import hot, kernel, vectorised

EPSILON = 2.0**-51  # Four times the relative error of one float operation.


class Point(NamedTuple):
    """A share from 0 to 1 of each option and a price of each need. A sweep takes `pace` times a full step."""

    share: Floats
    price: Floats
    pace: float

    def only(self, needs: Ints, options: Ints) -> "Point":
        """Return a copy for these needs and options."""
        return Point(self.share[options], self.price[needs], self.pace)


@kernel
def floor_prices(needs: Lists, cost: Floats, need_count: int) -> Floats:
    """Return for each need the least cost per need of an option that serves it. No option earns its cost."""
    floor = np.empty(need_count)
    floor[:] = np.inf
    for option in range(len(cost)):
        each = cost[option] / max(needs.begin[option + 1] - needs.begin[option], 1)
        for at in range(needs.begin[option], needs.begin[option + 1]):
            floor[needs.item[at]] = min(floor[needs.item[at]], each)
    return floor


@kernel
def sweep(needs: Lists, cost: Floats, point: Point, stiffness: Floats, sweeps: int, push: float) -> None:
    """Improve the point in place. A price moves by `stiffness` for each unit of shortfall.

    With `push` > 0 an option gets cheaper as its share grows, which drives shares to 0 or 1. Without, the
    point ends at the mean of the later sweeps, which circle around the optimum.
    """
    share, price, pace = point
    asked, reach = np.empty(len(price)), np.empty(len(cost))  # A price, were it to move now; a step length.
    mean_share, mean_price = np.zeros(len(cost)), np.zeros(len(price))
    averaged = 1 if push else (sweeps + 1) // 2
    for need in range(len(price)):
        asked[need] = price[need] + stiffness[need]
    for option in range(len(cost)):
        reach[option] = pace / max(earned(needs, option, stiffness), 1e-300)
        if share[option] > 0:
            _supply(needs, option, share[option], stiffness, asked)
    for left in range(sweeps, 0, -1):
        for option in range(len(cost)):
            old = share[option]
            profit = earned(needs, option, asked) - cost[option] * (1 + push * (0.5 - old))
            new = min(max(old + profit * reach[option], 0.0), 1.0)
            if new != old:
                share[option] = new
                _supply(needs, option, new - old, stiffness, asked)
        for need in range(len(price)):
            move = pace * (max(asked[need], 0.0) - price[need])
            price[need] += move
            asked[need] += move
        if left <= averaged:
            _blend(mean_share, share, 1 / (averaged - left + 1))
            _blend(mean_price, price, 1 / (averaged - left + 1))
    _blend(share, mean_share, 1.0)
    _blend(price, mean_price, 1.0)


@hot
def _blend(target: Floats, source: Floats, weight: float) -> None:
    for k in range(len(target)):
        target[k] = (1 - weight) * target[k] + weight * source[k]


@vectorised
def earned(needs: Lists, option: int, price: Floats) -> float:
    """Return the sum of the positive prices of the option's needs."""
    total = 0.0
    for at in range(needs.begin[option], needs.begin[option + 1]):
        value = price[needs.item[at]]
        total += value if value > 0 else 0.0
    return total


@hot
def _supply(needs: Lists, option: int, amount: float, stiffness: Floats, asked: Floats) -> None:
    for at in range(needs.begin[option], needs.begin[option + 1]):
        asked[needs.item[at]] -= amount * stiffness[needs.item[at]]


@hot
def priced_bound(needs: Lists, cost: Floats, price: Floats, reduced: Floats) -> float:
    """Fill in the reduced costs, and return the bound that the prices prove.

    Every sum is shaded down by more than its rounding error. So no plan costs less than the bound, none with
    an option less than bound + reduced, and none without it less than bound - reduced.
    """
    error = (len(cost) + len(price) + 4) * EPSILON
    paid, excess = 0.0, 0.0
    for need in range(len(price)):
        paid += price[need]
    for option in range(len(cost)):
        reduced[option] = cost[option] * (1 - error) - earned(needs, option, price) * (1 + error)
        excess -= min(reduced[option], 0.0)
    return paid * (1 - error) - excess * (1 + error)


@hot
def make_affordable(needs: Lists, cost: Floats, price: Floats) -> None:
    """Lower prices until no option earns more than it costs. Their bound, now their sum, does not fall."""
    for option in range(len(cost)):
        total = earned(needs, option, price)
        if total > cost[option]:
            for at in range(needs.begin[option], needs.begin[option + 1]):
                price[needs.item[at]] *= cost[option] / total


@kernel
def fractional_cost(needs: Lists, cost: Floats, share: Floats, need_count: int) -> float:
    """Return the cost of a fractional plan made from these shares: the LP's value is no higher."""
    supplied, main, total = np.zeros(need_count), np.zeros(need_count, np.int64), 0.0
    merit = np.zeros(need_count)
    for option in range(len(cost)):
        total += cost[option] * share[option]
        own = (share[option] + 1e-9) / cost[option]
        for at in range(needs.begin[option], needs.begin[option + 1]):
            need = needs.item[at]
            supplied[need] += share[option]
            if own > merit[need]:
                merit[need], main[need] = own, option
    for need in range(need_count):
        lack, option = 1 - supplied[need], main[need]
        if lack > 0:
            total += lack * cost[option]
            for at in range(needs.begin[option], needs.begin[option + 1]):
                supplied[needs.item[at]] += lack
    return total
