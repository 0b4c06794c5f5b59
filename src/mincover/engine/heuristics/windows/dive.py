"""Cover a window by diving: solve its LP roughly, buy what the LP is surest of, and solve again.

After each purchase the supplies are cut down to what is still lacking, which the LP alone never sees.
The LP steps are those of `lp.first_order`, on entries that are written out.
"""

from typing import NamedTuple

import numpy as np

from mincover.engine.heuristics.windows.window import Window, trim
from mincover.lp.first_order import BALANCE, COUNT_FLOOR, PRICE_FLOOR
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.chance import uniform
from mincover.runtime.jit import hot, i64, vectorised

STEPS = 24  # Between two purchases; the last solution is a good start.
FIRST_ROUNDS = 3  # Before the first purchase.
ACTIVE_FACTOR = 2  # The steps look at this many unused options for each one in use.
BINS = 64
BATCH = 16  # One purchase is made at a time for every this many options in use, if they share no need.


class Dive(NamedTuple):
    """`begin`, `row` and `amount` hold the entries of the `active` options on tight needs."""

    counts: Ints
    fraction: Floats
    earned: Floats
    appeal: Floats
    count_step: Floats
    lack: Floats
    price: Floats
    scale: Floats
    supplied: Floats
    price_step: Floats
    active: Ints
    begin: Ints
    row: Array
    amount: Floats
    bins: Ints


def dive(
    window: Window, fraction: Floats, price: Floats, scale: Floats, noise: float, chance: Array, stop: Array
) -> tuple[Ints | None, int]:
    """Return a plan for the window, or None if it is no match for the one held, and the entries touched."""
    needs, options = len(window.need), len(window.option)
    state = Dive(
        counts=np.zeros(options, np.int64),
        fraction=np.minimum(fraction, window.room),
        earned=np.empty(options),
        appeal=np.empty(options),
        count_step=np.empty(options),
        lack=window.lack.copy(),
        price=price,
        scale=scale,
        supplied=np.empty(needs),
        price_step=np.empty(needs),
        active=np.empty(options, np.int64),
        begin=np.zeros(options + 1, np.int64),
        row=np.empty_like(window.row),
        amount=np.empty_like(window.amount),
        bins=np.empty(BINS + 1, np.int64),
    )
    work = _dive(window, state, float((window.cost * window.held).sum()), noise, chance, stop)
    if (state.lack > 0).any():
        return None, work
    bought = np.flatnonzero(state.counts)
    trim(window, state.counts, state.lack, bought[np.argsort(-window.cost[bought], kind="stable")])
    return state.counts, work


@vectorised
def _price_all(window: Window, state: Dive) -> float:
    """Write the earnings and what is supplied, and return a bound on the cost of finishing."""
    bound = 0.0
    for need in range(len(state.lack)):
        state.supplied[need] = 0
        state.price[need] *= state.lack[need] > 0
        bound += state.price[need] * state.lack[need]
    for option in range(len(state.counts)):
        room, earned, size = window.room[option] - state.counts[option], 0.0, 0.0
        entries = range(np.uint64(window.begin[option]), np.uint64(window.begin[option + 1]))
        for entry in entries:
            amount = min(window.amount[entry], max(state.lack[window.row[entry]], 0.0))
            earned, size = earned + amount * state.price[window.row[entry]], size + amount
        useful = room > 0 and size > 0
        state.earned[option] = earned if useful else -1.0
        fraction = state.fraction[option] = min(state.fraction[option], room) * useful
        bound -= room * max(earned - window.cost[option], 0.0)
        if fraction > 0:
            for entry in entries:
                need = window.row[entry]
                state.supplied[need] += fraction * min(window.amount[entry], state.lack[need])
    return bound


@hot
def _choose_active(window: Window, state: Dive) -> int:
    """List the options in use and those that come nearest to paying for themselves."""
    state.bins[:] = 0
    used = 0
    for option in range(len(state.counts)):
        earned = state.earned[option]
        state.appeal[option] = min(BINS * (earned + 1e-99) / (window.cost[option] + 1e-99), BINS)
        used += state.fraction[option] > 0
        if earned >= 0 and state.fraction[option] == 0:
            state.bins[i64(state.appeal[option])] += 1
    least, wanted = BINS, ACTIVE_FACTOR * used + 16 - state.bins[BINS]
    while least > 0 and wanted > 0:
        least -= 1
        wanted -= state.bins[least]
    count = 0
    for option in range(len(state.counts)):
        if state.fraction[option] > 0 or (state.earned[option] >= 0 and state.appeal[option] >= least):
            state.active[count], count = option, count + 1
    return count


@hot
def _write_active(window: Window, state: Dive, count: int) -> None:
    """Write the entries on tight needs, and size the steps."""
    for need in range(len(state.lack)):
        tight = state.lack[need] > 0 and (state.price[need] > 0 or state.supplied[need] < state.lack[need])
        state.price_step[need] = tight * (state.price[need] + PRICE_FLOOR * state.scale[need] + 1e-99)
        state.supplied[need] = 0
    used = 0
    for slot in range(count):
        option, earned = state.active[slot], 1e-99
        size = state.fraction[option] + COUNT_FLOOR
        for entry in range(window.begin[option], window.begin[option + 1]):
            need = window.row[entry]
            if state.price_step[need] > 0:
                amount = min(window.amount[entry], state.lack[need])
                state.row[used], state.amount[used], used = need, amount, used + 1
                earned += amount * state.price_step[need]
                state.supplied[need] += amount * size
        state.begin[slot + 1], state.count_step[slot] = used, BALANCE * size / earned
    for need in range(len(state.lack)):
        state.price_step[need] /= BALANCE * max(state.supplied[need], state.lack[need], 1.0)


@vectorised
def _step(window: Window, state: Dive, count: int) -> None:
    state.supplied[:] = 0
    for slot in range(count):
        option, earned = state.active[slot], 0.0
        entries = range(np.uint64(state.begin[slot]), np.uint64(state.begin[slot + 1]))
        for entry in entries:
            earned += state.amount[entry] * state.price[state.row[entry]]
        before = state.fraction[option]
        after = max(before + state.count_step[slot] * (earned - window.cost[option]), 0.0)
        after = state.fraction[option] = min(after, window.room[option] - state.counts[option])
        if before > 0 or after > 0:
            for entry in entries:
                state.supplied[state.row[entry]] += (2 * after - before) * state.amount[entry]
    for need in range(len(state.lack)):
        rise = state.price_step[need] * (state.lack[need] - state.supplied[need])
        state.price[need] = max(state.price[need] + rise, 0.0)


@hot
def _is_clear(window: Window, state: Dive, option: int) -> bool:
    """Whether no purchase of this round has touched the option's needs."""
    for entry in range(window.begin[option], window.begin[option + 1]):
        if state.supplied[window.row[entry]] < 0:
            return False
    return True


@hot
def _buy(window: Window, state: Dive, option: int, copies: int) -> float:
    state.counts[option] += copies
    state.fraction[option] = max(state.fraction[option] - copies, 0.0)
    for entry in range(window.begin[option], window.begin[option + 1]):
        state.lack[window.row[entry]] -= copies * window.amount[entry]
        state.supplied[window.row[entry]] = -1
    return copies * window.cost[option]


@hot
def _buy_surest(window: Window, state: Dive, count: int, noise: float, chance: Array) -> float:
    """Buy the options with the largest fraction * sqrt(cost): large ones shape the rest of the plan."""
    spent, used = 0.0, 0
    state.supplied[:] = 0
    for slot in range(count):
        option = state.active[slot]
        fraction = state.fraction[option]
        used += fraction > 0
        if fraction >= 3:
            spent += _buy(window, state, option, max(i64(fraction * 0.75), 1))
        sureness = min(fraction, 1.0) * np.sqrt(window.cost[option] + 1e-9) * (1 + noise * uniform(chance))
        state.count_step[slot] = sureness + 1e-12 * (1 + state.appeal[option])
    for _ in range(0 if spent else 1 + used // BATCH):
        best = 0
        for slot in range(count):
            best = slot if state.count_step[slot] > state.count_step[best] else best
        if state.count_step[best] > 0 and _is_clear(window, state, state.active[best]):
            spent += _buy(window, state, state.active[best], i64(1))
        state.count_step[best] = 0
    return spent


@hot
def _dive(window: Window, state: Dive, budget: float, noise: float, chance: Array, stop: Array) -> int:
    rounds = work = 0
    while not stop[0]:
        bound, count = _price_all(window, state), _choose_active(window, state)
        if bound > budget * (1 + 1e-12) or count == 0:
            break
        _write_active(window, state, count)
        for _ in range(STEPS):
            _step(window, state, count)
        rounds, work = rounds + 1, work + 2 * len(window.row) + STEPS * (2 * state.begin[count] + 8 * count)
        if rounds >= FIRST_ROUNDS:
            budget -= _buy_surest(window, state, count, noise, chance)
    return work
