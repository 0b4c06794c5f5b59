"""Theorem 3: priority line cover within twice the LP optimum."""

from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.model.outcome import Outcome
from mincover.model.problem import Problem
from mincover.model.shape import Levels
from mincover.paper.intervals import Intervals, intervals, lying_over
from mincover.paper.unit_cover import unit_cover
from mincover.runtime.clock import Clock
from mincover.runtime.jit import hot, kernel


class _Dual(NamedTuple):
    """The price y of each need, and what each option still lacks to be tight."""

    price: Ints
    slack: Ints


def primal_dual(problem: Problem, clock: Clock | None = None) -> Outcome:
    """Return a plan x and prices y with cost(x) <= 2 * sum(y) <= 2 * optimum.

    Takes the highest need still open, raises its price until some option is paid for, and buys the paid
    options that reach furthest left and right (section 3.1). A step looks only at the options over its need.
    """
    cover, clock = unit_cover(problem), clock or Clock()
    index = intervals(cover.problem.shape)
    levels = cover.levels.take(index.option)
    dual = _Dual(np.zeros_like(levels.need), cover.problem.cost[index.option])
    bought = _raise_prices(index, levels, dual, np.argsort(-levels.need, kind="stable"), clock.stop)
    kept = _reverse_delete(index, levels, bought, clock.stop)
    clock.check()
    return Outcome(cover.plan(index.option[kept]), sum(dual.price.tolist()), 2, cover.prices(dual.price))


@kernel
def _raise_prices(index: Intervals, levels: Levels, dual: _Dual, highest_first: Ints, stop: Array) -> Ints:
    """Step 1. Return the options Q in the order in which they were bought."""
    covered, over = np.zeros(len(levels.need), np.bool_), np.zeros(len(levels.option), np.int64)
    bought, count = np.zeros(len(levels.option), np.int64), 0
    for need in highest_first:
        if covered[need] or stop[0]:
            continue
        left, right = _raise_price(index, levels, dual, need, over[: lying_over(index, need, over)])
        covered[index.start[left] : index.end[right]] = True  # No need that is still open is higher.
        bought[count] = left
        count += left != right
        bought[count] = right
        count += 1
    return bought[:count]


@hot
def _raise_price(index: Intervals, levels: Levels, dual: _Dual, need: int, over: Ints) -> tuple[int, int]:
    """Raise the price until an option is tight. Return the tight ones that reach furthest left and right."""
    rise, left, right = 2**63 - 1, -1, -1
    for option in over:
        if levels.option[option] >= levels.need[need]:
            rise = min(rise, dual.slack[option])
    dual.price[need] = rise
    for option in over:
        if levels.option[option] >= levels.need[need]:
            dual.slack[option] -= rise
            if dual.slack[option] == 0:
                left = option if left < 0 or index.start[option] < index.start[left] else left
                right = option if right < 0 or index.end[option] > index.end[right] else right
    return left, right


@kernel
def _reverse_delete(index: Intervals, levels: Levels, bought: Ints, stop: Array) -> Array:
    """Step 2. Drop each option, the last bought first, unless some need has no other."""
    servers, kept, count = np.zeros(len(levels.need), np.int64), np.zeros(len(bought), np.int64), 0
    for option in bought:
        if not stop[0]:
            _count_server(index, levels, option, servers, 1)
    for option in bought[::-1]:
        if not stop[0] and _count_server(index, levels, option, servers, -1):
            _count_server(index, levels, option, servers, 1)
            kept[count] = option
            count += 1
    return kept[:count]


@hot
def _count_server(index: Intervals, levels: Levels, option: int, servers: Ints, change: int) -> int:
    """Add `change` for each need that the option serves, and return how many needs are left with none."""
    bare = 0
    for need in range(index.start[option], index.end[option]):
        servers[need] += change * (levels.need[need] <= levels.option[option])
        bare += servers[need] == 0
    return bare
