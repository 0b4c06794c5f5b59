"""Two ways to a good plan of any cover: a dive from the LP's optimum, and a walk from a plan."""

from collections.abc import Iterator

import numpy as np

from mincover.engine.heuristics.cover.weighting import Walk
from mincover.lp.cover.lagrangian import Point, floor_prices, sweep
from mincover.lp.cover.matrix import Cover
from mincover.model.arrays import Array, Floats, Ints

PUSHES = 0.03 * np.arange(1, 33) ** 1.5  # Of a dive's stages. Most dives end at a push of 0.5 to 2,
UNDECIDED = 0.02  # when at most this many shares for each option of the plan are fractional.
SWEEPS = 24  # In each stage of the shortest dive.
NOISE = 0.01  # Costs are perturbed by up to this fraction, and
STIFFNESS = (0.5, 2.0)  # the stiffness is drawn from this range, so that dives differ.
WEIGHTS = (0, 30, 200)  # The mean first weight of a need: how long a walk trusts the prices.
TENURES = (1, 2, 3, 5, 10)  # Long ones suit symmetric covers, and short ones the rest.
PATIENCE = 40  # The shortest walk ends after this much work for each entry without a cheaper plan.
SLICE = 2_000_000  # Work between two pauses: some milliseconds.

Findings = Iterator[tuple[int, Ints]]  # At each pause, the work since the last and the best plan so far.


def completed(cover: Cover, start: Ints, price: Floats) -> Ints:
    """Return a plan made from `start` by the greedy rule, with needs weighted by their prices."""
    return Walk(cover, start, _weights(price, max(WEIGHTS))).plan


def rounded(cover: Cover, point: Point) -> Ints:
    """Return a plan made from the options that have most of a share."""
    return completed(cover, np.flatnonzero(point.share > 0.5), point.price)


def dive(cover: Cover, point: Point, length: int, rng: np.random.Generator, stop: Array) -> Findings:
    """Push all shares towards 0 or 1 at once, and then walk from the best rounding met on the way."""
    price, moving = point.price, Point(point.share.copy(), point.price.copy(), 1.0)
    cost = cover.cost * rng.uniform(1 - NOISE, 1 + NOISE, len(cover.cost))
    stiffness = rng.uniform(*STIFFNESS) * (floor_prices(cover.needs, cover.cost, cover.need_count) + price)
    best = rounded(cover, moving)
    for push in PUSHES:
        for _ in range(length):
            sweep(cover.needs, cost, moving, stiffness, SWEEPS, push)
            yield SWEEPS * cover.size, best
        best = min(best, rounded(cover, moving), key=lambda plan: cover.cost[plan].sum())
        if np.count_nonzero(np.abs(moving.share - 0.5) < 0.45) <= UNDECIDED * len(best):
            break
    yield from walk(cover, price, best, length, rng, stop)


def walk(
    cover: Cover, price: Floats, start: Ints, length: int, rng: np.random.Generator, stop: Array
) -> Findings:
    """Walk in a random style, for as long as cheaper plans keep coming."""
    weight = _weights(price, rng.choice(WEIGHTS))
    tenure, eager = int(rng.choice(TENURES)), bool(rng.integers(2))
    walker = Walk(cover, start, weight, int(rng.integers(2**32)), tenure, eager)
    left = allowed = int(PATIENCE * length * cover.size)
    while left > 0:
        before, work = walker.cost, min(left, SLICE)
        walker.run(work, stop)
        left = allowed if walker.cost < before else left - work
        yield work, walker.plan


def _weights(price: Floats, mean: float) -> Ints:
    return (1 + price * (mean / max(price.mean(), 1e-100))).astype(np.int64)
