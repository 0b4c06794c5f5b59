"""Take a few neighbouring options out of a plan, and write out the small problem that this leaves."""

from typing import NamedTuple

import numpy as np

from mincover.lp.matrix import Rows, RunMatrix, supply_of
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.chance import below
from mincover.runtime.jit import hot, i64

MOST_ENTRIES = 400_000  # A window stops growing here, so that one visit takes a fraction of a second.


class Window(NamedTuple):
    """Need i lacks lack[i]. Option j, of which the plan had held[j] and at most room[j] may be bought, brings
    amount[k] to row[k] for each k in begin[j]:begin[j + 1]. `need` and `option` are numbers in the core.
    """

    need: Ints
    lack: Floats
    option: Ints
    cost: Floats
    held: Ints
    room: Ints
    begin: Ints
    row: Array
    amount: Floats


class Marks(NamedTuple):
    """One thread's scratch. `freed` is 0, and `slot` and `seen` are -1 and False, between two windows."""

    freed: Ints
    seen: Array
    queue: Ints
    slot: Ints
    option: Ints
    held: Ints
    sizes: Ints


def new_marks(core: RunMatrix) -> Marks:
    needs, options = len(core.demand), len(core.cost)
    by_need = np.zeros(needs, np.int64), np.zeros(needs, np.bool_), np.empty(needs, np.int64)
    return Marks(*by_need, np.full(options, -1), *np.zeros((3, options), np.int64))


def open_window(
    core: RunMatrix, servers: Rows, counts: Ints, lack: Ints, size: int, marks: Marks, chance: Array
) -> Window:
    """Free about `size` options round a random need. Another thread may change the plan meanwhile."""
    visited, freed = _free(core, servers, counts, size, marks, chance)
    region = np.sort(marks.queue[:visited])
    missing = lack[region] + marks.freed[region]
    need, short = region[missing > 0], missing[missing > 0].astype(float)
    count = _count_entries(servers, need, freed, marks)
    option, held = marks.option[:count].copy(), marks.held[:count].copy()
    room = np.maximum(core.limit[option] - counts[option], 0) + held
    begin = np.append([0, 0], marks.sizes[:count].cumsum())
    entries = np.empty(begin[-1], np.uint32), np.empty(begin[-1])
    window = Window(need, short, option, core.cost[option], held, room, begin, *entries)
    _fill(servers, marks.slot, window)
    marks.freed[region], marks.seen[region], marks.slot[option] = 0, False, -1
    return window._replace(begin=begin[:-1])


@hot
def _visit(core: RunMatrix, option: int, copies: int, marks: Marks, visited: int) -> int:
    for run in range(core.begin[option], core.begin[option + 1]):
        for need in range(core.low[run], core.high[run]):
            if core.need_level[need] <= core.level[option]:
                marks.freed[need] += copies * min(supply_of(core, option, run), core.demand[need])
                if not marks.seen[need]:
                    marks.seen[need], marks.queue[visited], visited = True, need, visited + 1
    return visited


@hot
def _enlist(marks: Marks, option: int, held: int, count: int) -> int:
    marks.slot[option], marks.option[count], marks.held[count], marks.sizes[count] = count, option, held, 0
    return count + 1


@hot
def _free(
    core: RunMatrix, servers: Rows, counts: Ints, size: int, marks: Marks, chance: Array
) -> tuple[int, int]:
    """Spread out from a need through the plan's options, and through any option where the plan has a seam."""
    marks.queue[0] = below(chance, len(core.demand))
    marks.seen[marks.queue[0]] = True
    done, visited, freed, seams = 0, i64(1), i64(0), 0
    most_needs = MOST_ENTRIES * len(core.demand) // len(servers.option)
    while freed < size and seams < 8 * size and (visited < most_needs or freed < 2):
        need = marks.queue[done if done < visited else below(chance, visited)]
        first, choices = servers.begin[need], servers.begin[need + 1] - servers.begin[need]
        turn = below(chance, choices)
        if done == visited:
            visited, seams = (
                _visit(core, i64(servers.option[first + turn]), i64(0), marks, visited),
                seams + 1,
            )
            continue
        for step in range(turn, turn + choices):
            option = i64(servers.option[first + step - choices * (step >= choices)])
            copies = counts[option]
            if copies and marks.slot[option] < 0 and freed < size:
                freed = _enlist(marks, option, copies, freed)
                visited = _visit(core, option, copies, marks, visited)
        done += 1
    return visited, freed


@hot
def _count_entries(servers: Rows, needs: Ints, count: int, marks: Marks) -> int:
    for need in needs:
        for option in servers.option[servers.begin[need] : servers.begin[need + 1]]:
            if marks.slot[option] < 0:
                count = _enlist(marks, i64(option), i64(0), count)
            marks.sizes[marks.slot[option]] += 1
    return count


@hot
def _fill(servers: Rows, slot: Ints, window: Window) -> None:
    for row in range(len(window.need)):
        for entry in range(servers.begin[window.need[row]], servers.begin[window.need[row] + 1]):
            after = slot[servers.option[entry]] + 1
            window.row[window.begin[after]] = row
            window.amount[window.begin[after]] = min(servers.supply[entry], window.lack[row])
            window.begin[after] += 1


@hot
def trim(window: Window, counts: Ints, lack: Floats, order: Ints) -> None:
    """Drop the copies that no need misses, trying the options in this order. `lack` is kept up to date."""
    for option in order:
        spare = np.float64(counts[option])
        for entry in range(window.begin[option], window.begin[option + 1]):
            spare = min(spare, -lack[window.row[entry]] // window.amount[entry])
        if spare > 0:
            counts[option] -= i64(spare)
            for entry in range(window.begin[option], window.begin[option + 1]):
                lack[window.row[entry]] += spare * window.amount[entry]
