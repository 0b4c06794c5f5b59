"""A line or tree laid out for sweeping from the leaves up, with its options as all-or-nothing lots."""

from typing import NamedTuple

import numpy as np

from mincover.lp.matrix import largest_demands
from mincover.model.arrays import Array, Floats, Ints, ranges
from mincover.model.line import Line
from mincover.model.problem import Problem
from mincover.model.tree import Tree, depths


class Forest(NamedTuple):
    """Needs in post-order, largest child first: `need` gives their numbers, and a root's parent is len(need).

    Lot k is copies[k] of option[k], and brings `supply` from the need `bottom` up to the need `top`. An
    option's lots hold 1, 2, 4, ... copies, so that they add up to any count. Lots are sorted by `bottom`.
    """

    need: Ints
    parent: Ints
    demand: Ints
    option: Array
    copies: Ints
    cost: Ints
    supply: Ints
    bottom: Array
    top: Array


def forest_of(problem: Problem) -> Forest:
    """Lay out a straight line or tree in lowest terms, whose every option serves a need."""
    shape, count = problem.shape, len(problem.demand)
    if isinstance(shape, Line):
        need, parent, bottom, top = np.arange(count), np.arange(1, count + 1), shape.start, shape.end - 1
    else:
        assert isinstance(shape, Tree)
        order, begin, low, _ = shape.runs
        rank = np.append(shape.layout.place[:-1] + shape.layout.size[:-1] - depths(shape.parent), count)
        need = np.argsort(rank[:-1])
        parent, bottom, top = rank[shape.parent[need]], rank[shape.lower], rank[order[low[begin[:-1]]]]
    by_bottom = np.sort(bottom * len(bottom) + np.arange(len(bottom))) % len(bottom)
    option, copies = _lots(by_bottom, problem.limit[by_bottom])
    supply = np.minimum(problem.supply[option] * copies, largest_demands(problem)[option])
    cost, demand = problem.cost[option] * copies, problem.demand[need]
    ends = bottom[option].astype(np.int32), top[option].astype(np.int32)
    return Forest(need, parent, demand, option.astype(np.int32), copies, cost, supply, *ends)


def _lots(options: Ints, limit: Ints) -> tuple[Ints, Ints]:
    each = np.frexp(limit)[1].astype(np.int64)
    power = 1 << ranges(np.zeros_like(each), each)
    return np.repeat(options, each), np.minimum(power, np.repeat(limit, each) - power + 1)


def lots_bought(forest: Forest, first: Ints, sizes: Ints, counts: Ints) -> Array:
    """Return a mask over each option's `sizes` lots from `first` on, such that they add up to its count."""
    takes_last = counts >= 1 << (sizes - 1)
    rest = counts - takes_last * forest.copies[first + sizes - 1]
    bought = (np.repeat(rest, sizes) >> ranges(np.zeros_like(sizes), sizes)) & 1 == 1
    bought[sizes.cumsum() - 1] = takes_last
    return bought


def path_sums(forest: Forest, price: Floats) -> Floats:
    """Return for each lot the sum of the prices under it."""
    above, total = np.append(forest.parent, len(price)), np.append(price, 0)
    for _ in range(len(price).bit_length()):
        above, total = above[above], total + total[above]
    return total[forest.bottom] - total[forest.parent[forest.top]]
