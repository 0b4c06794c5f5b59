"""Row-weighting local search, after Gao, Yao, Weise and Li (2015), for any positive costs.

The walk holds options that cost less than its best plan, and so leaves some needs short. Each step buys an
option for a short need and drops those that are missed least. A need gains weight while it stays short.
"""

from typing import NamedTuple

import numpy as np

from mincover.engine.heuristics.cover.heap import Heap, push, remove, settle
from mincover.lp.cover.matrix import Cover
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot

AGE = 2.0**-36  # A step's worth in a score: it breaks ties towards the option that has stood longest.
STEP_WORK = 60  # A step's fixed cost, in the time that one entry takes.
MOVE_WORK = 8  # The cost of each need of an option that is bought or dropped.

# `owner` is the XOR of the held options that serve the need: the option itself when `count` is 1.
_NEED = np.dtype([("count", "i8"), ("owner", "i8"), ("weight", "i8")], align=True)
# `loss` is the weight that a held option alone serves, and `moved` the step of its last move.
_OPTION = np.dtype([("loss", "i8"), ("moved", "i8")], align=True)
_COUNTERS = ("step", "short", "work", "newest", "random", "tenure", "eager", "changed", "recorded")
_TOTALS = np.dtype([("cost", "f8"), ("best", "f8"), *((name, "i8") for name in _COUNTERS)], align=True)


class _State(NamedTuple):
    need: Array
    option: Array
    gain: Ints  # Scratch space.
    short: Array  # The short needs come first.
    place: Array  # Where a need stands in `short`.
    held: Heap
    best: Array  # A mask of the best plan.
    changed: Array  # The options moved since that was recorded.
    totals: Array


class Walk:
    """Completes `start` greedily to a plan without a spare option, and improves it on each call of `run`.

    A dropped option stays out for up to `tenure` more steps. An `eager` walk makes room before it buys.
    """

    def __init__(
        self, cover: Cover, start: Ints, weight: Ints, seed: int = 0, tenure: int = 1, eager: bool = False
    ) -> None:
        needs, options = cover.need_count, len(cover.cost)
        self._cover = cover
        self._state = state = _State(
            np.zeros(needs, _NEED),
            np.zeros(options, _OPTION),
            np.zeros(options, np.int64),
            np.arange(needs, dtype=np.uint32),
            np.arange(needs, dtype=np.uint32),
            Heap.empty(options),
            np.zeros(options, np.bool_),
            np.zeros(options, np.uint32),
            np.zeros(1, _TOTALS),
        )
        state.need["weight"] = weight
        state.totals[0] = (0, np.inf, tenure + 1, needs, 0, 0, seed % 2**32, tenure, eager, 0, 1)
        _complete(cover, state, start)

    def run(self, work: int, stop: Array) -> None:
        _walk(self._cover, self._state, work, stop)

    @property
    def plan(self) -> Ints:
        """The options of the best plan."""
        return np.flatnonzero(self._state.best)

    @property
    def cost(self) -> float:
        return float(self._state.totals["best"][0])


@hot
def _complete(cover: Cover, state: _State, start: Ints) -> None:
    for option in start:
        _buy(cover, state, option)
    while state.totals[0]["short"]:
        _buy(cover, state, _best_option(cover, state))
    _record(cover, state)


@hot
def _walk(cover: Cover, state: _State, work: int, stop: Array) -> None:
    totals = state.totals[0]
    totals["work"] = 0
    while totals["work"] < work and not stop[0]:
        totals["step"] += 1
        if totals["eager"]:
            _make_room(cover, state, cover.cost[totals["newest"]])
        if totals["short"]:
            totals["newest"] = _best_option(cover, state)
            _buy(cover, state, totals["newest"])
        _make_room(cover, state, 0.0)
        if totals["short"] == 0:
            _record(cover, state)
        for at in range(totals["short"]):
            state.need[state.short[at]]["weight"] += 1
        totals["work"] += STEP_WORK + totals["short"]


@hot
def _make_room(cover: Cover, state: _State, room: float) -> None:
    """Drop options until those held and `room` cost less than the best plan. The newest goes last."""
    totals, held = state.totals[0], state.held
    while totals["cost"] + room >= totals["best"] and held.option[0]:
        size, place = held.option[0], 1
        if size > 1 and held.option[1] == totals["newest"]:
            place = 3 if size > 2 and held.key[3] < held.key[2] else 2
        _drop(cover, state, held.option[place])


@hot
def _record(cover: Cover, state: _State) -> None:
    """No need is short: drop spare options, and keep the plan."""
    totals, held = state.totals[0], state.held
    while held.option[0] and state.option[held.option[1]]["loss"] == 0:
        _drop(cover, state, held.option[1])
    totals["best"] = totals["cost"]
    for option in state.changed[: totals["changed"]]:
        state.best[option] = held.place[option] > 0
    totals["changed"], totals["recorded"] = 0, totals["step"] + 1


@hot
def _best_option(cover: Cover, state: _State) -> int:
    """Draw a short need, and return its option of the highest gain for its cost."""
    totals, options = state.totals[0], cover.options
    totals["random"] = (totals["random"] * 1664525 + 1013904223) & 0xFFFFFFFF
    need = state.short[totals["random"] * totals["short"] >> 32]
    recent = totals["step"] - 1 - ((totals["random"] >> 8 & 0xFF) * (totals["tenure"] + 1) >> 8)
    if totals["short"] * len(cover.cost) > len(options.item):  # More short needs than an option has needs.
        _gains_by_option(cover, state, need)
    else:
        _gains_by_need(cover, state, need)
    best, best_score = 0, -np.inf
    for at in range(options.begin[need], options.begin[need + 1]):
        option = options.item[at]
        moved = state.option[option]["moved"]
        score = (state.gain[option] - moved * AGE) / cover.cost[option] if moved < max(recent, 1) else -moved
        if score > best_score:
            best, best_score = option, score
    totals["work"] += 4 * (options.begin[need + 1] - options.begin[need])
    return best


@hot
def _gains_by_option(cover: Cover, state: _State, need: int) -> None:
    """For each option of the need, add up the weight of its short needs."""
    needs, options = cover.needs, cover.options
    for at in range(options.begin[need], options.begin[need + 1]):
        option, total = options.item[at], 0
        for entry in range(needs.begin[option], needs.begin[option + 1]):
            other = state.need[needs.item[entry]]
            total += other["weight"] * (other["count"] == 0)
        state.gain[option] = total
        state.totals[0]["work"] += needs.begin[option + 1] - needs.begin[option]


@hot
def _gains_by_need(cover: Cover, state: _State, need: int) -> None:
    """The same from the side of the short needs. It leaves rubbish in the gains of other options."""
    options = cover.options
    for at in range(options.begin[need], options.begin[need + 1]):
        state.gain[options.item[at]] = 0
    for at in range(state.totals[0]["short"]):
        short = state.short[at]
        weight = state.need[short]["weight"]
        for entry in range(options.begin[short], options.begin[short + 1]):
            state.gain[options.item[entry]] += weight
        state.totals[0]["work"] += options.begin[short + 1] - options.begin[short]


@hot
def _buy(cover: Cover, state: _State, option: int) -> None:
    totals, needs, loss = state.totals[0], cover.needs, 0
    for at in range(needs.begin[option], needs.begin[option + 1]):
        need = state.need[needs.item[at]]
        if need["count"] == 0:
            loss += need["weight"]
            totals["short"] -= 1
            last, place = state.short[totals["short"]], state.place[needs.item[at]]
            state.short[place], state.place[last] = last, place
        elif need["count"] == 1:
            _change_loss(cover, state, need["owner"], -need["weight"])
        need["count"] += 1
        need["owner"] ^= option
    state.option[option]["loss"] = loss
    _note_move(cover, state, option)
    push(state.held, option, _key(cover, state, option))
    totals["cost"] += cover.cost[option]


@hot
def _drop(cover: Cover, state: _State, option: int) -> None:
    totals, needs = state.totals[0], cover.needs
    remove(state.held, option)
    for at in range(needs.begin[option], needs.begin[option + 1]):
        need = state.need[needs.item[at]]
        need["count"] -= 1
        need["owner"] ^= option
        if need["count"] == 0:
            state.short[totals["short"]], state.place[needs.item[at]] = needs.item[at], totals["short"]
            totals["short"] += 1
        elif need["count"] == 1:
            _change_loss(cover, state, need["owner"], need["weight"])
    _note_move(cover, state, option)
    totals["cost"] -= cover.cost[option]


@hot
def _note_move(cover: Cover, state: _State, option: int) -> None:
    totals = state.totals[0]
    if state.option[option]["moved"] < totals["recorded"]:
        state.changed[totals["changed"]] = option
        totals["changed"] += 1
    state.option[option]["moved"] = totals["step"]
    totals["work"] += MOVE_WORK * (cover.needs.begin[option + 1] - cover.needs.begin[option])


@hot
def _change_loss(cover: Cover, state: _State, option: int, change: int) -> None:
    state.option[option]["loss"] += change
    settle(state.held, state.held.place[option], option, _key(cover, state, option))


@hot
def _key(cover: Cover, state: _State, option: int) -> float:
    """Spare options come first, the dearest ahead; then the least loss for the cost."""
    entry, cost = state.option[option], cover.cost[option]
    key = (entry["loss"] + entry["moved"] * AGE) / cost
    return key if entry["loss"] else key - cost
