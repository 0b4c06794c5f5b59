"""The LP on a few needs and a few options, written out and solved by the method of multipliers."""

from typing import NamedTuple

import numpy as np

from mincover.engine.proofs.staircase.forest import Forest, Paths
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.jit import hot, kernel, vectorised

DAMPING = 0.8  # Neighbours share most of their options, so full steps overshoot together.
BLOCK = 256  # Needs whose turns are shuffled together.
MOST_SHARE = 2.0  # No optimum has a share above 1, but an option that is nearly free may want billions.


class Core(NamedTuple):
    """The k-th need of the core is served by its options option[begin[k]:begin[k + 1]]."""

    begin: Ints
    option: Array


@kernel
def write_out(forest: Forest, paths: Paths, needs: Ints, begin: Ints) -> Core:
    """Return which of the paths serve which of these needs, given where each need's entries begin."""
    nearest = np.full(len(forest.level), -1)
    above, level, slot = np.empty_like(needs), np.empty_like(needs), begin.copy()
    for k in range(len(needs)):
        nearest[needs[k]] = k
    for node in range(1, len(nearest)):
        k = nearest[node]
        if k < 0:
            nearest[node] = nearest[forest.parent[node]]
        else:
            above[k], level[k] = nearest[forest.parent[node]], forest.level[node]
    option = np.empty(begin[-1], np.uint32)
    for path in range(len(paths.level)):
        k, end, height = nearest[paths.bottom[path]], nearest[paths.upper[path]], paths.level[path]
        while k != end:
            if level[k] <= height:
                option[slot[k]] = path
                slot[k] += 1
            k = above[k]
    return Core(begin, option)


@vectorised
def _newton_step(options: Array, wanted: Floats, give: Floats, rise: float) -> float:
    """Return how much further than `rise` a need's price must go for its options to add up to 1."""
    total = slope = 0.0
    for option in options:
        share = wanted[option] + rise * give[option]
        total += max(share, 0.0)
        slope += give[option] * (share > 0)
    if slope > 0:
        return (1 - total) / slope
    step = np.inf
    for option in options:
        step = min(step, (1 - wanted[option]) / give[option] - rise)
    return step


@hot
def _balance(core: Core, price: Floats, wanted: Floats, give: Floats, need: int) -> None:
    options = core.option[core.begin[need] : core.begin[need + 1]]
    rise = _newton_step(options, wanted, give, 0.0)
    if rise > 0:  # The total is convex in the price, so a step up overshoots.
        rise += _newton_step(options, wanted, give, rise)
    rise = max(DAMPING * rise, -price[need])
    if rise != 0:
        price[need] += rise
        for option in options:
            wanted[option] += rise * give[option]


@kernel
def improve(core: Core, price: Floats, share: Floats, reduced: Floats, give: Floats, steps: int) -> None:
    """Move the prices and the options' shares towards the optimum.

    An option wants max(0, share - give * reduced cost). A step sets each price in turn so that what is
    wanted meets its need, and takes that as the new shares. The turns are shuffled, or the prices would
    swing for ever, but only within blocks, which keeps them in the cache.
    """
    wanted, pull, draw = np.empty(len(share)), give * reduced, 1
    for _ in range(steps):
        for option in range(len(share)):
            wanted[option] = share[option] - pull[option]
        for block in range(0, len(price), BLOCK):
            draw = draw * 48271 % 2147483647  # The generator of Park and Miller.
            for turn in range(BLOCK):
                need = block + ((turn * (draw | 1) ^ draw >> 8) + (draw >> 16)) % BLOCK
                if need < len(price):
                    _balance(core, price, wanted, give, need)
        for option in range(len(share)):
            pull[option] = share[option] - wanted[option]
            share[option] = min(max(wanted[option], 0.0), MOST_SHARE)


@hot
def settle(core: Core, price: Floats, reduced: Floats) -> None:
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
