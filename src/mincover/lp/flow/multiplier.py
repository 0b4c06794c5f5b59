"""The search for the multiplier of one side constraint on a flow.

The flow's value is concave in it. Steps double until the peak is bracketed, and then go to where the tangents
at both ends meet (Kelley's method).
"""

from typing import NamedTuple

from mincover.model.arrays import Ints


class Point(NamedTuple):
    """The best counts under one multiplier, their cost in its units, and their excess."""

    multiplier: int
    counts: Ints
    cost: int
    excess: int
    price: Ints

    def value(self, multiplier: int) -> int:
        return self.cost + multiplier * self.excess


class Bracket:
    """`multiplier` is the next to try. `low` is the last point with an excess, and `high` without."""

    def __init__(self, guess: int, step: int, most: int) -> None:
        self.multiplier, self._step, self._most = guess, step, most
        self.low: Point | None = None
        self.high: Point | None = None
        self.ended = guess >= most

    def narrow(self, point: Point) -> None:
        low, high, tried = self.low, self.high, point.multiplier
        peak = low and high and point.value(tried) == min(low.value(tried), high.value(tried))
        self.low, self.high = low, high = (point, high) if point.excess > 0 else (low, point)
        if low and high:
            meeting = (high.cost - low.cost) // (low.excess - high.excess)
            self.multiplier = min(max(meeting, low.multiplier + 1), high.multiplier - 1)
            self.ended = bool(peak) or high.multiplier - low.multiplier == 1
        else:
            self.multiplier = max(tried + (self._step if low else -self._step), 0)
            self.ended, self._step = self.multiplier == tried or self.multiplier >= self._most, 2 * self._step
