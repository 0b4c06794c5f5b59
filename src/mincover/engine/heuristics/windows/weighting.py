"""Local search with weights on the needs, after Gao, Yao, Weise and Li (2015), for any demands.

The search stays just below the best cost known. It buys for a short need, drops whatever is missed least
until it is below that cost again, and makes the needs that stay short weigh more.
"""

from typing import NamedTuple

import numpy as np

from mincover.engine.heuristics.windows.window import Window
from mincover.model.arrays import Array, Floats, Ints, offsets
from mincover.runtime.chance import below
from mincover.runtime.jit import hot, i64

TENURE = 3  # A flipped option rests for 1 to this many steps.
FIRST_WEIGHT = 0.1  # Added to each price, as a share of the prices near it.


class Pool(NamedTuple):
    """A set of small integers: items[:size[0]], and where each stands."""

    items: Ints
    place: Ints
    size: Ints


class State(NamedTuple):
    """`loss` is the weighted lack that dropping a copy would add. From first[i] on, `server` lists the
    options that serve need i, and `user` and `user_amount` list the user_count[i] of them that are bought.
    """

    counts: Ints
    best: Ints
    loss: Floats
    rests_until: Ints
    lack: Floats
    weight: Floats
    pace: Floats
    first: Ints
    server: Ints
    user: Ints
    user_amount: Floats
    user_count: Ints
    short: Pool
    plan: Pool


def reweigh(
    window: Window, price: Floats, scale: Floats, pace: float, steps: int, chance: Array, stop: Array
) -> Ints:
    """Return the cheapest plan for the window that this many steps find, starting from the one held."""
    needs, options, entries = len(window.need), len(window.option), len(window.row)
    server = np.repeat(np.arange(options), np.diff(window.begin))[np.argsort(window.row, kind="stable")]
    state = State(
        counts=np.zeros(options, np.int64),
        best=window.held.copy(),
        loss=np.zeros(options),
        rests_until=np.zeros(options, np.int64),
        lack=window.lack.copy(),
        weight=price + FIRST_WEIGHT * scale,
        pace=pace * scale,
        first=offsets(np.bincount(window.row, minlength=needs)),
        server=server,
        user=np.empty(entries, np.int64),
        user_amount=np.empty(entries),
        user_count=np.zeros(needs, np.int64),
        short=Pool(np.arange(needs), np.arange(needs), np.array([needs])),
        plan=Pool(np.empty(options, np.int64), np.empty(options, np.int64), np.array([0])),
    )
    _search(window, state, steps, chance, stop)
    return state.best


@hot
def _add(pool: Pool, item: int) -> None:
    pool.items[pool.size[0]], pool.place[item] = item, pool.size[0]
    pool.size[0] += 1


@hot
def _remove(pool: Pool, item: int) -> None:
    pool.size[0] -= 1
    last = pool.items[pool.size[0]]
    pool.items[pool.place[item]], pool.place[last] = last, pool.place[item]


@hot
def _relist(state: State, need: int, option: int, amount: float, listed: bool) -> None:
    slot, last = state.first[need], state.first[need] + state.user_count[need]
    if listed:
        state.user[last], state.user_amount[last] = option, amount
        state.user_count[need] += 1
        return
    while state.user[slot] != option:
        slot += 1
    state.user[slot], state.user_amount[slot] = state.user[last - 1], state.user_amount[last - 1]
    state.user_count[need] -= 1


@hot
def _missed(lack: float, amount: float) -> float:
    return max(min(lack + amount, amount), 0.0)


@hot
def _change(window: Window, state: State, option: int, copies: int) -> float:
    """Buy copies of an option, or drop them if `copies` is negative; return the change in cost."""
    was_used, own_loss = state.counts[option] > 0, 0.0
    state.counts[option] += copies
    used = state.counts[option] > 0
    if used and not was_used:
        _add(state.plan, option)
    elif was_used and not used:
        _remove(state.plan, option)
    for entry in range(window.begin[option], window.begin[option + 1]):
        need, amount = i64(window.row[entry]), window.amount[entry]
        before, weight = state.lack[need], state.weight[need]
        lack = state.lack[need] = before - copies * amount
        for slot in range(state.first[need], state.first[need] + state.user_count[need]):
            theirs = state.user_amount[slot]
            state.loss[state.user[slot]] += weight * (_missed(lack, theirs) - _missed(before, theirs))
        own_loss += weight * _missed(lack, amount)
        if used != was_used:
            _relist(state, need, option, amount, used)
        if before <= 0 < lack:
            _add(state.short, need)
        elif lack <= 0 < before:
            _remove(state.short, need)
    state.loss[option] = own_loss
    return copies * window.cost[option]


@hot
def _best_buy(window: Window, state: State, need: int, step: int) -> int:
    """Return the option that does most for its cost among those that serve the need; rested ones go first."""
    best, best_rate = i64(-1), -np.inf
    for option in state.server[state.first[need] : state.first[need + 1]]:
        if state.counts[option] == window.room[option]:
            continue
        gain = 0.0
        for entry in range(np.uint64(window.begin[option]), np.uint64(window.begin[option + 1])):
            row = window.row[entry]
            gain += state.weight[row] * min(max(state.lack[row], 0.0), window.amount[entry])
        rate = gain / (window.cost[option] + 1e-9) if state.rests_until[option] <= step else -1.0
        if rate > best_rate or (rate == best_rate and state.rests_until[option] < state.rests_until[best]):
            best, best_rate = option, rate
    return best


@hot
def _best_drop(window: Window, state: State, step: int) -> int:
    """Return the paid option of the plan that is missed least for its cost; rested ones go first."""
    best, best_rate = i64(-1), np.inf
    for option in state.plan.items[: state.plan.size[0]]:
        if window.cost[option] > 0:
            rate = state.loss[option] / window.cost[option] if state.rests_until[option] <= step else 1e300
            if rate < best_rate or (
                rate == best_rate and state.rests_until[option] < state.rests_until[best]
            ):
                best, best_rate = option, rate
    return best


@hot
def _press(state: State) -> None:
    """Make every short need weigh more."""
    for need in state.short.items[: state.short.size[0]]:
        state.weight[need] += state.pace[need]
        for slot in range(state.first[need], state.first[need] + state.user_count[need]):
            state.loss[state.user[slot]] += state.pace[need] * state.user_amount[slot]


@hot
def _search(window: Window, state: State, steps: int, chance: Array, stop: Array) -> None:
    saving = 0.0  # Against the best plan.
    for option in range(len(window.held)):
        if window.held[option]:
            _change(window, state, option, window.held[option])
    for step in range(steps):
        if state.short.size[0] == 0:
            for option in range(len(window.held)):
                state.best[option] = state.counts[option]
            saving = 0.0
        else:
            option = _best_buy(window, state, state.short.items[below(chance, state.short.size[0])], step)
            if option < 0 or stop[0]:
                return
            saving -= _change(window, state, option, i64(1))
            state.rests_until[option] = step + 2 + below(chance, i64(TENURE))
        while saving <= 0:
            option = _best_drop(window, state, step)
            if option < 0:
                return
            saving -= _change(window, state, option, i64(-1))
            state.rests_until[option] = step + 2 + below(chance, i64(TENURE))
        _press(state)
