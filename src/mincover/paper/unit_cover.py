"""The priority covering problem of sections 3 and 4: every demand is 1, and one copy meets it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.model.outcome import Prices
from mincover.model.problem import Problem
from mincover.model.shape import Levels
from mincover.model.terms import lowest_terms


class UnitCover(NamedTuple):
    """`problem` has just the needs with demand and the options that may be bought, marked in two masks."""

    problem: Problem
    levels: Levels
    needs: Array
    options: Array

    def plan(self, bought: Array) -> Ints:
        """Return the counts in the problem as given, from indices or a mask of this one's options."""
        counts = np.zeros(len(self.options), np.int64)
        counts[np.flatnonzero(self.options)[bought]] = 1
        return counts

    def prices(self, price: Array) -> Prices:
        every = np.zeros(len(self.needs))
        every[self.needs] = price
        return Prices(every)


def unit_cover(problem: Problem) -> UnitCover:
    """A problem without priorities gets one level for all."""
    problem = lowest_terms(problem)
    needs, options = problem.demand > 0, problem.limit > 0
    part = problem.take(np.flatnonzero(options)).keep(needs)
    levels = part.levels or Levels(np.zeros_like(part.demand), np.zeros_like(part.cost))
    return UnitCover(replace(part, levels=levels), levels, needs, options)
