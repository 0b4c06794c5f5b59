"""A beam search along a route. A state is a set of open lots; the relaxation in `program` ranks the states.

One state follows the plan that is already held and is never dropped, so the result is never worse, and
wherever another state reaches the same open lots for less, it takes over from there.
"""

import numpy as np

from mincover.engine.bounds.totals.program import Steps
from mincover.engine.bounds.totals.route import CLOSE, END, JOIN, NEED, OPEN, START, Route
from mincover.engine.heuristics.beam.states import (
    CELL,
    COST,
    ENDS,
    FINISHED,
    HELD,
    KEY,
    NEVER,
    NEXT_END,
    OPEN_LOTS,
    SCORE,
    SUPPLY,
    TRAIL,
    USED,
    Beam,
    buy,
    combine,
    copy_state,
    cut_off,
    extend_trail,
    merge_equals,
)
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.jit import hot, i64

MERGE_EVERY = 6  # Starts between two searches for equal states.
RECENT = 32  # Lots that a short state may still choose from.


@hot
def _start(beam: Beam, route: Route, steps: Steps, step: int, ahead: Array, low: int, high: int) -> int:
    """Give each state the choice of buying the lot, and keep the best."""
    states, rank, count, top = beam.states, beam.rank, high - low, len(ahead) - 1
    lot, size, charge = i64(route.item[step]), steps.size[step], steps.cost[step]
    for slot in range(count):
        cell, score = states[low + slot, CELL], states[low + slot, SCORE]
        rank[slot] = score + ahead[np.uint64(min(cell, top))]
        rank[count + slot] = score + charge + ahead[np.uint64(min(cell + size, top))]
    limit, room = cut_off(beam, 2 * count)
    for slot in range(count - 1, -1, -1):
        state = low + slot
        leads = states[state, HELD] and beam.held[lot]
        if leads or (
            rank[count + slot] < limit and room > 0 and ENDS + states[state, OPEN_LOTS] < states.shape[1]
        ):
            copy_state(states, state, high)
            buy(beam, route, steps, high, lot)
            states[high, HELD] = leads
            states[state, HELD] &= not leads
            high, room = high + 1, room - 1
        if (rank[slot] >= limit or room <= 0) and not states[state, HELD]:
            high -= 1
            copy_state(states, high, state)
        else:
            room -= 1
    return high


@hot
def _end(beam: Beam, route: Route, steps: Steps, step: int, low: int, high: int) -> None:
    for slot in range(low, high):
        if beam.states[slot, NEXT_END] == step:
            state = beam.states[slot]
            state[CELL] -= steps.size[step]
            state[SCORE] += steps.cost[step]
            state[SUPPLY] -= route.amount[step]
            state[KEY] ^= beam.key[route.item[step]]
            state[OPEN_LOTS] -= 1
            state[NEXT_END] = state[ENDS + state[OPEN_LOTS] - 1] if state[OPEN_LOTS] else NEVER


@hot
def _list_recent(beam: Beam, route: Route, steps: Steps, step: int, started: int, opened: int) -> int:
    """List the last lots to start on this branch that are still open, and the score of buying each."""
    count = 0
    for lot in range(started - 1, max(started - 8 * RECENT, 0) - 1, -1):
        start = route.start[lot]
        if start < opened or count == RECENT:
            break
        if route.end[lot] > step:
            surplus = i64(steps.size[start] * (beam.rest[start] - beam.rest[step - 1]))
            recent, count = beam.recent[count], count + 1
            recent[0], recent[1], recent[2] = (
                route.amount[start],
                steps.size[start],
                steps.cost[start] + surplus,
            )
            recent[3] = lot
    return count


@hot
def _holds(state: Ints, end: int) -> bool:
    found = False
    for slot in range(ENDS, ENDS + state[OPEN_LOTS]):
        found |= state[slot] == end
    return found


@hot
def _buy_late(
    beam: Beam, route: Route, steps: Steps, slot: int, demand: int, ahead: Array, choices: int, may_lack: bool
) -> None:
    """Let a short state buy, after all, the recent lot that best makes up for it, if that beats lacking."""
    state, best, choice = beam.states[slot], NEVER, -1
    if ENDS + state[OPEN_LOTS] == len(state) or state[HELD]:
        return
    lack, cell = demand - state[SUPPLY], state[CELL]
    if may_lack:
        best = i64(ahead[min(cell, len(ahead) - 1)])
    for index in range(choices):
        if beam.recent[index, 0] >= lack:
            rank = beam.recent[index, 2] + ahead[np.uint64(min(cell + beam.recent[index, 1], len(ahead) - 1))]
            if rank < best and not _holds(state, route.end[beam.recent[index, 3]]):
                best, choice = rank, index
    if choice < 0:
        return
    score = state[SCORE] + beam.recent[choice, 2]
    buy(beam, route, steps, slot, beam.recent[choice, 3])
    state[SCORE] = score


@hot
def _meet(
    beam: Beam, route: Route, steps: Steps, step: int, ahead: Array, choices: int, low: int, high: int
) -> int:
    states, demand, size, slope = beam.states, route.amount[step], steps.size[step], steps.slope[step]
    penalty = beam.penalty[route.item[step]]
    for state in range(high - 1, low - 1, -1):
        if states[state, SUPPLY] < demand:
            _buy_late(beam, route, steps, state, demand, ahead, choices, penalty >= 0)
        lack = max(demand - states[state, SUPPLY], 0)
        if lack == 0 or penalty >= 0:
            states[state, COST] += lack * penalty
            states[state, SCORE] += i64(slope * np.float32(states[state, CELL] - size))
            states[state, SCORE] += i64(lack * penalty / beam.unit)
        else:
            high -= 1
            copy_state(states, high, state)
    return high


@hot
def _keep_pairs(beam: Beam, count: int) -> tuple[int, int]:
    limit, room = cut_off(beam, count)
    kept = 0
    for slot in range(count):
        if beam.rank[slot] < limit and kept < room:
            beam.rank[kept], beam.table[kept], kept = beam.rank[slot], beam.table[slot], kept + 1
    return kept, limit


@hot
def _join(beam: Beam, ahead: Array, low: int, middle: int, high: int) -> int:
    """Replace the states of two branches by the best pairs of them."""
    states, top, count, limit = beam.states, len(ahead) - 1, i64(0), i64(NEVER)
    cheapest, held_one, held_other = NEVER, low, middle
    for one in range(low, middle):
        cheapest = min(cheapest, states[one, SCORE])
        held_one = one if states[one, HELD] else held_one
    for other in range(middle, high):
        held_other = other if states[other, HELD] else held_other
        cell, score = states[other, CELL], states[other, SCORE]
        if score + cheapest >= limit:
            continue
        for one in range(low, middle):
            rank = score + states[one, SCORE] + ahead[np.uint64(min(cell + states[one, CELL], top))]
            if rank < limit:
                beam.rank[count], beam.table[count], count = rank, one << 32 | other, count + 1
                if count == len(beam.rank):
                    count, limit = _keep_pairs(beam, count)
    count = _keep_pairs(beam, count)[0]
    combine(beam, held_one, held_other, high)
    made = 1
    for pair in beam.table[:count]:
        if pair != held_one << 32 | held_other:
            made += combine(beam, pair >> 32, pair & (2**32 - 1), high + made)
    for slot in range(made):
        copy_state(states, high + slot, low + slot)
    return low + made


@hot
def sum_slopes(steps: Steps, resume: Floats, rest: Floats) -> None:
    """Write for each step the sum of the slopes on the way from it to the root."""
    rest[-1] = 0
    for step in range(len(rest) - 1, 0, -1):
        kind, item = steps.kind[step], steps.item[step]
        if kind in (JOIN, CLOSE):
            resume[item] = rest[step]
        rest[step - 1] = resume[item] if kind == OPEN else rest[step] + steps.slope[step]


@hot
def sweep(beam: Beam, route: Route, steps: Steps, ahead: Array, stop: Array) -> bool:
    """Run the search; return False if it was stopped or ran out of room."""
    low = high = depth = starts = i64(0)
    for step in range(len(route.kind)):
        kind = route.kind[step]
        if stop[0] or beam.tally[USED] + beam.width + 2 > len(beam.trail):
            return False
        if kind == START:
            starts += 1
            if starts % MERGE_EVERY == 0:
                high = merge_equals(beam, low, high)
            high = _start(beam, route, steps, step, ahead[step], low, high)
        elif kind == END:
            _end(beam, route, steps, step, low, high)
        elif kind == NEED:
            choices = _list_recent(beam, route, steps, step, starts, beam.opened[depth - 1])
            high = _meet(beam, route, steps, step, ahead[step - 1], choices, low, high)
        else:
            high = merge_equals(beam, low, high)
        if kind == OPEN:
            beam.opened[depth] = step
            beam.floors[depth], depth, low, high = low, depth + 1, high, high + 1
            beam.states[low, :ENDS] = 0
            beam.states[low, NEXT_END], beam.states[low, HELD] = NEVER, 1
        elif kind == JOIN:
            depth -= 1
            low, high = beam.floors[depth], _join(beam, ahead[step], beam.floors[depth], low, high)
        elif kind == CLOSE:
            depth -= 1
            beam.tally[FINISHED] = extend_trail(beam, beam.tally[FINISHED], ~beam.states[low, TRAIL])
            low, high = beam.floors[depth], low
    return True
