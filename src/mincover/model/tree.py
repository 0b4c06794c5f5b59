"""Needs that are the edges of a tree, and options that are paths in it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints, offsets
from mincover.model.errors import InputError
from mincover.model.numbers import refuse, whole
from mincover.model.runs import Runs, RunShape
from mincover.model.shape import Levels


class Layout(NamedTuple):
    """A depth-first order that visits the largest child first, so a path is O(log n) runs of it.

    `place`, `size` (edges in the subtree, its own included) and `head` (the top edge of its heavy chain)
    have one more entry at the end, so that the index -1 reads the root's.
    """

    order: Ints
    place: Ints
    size: Ints
    head: Ints


@dataclass(frozen=True, eq=False)
class Tree(RunShape):
    """Need v is the edge from node v to node parent[v]; every root is the node -1.

    Option j lies over the path between the nodes lower[j] and upper[j]. Where one is an ancestor of the
    other, it is `upper`. Build a tree with `between` or `checked`.
    """

    parent: Ints
    lower: Ints
    upper: Ints
    layout: Layout
    kind = "tree"

    @classmethod
    def between(cls, parent: Ints, one: Ints, other: Ints) -> "Tree":
        """Return the tree whose options join these nodes, given in either order."""
        layout = lay_out(parent)
        swap = layout.place[one] < layout.place[other]
        return cls(parent, np.where(swap, other, one), np.where(swap, one, other), layout)

    @classmethod
    def checked(cls, parent: Any, bottom: Any, top: Any) -> "Tree":
        """Return the tree of a caller's arrays: options run from the edge `bottom` up to the edge `top`."""
        parent, bottom, top = whole(parent, "parent"), whole(bottom, "bottom"), whole(top, "top")
        size = len(parent)
        if len(bottom) != len(top):
            raise InputError(f"bottom has {len(bottom)} values, but top has {len(top)}.")
        refuse((parent < -1) | (parent >= size), parent, "parent", f"it must be -1 or a need below {size}")
        for name, edge in (("bottom", bottom), ("top", top)):
            refuse((edge < 0) | (edge >= size), edge, name, f"it must be a need from 0 to {size - 1}")
        layout = lay_out(parent)
        refuse(~_above(layout, top, bottom), top, "top", "it is not on the way from its bottom to the root")
        return cls(parent, bottom, parent[top], layout)

    @property
    def need_count(self) -> int:
        return len(self.parent)

    @cached_property
    def straight(self) -> bool:
        """Whether every path runs from a node to an ancestor, as the paper assumes."""
        return bool(_above(self.layout, self.upper, self.lower).all())

    @cached_property
    def runs(self) -> Runs:
        place, head = self.layout.place, self.layout.head
        option = np.flatnonzero(self.lower != self.upper)
        deep, other = self.lower[option], self.upper[option]
        count, rounds = np.zeros(len(self.lower), np.int64), []
        while len(option):
            swap = place[deep] < place[other]
            deep, other = np.where(swap, other, deep), np.where(swap, deep, other)
            same_chain = head[deep] == head[other]
            rounds.append(
                (option, np.where(same_chain, place[other] + 1, place[head[deep]]), place[deep] + 1)
            )
            count[option] += 1
            deep = self.parent[head[deep]]
            more = ~same_chain & (deep != other)
            option, deep, other = option[more], deep[more], other[more]
        begin = offsets(count)
        low, high = np.empty(begin[-1], np.int64), np.empty(begin[-1], np.int64)
        for step, (option, run_low, run_high) in enumerate(rounds):
            slot = begin[option + 1] - 1 - step  # An option's runs stand in rising order.
            low[slot], high[slot] = run_low, run_high
        return Runs(self.layout.order, begin, low, high)

    def spread(self, per_option: Array, levels: Levels | None) -> Array:
        """Straight paths need no runs: an edge gets what starts in its subtree and does not end there."""
        if levels is not None or not self.straight:
            return super().spread(per_option, levels)
        place, step = self.layout.place + 1, np.zeros(self.need_count + 1, per_option.dtype)
        np.add.at(step, place[self.lower], per_option)
        np.subtract.at(step, place[self.upper], per_option)
        before = offsets(step)
        return before[(place + self.layout.size)[:-1]] - before[place[:-1]]

    def take(self, options: Array) -> "Tree":
        return Tree(self.parent, self.lower[options], self.upper[options], self.layout)

    def with_singles(self, needs: Ints) -> "Tree":
        lower, upper = np.append(self.lower, needs), np.append(self.upper, self.parent[needs])
        return Tree(self.parent, lower, upper, self.layout)

    def keep(self, needs: Array) -> "Tree":
        """Contract every other edge."""
        above = np.append(np.where(needs, np.arange(self.need_count), self.parent), -1)
        while not np.array_equal(above, higher := above[above]):
            above = higher
        node = np.append(offsets(needs)[:-1], -1)[above]
        return Tree.between(node[self.parent[needs]], node[self.lower], node[self.upper])


def _above(layout: Layout, ancestor: Ints, node: Ints) -> Array:
    step = layout.place[node] - layout.place[ancestor]
    return (step >= 0) & (step < layout.size[ancestor])


def lay_out(parent: Ints) -> Layout:
    """Return the heavy-first order of a forest, or raise an error if it has a cycle."""
    count, up = len(parent), parent.tolist()
    size = [1] * (count + 1)
    rising = np.argsort(-depths(parent), kind="stable").tolist()
    for node in rising:
        size[up[node]] += size[node]
    sizes = np.array(size, np.int64)
    siblings = np.lexsort((-sizes[:-1], parent))
    before = offsets(sizes[siblings])[:-1]
    skipped = np.empty(count, np.int64)
    skipped[siblings] = before - before[np.searchsorted(parent[siblings], parent[siblings])]
    place, head, skip = [-1] * (count + 1), [-1] * (count + 1), skipped.tolist()
    for node in reversed(rising):
        place[node] = place[up[node]] + 1 + skip[node]
        head[node] = node if skip[node] or up[node] < 0 else head[up[node]]
    places = np.array(place, np.int64)
    return Layout(np.argsort(places[:-1]), places, sizes, np.array(head, np.int64))


def depths(parent: Ints) -> Ints:
    """Return the number of edges from each node to its root, or raise an error if there is a cycle."""
    above, depth = np.append(parent, -1), np.append(np.ones(len(parent), np.int64), 0)
    for _ in range(len(parent).bit_length()):
        above, depth = above[above], depth + depth[above]
    if (above >= 0).any():
        raise InputError(f"parent has a cycle through need {above[np.argmax(above >= 0)]}.")
    return depth[:-1]
