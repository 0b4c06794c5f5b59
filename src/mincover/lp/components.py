"""Which needs and options a chain of shared needs or caps joins."""

import numpy as np
from scipy import sparse

from mincover.model.arrays import Array, Ints
from mincover.model.problem import Problem
from mincover.model.runs import RunShape
from mincover.runtime.setup import SETUP

SAMPLE = 20  # Links for each need. If so few join everything, the rest need no look.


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
