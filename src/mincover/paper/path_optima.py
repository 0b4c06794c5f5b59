"""Section 3.2.2: the cheapest priority cover of every stretch of a line, or every upward path of a tree.

A stretch is read upwards, from a node towards the root. Its first edge is served by some option, whose
valleys are the runs of edges that it is high enough for. A shorter stretch lies between two valleys that use
the option, and another beyond the last. Which valleys to use is a shortest path in the paper's digraph G.

Only stretches up to the longest option's length w are tabled: a longer one is a row of those. For n needs and
h priorities that takes O(n * h * w * w) time at worst, and O(n * w) memory.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints, offsets
from mincover.model.rooted import Rooted, rooted
from mincover.paper.unit_cover import UnitCover
from mincover.runtime.clock import Clock
from mincover.runtime.jit import hot, kernel

NEVER = 2**63 - 1


class _Terrain(NamedTuple):
    """The edge above node v is served by serving[begin[v]:begin[v + 1]]: highest first, then longest."""

    parent: Ints
    depth: Ints
    level: Ints
    begin: Ints
    serving: Array
    option_level: Ints
    top_depth: Ints
    cost: Ints


class _Start(NamedTuple):
    """The ways to begin at one node, whose k-th ancestor is path[k].

    cost[k] covers k edges with option[k] at both ends, and floor[k] is the least cost of one so long.
    """

    path: Ints
    cost: Ints
    option: Ints
    floor: Ints


class _Valleys(NamedTuple):
    """Valley i is the edges start[i]:end[i] of a path. The shortest way to it comes from valley before[i]."""

    start: Ints
    end: Ints
    distance: Ints
    before: Ints


class PathOptima:
    """opt[v, k] is the least cost, in cost steps, of the k <= min(w, depth[v]) edges from node v upwards."""

    def __init__(self, cover: UnitCover, clock: Clock) -> None:
        self.tree, self._clock = rooted(cover.problem.shape), clock
        self.depth = self.tree.depths()
        width = int((self.depth[self.tree.lower] - self.depth[self.tree.upper]).max(initial=0)) + 1
        self._terrain = _terrain(cover, self.tree, self.depth, clock)
        self._start = _Start(*np.zeros((4, width), np.int64))
        self._valleys = _Valleys(*np.zeros((4, width), np.int64))
        self.opt = np.zeros((len(self.depth), width), np.int64)
        _fill(self._terrain, self.opt, self._start, self._valleys, clock.stop)
        clock.check()

    def options_of(self, stretches: Iterable[tuple[int, int]]) -> Ints:
        """Return the options of a cheapest cover of each (node, number of edges)."""
        terrain, start, valleys, opt = self._terrain, self._start, self._valleys, self.opt
        bought, waiting = [], list(stretches)
        while waiting:
            self._clock.check()
            node, length = waiting.pop()
            _price_starts(terrain, opt, node, start, valleys)
            ends = np.flatnonzero(start.cost < NEVER)
            reach = int(
                ends[np.argmin(start.cost[ends] + opt[start.path[ends], np.maximum(length - ends, 0)])]
            )
            bought.append(start.option[reach])
            if reach < length:
                waiting.append((start.path[reach], length - reach))
            valley = (
                _link_valleys(terrain, opt, start.path, terrain.option_level[bought[-1]], reach, valleys) - 1
            )
            while valley:
                gap = valleys.end[valleys.before[valley]]
                waiting.append((start.path[gap], valleys.start[valley] - gap))
                valley = valleys.before[valley]
        return np.array(bought, np.int64)


def _terrain(cover: UnitCover, tree: Rooted, depth: Ints, clock: Clock) -> _Terrain:
    problem, levels = cover.problem, cover.levels
    begin = offsets(np.append(0, problem.shape.spread(np.ones_like(problem.cost), levels)[tree.need]))
    level, cost = np.append(0, levels.need[tree.need]), problem.cost // problem.cost_step
    serving = np.zeros(begin[-1], np.int32)
    terrain = _Terrain(tree.parent, depth, level, begin, serving, levels.option, depth[tree.upper], cost)
    _list_serving(terrain, tree, np.lexsort((tree.upper, -levels.option)), clock.stop)
    clock.check()
    return terrain


@kernel
def _list_serving(terrain: _Terrain, tree: Rooted, order: Ints, stop: Array) -> None:
    slot = terrain.begin.copy()
    for option in order:
        node = tree.lower[option]
        while node != tree.upper[option] and not stop[0]:
            if terrain.level[node] <= terrain.option_level[option]:
                terrain.serving[slot[node]] = option
                slot[node] += 1
            node = tree.parent[node]


@hot
def _fill(terrain: _Terrain, opt: Ints, start: _Start, valleys: _Valleys, stop: Array) -> None:
    """A stretch is a start, and then the best cover of what is left. Ancestors come first in the order."""
    for node in range(1, len(opt)):
        if stop[0]:
            return
        longest = _price_starts(terrain, opt, node, start, valleys)
        row, cheapest = opt[node], NEVER
        row[1 : longest + 1] = NEVER
        for reach in range(longest, 0, -1):
            if start.cost[reach] < cheapest:
                cheapest = start.cost[reach]
                beyond, rest = row[reach : longest + 1], opt[start.path[reach]]
                for length in range(len(beyond)):
                    beyond[length] = min(beyond[length], cheapest + rest[length])
            row[reach] = min(row[reach], cheapest)


@hot
def _price_starts(terrain: _Terrain, opt: Ints, node: int, start: _Start, valleys: _Valleys) -> int:
    """Fill in `start` for this node, and return the length of its longest stretch."""
    longest = min(terrain.depth[node], len(start.path) - 1)
    start.path[0], start.cost[:], start.floor[:] = node, NEVER, NEVER
    for step in range(longest):
        start.path[step + 1] = terrain.parent[start.path[step]]
    linked_level, count = -1, 0
    for option in terrain.serving[terrain.begin[node] : terrain.begin[node + 1]]:
        reach, cost = terrain.depth[node] - terrain.top_depth[option], terrain.cost[option]
        if start.floor[reach] <= cost:  # Another is as high, as long and as cheap.
            continue
        if terrain.option_level[option] != linked_level:
            linked_level = terrain.option_level[option]
            count = _link_valleys(terrain, opt, start.path, linked_level, reach, valleys)
        for valley in range(count):
            end, total = min(valleys.end[valley], reach), cost + valleys.distance[valley]
            if valleys.start[valley] < reach and total < start.cost[end]:
                start.cost[end], start.option[end] = total, option
        while reach and start.floor[reach] > cost:
            start.floor[reach] = cost
            reach -= 1
    return longest


@hot
def _link_valleys(terrain: _Terrain, opt: Ints, path: Ints, level: int, reach: int, valleys: _Valleys) -> int:
    """Find the valleys under this level and reach, and the shortest way to each. Return how many."""
    count = 0
    for step in range(reach):
        if terrain.level[path[step]] <= level:
            if count == 0 or valleys.end[count - 1] < step:
                valleys.start[count], valleys.distance[count] = step, NEVER if count else 0
                count += 1
            valleys.end[count - 1] = step + 1
    for valley in range(count - 1):
        gap, so_far = valleys.end[valley], valleys.distance[valley]
        across = opt[path[gap]]
        for later in range(valley + 1, count):
            distance = so_far + across[valleys.start[later] - gap]
            if distance < valleys.distance[later]:
                valleys.distance[later], valleys.before[later] = distance, valley
    return count
