"""Independent parts: no option and no cap joins the needs of two."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mincover.engine.presolve.shapes import in_run_order
from mincover.model.arrays import Array, Ints, offsets
from mincover.model.problem import Problem
from mincover.model.runs import RunShape
from mincover.runtime.clock import Clock
from mincover.runtime.setup import SETUP

PARTS_A_SECOND, FEWEST_PARTS, MOST_PARTS = 4, 24, 400  # Starting a part takes some tens of milliseconds.
SAMPLE = 20  # Links for each need. If so few join everything, the rest need no look.


class Piece(NamedTuple):
    """A part's problem, and the numbers of its needs, options and caps in the problem that was split."""

    problem: Problem
    needs: Ints
    options: Ints
    caps: Ints


def whole(problem: Problem) -> Piece:
    sizes = len(problem.demand), len(problem.cost), len(problem.caps.most) if problem.caps else 0
    return Piece(problem, *map(np.arange, sizes))


def split(problem: Problem, clock: Clock, fewer: int = 1) -> list[Piece]:
    """Return the parts of a presolved problem. If there are too many for the time, small ones are bundled.

    A search that works on a whole problem as well as on its parts asks for so many times `fewer`.
    """
    if not len(problem.demand):
        return []
    of_need, of_option = components(problem)
    if not of_need.any():
        return [whole(problem)]
    most = int(np.clip(PARTS_A_SECOND * clock.time_limit / fewer, FEWEST_PARTS / fewer, MOST_PARTS))
    bundle = _bundles(np.bincount(of_option), most)
    of_need, of_option = bundle[of_need], bundle[of_option]
    options = np.split(np.argsort(of_option, kind="stable"), np.bincount(of_option).cumsum()[:-1])
    return [_piece(problem, of_need == number, chosen) for number, chosen in enumerate(options)]


def components(problem: Problem) -> tuple[Ints, Ints]:
    """Return the component of each need and of each option. Priorities are taken to keep none apart."""
    shape, count = problem.shape, len(problem.demand)
    links: list[tuple[Array, Array]] = []
    if isinstance(shape, RunShape):
        _, begin, low, _ = shape.runs
        crossing = np.zeros(count, np.int64)
        for _, starts, ends in shape.runs.blocks():
            crossing += np.bincount(starts, minlength=count) - np.bincount(ends - 1, minlength=count)
        inside = np.flatnonzero(crossing.cumsum())
        links.append((inside, inside + 1))
    else:
        begin, low, _ = shape.entries(None)
    first = low[begin[:-1]]
    if problem.caps:
        entries = problem.caps.weight.tocoo()
        leader = np.zeros(len(problem.caps.most), np.int64)
        leader[entries.row] = first[entries.col]
        links.append((leader[entries.row], first[entries.col]))
    stride = len(low) // (SAMPLE * count) + 1
    sample = np.arange(0, len(low), stride)
    label = _connected(count, [*links, (first[np.searchsorted(begin, sample, "right") - 1], low[sample])])
    if stride > 1 and label.any():
        label = label.astype(np.int32)
        one, other = np.repeat(label[first], np.diff(begin)), label[low]
        label = _connected(label.max() + 1, [(one[one != other], other[one != other])])[label]
    return label, label[first]


def _connected(count: int, links: list[tuple[Array, Array]]) -> Ints:
    with SETUP.running():  # A tenth of a second, which the direct methods are spared.
        from scipy.sparse.csgraph import connected_components
    one, other = map(np.concatenate, zip(*links, strict=True))
    graph = sparse.csr_array((np.ones(len(one)), (one, other)), (count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def _bundles(sizes: Ints, most: int) -> Ints:
    """Return a bundle for each component: about `most` at the most, the small ones of about equal size."""
    if len(sizes) <= most:
        return np.arange(len(sizes))
    order, bundle = np.argsort(-sizes, kind="stable"), np.empty_like(sizes)
    bundle[order] = offsets(sizes[order])[:-1] * most // sizes.sum()
    return np.unique(bundle, return_inverse=True)[1]


def _piece(problem: Problem, needs: Array, options: Ints) -> Piece:
    part, order = in_run_order(problem.take(options).keep(needs))
    caps = np.unique(part.caps.weight.indices).astype(np.int64) if part.caps else np.zeros(0, np.int64)
    part = replace(part, caps=part.caps.keep(caps) if part.caps and len(caps) else None)
    if part.demand.max() == 1:  # It is a cover, where the whole is not.
        part = replace(part, limit=np.ones_like(part.limit))
    return Piece(part, np.flatnonzero(needs)[order], options, caps)
