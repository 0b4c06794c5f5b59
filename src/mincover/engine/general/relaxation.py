"""The linear relaxation, by a primal-dual hybrid gradient method on a core of the needs and options.

The method is Chambolle and Pock's (2011). Its steps are relative: each count and price moves in proportion
to its own recent size, so one setting serves costs and demands of any scale.
"""

import math

import numpy as np

from mincover.engine.general.strips import Strips, narrowed
from mincover.engine.general.sums import (
    cut_work,
    deliver,
    deliver_whole,
    deliveries,
    earn,
    earn_whole,
    earnings,
    pass_work,
)
from mincover.model.arrays import Array, Floats
from mincover.runtime.jit import hot

STEPS = 64  # Between two pricings of every option, which cost about as much as this many steps on a core.
CORE_FACTOR = 3  # The core holds this many times the options in use.
SPARE_OPTIONS = 100  # And this many more.
LONG_STEP = 0.004  # Seconds. Where long options are cut by demands or priorities, fewer needs enter the core.
LONG_PASS = 0.1  # And they are priced on the needs that have a price alone.
COUNT_FLOOR = 0.08  # Added to each count to size its step, so that an unused option can come in.
PRICE_FLOOR = 0.2  # The same for a price, as a share of the prices near it.
BALANCE = 3.0  # Counts take steps this much longer, and prices this much shorter; 1 takes twice as long.


class Relaxation:
    """Fractional `counts`, and the `price` that has proven the highest `bound`, with what it has `earned`."""

    def __init__(self, strips: Strips) -> None:
        self.strips = strips
        needs, options = len(strips.demand), len(strips.cost)
        self.counts = np.zeros(options)
        rough = strips if pass_work(strips) < LONG_PASS else strips._replace(whole=np.ones_like(strips.whole))
        self.scale = _cheapest_rates(rough, earnings(rough, np.ones(needs)))
        self.latest_price, self._earned = self.scale.copy(), earnings(rough, self.scale)
        self.price, self.earned, self.bound = np.zeros(needs), np.zeros(options), 0.0
        self.proof = self.bound, self.earned  # The two as one, for other threads to read.
        self.supplied = np.zeros(needs)
        self.rounds = 0

    def improve(self, stop: Array) -> float:
        """Choose a core, take `STEPS` steps on it, and price every option. Return the work done."""
        strips = self.strips
        needs = (self.latest_price > 0) | (self.supplied < strips.demand)
        options = self._core()
        core = narrowed(strips, needs, options)
        if cut_work(core) > LONG_STEP:
            needs = self._most_pressing(int(needs.sum() * LONG_STEP / cut_work(core)) + 1)
            core = narrowed(strips, needs, options)
        counts, price = self.counts[options], self.latest_price[needs]
        count_size = counts + COUNT_FLOOR
        price_size = price + PRICE_FLOOR * self.scale[needs]
        count_step = BALANCE * count_size / np.maximum(earnings(core, price_size), 1e-9 * core.cost + 1e-100)
        price_step = price_size / np.maximum(deliveries(core, count_size), core.demand) / BALANCE
        scratch = np.empty((2, len(options))), np.empty((2, len(price) + 1))
        owner = np.repeat(np.arange(len(options), dtype=np.uint32), np.diff(core.begin))
        whole = not core.listed and core.whole.all()
        _steps(core, owner if whole else owner[:0], counts, price, count_step, price_step, *scratch, stop)
        self.counts[options], self.latest_price = counts, np.zeros(len(needs))
        self.latest_price[needs] = price
        self._price_all()
        return 3e-4 + STEPS * pass_work(core) + 8 * min(pass_work(strips), LONG_PASS)

    def resume(self, counts: Floats, price: Floats) -> None:
        """Start from the solution of a similar LP."""
        self.counts, self.latest_price = counts, price
        self._price_all()

    def error(self) -> float:
        """Estimate how far the bound may still rise, as a share of it."""
        shortfall = np.maximum(self.strips.demand - self.supplied, 0) * (self.price + self.scale)
        value = (self.counts * self.strips.cost).sum() + shortfall.sum()
        return abs(value - self.bound) / max(value, 1e-9)

    def losses(self) -> Floats:
        """Return how far each option is from paying for itself, from -1 to 1; for one in use, -2."""
        return _losses(self.strips, self.counts, self._earned)

    def _price_all(self) -> None:
        self.supplied = deliveries(self.strips, self.counts)
        self.latest_price, self._earned, bound = priced(self.strips, self.latest_price)
        if bound >= self.bound:
            self.price, self.earned, self.bound = self.latest_price, self._earned, bound
            self.proof = bound, self.earned
        self.rounds += 1

    def _most_pressing(self, count: int) -> Array:
        """Return a mask of the needs whose price or shortfall is worth most."""
        demand = self.strips.demand
        worth = self.latest_price * demand + self.scale * np.maximum(demand - self.supplied, 0)
        worth *= np.random.default_rng(self.rounds).uniform(0.5, 1, len(worth))  # Spreads the choice out.
        return worth >= np.sort(worth)[-count]

    def _core(self) -> Array:
        """Return the options in use and those that come nearest to paying for themselves."""
        strips, used = self.strips, self.counts > 0
        size = SPARE_OPTIONS + (CORE_FACTOR * int(used.sum()) if self.rounds else len(used) // 8)
        if size >= len(used):
            return np.arange(len(used))
        return np.sort(np.argpartition(_losses(strips, self.counts, self._earned), size)[:size])


def _losses(strips: Strips, counts: Floats, earned: Floats) -> Floats:
    return np.where(counts > 0, -2, (strips.cost - earned) / (strips.cost + earned + 1e-100))


def priced(strips: Strips, price: Floats) -> tuple[Floats, Floats, float]:
    """Return the prices cut to a grid on which prefix sums are exact, the earnings, and the bound proven."""
    grid = 2.0 ** (math.frexp(price.sum())[1] - 52)
    price = np.floor(price / grid) * grid
    long = cut_work(strips) > LONG_PASS
    seen = narrowed(strips, price > 0, np.arange(len(strips.cost))) if long else strips
    earned = earnings(seen, price[price > 0] if long else price)
    error = 4e-16 * (len(price) + 8)
    worth = (price * strips.demand).sum()
    profit = (np.maximum(earned * (1 + error) - strips.cost, 0) * strips.limit).sum()
    return price, earned, float(worth * (1 - 1e-14) - profit * (1 + 1e-14))


def _cheapest_rates(strips: Strips, size: Floats) -> Floats:
    """Return for each need a typical cost of one unit of supply, leaning to its cheapest options."""
    paid = (strips.cost > 0) & (size > 0)
    if not paid.any():
        return np.zeros(len(strips.demand))
    rate = np.where(paid, strips.cost / np.maximum(size, 1), 1)
    weight = np.where(paid, (rate[paid].min() / rate), 0)
    total = deliveries(strips, weight)
    rates = deliveries(strips, weight * rate) / np.maximum(total, 1e-300)
    return np.clip(rates, rate[paid].min(), rate[paid].max())


@hot
def _steps(
    core: Strips,
    owner: Array,
    counts: Floats,
    price: Floats,
    count_step: Floats,
    price_step: Floats,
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
        for option in range(len(counts)):
            count = counts[option] + count_step[option] * (earned[option] - core.cost[option])
            count = min(max(count, 0.0), core.limit[option])
            ahead[option], counts[option] = 2 * count - counts[option], count
        if len(owner):
            deliver_whole(core, owner, ahead, scratch, supplied)
        else:
            deliver(core, ahead, scratch, supplied)
        for need in range(len(price)):
            price[need] = max(price[need] + price_step[need] * (core.demand[need] - supplied[need]), 0.0)
