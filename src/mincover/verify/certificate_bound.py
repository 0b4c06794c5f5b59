"""The bound that prices prove, in whole numbers. docs/certificates.md says why it is sound.

The problem is in lowest terms. Prices, and costs in the same unit, are arrays of Python integers.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.model.problem import Problem
from mincover.model.sets import Sets

BLOCK = 2**20  # Entries written out at once: memory does not grow with the options' length.


class Cover(NamedTuple):
    """A knapsack-cover row: what `need` still lacks once the options `held` are bought to their limits."""

    need: int
    held: Ints
    price: int


def capped_bound(problem: Problem, cost: Array, price: Array, covers: list[Cover], cap_price: Array) -> int:
    """Return the bound of the plain problem whose costs bear the caps' prices, less sum(price * most)."""
    if problem.caps is None:
        return priced_bound(problem, cost, price, covers)
    weight, most = problem.caps
    cost = cost + Sets(len(most), weight.indptr, weight.indices, weight.data).gather(cap_price, None)
    return priced_bound(problem.without_caps(), cost, price, covers) - int((cap_price * most).sum())


def priced_bound(problem: Problem, cost: Array, price: Array, covers: list[Cover]) -> int:
    """Return  sum(price * demand) + sum(cover's price * lack) - sum(limit * max(earned - cost, 0))."""
    options = _options_that_matter(problem, cost, price, covers)
    part, priced = problem.take(options), price > 0
    earned = _earnings(part.keep(priced), price[priced])
    bound = (price * problem.demand).sum()

    covers_of = defaultdict(list)
    for cover in covers:
        covers_of[cover.need].append(cover)
    covered = np.isin(np.arange(len(price)), list(covers_of))
    for need, serving, supply in _servers(part.keep(covered), np.flatnonzero(covered)):
        for cover in covers_of[need]:
            held = np.isin(options[serving], cover.held)
            brought = (supply[held].astype(object) * part.limit[serving[held]]).sum()
            lack = max(int(problem.demand[need]) - brought, 0)
            bound += cover.price * lack
            earned[serving[~held]] += cover.price * np.minimum(supply[~held], lack).astype(object)

    return int(bound - (np.maximum(earned - cost[options], 0) * part.limit).sum())


def _options_that_matter(problem: Problem, cost: Array, price: Array, covers: list[Cover]) -> Ints:
    """Return the held options, and those that earn more than they cost if no supply is cut down."""
    every_price, held = price.copy(), np.zeros(len(cost), bool)
    for cover in covers:
        every_price[cover.need] += cover.price
        held[cover.held] = True
    return np.flatnonzero(held | (_sums(problem, every_price) * problem.supply > cost))


def _earnings(problem: Problem, price: Array) -> Array:
    """Return for each option the sum of price * min(supply, demand) over the needs that it serves.

    The minimum is the same side throughout for a supply below every demand, or above every demand. For
    the other options the needs are split at the median demand, and each half is asked again.
    """
    demand, supply = problem.demand, problem.supply
    if problem.amount is not None or problem.shape.size() <= BLOCK:
        cut = problem.matrix()
        return Sets(len(demand), cut.indptr, cut.indices, cut.data).gather(price, None)
    below, above = supply <= demand.min(), supply >= demand.max()
    earned = np.zeros(len(supply), object)
    earned[below] = _sums(problem.take(below), price) * supply[below]
    earned[above] = _sums(problem.take(above), price * demand)
    between, lower = ~below & ~above, demand.argsort().argsort() < len(demand) // 2
    for half in (lower, ~lower) if between.any() else ():
        earned[between] += _earnings(problem.take(between).keep(half), price[half])
    return earned


def _servers(problem: Problem, names: Ints) -> Iterator[tuple[int, Ints, Ints]]:
    """Yield for each need its entry of `names`, the options that serve it, and what a copy of each brings."""
    if problem.shape.size() > BLOCK and len(names) > 1:
        first = np.arange(len(names)) < len(names) // 2
        for half in (first, ~first):
            yield from _servers(problem.keep(half), names[half])
        return
    cut = problem.matrix().tocsr()
    for name, begin, end in zip(names.tolist(), cut.indptr[:-1], cut.indptr[1:], strict=True):
        yield name, cut.indices[begin:end], cut.data[begin:end]


def _sums(problem: Problem, per_need: Array) -> Array:
    return problem.shape.gather(per_need, problem.levels)
