"""A set cover instance as flat arrays, listed both by option and by need."""

from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Array, Floats, Ints
from mincover.model.problem import Problem
from mincover.runtime.jit import kernel

ENTRY_WORK = 1e-9  # Seconds that a kernel spends on an entry.


class Lists(NamedTuple):
    """List k is item[begin[k]:begin[k + 1]]. Both are unsigned, which spares kernels a test of the sign."""

    begin: Array
    item: Array


class Cover(NamedTuple):
    """The needs of each option, the options of each need, and the costs as floats."""

    needs: Lists
    options: Lists
    cost: Floats

    @staticmethod
    def of(needs: Lists, need_count: int, cost: Floats) -> "Cover":
        return Cover(needs, _transposed(needs, need_count), cost)

    @property
    def need_count(self) -> int:
        return len(self.options.begin) - 1

    @property
    def size(self) -> int:
        """The number of entries."""
        return len(self.needs.item)

    def only(self, needs: Ints, options: Ints) -> "Cover":
        """Return the cover with these needs and options alone, in this order."""
        return Cover.of(selected(self.needs, options, needs, self.need_count), len(needs), self.cost[options])

    def take(self, options: Ints) -> "Cover":
        """Return the cover with these options alone, in this order."""
        return self.only(np.arange(self.need_count), options)

    def served(self, options: Ints) -> Ints:
        """Return for each need how many of these options serve it."""
        return tally(self.needs, options, self.need_count)


def cover_of(problem: Problem) -> Cover:
    begin, need, _ = problem.shape.entries(problem.levels)
    needs = Lists(begin.astype(np.uint32), need.astype(np.uint32))
    return Cover.of(needs, len(problem.demand), problem.cost.astype(float))


@kernel
def tally(lists: Lists, chosen: Ints, item_count: int) -> Ints:
    """Return for each item how many of the chosen lists hold it."""
    count = np.zeros(item_count, np.int64)
    for k in chosen:
        for at in range(lists.begin[k], lists.begin[k + 1]):
            count[lists.item[at]] += 1
    return count


@kernel
def selected(lists: Lists, chosen: Ints, items: Ints, item_count: int) -> Lists:
    """Return the chosen lists with these items alone, each renamed to its place in `items`."""
    place = np.zeros(item_count, np.int64)  # Counted from 1; 0 marks an item that is left out.
    for at, kept in enumerate(items):
        place[kept] = at + 1
    most = 0
    for k in chosen:
        most += lists.begin[k + 1] - lists.begin[k]
    begin, item, size = np.empty(len(chosen) + 1, np.uint32), np.empty(most + 1, np.uint32), 0
    begin[0] = 0
    for new, k in enumerate(chosen):
        for at in range(lists.begin[k], lists.begin[k + 1]):
            item[size] = max(place[lists.item[at]] - 1, 0)
            size += place[lists.item[at]] > 0
        begin[new + 1] = size
    return Lists(begin, item[:size])


@kernel
def _transposed(lists: Lists, item_count: int) -> Lists:
    begin, holder = np.empty(item_count + 1, np.uint32), np.empty(len(lists.item), np.uint32)
    free = np.zeros(item_count, np.int64)
    for item in lists.item:
        free[item] += 1
    begin[0] = 0
    for item in range(item_count):
        begin[item + 1] = begin[item] + free[item]
        free[item] = begin[item]
    for k in range(len(lists.begin) - 1):
        for at in range(lists.begin[k], lists.begin[k + 1]):
            holder[free[lists.item[at]]] = k
            free[lists.item[at]] += 1
    return Lists(begin, holder)
