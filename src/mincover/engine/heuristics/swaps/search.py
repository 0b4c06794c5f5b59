"""The search stays below the cost of its best plan and within the caps, and so leaves some needs short.

Each step serves a short need, by the best swap of a held option for a near one or, if there is money, by a
purchase. Needs weigh their LP price, and more while they stay short. The near lists follow Umetani (2017).
"""

from typing import NamedTuple

import numpy as np

from mincover.engine.heuristics.swaps.pool import Pool, as_bits, has_bit, list_neighbours, lowest_bit
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.chance import below, uniform
from mincover.runtime.jit import hot, i64

TENURE = 3  # A moved option rests for up to this many steps.
FADE_STEPS, FADING = 50, 0.96  # After so many steps, weights keep this share of what they have gained.
LOOKED_AT = 1500  # Options that a purchase is chosen from.
LISTING_WORK = 0.6  # For each word of the pool, in the time that one candidate takes.

_TOTALS = np.dtype(
    [(name, "f8") for name in ("cost", "best", "pace", "change")]
    + [(name, "i8") for name in ("step", "held", "kicked", "patience", "work", "dropped", "bought")],
    align=True,
)


class State(NamedTuple):
    """`marks` holds two bit sets: the SHORT needs, and the TIGHT ones, which have no surplus."""

    counts: Ints
    best: Ints
    held: Ints  # The options in use come first.
    buy_after: Ints
    drop_after: Ints
    lack: Ints
    marks: Array
    short: Ints  # Scratch for the list of short needs.
    price: Floats
    weight: Floats
    room: Ints  # Under each cap.
    totals: Array


SHORT, TIGHT = 0, 1


def new_state(
    pool: Pool, demand: Ints, room: Ints, start: Ints, best: float, price: Floats, pace: float, patience: int
) -> State:
    """Look for plans cheaper than `best`. A weight rises by `pace`; after `patience` steps comes a kick."""
    counts, held, buy_after, drop_after = np.zeros((4, len(start)), np.int64)
    marks, totals = np.zeros((2, pool.bits.shape[1]), np.uint64), np.zeros(1, _TOTALS)
    marks[:] = as_bits(demand > 0, marks.shape[1])
    totals["best"], totals["pace"], totals["patience"] = best, pace, patience
    by_need = demand.copy(), marks, np.empty_like(demand), price + pace, price + pace
    state = State(counts, start.copy(), held, buy_after, drop_after, *by_need, room.copy(), totals)
    _start(pool, state)
    return state


@hot
def _start(pool: Pool, state: State) -> None:
    for option in range(len(state.best)):
        if state.best[option]:
            _change(pool, state, option, state.best[option])


@hot
def _change(pool: Pool, state: State, option: int, copies: int) -> None:
    totals = state.totals[0]
    if state.counts[option] == 0:
        state.held[totals["held"]] = option
        totals["held"] += 1
    state.counts[option] += copies
    totals["cost"] += copies * pool.cost[option]
    if state.counts[option] == 0:
        place = 0
        while state.held[place] != option:
            place += 1
        totals["held"] -= 1
        state.held[place] = state.held[totals["held"]]
    for entry in range(pool.cap_begin[option], pool.cap_begin[option + 1]):
        state.room[pool.cap_row[entry]] -= copies * pool.cap_weight[entry]
    for word in range(pool.bits.shape[1]):
        left = pool.bits[option, word]
        short, tight = state.marks[SHORT, word] & ~left, state.marks[TIGHT, word] & ~left
        while left:
            bit = lowest_bit(left)
            lack = state.lack[64 * word + bit] = state.lack[64 * word + bit] - copies
            short |= np.uint64(lack > 0) << np.uint64(bit)
            tight |= np.uint64(lack >= 0) << np.uint64(bit)
            left &= left - np.uint64(1)
        state.marks[SHORT, word], state.marks[TIGHT, word] = short, tight


@hot
def _weight(pool: Pool, state: State, mark: int, option: int, other: int, enough: float) -> float:
    """Return the weight of the marked needs that the option serves and `other`, if any, does not."""
    total = 0.0
    for word in range(pool.bits.shape[1]):
        left = pool.bits[option, word] & state.marks[mark, word]
        if other >= 0:
            left &= ~pool.bits[other, word]
        while left:
            total += state.weight[np.uint64(64 * word + lowest_bit(left))]
            left &= left - np.uint64(1)
        if total > enough:
            break
    return total


@hot
def _fits(pool: Pool, state: State, bought: int, dropped: int) -> bool:
    """Whether the caps hold after this swap, or this purchase if `dropped` is -1."""
    for entry in range(pool.cap_begin[bought], pool.cap_begin[bought + 1]):
        row, room = pool.cap_row[entry], state.room[pool.cap_row[entry]]
        for other in range(pool.cap_begin[max(dropped, 0)], pool.cap_begin[dropped + 1]):
            room += pool.cap_weight[other] * (pool.cap_row[other] == row)
        if pool.cap_weight[entry] > room:
            return False
    return True


@hot
def _drop_least_missed(pool: Pool, state: State, over: bool, chance: Array) -> bool:
    """Drop a copy that costs something or, if a cap is `over`, counts against it; False if there is none."""
    totals, best, lowest = state.totals[0], -1, np.inf
    for option in state.held[: totals["held"]]:
        size = 0.0 if over else pool.cost[option]
        for entry in range(pool.cap_begin[option], pool.cap_begin[option + 1]):
            size += pool.cap_weight[entry] * (state.room[pool.cap_row[entry]] < 0)
        if size > 0:
            loss = _weight(pool, state, TIGHT, option, -1, np.inf) - pool.charged[option]
            rate = loss / size + 1e-6 * uniform(chance) + 1e30 * (state.drop_after[option] > totals["step"])
            if rate < lowest:
                best, lowest = option, rate
    if best >= 0:
        _change(pool, state, best, -1)
        state.buy_after[best] = totals["step"] + 1 + TENURE
    totals["work"] += 8 * totals["held"]
    return best >= 0


@hot
def _consider(pool: Pool, state: State, bought: int, dropped: int, forced: bool) -> None:
    """Remember the move if it is allowed, and the best so far."""
    totals = state.totals[0]
    cost, change = totals["cost"] + pool.cost[bought], pool.charged[bought]
    if dropped >= 0:
        cost, change = cost - pool.cost[dropped], change - pool.charged[dropped]
    resting = state.buy_after[bought] > totals["step"] or state.counts[bought] == pool.limit[bought]
    if resting or (cost >= totals["best"] and not forced):
        return
    change -= _weight(pool, state, SHORT, bought, dropped, np.inf)
    if dropped >= 0 and change < totals["change"]:
        change += _weight(pool, state, TIGHT, dropped, bought, totals["change"] - change)
    if change < totals["change"] and (forced or _fits(pool, state, bought, dropped)):
        totals["change"], totals["bought"], totals["dropped"] = change, bought, dropped
    totals["work"] += 4 + 2 * pool.bits.shape[1]


@hot
def _choose_move(pool: Pool, state: State, need: int, forced: bool, cheapest: float, chance: Array) -> None:
    """A `forced` purchase ignores the money and the caps: what is then dropped changes the mix of options."""
    totals, count = state.totals[0], len(pool.cost)
    totals["change"], totals["bought"] = np.inf, -1
    if pool.single[need] >= 0:
        _consider(pool, state, pool.single[need], -1, forced)
    if forced or totals["cost"] + cheapest < totals["best"]:
        turn = below(chance, count)
        for step in range(turn, turn + (count if forced else min(count, LOOKED_AT))):
            if has_bit(pool.bits, step - count * (step >= count), need):
                _consider(pool, state, step - count * (step >= count), -1, forced)
    for option in state.held[: 0 if forced else totals["held"]]:
        if state.drop_after[option] > totals["step"] or has_bit(pool.bits, option, need):
            continue
        if not pool.listed[option]:
            list_neighbours(pool, option, chance)
            totals["work"] += i64(LISTING_WORK * pool.bits.size) + 2 * count
        if has_bit(pool.reach, option, need):
            for other in pool.near[option]:
                if has_bit(pool.bits, i64(other), need):
                    _consider(pool, state, i64(other), option, False)
            totals["work"] += pool.near.shape[1]
    totals["work"] += 50 + totals["held"]


@hot
def _list_short(state: State) -> int:
    count = 0
    for word in range(state.marks.shape[1]):
        left = state.marks[SHORT, word]
        while left:
            state.short[count], count = 64 * word + lowest_bit(left), count + 1
            left &= left - np.uint64(1)
    return count


@hot
def _drop_spare(pool: Pool, state: State) -> None:
    for place in range(state.totals[0]["held"] - 1, -1, -1):
        if _weight(pool, state, TIGHT, state.held[place], -1, 0.0) == 0:
            _change(pool, state, state.held[place], -1)


@hot
def search(pool: Pool, state: State, cheapest: float, work: int, chance: Array) -> bool:
    """Do so much work; return False if no move is left. `cheapest` is the least cost of a purchase."""
    totals = state.totals[0]
    totals["work"] = 0
    while totals["work"] < work:
        totals["step"] += 1
        step, count, over = totals["step"], _list_short(state), False
        for room in state.room:
            over |= room < 0
        if count == 0 and not over and totals["cost"] < totals["best"]:
            totals["best"], totals["kicked"] = totals["cost"], step
            for option in range(len(state.best)):
                state.best[option] = state.counts[option]
        if over or totals["cost"] >= totals["best"]:
            if not _drop_least_missed(pool, state, over, chance):
                return False
            continue
        forced = step > totals["kicked"] + totals["patience"]
        totals["kicked"] = step if forced else totals["kicked"]
        _choose_move(pool, state, state.short[below(chance, count)], forced, cheapest, chance)
        if totals["bought"] >= 0:
            _change(pool, state, totals["bought"], 1)
            state.drop_after[totals["bought"]] = step + 2 + below(chance, TENURE)
            if totals["dropped"] >= 0:
                _change(pool, state, totals["dropped"], -1)
                state.buy_after[totals["dropped"]] = step + 2 + below(chance, TENURE)
            _drop_spare(pool, state)
        for need in state.short[: count * (totals["change"] >= 0)]:
            state.weight[need] += totals["pace"]
        for need in range(len(state.weight) * (step % FADE_STEPS == 0)):
            state.weight[need] += (1 - FADING) * (state.price[need] - state.weight[need])
    return True
