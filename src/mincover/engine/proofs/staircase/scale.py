"""Costs in units fine enough for whole prices, and small enough for 64 bits."""

from typing import NamedTuple

import numpy as np

from mincover.lp.paths.sums import BITS
from mincover.model.arrays import Ints

FINEST = 24  # Bits below one step of the costs; a million prices then lose less than a tenth of a step.


class Scale(NamedTuple):
    """`grain` of the problem's cost is `unit` here. Rounding only lowers costs, so bounds stay true."""

    grain: int
    unit: int

    @classmethod
    def fitting(cls, known: int, step: int) -> "Scale":
        """Return the scale for costs that are multiples of `step`, given the cost of some plan."""
        spare = BITS - (known // step).bit_length()
        return cls(step << max(-spare, 0), 1 << min(max(spare, 0), FINEST))

    def costs(self, cost: Ints, known: int) -> Ints:
        """Return the costs in this scale. An option dearer than a whole plan counts as just that dear."""
        return np.minimum(cost // self.grain, self.inward(known) // self.unit) * self.unit

    def inward(self, cost: int) -> int:
        return cost // self.grain * self.unit

    def outward(self, bound: int) -> int:
        return -(-bound // self.unit) * self.grain
