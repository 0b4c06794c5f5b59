"""Memory for states, which stand in linked lists, and for the trails that lead back to their options."""

from typing import NamedTuple

import numpy as np

from mincover.engine.proofs.staircase.states import STATE, dominates, precedes
from mincover.engine.proofs.staircase.terrain import NEVER, Record, records
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot

SINGLE = 0  # The state that is in no list and holds the option at hand.
RESERVE = 40  # States kept back: one for each subtree that waits, and for the plan that a beam must not lose.
TALLY = records(
    [
        ("fresh", "i8"),  # The first state never used.
        ("free", "i8"),  # The list of those that were given back.
        ("held", "i8"),
        ("thin_at", "i8"),  # With so many held, the sleeping ones are winnowed.
        ("cells", "i8"),  # The next cell.
        ("tidy_at", "i8"),
        ("work", "i8"),  # In units of about 20 ns, counted so that runs repeat.
        ("crowded", "i8"),  # Whether a state was dropped for lack of room.
    ]
)


class Pool(NamedTuple):
    """A trail is 0 for nothing, -1 - option for one option, or a row of `cells`, which joins two trails.

    `graces` has a staircase for each node, `picked` room for the numbers of all states, and `tally` one
    TALLY. Once `stop` is set, there is no more room for any state.
    """

    states: Array
    graces: Array
    cells: Array
    picked: Ints
    tally: Array
    stop: Array


def new_pool(nodes: int, states: int, cells: int, stop: Array) -> Pool:
    """Return an empty pool. Its pages cost nothing until they are used."""
    tally = np.zeros(1, TALLY)
    tally["fresh"], tally["thin_at"], tally["cells"], tally["tidy_at"] = 1, states // 2, 1, cells // 2
    trails, picked = np.empty((cells, 3), np.int32), np.empty(states, np.int64)
    return Pool(np.empty(states, STATE), np.zeros(nodes, STATE), trails, picked, tally, stop)


@hot
def claim(pool: Pool) -> int:
    """Return the number of an empty state."""
    tally = pool.tally[0]
    index = tally.free
    if index:
        tally.free = pool.states[index].next
    else:
        index = tally.fresh
        tally.fresh += 1
    tally.held += 1
    state = pool.states[index]
    state.cost = state.slack = state.next = state.trail = state.steps = 0
    state.ghost = state.grace = state.grace_end = 0
    return index


@hot
def release(pool: Pool, index: int) -> None:
    tally, state = pool.tally[0], pool.states[index]
    state.next, state.trail = tally.free, 0
    tally.free, tally.held = index, tally.held - 1


@hot
def release_list(pool: Pool, index: int) -> None:
    while index:
        following = pool.states[index].next
        release(pool, index)
        index = following


@hot
def is_full(pool: Pool) -> bool:
    return pool.tally[0].held + RESERVE >= len(pool.states) or pool.stop[0] != 0


@hot
def winnow(pool: Pool, index: int, limit: int, most: int) -> tuple[int, int]:
    """Keep the `most` first undominated states of a list whose slack is below the limit.

    Return their list, by rising slack, and the limit, lowered to the slack of any that found no room.
    """
    states, picked, tally, count = pool.states, pool.picked, pool.tally[0], 0
    while index:
        picked[count], count, index = index, count + 1, states[index].next
    _sort(states, picked, count)
    kept = 0
    for index in picked[:count]:
        state = states[index]
        if state.slack < limit and not _is_dominated(states, picked, kept, state):
            if kept < most and not pool.stop[0]:
                picked[kept], kept = index, kept + 1
                continue
            limit, tally.crowded = state.slack, 1
        release(pool, index)
    tally.work += count * (8 + kept // 8)
    first = 0
    for index in picked[:kept][::-1]:
        states[index].next, first = first, index
    return first, limit


@hot
def _is_dominated(states: Array, picked: Ints, kept: int, state: Record) -> bool:
    k = 0
    while k < kept and not dominates(states[picked[k]], state):
        k += 1
    return k < kept


@hot
def _sort(states: Array, picked: Ints, count: int) -> None:
    """Shell's sort, which needs no memory."""
    gap = count
    while gap > 1:
        gap = gap // 3 | 1
        for k in range(gap, count):
            index = picked[k]
            while k >= gap and precedes(states[index], states[picked[k - gap]]):
                picked[k] = picked[k - gap]
                k -= gap
            picked[k] = index


@hot
def join_trails(pool: Pool, into: Record, one: Record, other: Record) -> None:
    """Give `into` the options of both states. With no cell left it becomes a ghost, good for bounds alone."""
    tally = pool.tally[0]
    if tally.cells == len(pool.cells):
        into.ghost = max(into.ghost, 1)
    if not into.ghost:
        pool.cells[tally.cells, 0], pool.cells[tally.cells, 1] = one.trail, other.trail
        into.trail = tally.cells
        tally.cells += 1


@hot
def tidy(pool: Pool) -> None:
    """Keep only the cells that some state leads to. A cell refers to earlier ones alone."""
    cells, tally = pool.cells, pool.tally[0]
    for cell in range(tally.cells):
        cells[cell, 2] = 0
    for index in range(1, tally.fresh):
        cells[max(pool.states[index].trail, 0), 2] = 1
    for cell in range(tally.cells - 1, 0, -1):
        if cells[cell, 2]:
            cells[max(cells[cell, 0], 0), 2] = cells[max(cells[cell, 1], 0), 2] = 1
    kept = 1
    for cell in range(1, tally.cells):
        if cells[cell, 2]:
            cells[kept, 0], cells[kept, 1] = _moved(cells, cells[cell, 0]), _moved(cells, cells[cell, 1])
            cells[cell, 2], kept = kept, kept + 1
    for index in range(1, tally.fresh):
        pool.states[index].trail = _moved(cells, pool.states[index].trail)
    tally.cells = kept
    tally.tidy_at = (kept + len(cells)) // 2 if 4 * kept < 3 * len(cells) else NEVER


@hot
def _moved(cells: Array, trail: int) -> int:
    return cells[trail, 2] if trail > 0 else trail


@hot
def follow(cells: Array, trail: int, bought: Array) -> None:
    """Mark the options of a trail."""
    for cell in range(trail + 1):
        cells[cell, 2] = cell == trail
    for cell in range(trail, 0, -1):
        if cells[cell, 2]:
            for part in cells[cell, :2]:
                if part < 0:
                    bought[-1 - part] = True
                else:
                    cells[part, 2] = 1
