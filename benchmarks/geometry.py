"""Which options lie over which needs, drawn from a seed. `span` is an option's typical number of needs."""

from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Ints, offsets
from mincover.model.boxes import Boxes
from mincover.model.line import Line
from mincover.model.sets import Sets
from mincover.model.shape import Shape
from mincover.model.tree import Tree

Random = np.random.Generator


class Geometry(NamedTuple):
    """A shape, how many needs lie under each option, and how many first options together cover them all."""

    shape: Shape
    length: Ints
    tiles: int = 0


def line(rng: Random, needs: int, options: int, span: int) -> Geometry:
    length = _lengths(rng, options, span)
    start = rng.integers(1 - length, needs)
    tiles = np.arange(0, needs, span)
    start[: len(tiles)], length[: len(tiles)] = tiles, span
    start, end = np.maximum(start, 0), np.minimum(start + length, needs)
    return Geometry(Line(needs, start, end), end - start, len(tiles))


def overnight(rng: Random, needs: int, options: int, span: int) -> Geometry:
    """A line whose options run past its end and on from its start."""
    length, start = np.minimum(_lengths(rng, options, span), needs), rng.integers(0, needs, options)
    tiles = np.arange(span // 2, needs + span // 2, span) % needs
    start[: len(tiles)], length[: len(tiles)] = tiles, min(span, needs)
    return Geometry(Line(needs, start, start + length), length, len(tiles))


def halves(rng: Random, needs: int, options: int, span: int) -> Geometry:
    """A line whose options each lie over about half of it, whatever the span."""
    length = rng.integers(needs * 2 // 5 + 1, needs * 3 // 5 + 2, options)
    start = np.clip(rng.integers(-needs // 10, needs * 11 // 10 - length + 1), 0, needs - length)
    start[:2], length[:2] = (0, needs // 2), needs - needs // 2
    return Geometry(Line(needs, start, start + length), length, 2)


def tree(rng: Random, needs: int, options: int, span: int) -> Geometry:
    """A deep tree of branches, with paths that run upwards."""
    parent, bottom, top, length, tiles = _upward_paths(rng, needs, options, span)
    return Geometry(Tree.checked(parent, bottom, top), length, tiles)


def bent(rng: Random, needs: int, options: int, span: int) -> Geometry:
    """The same tree, with paths that go up and then, where they can, down another branch."""
    parent, bottom, top, _, tiles = _upward_paths(rng, needs, options, max(span // 2, 1))
    children = np.argsort(parent, kind="stable")
    begin = np.searchsorted(parent[children], np.arange(-1, needs + 1))
    forks = np.append(np.diff(begin)[1:] > 1, True)
    other = parent[top]
    while len(climbing := tiles + np.flatnonzero(~forks[other[tiles:]])):
        other[climbing] = parent[other[climbing]]
    steps = _lengths(rng, options, max(span // 2, 1))
    live = np.arange(tiles, options)
    while len(live := live[(steps[live] > 0) & (begin[other[live] + 2] > begin[other[live] + 1])]):
        other[live] = children[rng.integers(begin[other[live] + 1], begin[other[live] + 2])]
        steps[live] -= 1
    shape = Tree.between(parent, bottom, other)
    return Geometry(shape, np.maximum(shape.gather(np.ones(needs, np.int64), None), 1), tiles)


def star(rng: Random, needs: int, options: int, span: int) -> Geometry:
    """Every edge meets the root. An option joins a leaf to another leaf or to the root."""
    one = rng.integers(0, needs, options)
    other = (one + 1 + rng.integers(1, needs + 1, options)) % (needs + 1) - 1
    one[:needs], other[:needs] = np.arange(needs), -1
    return Geometry(Tree.between(np.full(needs, -1), one, other), 1 + (other >= 0), needs)


def path(rng: Random, needs: int, options: int, span: int) -> Geometry:
    """A tree that is one path."""
    shape, length, tiles = line(rng, needs, options, span)
    assert isinstance(shape, Line)
    return Geometry(Tree.checked(np.arange(-1, needs - 1), shape.end - 1, shape.start), length, tiles)


def sets(rng: Random, needs: int, options: int, span: int) -> Geometry:
    """Sites in the unit square, each over its nearest customers."""
    points, sites = rng.random((needs, 2)), rng.random((options, 2))
    reach = np.minimum(_lengths(rng, options, span), needs)
    nearest = [
        np.sort(np.argpartition(((points - site) ** 2).sum(1), count - 1)[:count])
        for site, count in zip(sites, reach, strict=True)
    ]
    return Geometry(Sets(needs, offsets(reach), np.concatenate(nearest).astype(np.int32)), reach)


def boxes(rng: Random, needs: int, options: int, span: int, axes: int) -> Geometry:
    """Points in the unit cube, and boxes of uneven sides."""
    points, centres = rng.random((needs, axes)), rng.random((options, axes))
    stretch = rng.lognormal(0, 0.4, (options, axes))
    volume = _lengths(rng, options, span) / needs
    side = stretch * ((volume / stretch.prod(1)) ** (1 / axes))[:, None]
    shape = Boxes.checked(points, centres - side / 2, centres + side / 2)
    return Geometry(shape, np.maximum(np.diff(shape.begin), 1))


def duties(rng: Random, needs: int, options: int, span: int) -> Geometry:
    """Crew duties as in the rail files: chains of 8 to 12 trips, each with a few that may follow it."""
    longest, connections = 12, 8
    wait = rng.integers(1, max(needs // (3 * longest), 1) + 1, (needs, connections), np.int32)
    trips = np.empty((options, longest), np.int32)
    trips[:, 0] = np.append(np.arange(needs), rng.integers(0, needs, options))[:options]
    for leg in range(1, longest):
        last = trips[:, leg - 1]
        trips[:, leg] = (last + wait[last, rng.integers(0, connections, options)]) % needs
    length = np.minimum(rng.integers(8, longest + 1, options), needs)
    trips = np.sort(np.where(np.arange(longest) < length[:, None], trips, needs), axis=1)
    return Geometry(Sets(needs, offsets(length), trips[trips < needs]), length, needs)


def _lengths(rng: Random, options: int, span: int) -> Ints:
    return np.clip(rng.lognormal(np.log(span) - 0.32, 0.8, options), 1, 6 * span).astype(np.int64)


def _upward_paths(rng: Random, needs: int, options: int, span: int) -> tuple[Ints, Ints, Ints, Ints, int]:
    """Return the parents, each path's bottom, top and length, and how many first paths tile the tree."""
    parent = np.arange(-1, needs - 1)
    branches = np.flatnonzero(rng.random(needs) < 1 / span)
    branches = branches[branches > 0]
    parent[branches] = (rng.random(len(branches)) * branches).astype(np.int64)
    tiles = np.union1d(np.append(branches, 0), np.arange(0, needs, 2 * span))
    bottom, wanted = rng.integers(0, needs, options), _lengths(rng, options, span)
    bottom[: len(tiles)] = np.append(tiles[1:], needs) - 1
    wanted[: len(tiles)] = bottom[: len(tiles)] - tiles + 1
    top, length, live = bottom.copy(), np.ones(options, np.int64), np.arange(options)
    while len(live := live[(length[live] < wanted[live]) & (parent[top[live]] >= 0)]):
        top[live] = parent[top[live]]
        length[live] += 1
    return parent, bottom, top, length, len(tiles)
