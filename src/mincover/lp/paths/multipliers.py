"""The LP on a few needs and a few options, written out and solved by the method of multipliers."""

from typing import NamedTuple

import numpy as np

from mincover.lp.paths.forest import Forest, Paths
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.jit import hot, vectorised

DAMPING = 0.8  # Neighbours share most of their options, so full steps overshoot together.
BLOCK = 256  # Needs whose turns are shuffled together.
MOST_FRACTION = 2.0  # No optimum has a fraction above 1, but an option that is nearly free may want billions.


class Core(NamedTuple):
    """The k-th need of the core is served by its options option[begin[k]:begin[k + 1]]."""

    begin: Ints
    option: Array


def write_out(forest: Forest, paths: Paths, needs: Ints, begin: Ints) -> Core:
    """Return which of the paths serve which of these needs, given where each need's entries begin."""
    nearest = np.full(len(forest.level), -1)
    nearest[needs], option = np.arange(len(needs)), np.empty(begin[-1], np.uint32)
    _list_options(
        forest.parent, paths, nearest, np.empty_like(needs), forest.level[needs], begin.copy(), option
    )
    return Core(begin, option)


@hot
def _list_options(
    parent: Ints, paths: Paths, nearest: Ints, above: Ints, level: Ints, slot: Ints, option: Array
) -> None:
    """`nearest` becomes the first need of the core from each node up, and `above` the next after each."""
    for node in range(1, len(nearest)):
        k = nearest[node]
        if k < 0:
            nearest[node] = nearest[parent[node]]
        else:
            above[k] = nearest[parent[node]]
    for path in range(len(paths.level)):
        k, end, height = nearest[paths.bottom[path]], nearest[paths.upper[path]], paths.level[path]
        while k != end:
            if level[k] <= height:
                option[slot[k]] = path
                slot[k] += 1
            k = above[k]


@vectorised
def _newton_step(options: Array, trial: Floats, step_size: Floats, rise: float) -> float:
    """Return how much further than `rise` a need's price must go for its options to add up to 1."""
    total = slope = 0.0
    for option in options:
        fraction = trial[option] + rise * step_size[option]
        total += max(fraction, 0.0)
        slope += step_size[option] * (fraction > 0)
    if slope > 0:
        return (1 - total) / slope
    step = np.inf
    for option in options:
        step = min(step, (1 - trial[option]) / step_size[option] - rise)
    return step


@hot
def _update_price(core: Core, price: Floats, trial: Floats, step_size: Floats, need: int) -> None:
    options = core.option[core.begin[need] : core.begin[need + 1]]
    rise = _newton_step(options, trial, step_size, 0.0)
    if rise > 0:  # The total is convex in the price, so a step up overshoots.
        rise += _newton_step(options, trial, step_size, rise)
    rise = max(DAMPING * rise, -price[need])
    if rise != 0:
        price[need] += rise
        for option in options:
            trial[option] += rise * step_size[option]


def improve(
    core: Core, price: Floats, fraction: Floats, reduced: Floats, step_size: Floats, steps: int
) -> None:
    """Move the prices and the options' fractions towards the optimum.

    An option's trial value is max(0, fraction - step size * reduced cost). A step sets each price in turn so
    that the trial values meet its need, and takes them as the new fractions. The turns are shuffled, or the
    prices would oscillate, but only within blocks, which keeps them in the cache.
    """
    _take_steps(core, price, fraction, np.empty_like(fraction), step_size * reduced, step_size, steps)


@hot
def _take_steps(
    core: Core, price: Floats, fraction: Floats, trial: Floats, pull: Floats, step_size: Floats, steps: int
) -> None:
    draw = 1
    for _ in range(steps):
        for option in range(len(fraction)):
            trial[option] = fraction[option] - pull[option]
        for block in range(0, len(price), BLOCK):
            draw = draw * 48271 % 2147483647  # The generator of Park and Miller.
            for turn in range(BLOCK):
                need = block + ((turn * (draw | 1) ^ draw >> 8) + (draw >> 16)) % BLOCK
                if need < len(price):
                    _update_price(core, price, trial, step_size, need)
        for option in range(len(fraction)):
            pull[option] = fraction[option] - trial[option]
            fraction[option] = min(max(trial[option], 0.0), MOST_FRACTION)


@hot
def make_feasible(core: Core, price: Floats, reduced: Floats) -> None:
    """Lower prices until no option earns more than it costs, and then raise each as far as that allows."""
    for most in (0.0, np.inf):
        for need in range(len(price)):
            options, rise = core.option[core.begin[need] : core.begin[need + 1]], most
            for option in options:
                rise = min(rise, reduced[option])
            rise = max(rise, -price[need])
            price[need] += rise
            for option in options:
                reduced[option] -= rise
