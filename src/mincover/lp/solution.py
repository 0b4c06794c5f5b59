"""What every method for the LP hands back, and the bound that prices prove."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from mincover.model.arrays import Array, Floats, Ints
from mincover.model.caps import Caps
from mincover.model.outcome import Prices

ROUNDING = 1e-9  # Relative; more than the error in an option's earnings.
FARLEY = 0.9  # Prices that prove less than this share of what they put on the demands are lowered.


class Numbers(Protocol):
    """A problem, or its matrix."""

    @property
    def demand(self) -> Ints: ...

    @property
    def cost(self) -> Array: ...

    @property
    def limit(self) -> Ints: ...


class Solution(NamedTuple):
    """Fractional `counts`, and prices that prove `bound`. Its arrays never change, so threads may share it.

    At these prices a copy has `earned` so much, and `cost` includes what the caps charge it. `error`
    estimates how far the bound may still rise, as a share of the LP's value.
    """

    counts: Floats
    price: Floats
    cap_price: Floats
    cost: Floats
    earned: Floats
    bound: float
    error: float = 1.0

    @staticmethod
    def empty(need_count: int, cost: Array, caps: Caps | None) -> "Solution":
        nothing, cap_price = np.zeros(len(cost)), np.zeros(len(caps.most) if caps else 0)
        return Solution(nothing, np.zeros(need_count), cap_price, np.asarray(cost, float), nothing, 0.0)

    def prices(self) -> Prices:
        return Prices(self.price, cap=self.cap_price if len(self.cap_price) else None)

    def reduced_costs(self) -> Floats:
        """Return cost - earned, moved towards 0 by more than its rounding error."""
        reduced = self.cost - self.earned
        return np.sign(reduced) * np.maximum(np.abs(reduced) - ROUNDING * (self.cost + self.earned), 0)

    def losses(self) -> Floats:
        """Return how far each option is from paying for itself, from -1 to 1; for one in use, -2."""
        return np.where(self.counts > 0, -2, (self.cost - self.earned) / (self.cost + self.earned + 1e-100))


def best_of(numbers: Numbers, caps: Caps | None, best: Solution, latest: Solution) -> Solution:
    """Return whichever proves most: `best`, `latest`, or that with prices so low that no option profits.

    The last is Farley's (1990) bound. It helps while large limits multiply every small profit.
    """
    best = latest if latest.bound >= best.bound else best
    worth, paid = latest.price @ numbers.demand, latest.cost > 0
    if best.bound < FARLEY * worth:
        share = (1 - ROUNDING) / (latest.earned[paid] / latest.cost[paid]).max(initial=1)
        lowered = priced(
            numbers, caps, latest.counts, share * latest.price, latest.cap_price, share * latest.earned
        )
        best = lowered if lowered.bound > best.bound else best
    return best


def on_grid(price: Floats) -> Floats:
    """Return the prices, cut to a grid on which their prefix sums are exact."""
    grid = 2.0 ** (math.frexp(price.sum())[1] - 52)
    return np.floor(price / grid) * grid


def priced(
    numbers: Numbers, caps: Caps | None, counts: Floats, price: Floats, cap_price: Floats, earned: Floats
) -> Solution:
    """Return the solution with the Lagrangian bound of these prices, less its rounding error."""
    cost, allowed = np.asarray(numbers.cost, float), 0.0
    if caps:
        cost, allowed = cost + cap_price @ caps.weight, (cap_price * caps.most).sum()
    error = 4e-16 * (len(price) + len(cap_price) + 8)
    worth = (price * numbers.demand).sum()
    profit = (np.maximum(earned * (1 + error) - cost, 0) * numbers.limit).sum()
    bound = float(worth * (1 - 1e-14) - (profit + allowed) * (1 + 1e-14))
    return Solution(counts, price, cap_price, cost, earned, bound)
