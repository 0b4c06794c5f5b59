"""Rules that a case's name adds, as in tours:shortfall:cap300. Each takes the number in the name."""

from collections.abc import Callable

import numpy as np

from benchmarks.geometry import Random
from mincover.model.arrays import Array, Ints
from mincover.model.problem import Problem

DECIDED_SHARE = 0.005


def capped(problem: Problem) -> dict[str, Array]:
    """Return the options that each kind of cap counts: all, or those that are shorter than the longest."""
    length = _lengths(problem)
    return {"cap": np.ones(len(length), bool), "short-cap": length < length.max()}


def _shortfall(problem: Problem, rng: Random, _: int) -> Problem:
    """A unit left unmet costs one to four times what it typically costs to supply, so peaks are left."""
    typical = np.median(problem.cost / np.maximum(problem.supply * _lengths(problem), 1))
    return problem.with_rules(shortfall_cost=np.ceil(typical * rng.uniform(1, 4, len(problem.demand))))


def _weighted(problem: Problem, rng: Random, _: int) -> Problem:
    return problem.with_rules(shortfall_cost=rng.integers(1, 101, len(problem.demand)))


def _decided(problem: Problem, rng: Random, _: int) -> Problem:
    return problem.with_rules(at_least=(rng.random(len(problem.cost)) < DECIDED_SHARE) * 1)


def _lengths(problem: Problem) -> Ints:
    return problem.shape.gather(np.ones_like(problem.demand), None)


RULES: dict[str, Callable[[Problem, Random, int], Problem]] = {
    "shortfall": _shortfall,
    "weighted": _weighted,
    "decided": _decided,
    "budget": lambda problem, _, most: problem.with_rules(budget=most),
    "cap": lambda problem, _, most: problem.with_rules(cap=[(capped(problem)["cap"], most)]),
    "short-cap": lambda problem, _, most: problem.with_rules(cap=[(capped(problem)["short-cap"], most)]),
}
