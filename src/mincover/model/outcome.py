"""What a method hands back, in the problem's whole units."""

from typing import NamedTuple

from mincover.model.arrays import Floats, Ints


class CoverRow(NamedTuple):
    """A knapsack-cover row and its price.

    With the options `held` bought to their limits, `need` still lacks r > 0. The other options must bring
    that, and a copy counts for at most r.
    """

    need: int
    held: Ints
    price: float


class Prices(NamedTuple):
    """Prices of at least 0, in cost units for each unit of demand of the problem in lowest terms.

    They prove the bound  sum(price * demand) + sum(limit * min(0, cost - earned)),  where an option earns
    price * min(supply, demand) from each need that it serves. Cover rows add their terms in the same way.
    A cap's price adds price * weight to each option's cost, and takes price * most off the bound.
    """

    need: Floats
    covers: tuple[CoverRow, ...] = ()
    cap: Floats | None = None


class Outcome(NamedTuple):
    """A plan and what is proven of it. An int `bound` is exact; a float may carry rounding error."""

    counts: Ints
    bound: int | float = 0
    guarantee: float | None = None
    prices: Prices | None = None
