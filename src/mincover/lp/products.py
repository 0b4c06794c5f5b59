"""Sums over matrix: what options earn at some prices, and what reaches the needs under some counts."""

import numpy as np

from mincover.lp.matrix import RunMatrix, supply_of
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.jit import hot, i64, vectorised


@vectorised
def _cut_earnings(matrix: RunMatrix, price: Floats, option: int, run: int) -> float:
    low, high, supply, level = matrix.low[run], matrix.high[run], matrix.supply[option], matrix.level[option]
    prices, demand, need_level = price[low:high], matrix.demand[low:high], matrix.need_level[low:high]
    total = 0.0
    for need in range(len(prices)):
        total += prices[need] * (min(supply, demand[need]) * (need_level[need] <= level))
    return total


@vectorised
def _earn_listed(matrix: RunMatrix, price: Floats, earned: Floats) -> None:
    for option in range(len(earned)):
        total = 0.0
        for run in range(np.uint64(matrix.begin[option]), np.uint64(matrix.begin[option + 1])):
            total += matrix.supply[run] * price[np.uint32(matrix.low[run])]
        earned[option] = total


@hot
def earn(matrix: RunMatrix, price: Floats, before: Floats, earned: Floats) -> None:
    """Write what a copy of each option earns. `before` is scratch, one longer than `price`."""
    if matrix.listed:
        _earn_listed(matrix, price, earned)
        return
    before[0] = 0.0
    for need in range(len(price)):
        before[need + 1] = before[need] + price[need]
    for option in range(len(earned)):
        total = 0.0
        for run in range(np.uint64(matrix.begin[option]), np.uint64(matrix.begin[option + 1])):
            if matrix.whole[run]:
                low, high = np.uint32(matrix.low[run]), np.uint32(matrix.high[run])
                total += matrix.supply[option] * (before[high] - before[low])
            else:
                total += _cut_earnings(matrix, price, option, i64(run))
        earned[option] = total


@hot
def deliver(matrix: RunMatrix, counts: Floats, step: Floats, supplied: Floats) -> None:
    """Write what reaches each need under fractional counts. `step` is scratch, one longer than `supplied`."""
    step[:] = 0.0
    supplied[:] = 0.0
    for option in range(len(counts)):
        count, level = counts[option], matrix.level[option]
        if count == 0:
            continue
        if matrix.listed:
            for run in range(np.uint64(matrix.begin[option]), np.uint64(matrix.begin[option + 1])):
                supplied[np.uint32(matrix.low[run])] += count * matrix.supply[run]
            continue
        for run in range(np.uint64(matrix.begin[option]), np.uint64(matrix.begin[option + 1])):
            low, high, supply = np.uint32(matrix.low[run]), np.uint32(matrix.high[run]), matrix.supply[option]
            if matrix.whole[run]:
                step[low] += count * supply
                step[high] -= count * supply
                continue
            total, demand, need_level = (
                supplied[low:high],
                matrix.demand[low:high],
                matrix.need_level[low:high],
            )
            for need in range(len(total)):
                total[need] += count * (min(supply, demand[need]) * (need_level[need] <= level))
    running = 0.0
    for need in range(len(supplied)):
        running += step[need]
        supplied[need] += running


@hot
def earn_whole(matrix: RunMatrix, owner: Array, price: Floats, before: Floats, earned: Floats) -> None:
    """`earn` for runs that are all whole, given the option of each: it has no branch to mispredict."""
    before[0] = 0.0
    for need in range(len(price)):
        before[need + 1] = before[need] + price[need]
    earned[:] = 0.0
    for run in range(len(owner)):
        under = before[np.uint32(matrix.high[run])] - before[np.uint32(matrix.low[run])]
        earned[owner[run]] += matrix.supply[owner[run]] * under


@hot
def deliver_whole(matrix: RunMatrix, owner: Array, counts: Floats, step: Floats, supplied: Floats) -> None:
    """The same for `deliver`."""
    step[:] = 0.0
    for run in range(len(owner)):
        amount = counts[owner[run]] * matrix.supply[owner[run]]
        step[np.uint32(matrix.low[run])] += amount
        step[np.uint32(matrix.high[run])] -= amount
    running = 0.0
    for need in range(len(supplied)):
        running += step[need]
        supplied[need] = running


@hot
def supply_one(matrix: RunMatrix, option: int, copies: int, lack: Ints) -> None:
    """Take what these copies bring, exactly, off what each need lacks."""
    level = matrix.level[option]
    for run in range(matrix.begin[option], matrix.begin[option + 1]):
        supply = supply_of(matrix, option, run)
        for need in range(np.uint64(matrix.low[run]), np.uint64(matrix.high[run])):
            lack[need] -= copies * min(supply, matrix.demand[need]) * (matrix.need_level[need] <= level)


@hot
def supply_to(matrix: RunMatrix, options: Ints, copies: Ints, lack: Ints) -> None:
    for slot in range(len(options)):
        supply_one(matrix, options[slot], copies[slot], lack)


def earnings(matrix: RunMatrix, price: Floats) -> Floats:
    earned = np.empty(len(matrix.cost))
    earn(matrix, price, np.empty(len(price) + 1), earned)
    return earned


def deliveries(matrix: RunMatrix, counts: Floats) -> Floats:
    supplied = np.empty(len(matrix.demand))
    deliver(matrix, counts, np.empty(len(supplied) + 1), supplied)
    return supplied


def pass_work(matrix: RunMatrix) -> float:
    """Estimate the seconds that `earn` and `deliver` take. Work is counted, not timed, so runs repeat."""
    if matrix.listed:
        return 1.5e-9 * len(matrix.low) + 1e-8 * len(matrix.cost)
    return cut_work(matrix) + 6e-9 * len(matrix.low)


def cut_work(matrix: RunMatrix) -> float:
    """Return the part of that which goes into runs that are not whole, and so grows with their length."""
    if matrix.whole.all():
        return 0.0
    return 5e-10 * float((matrix.high - matrix.low)[~matrix.whole].sum(dtype=np.int64))
