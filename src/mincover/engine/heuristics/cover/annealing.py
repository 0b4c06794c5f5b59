"""Simulated annealing on the Lagrangian of a cover: a short need costs a little more than its LP price.

A move buys an option, mostly for a short need, and drops those that it leaves worth less than they cost. It
suits covers that are nearly partitions, where plans differ by small reduced costs and not by whole options.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mincover.lp.cover.matrix import Cover
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.chance import below, generator, log_uniform, uniform
from mincover.runtime.jit import hot, i64

# In units of the gap for each option of the plan:
HEAT, COOLING = (1.0, 2.0), 0.33  # The first temperature, and the share of it that is left at the end.
PREMIUM = 3.0  # On the price of a short need.
PACE = 0.25  # What that gains in each round that the need stays short.
FADING = 0.002  # The share of that gain which a round takes back.
FOCUS = 0.9  # The share of moves that serve a short need.
MOVES = 2  # In a round, for each need.
STAGES, ROUNDS = 40, 80  # Temperatures, and rounds at each in the shortest run.
PAUSE = 30_000  # Moves.
MOVE_WORK = 25  # For each need of an option, in the time that one entry takes.


class _State(NamedTuple):
    """`owner` is the XOR of the held options of a need, and `loss` the weight that one alone serves."""

    held: Array
    best: Array
    loss: Floats
    overlap: Floats
    touched: Ints
    served: Ints
    owner: Ints
    base: Floats
    weight: Floats
    short: Ints
    place: Ints
    tally: Floats


SHORT, COST, BEST = range(3)


def anneal(
    cover: Cover, price: Floats, start: Ints, unit: float, length: int, random: np.random.Generator
) -> Iterator[tuple[float, Ints]]:
    """Yield, at each pause, the work since the last and the best plan so far. `start` is a plan."""
    needs, options, base = cover.need_count, len(cover.cost), price + PREMIUM * unit
    held, best = np.zeros((2, options), np.bool_)
    (loss, overlap), (served, owner) = np.zeros((2, options)), np.zeros((2, needs), np.int64)
    short = np.arange(needs), np.arange(needs), np.array([needs, 0, np.inf])
    state = _State(
        held, best, loss, overlap, np.empty(options + 1, np.int64), served, owner, base, base.copy(), *short
    )
    _start(cover, state, start)
    chance, heat = generator(int(random.integers(2**62))), unit * log_uniform(random, *HEAT)
    batch = max(min(PAUSE // (MOVES * needs), ROUNDS), 1)
    for temperature in heat * COOLING ** np.linspace(0, 1, STAGES * ROUNDS * length // batch):
        _rounds(cover, state, batch, temperature, PACE * unit, chance)
        yield MOVE_WORK * batch * MOVES * needs * cover.size / options, np.flatnonzero(state.best)


@hot
def _start(cover: Cover, state: _State, start: Ints) -> None:
    for option in start:
        _buy(cover, state, option)
    _record(state)


@hot
def _rounds(cover: Cover, state: _State, rounds: int, temperature: float, pace: float, chance: Array) -> None:
    options = cover.options
    for _ in range(rounds):
        for _ in range(MOVES * len(state.served)):
            if state.tally[SHORT] and uniform(chance) < FOCUS:
                need = state.short[below(chance, i64(state.tally[SHORT]))]
                choices = i64(options.begin[need + 1] - options.begin[need])
                option = i64(options.item[options.begin[need] + below(chance, choices)])
            else:
                option = below(chance, len(cover.cost))
            if not state.held[option]:
                _try(cover, state, option, temperature, chance)
            elif state.loss[option] < cover.cost[option]:
                _drop(cover, state, option)
                _record(state)
        for need in range(len(state.served)):
            rise = pace * (state.served[need] == 0) + FADING * (state.base[need] - state.weight[need])
            state.weight[need] += rise
            if state.served[need] == 1:
                state.loss[state.owner[need]] += rise


@hot
def _try(cover: Cover, state: _State, option: int, temperature: float, chance: Array) -> None:
    needs, change, touched, dropped = cover.needs, cover.cost[option], 0, 0
    for at in range(needs.begin[option], needs.begin[option + 1]):
        need = needs.item[at]
        if state.served[need] == 0:
            change -= state.weight[need]
        elif state.served[need] == 1:
            state.touched[touched] = owner = state.owner[need]
            touched += state.overlap[owner] == 0
            state.overlap[owner] += state.weight[need]
    for slot in range(touched):
        other = state.touched[slot]
        worth, state.overlap[other] = state.loss[other] - state.overlap[other] - cover.cost[other], 0.0
        if worth < 0:
            state.touched[dropped], dropped, change = other, dropped + 1, change + worth
    if change <= 0 or (change < 12 * temperature and change < -temperature * np.log(uniform(chance))):
        _buy(cover, state, option)
        for slot in range(dropped):
            _drop(cover, state, state.touched[slot])
        _record(state)


@hot
def _record(state: _State) -> None:
    if state.tally[SHORT] == 0 and state.tally[COST] < state.tally[BEST]:
        state.tally[BEST] = state.tally[COST]
        for option in range(len(state.held)):
            state.best[option] = state.held[option]


@hot
def _buy(cover: Cover, state: _State, option: int) -> None:
    state.held[option], state.loss[option] = True, 0.0
    state.tally[COST] += cover.cost[option]
    for at in range(cover.needs.begin[option], cover.needs.begin[option + 1]):
        need = cover.needs.item[at]
        if state.served[need] == 0:
            state.tally[SHORT] -= 1
            last = state.short[i64(state.tally[SHORT])]
            state.short[state.place[need]], state.place[last] = last, state.place[need]
            state.loss[option] += state.weight[need]
        elif state.served[need] == 1:
            state.loss[state.owner[need]] -= state.weight[need]
        state.served[need] += 1
        state.owner[need] ^= option


@hot
def _drop(cover: Cover, state: _State, option: int) -> None:
    state.held[option] = False
    state.tally[COST] -= cover.cost[option]
    for at in range(cover.needs.begin[option], cover.needs.begin[option + 1]):
        need = cover.needs.item[at]
        state.served[need] -= 1
        state.owner[need] ^= option
        if state.served[need] == 0:
            state.short[i64(state.tally[SHORT])], state.place[need] = need, i64(state.tally[SHORT])
            state.tally[SHORT] += 1
        elif state.served[need] == 1:
            state.loss[state.owner[need]] += state.weight[need]
