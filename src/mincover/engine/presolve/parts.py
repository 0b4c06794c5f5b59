"""Independent parts: no option and no cap joins the needs of two."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincover.engine.presolve.shapes import in_run_order
from mincover.lp.components import components
from mincover.model.arrays import Array, Ints, offsets
from mincover.model.problem import Problem
from mincover.runtime.clock import Clock

PARTS_A_SECOND, FEWEST_PARTS, MOST_PARTS = 4, 24, 400  # Starting a part takes some tens of milliseconds.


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
