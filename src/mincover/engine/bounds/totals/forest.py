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
    An option that wraps or bends has each lot twice, once for each straight piece: `twin` names the other, or
    else the lot itself. A need with a `penalty` of 0 or more may fall short at that cost for each unit.
    """

    need: Ints
    parent: Ints
    demand: Ints
    penalty: Ints
    option: Array
    copies: Ints
    cost: Ints
    supply: Ints
    bottom: Array
    top: Array
    twin: Array


def forest_of(problem: Problem, shortfall: Ints) -> Forest:
    """Lay out a presolved line or tree. A need's `shortfall` option, if any, becomes its penalty."""
    shape = problem.shape
    assert isinstance(shape, Line | Tree)
    need, parent, owner, bottom, top = _line_pieces(shape) if isinstance(shape, Line) else _tree_pieces(shape)
    pieces = np.flatnonzero(~np.isin(owner, shortfall, kind="table"))
    pieces = np.sort(bottom[pieces] * len(bottom) + pieces) % len(bottom)
    piece, copies, rank = _lots(pieces, problem.limit[owner[pieces]])
    option, twin = owner[piece], np.arange(len(piece), dtype=np.int32)
    split = np.flatnonzero(np.bincount(owner)[option] > 1)
    one, other = split[np.lexsort((rank[split], option[split]))].reshape(-1, 2).T
    twin[one], twin[other] = other, one
    supply = np.minimum(problem.supply[option] * copies, largest_demands(problem)[option])
    by_need = problem.demand[need], np.where(shortfall >= 0, problem.cost[shortfall], -1)[need]
    ends = bottom[piece].astype(np.int32), top[piece].astype(np.int32)
    cost = problem.cost[option] * copies
    return Forest(need, parent, *by_need, option.astype(np.int32), copies, cost, supply, *ends, twin)


def _line_pieces(line: Line) -> tuple[Ints, ...]:
    """Return the needs in post-order and their parents, and each piece's option, bottom and top."""
    runs = line.runs
    return runs.order, runs.order + 1, runs.owners(), runs.low, runs.high - 1


def _tree_pieces(tree: Tree) -> tuple[Ints, ...]:
    """The same. Of a path's runs, which stand in rising order, a piece begins where one does not go on."""
    count, (order, begin, low, high) = tree.need_count, tree.runs
    rank = np.append(tree.layout.place[:-1] + tree.layout.size[:-1] - depths(tree.parent), count)
    need = np.argsort(rank[:-1])
    first = np.ones(len(low) + 1, np.bool_)
    first[1:-1] = tree.parent[order[low[1:]]] != order[high[:-1] - 1]
    first[begin] = True
    bottom, top = rank[order[high[first[1:]] - 1]], rank[order[low[first[:-1]]]]
    return need, rank[tree.parent[need]], tree.runs.owners()[first[:-1]], bottom, top


def _lots(pieces: Ints, limit: Ints) -> tuple[Ints, Ints, Ints]:
    """Return each lot's piece, its copies, and its rank among the lots of that piece."""
    each = np.frexp(limit)[1].astype(np.int64)
    rank = ranges(np.zeros_like(each), each)
    return np.repeat(pieces, each), np.minimum(1 << rank, np.repeat(limit, each) - (1 << rank) + 1), rank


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
