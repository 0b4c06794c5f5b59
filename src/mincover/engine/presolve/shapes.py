"""Find the structure that the input's form hides, and order needs and options as the kernels want them."""

from dataclasses import replace

import numpy as np

from mincover.model.arrays import Ints
from mincover.model.line import Line
from mincover.model.problem import Problem
from mincover.model.runs import RunShape
from mincover.model.sets import Sets
from mincover.model.shape import Levels
from mincover.model.spans import Spans
from mincover.model.tree import Layout, Tree

RUN_LENGTH = 3  # With so many needs in a run on average, sums over runs beat sums over entries.
CACHED = 1500  # So few needs stay in the cache in any order.
SAMPLE = 20_000  # Entries that tell.


def as_runs(problem: Problem) -> Problem:
    """Return the same problem on runs, if its sets are mostly that, and on a line if it is one."""
    shape = problem.shape
    if isinstance(shape, Sets) and shape.amount is None and shape.size() > 1:
        at = np.arange(0, shape.size() - 1, shape.size() // SAMPLE + 1)
        if np.mean(shape.need[at + 1] != shape.need[at] + 1) <= 1 / RUN_LENGTH:
            shape = Spans.joining(shape.need_count, shape.begin, shape.need, shape.need + 1)
    if isinstance(shape, Spans) and np.diff(shape.begin).max(initial=0) == 1:
        start, end = np.zeros((2, len(problem.cost)), np.int64)
        filled = np.diff(shape.begin) > 0
        start[filled], end[filled] = shape.low, shape.high
        shape = Line(shape.need_count, start, end)
    return problem if shape is problem.shape else replace(problem, shape=shape)


def in_run_order(problem: Problem) -> tuple[Problem, Ints]:
    """Return the problem with its needs in the order of its runs, and the old number of each need."""
    shape = problem.shape
    if not isinstance(shape, Tree):
        return problem, np.arange(len(problem.demand))
    order, place, size, head = shape.layout
    nodes = np.append(order, -1)
    layout = Layout(np.arange(len(order)), place[nodes], size[nodes], place[head[nodes]])
    tree = Tree(place[shape.parent[order]], place[shape.lower], place[shape.upper], layout)
    levels = problem.levels and Levels(problem.levels.need[order], problem.levels.option)
    return replace(problem, shape=tree, demand=problem.demand[order], levels=levels), order


def by_start(problem: Problem, options: Ints) -> Ints:
    """Return these options by where they start, so that neighbours in memory share their needs."""
    shape = problem.shape
    if not isinstance(shape, RunShape) or len(problem.demand) <= CACHED or not len(options):
        return options
    first = shape.runs.low[shape.runs.begin[options + 1] - 1].astype(np.int64)
    return options[np.sort(first * len(options) + np.arange(len(options))) % len(options)]
