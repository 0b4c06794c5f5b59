"""Demands and supplies as they were given, where they have more digits than a problem keeps.

A problem rounds demands up and supplies down, so its plans are never short. But a proof about it says
nothing of the numbers as given. Proofs come from a relaxation, which rounds the other way, and the numbers
here decide whether a plan of that relaxation holds.
"""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from mincover.model import numbers
from mincover.model.arrays import Array, Floats, Ints
from mincover.model.numbers import LARGEST, Decimals
from mincover.model.sets import Sets
from mincover.model.shape import Levels, Shape

SUM_NOISE = 1e-14  # Relative. A computed demand may be a sum of supplies, with the error of adding floats.


class Quantities(NamedTuple):
    """Demands and supplies in one unit. The shape holds the amounts, if there are any."""

    shape: Shape
    demand: Ints
    supply: Ints


@dataclass(frozen=True, eq=False)
class Given:
    """Each float stands for the decimal that it prints as. `amount` has a value for each entry of `shape`."""

    shape: Shape
    demand: Floats
    supply: Floats
    amount: Floats | None

    @classmethod
    def of(cls, shape: Shape, demand: Decimals, supply: Decimals, amount: Decimals | None) -> "Given":
        wanted = demand.floats()
        wanted = np.where(numbers.is_long(wanted), wanted * (1 - SUM_NOISE), wanted)
        brought = None if amount is None else numbers.denoised(amount.floats())
        return cls(shape, wanted, numbers.denoised(supply.floats()), brought)

    def lowered(self, needs: Array, demand: Floats) -> "Given":
        """Return the numbers with this demand for the needs of the mask."""
        return replace(self, demand=np.where(needs, demand, self.demand))

    def ample(self, limit: Ints) -> Ints:
        """Return a plan that meets every need that can be met."""
        brought = self._brought(self.supply, self.amount)
        enough = 2 * self.demand.max(initial=0) / brought.min(initial=np.inf, where=brought > 0) + 1
        return np.minimum(limit, int(min(enough, LARGEST)))

    def meets(self, counts: Ints, needs: Array, levels: Levels | None) -> Array:
        """Return for each need of the mask whether the plan meets it, in exact arithmetic."""
        used = np.flatnonzero(counts)
        levels = levels and Levels(levels.need[needs], levels.option[used])
        supply, digits = _exactly(self.supply[used])
        if self.amount is None:
            shape = self.shape.take(used).keep(needs)
        else:
            part = replace(self._sets, amount=np.arange(len(self.amount))).take(used).keep(needs)
            amount, places = _exactly(self.amount[part.amount])
            shape, digits = replace(part, amount=amount), digits + places
        demand, places = _exactly(self.demand[needs])
        supplied = shape.spread(supply * counts[used].astype(object), levels)
        return (supplied * 10**places >= demand * 10**digits).astype(bool)

    def relaxed(self, digits: int, zeros: int = 0) -> Quantities:
        """Return demands rounded down and supplies rounded up to `digits` decimals that end in `zeros` 0s."""
        demand = _rounded(self.demand, digits - zeros, np.floor)
        brought = _rounded(self._brought(self.supply, self.amount), digits - zeros, np.ceil)
        return self._quantities(demand * 10**zeros, brought * 10**zeros)

    def finest(self) -> Quantities:
        """Return the tightest relaxation that 64 bits hold, in a unit of its own. Often it is exact."""
        (demand, places), (supply, digits) = _exactly(self.demand), _exactly(self.supply)
        amount, more = (None, 0) if self.amount is None else _exactly(self.amount)
        demand = demand * 10 ** (digits + more)
        brought = np.minimum(self._brought(supply, amount) * 10**places, demand.max(initial=0))
        step = int(np.gcd.reduce(brought, initial=0)) or 1
        demand, brought = -(-demand // step), brought // step
        unit = demand.max(initial=0) // (LARGEST - 2) + 1
        return self._quantities((demand // unit).astype(np.int64), (-(-brought // unit)).astype(np.int64))

    @property
    def _sets(self) -> Sets:
        assert isinstance(self.shape, Sets)
        return self.shape

    def _brought(self, supply: Array, amount: Array | None) -> Array:
        return supply if amount is None else np.repeat(supply, np.diff(self._sets.begin)) * amount

    def _quantities(self, demand: Ints, brought: Ints) -> Quantities:
        shape, supply = (self.shape, brought) if self.amount is None else self._sets.with_amounts(brought)
        return Quantities(shape, demand, supply)


def _exactly(values: Floats) -> tuple[Array, int]:
    """Return the values as Python integers, and their number of decimals."""
    distinct, place = np.unique(values, return_inverse=True)
    decimals = [Decimal(repr(value)) for value in distinct.tolist()]
    digits = max([0, *(-int(value.as_tuple().exponent) for value in decimals)])
    ratios = map(Decimal.as_integer_ratio, decimals)
    return np.array([top * 10**digits // bottom for top, bottom in ratios], object)[place], digits


def _rounded(values: Floats, digits: int, direction: np.ufunc) -> Ints:
    scaled = np.minimum(values * 10.0**digits, LARGEST / 2)
    nearest = np.rint(scaled)
    return np.where(nearest / 10.0**digits == values, nearest, direction(scaled)).astype(np.int64)
