"""Leave out the needs and options that no best plan depends on, and buy what every best plan may buy.

Each rule keeps the optimum, and comes with the prices that carry a bound back to the whole problem.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincover.engine.presolve.dominance import dominance
from mincover.engine.presolve.shapes import by_start, in_run_order
from mincover.lp.cover.matrix import cover_of
from mincover.lp.interface import writable
from mincover.model.arrays import Array, Floats, Ints
from mincover.model.problem import Problem
from mincover.model.runs import RunShape
from mincover.runtime.clock import Clock

DOMINANCE_RATE = 10_000_000  # Entries for each second of the time limit: a twentieth of the time, or so.
MOST_DOMINANCE = 300_000_000  # A second or two, however long the limit.
MANY_RUNS, WORTH_A_COPY = 2_000_000, 0.7  # So many are copied only to keep less than this share of the needs.


class Reduction(NamedTuple):
    """`problem` is what is left once `bought` is. `needs`, `options` and `caps` are its old numbers.

    `price` is on the needs that forced a purchase, and proves its cost. An option's `heir` is itself, or one
    that dominated it.
    """

    problem: Problem
    needs: Ints
    options: Ints
    caps: Ints
    bought: Ints
    price: Floats
    heir: Ints

    def narrowed(self, needs: Array, options: Ints) -> "Reduction":
        """Keep the needs of this mask, and these options in this order."""
        problem, count = self.problem, len(self.options)
        if len(options) < count or (np.diff(options) < 0).any():
            problem = problem.take(options)
        problem = problem if needs.all() else problem.keep(needs)
        return self._replace(problem=problem, needs=self.needs[needs], options=self.options[options])

    def buying(self, options: Ints, forcing: Ints, price: Floats) -> "Reduction":
        """Buy these options to their limits. `price` on the needs `forcing` makes them pay for themselves."""
        problem, counts = self.problem, np.zeros(len(self.options), np.int64)
        counts[options] = problem.limit[options]
        lack = np.maximum(problem.demand - problem.supplied(counts), 0).astype(np.int64)
        bought, prices = self.bought.copy(), self.price.copy()
        bought[self.options] += counts
        np.maximum.at(prices, self.needs[forcing], price)
        rest = replace(problem, demand=lack, limit=problem.limit - counts)
        return self._replace(problem=rest, bought=bought, price=prices)


def reduce(problem: Problem, clock: Clock) -> Reduction:
    """Reduce a problem in lowest terms, in which all options together meet every demand."""
    reduction = _without_slack_caps(_unreduced(problem))
    reduction = _buy_forced(reduction)
    needs, options = essentials(reduction.problem)
    if _is_cover(reduction.problem):
        reduction = _without_dominated(reduction.narrowed(needs, options), clock)
    else:
        reduction = reduction.narrowed(needs, by_start(reduction.problem, options))
    ordered, order = in_run_order(reduction.problem)
    return reduction._replace(problem=ordered, needs=reduction.needs[order])


def restricted(problem: Problem, needs: Array, options: Ints) -> Reduction:
    """Return the needs of this mask and these options. The caller vouches that nothing else matters."""
    return _unreduced(problem).narrowed(needs, options)


def _unreduced(problem: Problem) -> Reduction:
    needs, options = len(problem.demand), np.arange(len(problem.cost))
    caps = np.arange(len(problem.caps.most) if problem.caps else 0)
    return Reduction(
        problem, np.arange(needs), options, caps, np.zeros_like(options), np.zeros(needs), options
    )


def _without_slack_caps(reduction: Reduction) -> Reduction:
    """Drop the caps that hold even if everything is bought."""
    problem = reduction.problem
    if problem.caps is None:
        return reduction
    rows = np.flatnonzero(problem.caps.used(problem.limit) > problem.caps.most)
    return reduction._replace(
        problem=replace(problem, caps=problem.caps.keep(rows) if len(rows) else None), caps=rows
    )


def _buy_forced(reduction: Reduction) -> Reduction:
    """Buy what is free, and every option of a need that all options together only just meet."""
    problem = reduction.problem
    if _is_cover(problem) or (problem.supply * problem.limit.astype(float)).sum() >= 2.0**62:
        return reduction
    tight = np.flatnonzero((problem.supplied(problem.limit) == problem.demand) & (problem.demand > 0))
    mask = np.isin(np.arange(len(problem.demand)), tight)
    forced = np.zeros(len(problem.cost), np.bool_)
    if len(tight):
        forced = (problem.shape.gather(mask.astype(np.int64), problem.levels) > 0) & (problem.limit > 0)
    chosen = forced | ((problem.cost == 0) & (problem.limit > 0))
    if problem.caps:  # Purchases under a cap are left to the search.
        capped = np.diff(problem.caps.weight.indptr) > 0
        if (forced & capped).any():
            return reduction
        chosen &= ~capped
    if not chosen.any():
        return reduction
    matrix, price = problem.take(np.flatnonzero(forced)).keep(mask).matrix().tocoo(), np.zeros(len(tight))
    np.maximum.at(price, matrix.row, problem.cost[forced][matrix.col] / matrix.data)
    return reduction.buying(np.flatnonzero(chosen), tight, price)


def _is_cover(problem: Problem) -> bool:
    return problem.demand.max(initial=0) == 1 and problem.caps is None and writable(problem)


def _without_dominated(reduction: Reduction, clock: Clock) -> Reduction:
    """Where every demand is 1, one copy of an option is enough, and it can stand in for another."""
    problem = replace(reduction.problem, limit=np.ones_like(reduction.problem.limit))
    left = dominance(cover_of(problem), problem.cost, min(DOMINANCE_RATE * clock.time_limit, MOST_DOMINANCE))
    heir = reduction.heir.copy()
    heir[reduction.options] = reduction.options[left.heir]
    reduction = reduction._replace(problem=problem, heir=heir)
    if len(left.bought):
        reduction = reduction.buying(left.bought, left.forcing, problem.cost[left.bought].astype(float))
    needs = np.zeros(len(problem.demand), np.bool_)
    needs[left.needs] = True
    return reduction.narrowed(needs, left.options)


def essentials(problem: Problem) -> tuple[Array, Ints]:
    """Return a mask of needs that imply the others, and the options that can serve one of them."""
    needs, shape = problem.demand > 0, problem.shape
    if isinstance(shape, RunShape):
        order, _, low, high = shape.runs
        level = problem.levels.need[order] if problem.levels else np.zeros(len(order), np.int64)
        kept = unimplied(low, high, problem.demand[order], level)
        if len(low) < MANY_RUNS or kept.sum() < WORTH_A_COPY * needs.sum():
            needs[order] = kept
    elif needs.all() and not problem.levels:
        return needs, np.flatnonzero((np.diff(shape.entries(None).begin) > 0) & (problem.limit > 0))
    reach = shape.gather(needs.astype(np.int64), problem.levels)
    return needs, np.flatnonzero((reach > 0) & (problem.limit > 0))


def unimplied(low: Array, high: Array, demand: Ints, level: Array) -> Array:
    """Return a mask of the needs that matter to these runs.

    Between two ends of runs, all needs lie under the same options, so a need is implied by another there
    whose demand and level are both as high.
    """
    border = np.zeros(len(demand) + 1, np.bool_)
    border[low] = border[high] = True
    stretch = border[:-1].cumsum()
    order = np.lexsort((-demand, -level, stretch))
    key = (stretch * len(demand) + np.unique(demand, return_inverse=True)[1])[order]
    kept = np.zeros(len(demand), np.bool_)
    kept[order] = np.diff(np.maximum.accumulate(key), prepend=-1) > 0
    return kept & (demand > 0)
