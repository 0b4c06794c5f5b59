"""Prices close to the optimum of the LP, by sifting needs and options in and out of a small core."""

import numpy as np

from mincover.engine.proofs.staircase.core import Core, improve, settle, write_out
from mincover.engine.proofs.staircase.forest import Forest, Paths
from mincover.engine.proofs.staircase.scale import BITS
from mincover.engine.proofs.staircase.sums import best_options, earned, plain_plan, supplied
from mincover.model.arrays import Array, Floats, Ints, offsets
from mincover.runtime.jit import kernel

WHOLE = 1 << 30  # A share of 1, for sums in whole numbers.
ENTRIES, ENTRIES_EACH = 500_000, 6  # The most that a core writes out, and more for each option.
KEEP = 0.07  # An option stays in the core while its reduced cost is below this part of its cost.
SPARE = 1.5  # A need without a price stays in the core until it gets this much more than it asks.
LACK = 0.003  # A need that lacks less than this does not enter the core.
ENTERING = 40  # Needs that may enter at once, for each option of the first plan.
STEPS = 8  # With these, solving the core takes about as long as choosing it.
GIVE = 1.5  # The share that an option gains if it earns twice its cost. With 4, long options swing for ever.


def thrifty_options(forest: Forest, paths: Paths, cost: Ints) -> Ints:
    """Return for each need the option that serves it at the least cost for each need served."""
    served = earned(forest, paths, np.ones(len(forest.level), np.int64))
    return best_options(forest, paths, cost / np.maximum(served, 1))


class Relaxation:
    """Prices on the needs and shares of the options, which each `refine` brings closer to the LP's."""

    def __init__(self, forest: Forest, paths: Paths, cost: Ints, best: Ints) -> None:
        self.forest, self.paths, self.cost = forest, paths, cost
        self.price, self.share = np.zeros(len(forest.level)), (cost == 0).astype(float)
        self.reduced, self.weight = cost.astype(float), 1 / np.maximum(cost, 1)
        self.needs, self.options = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self.best, self.entering = best, ENTERING * len(plain_plan(forest, paths, best))
        self.lack = self._lack()

    def refine(self) -> None:
        """Choose a new core, and take a few steps on it."""
        self._sift_options()
        self._sift_needs()
        core, needs, options = self._core(), self.needs, self.options
        price, share = self.price[needs], self.share[options]
        improve(core, price, share, self.reduced[options], GIVE * self.weight[options], STEPS)
        self.price[needs], self.share[options] = price, share
        self.reduced = (self.cost - earned(self.forest, self.paths, self.price.astype(np.int64))).astype(
            float
        )
        self.lack = self._lack()

    def ceiling(self) -> float:
        """Return a value that the LP's does not exceed: the cost of the shares, once topped up."""
        return _topped_up(self.cost, self.share, self.best, self.lack)

    def typical_cost(self) -> float:
        """Return the median cost of the options that the LP buys."""
        used = self.options[self.share[self.options] > 0]
        used = used[np.argsort(self.cost[used])]
        total = self.share[used].cumsum()
        return float(self.cost[used[np.searchsorted(total, total[-1] / 2)]]) if len(used) else 0.0

    def safe_prices(self) -> Ints:
        """Return whole prices near the present ones, under which no option earns more than it costs."""
        self._sift_options()
        core, part = self._core(), self.price[self.needs]
        settle(core, part, self.reduced[self.options])
        settled = self.price.copy()
        settled[self.needs] = part
        price = (settled * (2.0**BITS / max(settled.sum(), 2.0**BITS))).astype(np.int64)
        paid = earned(self.forest, self.paths, price)
        over = np.flatnonzero(paid > self.cost)
        ratio = np.append(self.cost[over] / paid[over] * (1 - 1e-12), 1 - 1e-12)
        return (price * ratio[best_options(self.forest, self.paths.take(over), ratio[:-1])]).astype(np.int64)

    def _sift_options(self) -> None:
        chosen = _promising(self.paths.bottom, self.reduced, self.weight, len(self.price))
        old = self.options
        chosen[old[(self.share[old] > 0) | (self.reduced[old] * self.weight[old] < KEEP)]] = True
        chosen[self.best[1:]] = True
        options = np.flatnonzero(chosen)
        if len(old):
            self.best = options[best_options(self.forest, self.paths.take(options), self.reduced[options])]
        self.options = options[self.cost[options] > 0]

    def _sift_needs(self) -> None:
        chosen = self.price > 0
        chosen[self.needs[self.lack[self.needs] > -SPARE]] = True
        _mark_lacking(self.forest, self.best, self.lack, len(self.cost), self.entering, chosen)
        self.needs = np.flatnonzero(chosen)

    def _core(self) -> Core:
        """Write the core out. While it is too large, halve its idle options, or else its needs."""
        while True:
            paths = self.paths.take(self.options)
            begin = offsets(supplied(self.forest, paths, np.ones_like(self.options))[self.needs])
            if begin[-1] <= ENTRIES + ENTRIES_EACH * len(self.cost):
                return write_out(self.forest, paths, self.needs, begin)
            busy = self.share > 0
            busy[self.best[self.needs]] = True
            idle = np.flatnonzero(~busy[self.options])
            entries = earned(self.forest, paths, np.bincount(self.needs, minlength=len(self.price)))
            if 4 * entries[idle].sum() > begin[-1]:
                ratio = (self.reduced * self.weight)[self.options[idle]]
                self.options = np.delete(self.options, idle[np.argsort(ratio)[len(idle) // 2 :]])
            else:
                urgent = np.argsort(np.abs(self.lack[self.needs]))
                self.needs = np.delete(self.needs, urgent[: (len(urgent) + 1) // 2])

    def _lack(self) -> Floats:
        used = np.flatnonzero(self.share > 0)
        amount = (self.share[used] * WHOLE).astype(np.int64)
        lack = 1 - supplied(self.forest, self.paths.take(used), amount) / WHOLE
        lack[0] = 0
        return lack


@kernel
def _mark_lacking(forest: Forest, best: Ints, lack: Floats, options: int, most: int, chosen: Array) -> None:
    """Mark the most urgent of the needs that have the same best option, and the peaks of urgency."""
    urgency, leader = np.zeros(len(lack)), np.zeros(options, np.int32)
    count = 0
    for need in range(1, len(lack)):
        if lack[need] > LACK:
            urgency[need], count = lack[need] + 1e-9 * forest.level[need], count + 1
            if urgency[need] > urgency[leader[best[need]]]:
                leader[best[need]] = need
    cleared, most = 1, min(most, count - 1)
    while cleared and count > most:
        cleared = _keep_peaks(forest.parent, urgency)
        count -= cleared
    for need in range(1, len(lack)):
        chosen[need] |= urgency[need] > 0 or leader[best[need]] == need


@kernel
def _keep_peaks(parent: Ints, urgency: Floats) -> int:
    """Of each urgent need and its nearest urgent ancestor, clear the less urgent. Return how many went."""
    nearest, beaten = np.zeros(len(parent), np.int64), np.zeros(len(parent), np.bool_)
    for need in range(1, len(parent)):
        above = nearest[parent[need]]
        nearest[need] = need if urgency[need] else above
        if urgency[need]:
            beaten[above if urgency[need] > urgency[above] else need] = True
    count = 0
    for need in range(1, len(parent)):
        if beaten[need]:
            urgency[need], count = 0, count + 1
    return count


@kernel
def _promising(bottom: Ints, reduced: Floats, weight: Floats, nodes: int) -> Array:
    """Mark the options that earn more than they cost, and at each bottom the one that comes closest."""
    least, holder = np.full(nodes, np.inf), np.full(nodes, -1)
    chosen = np.empty(len(bottom), np.bool_)
    for option in range(len(bottom)):
        ratio = reduced[option] * weight[option]
        chosen[option] = ratio < 0
        if ratio < least[bottom[option]]:
            least[bottom[option]], holder[bottom[option]] = ratio, option
    for option in holder:
        if option >= 0:
            chosen[option] = True
    return chosen


@kernel
def _topped_up(cost: Ints, share: Floats, best: Ints, lack: Floats) -> float:
    extra, total = np.zeros(len(cost)), 0.0
    for need in range(1, len(best)):
        extra[best[need]] = max(extra[best[need]], lack[need])
    for option in range(len(cost)):
        total += cost[option] * (share[option] + extra[option])
    return total
