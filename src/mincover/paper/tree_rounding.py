"""Theorem 4: priority tree cover with equal costs, within 6 times the LP optimum."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincover.lp.relaxation import Relaxation
from mincover.model.arrays import Floats, Ints, offsets
from mincover.model.line import Line
from mincover.model.outcome import Outcome
from mincover.model.problem import Problem
from mincover.model.shape import Levels
from mincover.model.tree import Tree
from mincover.paper.primal_dual import primal_dual
from mincover.paper.unit_cover import UnitCover, unit_cover
from mincover.runtime.clock import Clock


class Split(NamedTuple):
    """The paths E_i laid end to end as one line, whose options are the pieces of the tree's on each path.

    Piece k comes from option[k] and has the value fraction[k] in x^(i).
    """

    line: Problem
    option: Ints
    fraction: Floats


def tree_rounding(problem: Problem, clock: Clock | None = None) -> Outcome:
    """Return a plan x and prices with cost(x) <= 6 * LP <= 6 * optimum (section 4.3)."""
    cover, clock = unit_cover(problem), clock or Clock()
    lp = Relaxation(cover.problem, clock).solve()
    counts = cover.plan(round_tree(cover.problem, lp.fraction, clock) > 0)
    factor = lp.proven_factor(6, problem.cost_of(counts))
    return Outcome(counts, lp.bound, factor, cover.prices(lp.prices.need))


def round_tree(problem: Problem, fraction: Floats, clock: Clock) -> Ints:
    """Return a plan of at most 6 * sum(fraction) options: 3 from Lemma 10, times 2 from Theorem 3."""
    cover = unit_cover(problem)
    split = split_into_paths(cover, fraction[cover.options])
    return cover.plan(split.option[primal_dual(split.line, clock).counts > 0])


def split_into_paths(cover: UnitCover, fraction: Floats) -> Split:
    """Turn a fractional cover of the tree into one of each of its heavy paths (Claim 4).

    The first and last piece of an option are local, and keep its value. The others are global. Those that
    leave a path for the same child path are equally long, so the highest, up to a total of 1, will do.
    """
    support = np.flatnonzero(fraction > 0)
    tree = cover.problem.shape.take(support)
    assert isinstance(tree, Tree)
    runs = tree.runs
    owner, piece = runs.owners(), np.arange(len(runs.low))
    option, value = support[owner], fraction[support[owner]]
    passing = piece[(piece != runs.begin[owner]) & (piece != runs.begin[owner + 1] - 1)]
    passing = passing[np.lexsort((-cover.levels.option[option[passing]], runs.low[passing + 1]))]
    child, total = runs.low[passing + 1], offsets(value[passing])[:-1]
    higher = total - total[np.searchsorted(child, child)]
    value[passing] = np.clip(1 - higher, 0, value[passing])
    kept = value > 0
    line = replace(
        cover.problem.take(option[kept]),
        shape=Line(tree.need_count, runs.low[kept], runs.high[kept]),
        levels=Levels(cover.levels.need[runs.order], cover.levels.option[option[kept]]),
    )
    return Split(line, option[kept], value[kept])
