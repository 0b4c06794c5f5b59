"""Prices close to the optimum of the LP, by sifting needs and options in and out of a small core."""

import numpy as np

from mincover.lp.paths.forest import Forest, Paths
from mincover.lp.paths.multipliers import Core, improve, make_feasible, write_out
from mincover.lp.paths.sums import BITS, best_options, earned, greedy_plan, supplied
from mincover.model.arrays import Array, Floats, Ints, offsets
from mincover.runtime.jit import hot

WHOLE = 1 << 30  # A fraction of 1, for sums in whole numbers.
ENTRIES, ENTRIES_EACH = 500_000, 6  # The most that a core writes out, and more for each option.
KEEP_BELOW = 0.07  # An option stays in the core while its reduced cost is below this part of its cost.
SURPLUS = 1.5  # A need without a price stays in the core until it gets this much more than it asks.
TOLERANCE = 0.003  # A need that is violated by less than this does not enter the core.
ENTERING = 40  # Needs that may enter at once, for each option of the first plan.
STEPS = 8  # With these, solving the core takes about as long as choosing it.
STEP_SIZE = 1.5  # What an option gains if it earns twice its cost. With 4, long options oscillate.
IDLE = 0.25  # Dropping idle options shrinks a core too slowly if they hold less than this part of it.
TIE = 1e-9  # Of two needs that are violated alike, the higher is the stronger row.
SAFELY = 1 - 1e-12  # Makes up for the rounding of a float product.


def cheapest_per_need(forest: Forest, paths: Paths, cost: Ints) -> Ints:
    """Return for each need the option that serves it at the least cost for each need served."""
    served = earned(forest, paths, np.ones(len(forest.level), np.int64))
    return best_options(forest, paths, cost / np.maximum(served, 1))


class Relaxation:
    """Prices on the needs and fractions of the options, which each `refine` brings closer to the LP's."""

    def __init__(self, forest: Forest, paths: Paths, cost: Ints, best: Ints) -> None:
        self.forest, self.paths, self.cost = forest, paths, cost
        self.price, self.fraction = np.zeros(len(forest.level)), (cost == 0).astype(float)
        self.reduced, self.weight = cost.astype(float), 1 / np.maximum(cost, 1)
        self.needs, self.options = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self.best, self.entering = best, ENTERING * len(greedy_plan(forest, paths, best))
        self.violation = self._violation()

    def refine(self) -> None:
        """Choose a new core, and take a few steps on it."""
        self._sift_options()
        self._sift_needs()
        core, needs, options = self._core(), self.needs, self.options
        price, fraction = self.price[needs], self.fraction[options]
        improve(core, price, fraction, self.reduced[options], STEP_SIZE * self.weight[options], STEPS)
        self.price[needs], self.fraction[options] = price, fraction
        paid = earned(self.forest, self.paths, self.price.astype(np.int64))
        self.reduced = (self.cost - paid).astype(float)
        self.violation = self._violation()

    def upper_bound(self) -> float:
        """Return a value that the LP's does not exceed: the cost of the fractions, once topped up."""
        extra = np.zeros_like(self.fraction)
        np.maximum.at(extra, self.best[1:], self.violation[1:])
        return float((self.cost * (self.fraction + extra)).sum())

    def typical_cost(self) -> float:
        """Return the median cost of the options that the LP buys."""
        used = self.options[self.fraction[self.options] > 0]
        used = used[np.argsort(self.cost[used])]
        total = self.fraction[used].cumsum()
        return float(self.cost[used[np.searchsorted(total, total[-1] / 2)]]) if len(used) else 0.0

    def feasible_prices(self) -> Ints:
        """Return whole prices near the present ones, under which no option earns more than it costs."""
        self._sift_options()
        core, part = self._core(), self.price[self.needs]
        make_feasible(core, part, self.reduced[self.options])
        feasible = self.price.copy()
        feasible[self.needs] = part
        price = (feasible * (2.0**BITS / max(feasible.sum(), 2.0**BITS))).astype(np.int64)
        paid = earned(self.forest, self.paths, price)
        over = np.flatnonzero(paid > self.cost)
        ratio = np.append(self.cost[over] / paid[over] * SAFELY, SAFELY)
        return (price * ratio[best_options(self.forest, self.paths.take(over), ratio[:-1])]).astype(np.int64)

    def _sift_options(self) -> None:
        chosen = _promising(self.paths.bottom, self.reduced * self.weight, len(self.price))
        old = self.options
        chosen[old[(self.fraction[old] > 0) | (self.reduced[old] * self.weight[old] < KEEP_BELOW)]] = True
        chosen[self.best[1:]] = True
        options = np.flatnonzero(chosen)
        if len(old):
            self.best = options[best_options(self.forest, self.paths.take(options), self.reduced[options])]
        self.options = options[self.cost[options] > 0]

    def _sift_needs(self) -> None:
        chosen = self.price > 0
        chosen[self.needs[self.violation[self.needs] > -SURPLUS]] = True
        chosen |= _most_violated(self.forest, self.best, self.violation, len(self.cost), self.entering)
        self.needs = np.flatnonzero(chosen)

    def _core(self) -> Core:
        """Write the core out. While it is too large, halve its idle options, or else its needs."""
        while True:
            paths = self.paths.take(self.options)
            begin = offsets(supplied(self.forest, paths, np.ones_like(self.options))[self.needs])
            if begin[-1] <= ENTRIES + ENTRIES_EACH * len(self.cost):
                return write_out(self.forest, paths, self.needs, begin)
            busy = self.fraction > 0
            busy[self.best[self.needs]] = True
            idle = np.flatnonzero(~busy[self.options])
            entries = earned(self.forest, paths, np.bincount(self.needs, minlength=len(self.price)))
            if entries[idle].sum() > IDLE * begin[-1]:
                ratio = (self.reduced * self.weight)[self.options[idle]]
                self.options = np.delete(self.options, idle[np.argsort(ratio)[len(idle) // 2 :]])
            else:
                tightest = np.argsort(np.abs(self.violation[self.needs]))
                self.needs = np.delete(self.needs, tightest[: (len(tightest) + 1) // 2])

    def _violation(self) -> Floats:
        used = np.flatnonzero(self.fraction > 0)
        amount = (self.fraction[used] * WHOLE).astype(np.int64)
        violation = 1 - supplied(self.forest, self.paths.take(used), amount) / WHOLE
        violation[0] = 0
        return violation


def _most_violated(forest: Forest, best: Ints, violation: Floats, options: int, most: int) -> Array:
    """Mark the most violated of the needs with the same best option, and the local maxima of violation."""
    score = np.where(violation > TOLERANCE, violation + TIE * forest.level, 0)
    leader, chosen = np.zeros(options, np.int32), np.zeros(len(score), np.bool_)
    _mark_leaders(best, score, leader, chosen)
    count = int(np.count_nonzero(score))
    most = min(most, count - 1)
    while count > most:
        beaten = np.zeros_like(chosen)
        _mark_beaten(forest.parent, score, np.zeros_like(best), beaten)
        if not beaten[1:].any():
            break
        score[beaten] = 0
        count -= int(np.count_nonzero(beaten[1:]))
    return chosen | (score > 0)


@hot
def _mark_leaders(best: Ints, score: Floats, leader: Array, chosen: Array) -> None:
    for need in range(1, len(score)):
        rival = leader[best[need]]
        if score[need] > score[rival]:
            leader[best[need]], chosen[rival], chosen[need] = need, False, True


@hot
def _mark_beaten(parent: Ints, score: Floats, nearest: Ints, beaten: Array) -> None:
    """Of each scored need and its nearest scored ancestor, mark the one with the lower score."""
    for need in range(1, len(parent)):
        above = nearest[parent[need]]
        nearest[need] = need if score[need] else above
        if score[need]:
            beaten[above if score[need] > score[above] else need] = True


def _promising(bottom: Ints, ratio: Floats, nodes: int) -> Array:
    """Mark the options that earn more than they cost, and at each bottom the one that comes closest."""
    holder, chosen = np.full(nodes, -1), ratio < 0
    _find_least(bottom, ratio, np.full(nodes, np.inf), holder)
    chosen[holder[holder >= 0]] = True
    return chosen


@hot
def _find_least(bottom: Ints, ratio: Floats, least: Floats, holder: Ints) -> None:
    for option, node in enumerate(bottom):
        if ratio[option] < least[node]:
            least[node], holder[node] = ratio[option], option
