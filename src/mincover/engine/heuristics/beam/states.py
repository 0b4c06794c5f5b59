"""The states of a beam search: rows of one table, each a set of open lots and the way to it."""

from typing import NamedTuple

from mincover.engine.bounds.totals.program import Steps
from mincover.engine.bounds.totals.route import Route
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.jit import hot, i64

# The columns of a state. ENDS and those after it list the steps at which its open lots end, latest first.
NEXT_END, CELL, SCORE, SUPPLY, COST, KEY, TRAIL, HELD, OPEN_LOTS, ENDS = range(10)
BINS = 128  # Of the histogram that finds the best states without sorting.
NEVER = 2**62
USED, SPREAD, FINISHED = range(3)


class Beam(NamedTuple):
    """`trail` holds the purchases so far: each row names an earlier row, and a lot or ~(a second row)."""

    width: int
    cost: Ints
    penalty: Ints
    unit: float  # Of the scores.
    held: Array
    key: Ints
    states: Ints
    trail: Array
    rank: Ints
    table: Ints
    bins: Ints
    floors: Ints
    opened: Ints
    rest: Floats
    recent: Ints
    tally: Ints


@hot
def copy_state(states: Ints, source: int, target: int) -> None:
    for column in range(ENDS + states[source, OPEN_LOTS]):
        states[target, column] = states[source, column]


@hot
def extend_trail(beam: Beam, earlier: int, item: int) -> int:
    row = beam.tally[USED]
    beam.trail[row, 0], beam.trail[row, 1] = earlier, item
    beam.tally[USED] += 1
    return row


@hot
def _insert_end(state: Ints, end: int) -> None:
    slot = ENDS + state[OPEN_LOTS]
    while slot > ENDS and state[slot - 1] < end:
        state[slot] = state[slot - 1]
        slot -= 1
    state[slot] = end
    state[OPEN_LOTS] += 1
    state[NEXT_END] = min(state[NEXT_END], end)


@hot
def buy(beam: Beam, route: Route, steps: Steps, slot: int, lot: int) -> None:
    state, step = beam.states[slot], route.start[lot]
    state[CELL] += steps.size[step]
    state[SCORE] += steps.cost[step]
    state[SUPPLY] += route.amount[step]
    state[COST] += beam.cost[lot]
    state[KEY] ^= beam.key[lot]
    state[TRAIL] = extend_trail(beam, state[TRAIL], lot)
    _insert_end(state, i64(route.end[lot]))


@hot
def cut_off(beam: Beam, count: int) -> tuple[int, int]:
    """Return a limit that about `width` of the first `count` ranks stay below, and the room left at it."""
    rank, best = beam.rank[:count], NEVER
    for value in rank:
        best = min(best, value)
    shift = 0
    while (BINS << shift) < 2 * beam.tally[SPREAD]:
        shift += 1
    beam.bins[:] = 0
    for value in rank:
        beam.bins[min((value - best) >> shift, BINS)] += 1
    kept = last = 0
    while last < BINS and kept + beam.bins[last] <= beam.width:
        kept, last = kept + beam.bins[last], last + 1
    beam.tally[SPREAD] = min((last + 1) << shift, 2**24)
    if last == 0:
        return best + (1 << shift), beam.width
    return best + (last << shift), beam.width


@hot
def merge_equals(beam: Beam, low: int, high: int) -> int:
    """Of the states with the same open lots, keep the cheapest."""
    states, table, mask = beam.states, beam.table, 15
    while mask < 2 * (high - low):
        mask = 2 * mask + 1
    table[: mask + 1] = -1
    state = low
    while state < high:
        slot = states[state, KEY] & mask
        while table[slot] >= 0 and states[table[slot], KEY] != states[state, KEY]:
            slot = (slot + 1) & mask
        twin = table[slot]
        if twin < 0:
            table[slot], state = state, state + 1
            continue
        held = states[twin, HELD] | states[state, HELD]
        if states[state, COST] < states[twin, COST]:
            copy_state(states, state, twin)
        states[twin, HELD], high = held, high - 1
        copy_state(states, high, state)
    return high


@hot
def combine(beam: Beam, one: int, other: int, target: int) -> bool:
    states = beam.states
    if ENDS + states[one, OPEN_LOTS] + states[other, OPEN_LOTS] > states.shape[1]:
        return False
    copy_state(states, one, target)
    for column in (CELL, SCORE, SUPPLY, COST):
        states[target, column] += states[other, column]
    states[target, KEY] ^= states[other, KEY]
    states[target, HELD] &= states[other, HELD]
    states[target, TRAIL] = extend_trail(beam, states[one, TRAIL], ~states[other, TRAIL])
    for slot in range(states[other, OPEN_LOTS]):
        _insert_end(states[target], states[other, ENDS + slot])
    return True


@hot
def read_trail(beam: Beam, pending: Ints, bought: Array) -> None:
    """Mark the lots that the finished search bought. Row 0 of the trail is the empty purchase."""
    pending[0], count = beam.tally[FINISHED], 1
    while count:
        count -= 1
        row = pending[count]
        while row:
            row, item = beam.trail[row, 0], beam.trail[row, 1]
            if item >= 0:
                bought[item] = True
            else:
                pending[count], count = ~item, count + 1
