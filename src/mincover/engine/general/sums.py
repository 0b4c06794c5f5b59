"""Sums over strips: what options earn at some prices, and what reaches the needs under some counts."""

import numpy as np

from mincover.engine.general.strips import Strips
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.jit import hot, i64, vectorised


@vectorised
def _cut_earnings(strips: Strips, price: Floats, run: int, level: int) -> float:
    low, high, supply = strips.low[run], strips.high[run], strips.supply[run]
    prices, demand, need_level = price[low:high], strips.demand[low:high], strips.need_level[low:high]
    total = 0.0
    for need in range(len(prices)):
        total += prices[need] * (min(supply, demand[need]) * (need_level[need] <= level))
    return total


@vectorised
def _earn_listed(strips: Strips, price: Floats, earned: Floats) -> None:
    for option in range(len(earned)):
        total = 0.0
        for run in range(np.uint64(strips.begin[option]), np.uint64(strips.begin[option + 1])):
            total += strips.supply[run] * price[np.uint32(strips.low[run])]
        earned[option] = total


@hot
def earn(strips: Strips, price: Floats, before: Floats, earned: Floats) -> None:
    """Write what a copy of each option earns. `before` is scratch, one longer than `price`."""
    if strips.listed:
        _earn_listed(strips, price, earned)
        return
    before[0] = 0.0
    for need in range(len(price)):
        before[need + 1] = before[need] + price[need]
    for option in range(len(earned)):
        total = 0.0
        for run in range(np.uint64(strips.begin[option]), np.uint64(strips.begin[option + 1])):
            if strips.whole[run]:
                low, high = np.uint32(strips.low[run]), np.uint32(strips.high[run])
                total += strips.supply[run] * (before[high] - before[low])
            else:
                total += _cut_earnings(strips, price, i64(run), strips.level[option])
        earned[option] = total


@hot
def deliver(strips: Strips, counts: Floats, step: Floats, supplied: Floats) -> None:
    """Write what reaches each need under fractional counts. `step` is scratch, one longer than `supplied`."""
    step[:] = 0.0
    supplied[:] = 0.0
    for option in range(len(counts)):
        count, level = counts[option], strips.level[option]
        if count == 0:
            continue
        if strips.listed:
            for run in range(np.uint64(strips.begin[option]), np.uint64(strips.begin[option + 1])):
                supplied[np.uint32(strips.low[run])] += count * strips.supply[run]
            continue
        for run in range(np.uint64(strips.begin[option]), np.uint64(strips.begin[option + 1])):
            low, high, supply = np.uint32(strips.low[run]), np.uint32(strips.high[run]), strips.supply[run]
            if strips.whole[run]:
                step[low] += count * supply
                step[high] -= count * supply
                continue
            total, demand, need_level = (
                supplied[low:high],
                strips.demand[low:high],
                strips.need_level[low:high],
            )
            for need in range(len(total)):
                total[need] += count * (min(supply, demand[need]) * (need_level[need] <= level))
    running = 0.0
    for need in range(len(supplied)):
        running += step[need]
        supplied[need] += running


@hot
def earn_whole(strips: Strips, owner: Array, price: Floats, before: Floats, earned: Floats) -> None:
    """`earn` for runs that are all whole, given the option of each: it has no branch to mispredict."""
    before[0] = 0.0
    for need in range(len(price)):
        before[need + 1] = before[need] + price[need]
    earned[:] = 0.0
    for run in range(len(owner)):
        under = before[np.uint32(strips.high[run])] - before[np.uint32(strips.low[run])]
        earned[owner[run]] += strips.supply[run] * under


@hot
def deliver_whole(strips: Strips, owner: Array, counts: Floats, step: Floats, supplied: Floats) -> None:
    """The same for `deliver`."""
    step[:] = 0.0
    for run in range(len(owner)):
        amount = counts[owner[run]] * strips.supply[run]
        step[np.uint32(strips.low[run])] += amount
        step[np.uint32(strips.high[run])] -= amount
    running = 0.0
    for need in range(len(supplied)):
        running += step[need]
        supplied[need] = running


@hot
def supply_one(strips: Strips, option: int, copies: int, lack: Ints) -> None:
    """Take what these copies bring, exactly, off what each need lacks."""
    level = strips.level[option]
    for run in range(strips.begin[option], strips.begin[option + 1]):
        supply = strips.supply[run]
        for need in range(np.uint64(strips.low[run]), np.uint64(strips.high[run])):
            lack[need] -= copies * min(supply, strips.demand[need]) * (strips.need_level[need] <= level)


@hot
def supply_to(strips: Strips, options: Ints, copies: Ints, lack: Ints) -> None:
    for slot in range(len(options)):
        supply_one(strips, options[slot], copies[slot], lack)


def earnings(strips: Strips, price: Floats) -> Floats:
    earned = np.empty(len(strips.cost))
    earn(strips, price, np.empty(len(price) + 1), earned)
    return earned


def deliveries(strips: Strips, counts: Floats) -> Floats:
    supplied = np.empty(len(strips.demand))
    deliver(strips, counts, np.empty(len(supplied) + 1), supplied)
    return supplied


def pass_work(strips: Strips) -> float:
    """Estimate the seconds that `earn` and `deliver` take. Work is counted, not timed, so runs repeat."""
    if strips.listed:
        return 1.5e-9 * len(strips.low) + 1e-8 * len(strips.cost)
    return cut_work(strips) + 6e-9 * len(strips.low)


def cut_work(strips: Strips) -> float:
    """Return the part of that which goes into runs that are not whole, and so grows with their length."""
    return 5e-10 * float((strips.high - strips.low)[~strips.whole].sum(dtype=np.int64))
