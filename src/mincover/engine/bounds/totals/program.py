"""A dynamic program whose only state is the total supply at the current need.

It forgets which lots make up that total, so it may end a lot that it never started. That makes it a
relaxation, and one that sees what the LP cannot: supply moves in whole jumps, and cannot hug the demand.
A row holds the least cost of each total; its last cell stands for that total or any higher one.
"""

from typing import NamedTuple

import numpy as np

from mincover.engine.bounds.totals.route import CLOSE, END, JOIN, NEED, OPEN, START
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot, i64

FAR = 2**29  # No cell holds more, so two cells and a charge fit in 32 bits. A lower cost keeps a bound true.
STEP_COST = 2**21  # The largest cost of one step.
SETTLE = 64  # Steps after which a row is brought back to 0, long before its costs could overflow.
HORIZON = 2**14  # A join treats totals that cost this much more than the best as all alike.


class Steps(NamedTuple):
    """A route in small numbers. START and END have a `cost`; NEED costs `slope` for each cell of surplus,
    and `shortage` for each cell that it lacks. Where that is negative, it must be met.
    """

    kind: Array
    item: Array
    size: Ints
    cost: Array
    slope: Array
    shortage: Array


@hot
def _shifted(stay: Array, moved: Array, charge: int, out: Array) -> None:
    for cell in range(len(out)):
        out[cell] = min(stay[cell], np.int32(moved[cell] + charge))


@hot
def _capped(stay: Array, cap: int, out: Array) -> None:
    for cell in range(len(out)):
        out[cell] = min(stay[cell], np.int32(cap))


@hot
def least(row: Array) -> int:
    low = np.int32(2 * FAR)
    for cell in range(len(row)):
        low = min(low, row[cell])
    return i64(low)


@hot
def _settle(row: Array) -> int:
    """Take the least cost out of a row and return it."""
    low = least(row)
    for cell in range(len(row)):
        row[cell] = min(np.int32(row[cell] - low), np.int32(FAR))
    return low


@hot
def _charge(row: Array, demand: int, slope: float, shortage: float, out: Array) -> None:
    out[:demand] = FAR
    for cell in range(demand * (shortage >= 0)):
        out[cell] = np.int32(row[cell] + np.int32(shortage * np.float32(np.int32(demand - cell))))
    met, into = row[demand:], out[demand:]
    for cell in range(len(met)):
        into[cell] = np.int32(met[cell] + np.int32(slope * np.float32(np.int32(cell))))


@hot
def advance(steps: Steps, step: int, row: Array, out: Array, aside: Array) -> int:
    """Write the row after a step, and return the cost that was taken out of all of its cells."""
    kind, size, charge, top = steps.kind[step], steps.size[step], i64(steps.cost[step]), len(row) - 1
    if kind == START:
        _capped(row[:size], i64(FAR), out[:size])
        _shifted(row[size:], row, charge, out[size:])
        out[top] = min(out[top], least(row[top - size :]) + charge)
    elif kind == END:
        _shifted(row, row[size:], charge, out[: top - size])
        _capped(row[top - size :], row[top] + charge, out[top - size :])
    elif kind == NEED:
        _charge(row, size, steps.slope[step], steps.shortage[step], out)
        return _settle(out)
    elif kind == OPEN:
        _capped(row, i64(FAR), aside[steps.item[step]])
        low = _settle(aside[steps.item[step]])
        out[:] = FAR
        out[0] = 0
        return low
    elif kind == CLOSE:
        _capped(aside[steps.item[step]], i64(FAR), out)
        return i64(row[0])
    else:
        _convolve(aside[steps.item[step]], row, out)
        return _settle(out)
    return _settle(out) if step % SETTLE == 0 else i64(0)


@hot
def _convolve(one: Array, other: Array, out: Array) -> None:
    """The least cost in `one` is 0."""
    top, tail, horizon = len(out) - 1, i64(FAR), least(other) + HORIZON
    low, high = 0, top + 1
    while one[low] >= HORIZON:
        low += 1
    while one[high - 1] >= HORIZON:
        high -= 1
    out[:] = horizon
    for cell in range(top + 1):
        tail = min(tail, one[top - cell])
        if other[cell] < horizon:
            _relax(out[cell + low : cell + high], one[low:], i64(other[cell]))
        out[top] = min(out[top], tail + other[cell])


@hot
def _relax(out: Array, moved: Array, charge: int) -> None:
    for cell in range(len(out)):
        out[cell] = min(out[cell], np.int32(moved[cell] + charge))


@hot
def lowest_cost(steps: Steps, rows: Array, aside: Array, marks: Array, stop: Array) -> int:
    """Return the cost of the cheapest path, leaving a checkpoint in `marks` for each len(rows) steps."""
    total, block = i64(0), len(rows)
    rows[0][:] = 0
    for step in range(len(steps.kind)):
        if step % block == 0:
            if stop[0]:
                break
            _capped(rows[step & 1], i64(2 * FAR), marks[step // block])
        total += advance(steps, step, rows[step & 1], rows[~step & 1], aside)
    return total


@hot
def trace(
    steps: Steps, rows: Array, aside: Array, marks: Array, resume: Ints, taken: Array, stop: Array
) -> None:
    """After `lowest_cost`, mark the START and END steps that the cheapest path takes.

    The rows of each block are worked out again from its checkpoint.
    """
    cell, block = i64(0), len(rows)
    for first in range((len(steps.kind) - 1) // block * block, -1, -block):
        if stop[0]:
            return
        count = min(block, len(steps.kind) - first)
        _capped(marks[first // block], i64(2 * FAR), rows[0])
        for step in range(count - 1):
            advance(steps, first + step, rows[step], rows[step + 1], aside)
        for step in range(first + count - 1, first - 1, -1):
            cell = _step_back(steps, step, rows[step - first], cell, aside, resume, taken)


@hot
def _step_back(
    steps: Steps, step: int, row: Array, cell: int, aside: Array, resume: Ints, taken: Array
) -> int:
    """Return the cell of `row` from which the step best reaches `cell`."""
    kind, size, item, top = steps.kind[step], steps.size[step], steps.item[step], len(row) - 1
    taken[step] = False
    if kind == OPEN:
        return resume[item]
    if kind == CLOSE:
        resume[item] = cell
        return i64(0)
    if kind == JOIN:
        best, mine, other = i64(4 * FAR), i64(0), cell
        for part in range(cell + 1):
            if cell < top or aside[item, cell - part] < aside[item, other]:
                other = cell - part
            if row[part] + aside[item, other] < best:
                best, mine, resume[item] = row[part] + aside[item, other], part, other
        return mine
    source = min(cell + size, top) if kind == END else cell - size
    if kind == START and cell == top:
        for higher in range(top - size, top + 1):
            source = higher if row[higher] < row[source] else source
    taken[step] = kind != NEED and source >= 0 and row[source] + steps.cost[step] < row[cell]
    return source if taken[step] else cell


@hot
def rows_at_joins(steps: Steps, rows: Array, aside: Array, before: Array) -> None:
    """Write the two rows that meet at each JOIN."""
    rows[0][:] = 0
    for step in range(len(steps.kind)):
        if steps.kind[step] == JOIN:
            _capped(rows[step & 1], i64(FAR), before[steps.item[step]])
        advance(steps, step, rows[step & 1], rows[~step & 1], aside)


@hot
def look_ahead(steps: Steps, before: Array, aside: Array, resume: Array, after: Array) -> None:
    """Write for each step the least cost of all that comes after it or lies on other branches.

    That cost is after[step, total], up to one constant for each step. `before` holds the
    row that enters each JOIN, and `aside` the row that it meets.
    """
    last, top = len(steps.kind) - 1, after.shape[1] - 1
    after[last][:] = 0
    for step in range(last, 0, -1):
        kind, size, charge, item = (
            steps.kind[step],
            steps.size[step],
            i64(steps.cost[step]),
            steps.item[step],
        )
        row, out = after[step], after[step - 1]
        if kind == START:
            _shifted(row, row[size:], charge, out[: top - size])
            _capped(row[top - size :], row[top] + charge, out[top - size :])
        elif kind == END:
            _capped(row[:size], i64(FAR), out[:size])
            _shifted(row[size:], row, charge, out[size:])
            out[top] = min(out[top], least(row[top - size :]) + charge)
        elif kind == NEED:
            _charge(row, size, steps.slope[step], steps.shortage[step], out)
        elif kind == OPEN:
            _capped(resume[item], i64(FAR), out)
        elif kind == CLOSE:
            _capped(row, i64(FAR), resume[item])
            out[:] = FAR
            out[0] = 0
        else:
            _correlate(row, before[item], resume[item])
            _correlate(row, aside[item], out)
        if kind == NEED or step % SETTLE == 0:
            _settle(out)


@hot
def _correlate(row: Array, other: Array, out: Array) -> None:
    top, tail, horizon = len(out) - 1, i64(FAR), least(other) + HORIZON
    out[:] = FAR
    for cell in range(top + 1):
        if other[cell] < horizon:
            _relax(out[: top + 1 - cell], row[cell:], i64(other[cell]))
    for cell in range(top + 1):
        tail = min(tail, other[top - cell])
        out[cell] = min(out[cell], tail + row[top])
    _settle(out)


@hot
def _least_sum(one: Array, other: Array) -> int:
    low = np.int32(2 * FAR)
    for cell in range(min(len(one), len(other))):
        low = min(low, np.int32(one[cell] + other[cell]))
    return i64(low)


@hot
def end_regrets(steps: Steps, rows: Array, aside: Array, after: Array, regret: Ints) -> None:
    """Write for each END what the cheapest path that takes it costs more than one that does not."""
    rows[0][:] = 0
    for step in range(len(steps.kind)):
        kind, size, row = steps.kind[step], steps.size[step], rows[step & 1]
        if kind == END:
            taken = _least_sum(row[size:], after[step])
            regret[step] = taken + steps.cost[step] - _least_sum(row, after[step])
        advance(steps, step, row, rows[~step & 1], aside)
