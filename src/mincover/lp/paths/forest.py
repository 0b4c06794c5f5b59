"""A line or tree in the one form that the kernels of this package read."""

from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Ints, offsets
from mincover.model.line import Line
from mincover.model.problem import Problem
from mincover.model.tree import Tree
from mincover.runtime.jit import hot


class Forest(NamedTuple):
    """Node 0 is the root, and every other node is a need. A line is a single path.

    Nodes are numbered depth first, largest child first. So a subtree is the nodes v..v + size[v] - 1, and
    of two nodes on one way to the root the lower has the larger number. `head` is the top of a node's heavy
    chain, and `by_level` lists the needs by rising level.
    """

    parent: Ints
    size: Ints
    head: Ints
    level: Ints
    by_level: Ints


class Paths(NamedTuple):
    """Options by rising level. Each lies over `bottom` and those of its ancestors that are below `upper`."""

    bottom: Ints
    upper: Ints
    level: Ints

    def take(self, options: Ints) -> "Paths":
        """Return these options alone; they must be in rising order."""
        return Paths(self.bottom[options], self.upper[options], self.level[options])


class Layout(NamedTuple):
    """A problem's forest and paths, with the node of each of its needs and the option of each path."""

    forest: Forest
    paths: Paths
    node: Ints
    option: Ints


def lay_out(problem: Problem) -> Layout:
    """Renumber a straight line or tree with levels. Options that lie over no need are left out."""
    shape, levels, count = problem.shape, problem.levels, len(problem.demand)
    assert isinstance(shape, Line | Tree) and levels
    parent, head, level = (np.zeros(count + 1, np.int64) for _ in range(3))
    size = np.arange(count + 1, 0, -1)
    if isinstance(shape, Line):
        node, bottom, upper = np.arange(1, count + 1), shape.end, shape.start
        parent[1:], head[1:] = node - 1, 1
    else:
        place = shape.layout.place + 1
        node, bottom, upper = place[:-1], place[shape.lower], place[shape.upper]
        parent[node], head[node] = place[shape.parent], place[shape.layout.head[:-1]]
        size[node] = shape.layout.size[:-1]
    level[node] = levels.need
    option = np.flatnonzero(bottom != upper)
    option = option[rising(bottom[option])]
    option = option[rising(levels.option[option])]
    forest = Forest(parent, size, head, level, rising(level[1:]) + 1)
    return Layout(forest, Paths(bottom[option], upper[option], levels.option[option]), node, option)


def rising(keys: Ints) -> Ints:
    """Return the stable order of small whole numbers, by counting them."""
    order = np.empty_like(keys)
    _place(keys, offsets(np.bincount(keys)), order)
    return order


@hot
def _place(keys: Ints, slot: Ints, order: Ints) -> None:
    for index, key in enumerate(keys):
        order[slot[key]] = index
        slot[key] += 1
