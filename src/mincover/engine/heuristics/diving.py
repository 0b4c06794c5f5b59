"""Dive in the LP of the whole part: round a few counts up, and solve it again with every option priced.

A dive keeps the LP's mix of kinds of shift, which swaps seldom change. So its plan is also a start for them.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from mincover.engine.part import Part
from mincover.engine.task import Resumed
from mincover.lp.simplex import Simplex
from mincover.model.arrays import Floats, Ints
from mincover.model.runs import RunShape

WHOLE = 1e-6  # A count this near to a whole number is one.
BATCH = 24  # One count is rounded at a time for every this many that are fractional.
NOISE = 0.4  # On how sure a rounding is, so that no two dives are alike.
OTHER_SHARE = 0.3  # Where no swaps follow, a dive is seldom the best plan.
FADING = 5  # Dives after which the task wants half of its share.


class Dives:
    """The plan of the last dive, until a search takes it to start from."""

    def __init__(self, part: Part) -> None:
        self._plans: deque[Ints] = deque(maxlen=1)

    def put(self, counts: Ints) -> None:
        self._plans.append(counts)

    def take(self) -> Ints | None:
        try:
            return self._plans.pop()
        except IndexError:
            return None


class Diving(Resumed):
    _dives = 0

    def demand(self) -> float:
        share = (
            1.0 if isinstance(self.part.problem.shape, RunShape) and self.lp.equal_supplies else OTHER_SHARE
        )
        return share * (self.part.started and self.lp.solved_by_simplex) / (1 + self._dives / FADING)

    def steps(self, worker: int) -> Iterator[float]:
        assert self.part.plan is not None
        random = np.random.default_rng(self.board.seed)
        simplex = self.lp.new_simplex(self.part.plan, self.part.problem.caps)
        while True:
            yield from self._dive(simplex, random)
            self._dives += 1

    def _dive(self, simplex: Simplex, random: Generator) -> Iterator[float]:
        """One round of pricing between two roundings does as well as many."""
        least = np.zeros_like(self.part.problem.limit)
        simplex.hold(least)
        while not simplex.ended:
            yield simplex.improve()
            if not simplex.fresh:
                continue
            counts = simplex.solution.counts
            if not len(chosen := self._surest(counts, random)):
                self.board.offer(plan := np.rint(counts).astype(np.int64))
                self.part.shared(Dives).put(plan)
                return
            least[chosen] = np.ceil(counts[chosen])
            simplex.hold(least)

    def _surest(self, counts: Floats, random: Generator) -> Ints:
        """Return the fractional counts to round up: dear ones shape the rest of the plan."""
        options = np.flatnonzero(np.abs(counts - np.rint(counts)) > WHOLE)
        sureness = counts[options] % 1 * np.sqrt(self.part.problem.cost[options])
        sureness *= 1 + NOISE * random.random(len(options))
        return options[np.argsort(-sureness, kind="stable")[: 1 + len(options) // BATCH]]
