"""The linear relaxation, by a primal-dual hybrid gradient method on a core of the needs and options.

The method is Chambolle and Pock's (2011). Its steps are relative: each count and price moves in proportion
to its own recent size, so one setting serves costs and demands of any scale.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from mincover.lp.matrix import RunMatrix, narrowed
from mincover.lp.products import (
    cut_work,
    deliver,
    deliver_whole,
    deliveries,
    earn,
    earn_whole,
    earnings,
    pass_work,
)
from mincover.lp.ranked import RankedSums, is_ranked
from mincover.lp.shortfall import soft_needs
from mincover.lp.solution import Solution, best_of, on_grid, priced
from mincover.model.arrays import Array, Floats, Ints
from mincover.model.caps import Caps
from mincover.runtime.jit import hot

STEPS = 64  # Between two pricings of every option, which cost about as much as this many steps on a core.
CORE_FACTOR = 3  # The core holds this many times the options in use.
FIRST_CORE = 20  # Options for each need, at most, while none is in use.
SPARE_OPTIONS = 100  # In the core, beside those that the factor gives.
FAR, FAR_SPARE = 0.1, 2000  # Above this error it has one more for each need, up to so many, lest it cycle.
LONG_STEP = 0.004  # Seconds. Where long options are cut by demands or priorities, fewer needs enter the core.
LONG_PASS = 0.1  # And they are priced on the needs that have a price alone.
COUNT_FLOOR = 0.08  # Added to each count to size its step, so that an unused option can come in.
PRICE_FLOOR = 0.2  # The same for a price, as a share of the prices near it.
CAP_FLOOR = 0.05  # And for the price of a cap, as a share of the LP's value for each unit of weight in use.
# Few of very many long options are in use. So with priorities the core has more spare ones, on shorter steps.
RANKED_SPARE, RANKED_FLOOR = 12_000, 0.015
# A core may leave needs unserved. So a round raises a price by at most so many times its size.
TRUST, CAP_TRUST = 2.0, 1.0
RESCALE = 1.5  # Typical prices are worked out again once a cap's price has changed by this factor.
AT_PENALTY = 0.9  # A need whose price is at this share of its shortfall cost buys what it lacks.
BALANCE = 3.0  # Counts take steps this much longer, and prices this much shorter; 1 takes twice as long.


class _Sums:
    def __init__(self, matrix: RunMatrix) -> None:
        self.earnings, self.deliveries = partial(earnings, matrix), partial(deliveries, matrix)
        self.work = pass_work(matrix)


def _sums(matrix: RunMatrix) -> _Sums | RankedSums:
    return RankedSums(matrix) if is_ranked(matrix) else _Sums(matrix)


class _CapRows(NamedTuple):
    """The caps' entries on a core, and their prices. Entry k counts option[k] against the cap row[k]."""

    option: Ints
    row: Ints
    weight: Floats
    most: Floats
    price: Floats
    step: Floats
    used: Floats
    floor: Floats
    ceiling: Floats


class FirstOrder:
    """`solution` has the latest counts, and the prices that have proven the highest bound, if any is above 0.

    Shortfall takes no steps: its cost is a ceiling on the need's price.
    """

    def __init__(
        self, matrix: RunMatrix, caps: Caps | None, scale: Floats, stop: Array, shortfall: Ints | None = None
    ) -> None:
        """`scale` is a typical price for each need. `shortfall` names an option that can fill it, or -1."""
        self.matrix, self.caps, self.scale, self.stop = matrix, caps, scale, stop
        self.solution = Solution.empty(len(matrix.demand), matrix.cost, caps)
        self.latest = self.solution._replace(price=scale, earned=_sums(_quick(matrix)).earnings(scale))
        self._supplied = np.zeros(len(scale))
        self._sums, self._rounds = _sums(matrix), 0
        self._soft, self._filler = soft_needs(shortfall)
        self._penalty = np.full(len(scale), np.inf)
        self._penalty[self._soft] = matrix.cost[self._filler]
        self._scaled_at = self.solution.cap_price
        self.roughness = 1.0  # The error at the caps' present prices, as a share of all that is charged.

    def resume(self, counts: Floats, price: Floats, cap_price: Floats) -> None:
        """Start from the solution of a similar LP."""
        self._price_all(counts.copy(), price, cap_price)

    def improve(self) -> float:
        """Choose a core, take `STEPS` steps on it, and price every option. Return the work done."""
        matrix, latest = self.matrix, self.latest
        self._follow_caps()
        needs = (latest.price > 0) | (self._supplied < matrix.demand)
        options = self._core()
        core = narrowed(matrix, needs, options)
        if cut_work(core) > LONG_STEP:
            needs = self._most_pressing(int(needs.sum() * LONG_STEP / cut_work(core)) + 1)
            core = narrowed(matrix, needs, options)
        counts, price = latest.counts[options], latest.price[needs]
        count_size, price_size = (
            counts + (RANKED_FLOOR if is_ranked(core) else COUNT_FLOOR),
            price + PRICE_FLOOR * self.scale[needs],
        )
        caps, charged = self._cap_rows(options, count_size)
        sums = _sums(core)
        pull = np.maximum(sums.earnings(price_size) + charged, 1e-9 * core.cost + 1e-100)
        price_step = price_size / np.maximum(sums.deliveries(count_size), core.demand) / BALANCE
        steps = BALANCE * count_size / pull, price_step
        ceiling = np.minimum(price + TRUST * price_size, self._penalty[needs])
        if isinstance(sums, RankedSums):
            _ranked_steps(sums, caps, counts, price, *steps, ceiling, self.stop)
        else:
            scratch = np.empty((2, len(options))), np.empty((2, len(price) + 1))
            whole = not core.listed and core.whole.all()
            owner = np.repeat(np.arange(len(options), dtype=np.uint32), np.diff(core.begin) * whole)
            _steps(core, owner, caps, counts, price, *steps, ceiling, *scratch, self.stop)
        all_counts, all_prices = np.zeros(len(matrix.cost)), np.zeros(len(needs))
        all_counts[options], all_prices[needs] = counts, price
        self._price_all(all_counts, all_prices, caps.price)
        return 3e-4 + STEPS * sums.work + 8 * min(self._sums.work, LONG_PASS)

    def _follow_caps(self) -> None:
        """Typical prices follow what the caps charge: under a budget, that is all that an option costs."""
        cap_price, before = self.latest.cap_price, self._scaled_at
        if (np.maximum(cap_price, before) > RESCALE * np.minimum(cap_price, before)).any():
            self.scale = np.minimum(
                typical_prices(self.matrix._replace(cost=self.latest.cost)), self._penalty
            )
            self._scaled_at = cap_price

    def _cap_rows(self, options: Ints, count_size: Floats) -> tuple[_CapRows, Floats | float]:
        """Return the caps on these options, and the size of what their prices charge each option."""
        if self.caps is None:
            return _CapRows(*np.zeros((2, 0), np.int64), *np.zeros((7, 0))), 0.0
        weight, most, price = (
            self.caps.weight[:, options].tocoo(),
            self.caps.most.astype(float),
            self.latest.cap_price,
        )
        used = np.maximum(weight @ count_size, np.maximum(most, 1))
        size = price + CAP_FLOOR * (self.scale @ self.matrix.demand + 1) / max(used.sum(), 1)
        entries = weight.col.astype(np.int64), weight.row.astype(np.int64), weight.data.astype(float)
        free = self._rounds and not self.latest.counts @ self.matrix.cost  # At 0, prices would steer nothing.
        reach = price / (1 + CAP_TRUST * (not free)), price + CAP_TRUST * size
        return _CapRows(*entries, most, price.copy(), size / used / BALANCE, used, *reach), weight.T @ size

    def _price_all(self, counts: Floats, price: Floats, cap_price: Floats) -> None:
        matrix, price = self.matrix, on_grid(price)
        counts[self._filler] = 0
        self._supplied = self._sums.deliveries(counts)
        lack = np.clip((matrix.demand - self._supplied)[self._soft], 0, matrix.limit[self._filler])
        counts[self._filler] = filled = lack * (price[self._soft] > AT_PENALTY * self._penalty[self._soft])
        self._supplied[self._soft] += filled
        if cut_work(matrix) > LONG_PASS:
            earned = earnings(narrowed(matrix, price > 0, np.arange(len(counts))), price[price > 0])
        else:
            earned = self._sums.earnings(price)
        self.latest = latest = priced(matrix, self.caps, counts, price, cap_price, earned)
        best = best_of(matrix, self.caps, self.solution, latest)
        best = best if best.bound > 0 or not self.caps else latest
        lacking = (np.maximum(matrix.demand - self._supplied, 0) * (best.price + self.scale)).sum()
        value = (counts * matrix.cost).sum() + lacking
        if self.caps:
            charged = counts @ latest.cost + lacking
            self.roughness = abs(charged - latest.bound - cap_price @ self.caps.most) / max(charged, 1e-9)
            value += 2 * np.maximum(self.caps.weight @ counts - self.caps.most, 0) @ cap_price
        self.solution = best._replace(counts=counts, error=min(abs(value - best.bound) / max(value, 1e-9), 1))
        self._rounds += 1

    def _most_pressing(self, count: int) -> Array:
        """Return a mask of the needs whose price or shortfall is worth most."""
        demand = self.matrix.demand
        worth = self.latest.price * demand + self.scale * np.maximum(demand - self._supplied, 0)
        worth *= np.random.default_rng(self._rounds).uniform(0.5, 1, len(worth))  # Spreads the choice out.
        return worth >= np.sort(worth)[-count]

    def _core(self) -> Array:
        """Return the options in use and those that come nearest to paying for themselves."""
        used, losses = self.latest.counts > 0, self.latest.losses()
        used[self._filler], losses[self._filler] = False, np.inf
        first = min(len(used) // 8, FIRST_CORE * len(self.scale))
        spare = RANKED_SPARE if is_ranked(self.matrix) else SPARE_OPTIONS
        if self.solution.error > FAR and used.any():
            spare += min(len(self.scale), FAR_SPARE) + int((2 * self._supplied < self.matrix.demand).sum())
        size = spare + (CORE_FACTOR * int(used.sum()) if used.any() else first)
        if size >= len(used) - len(self._filler):
            return np.flatnonzero(losses < np.inf)
        return np.sort(np.argpartition(losses, size)[:size])


def _quick(matrix: RunMatrix) -> RunMatrix:
    """Return the matrix or, if a pass over it is slow, a rough one that counts supplies in full."""
    return (
        matrix
        if cut_work(matrix) < LONG_PASS
        else matrix._replace(whole=np.ones_like(matrix.whole), uncut=True)
    )


def typical_prices(matrix: RunMatrix) -> Floats:
    """Return for each need a typical cost of one unit of supply, leaning to its cheapest options."""
    matrix = _quick(matrix)
    sums = _sums(matrix)
    size = sums.earnings(np.ones(len(matrix.demand)))
    paid = (matrix.cost > 0) & (size > 0)
    if not paid.any():
        return np.zeros(len(matrix.demand))
    rate = np.where(paid, matrix.cost / np.maximum(size, 1), 1)
    weight = np.where(paid, (rate[paid].min() / rate), 0)
    total = sums.deliveries(weight)
    rates = sums.deliveries(weight * rate) / np.maximum(total, 1e-300)
    return np.clip(rates, rate[paid].min(), rate[paid].max())


@hot
def _steps(
    core: RunMatrix,
    owner: Array,
    caps: _CapRows,
    counts: Floats,
    price: Floats,
    count_step: Floats,
    price_step: Floats,
    ceiling: Floats,
    by_option: Floats,
    by_need: Floats,
    stop: Array,
) -> None:
    """`owner` gives the option of each run if all are whole, and is empty otherwise."""
    ahead, earned = by_option[0], by_option[1]
    scratch, supplied = by_need[0], by_need[1][: len(price)]
    for _ in range(STEPS):
        if stop[0]:
            return
        if len(owner):
            earn_whole(core, owner, price, scratch, earned)
        else:
            earn(core, price, scratch, earned)
        _move_counts(core, caps, counts, count_step, earned, ahead)
        if len(owner):
            deliver_whole(core, owner, ahead, scratch, supplied)
        else:
            deliver(core, ahead, scratch, supplied)
        _move_prices(core, caps, price, price_step, ceiling, supplied, ahead)


def _ranked_steps(
    sums: RankedSums,
    caps: _CapRows,
    counts: Floats,
    price: Floats,
    count_step: Floats,
    price_step: Floats,
    ceiling: Floats,
    stop: Array,
) -> None:
    ahead = np.empty_like(counts)
    for _ in range(STEPS):
        if not stop[0]:
            _move_counts(sums.matrix, caps, counts, count_step, sums.earnings(price), ahead)
            _move_prices(sums.matrix, caps, price, price_step, ceiling, sums.deliveries(ahead), ahead)


@hot
def _move_counts(
    core: RunMatrix, caps: _CapRows, counts: Floats, step: Floats, earned: Floats, ahead: Floats
) -> None:
    """`ahead` gets the counts as they would be after a second such move."""
    for entry in range(len(caps.row)):
        earned[caps.option[entry]] -= caps.weight[entry] * caps.price[caps.row[entry]]
    for option in range(len(counts)):
        count = counts[option] + step[option] * (earned[option] - core.cost[option])
        count = min(max(count, 0.0), core.limit[option])
        ahead[option], counts[option] = 2 * count - counts[option], count


@hot
def _move_prices(
    core: RunMatrix,
    caps: _CapRows,
    price: Floats,
    step: Floats,
    ceiling: Floats,
    supplied: Floats,
    counts: Floats,
) -> None:
    for need in range(len(price)):
        price[need] = min(
            max(price[need] + step[need] * (core.demand[need] - supplied[need]), 0.0), ceiling[need]
        )
    caps.used[:] = 0.0
    for entry in range(len(caps.row)):
        caps.used[caps.row[entry]] += caps.weight[entry] * counts[caps.option[entry]]
    for row in range(len(caps.most)):
        moved = caps.price[row] + caps.step[row] * (caps.used[row] - caps.most[row])
        caps.price[row] = min(max(moved, caps.floor[row]), caps.ceiling[row])
