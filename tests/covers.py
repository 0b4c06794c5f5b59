"""Small random covers in the styles that reach different parts of the engine."""

from typing import NamedTuple

import numpy as np
from oracles import Case, highs_optimum

from mincover.lp.cover.matrix import Cover, Lists
from mincover.model.problem import Problem

COSTS = ("equal", "small", "by size", "wide")


class Instance(NamedTuple):
    matrix: np.ndarray
    cost: np.ndarray

    @property
    def problem(self):
        return Problem.sets(self.matrix, self.cost, limit=1)

    @property
    def cover(self):
        option, need = np.nonzero(self.matrix.T)
        begin = np.searchsorted(option, np.arange(len(self.cost) + 1))
        lists = Lists(begin.astype(np.uint32), need.astype(np.uint32))
        return Cover.of(lists, len(self.matrix), self.cost.astype(float))

    def optimum(self, relaxed=False):
        ones = np.ones(len(self.matrix)), np.ones(len(self.cost))
        return highs_optimum(Case(None, self.matrix, ones[0], self.cost, ones[1]), relaxed)

    def all_plans(self):
        """Every valid plan as a row of 0 and 1, and its exact cost."""
        plans = np.arange(2 ** len(self.cost))[:, None] >> np.arange(len(self.cost)) & 1
        plans = plans[(plans @ self.matrix.T > 0).all(1)]
        return plans, plans @ self.cost

    def is_plan(self, options):
        return len(set(options)) == len(options) and self.matrix[:, options].any(1).all()


def instance(seed, needs, options, choices=3, costs=None):
    """Each need has from 2 to `choices` + 1 options, so the LP is often fractional."""
    rng = np.random.default_rng(seed)
    matrix = np.zeros((needs, options), np.int64)
    for row in matrix:
        row[rng.choice(options, min(rng.integers(2, choices + 2), options), replace=False)] = 1
    cost = {
        "equal": np.ones(options, np.int64),
        "small": rng.integers(2, 6, options),
        "by size": matrix.sum(0) * 100 + rng.integers(1, 60, options),
        "wide": (10 ** rng.uniform(0, 6, options)).astype(np.int64),
    }[costs or COSTS[seed % len(COSTS)]]
    return Instance(matrix, cost)
