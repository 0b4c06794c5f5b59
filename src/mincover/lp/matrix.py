"""A problem as the kernels see it: needs in a row, and each option as a few runs of them."""

from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Array, Floats, Ints, offsets
from mincover.model.problem import Problem
from mincover.model.runs import RunShape
from mincover.runtime.jit import hot


class RunMatrix(NamedTuple):
    """Option j brings supply[j] to those of the needs low[k]:high[k] that its level reaches, for each run k
    in begin[j]:begin[j + 1]. `need` and `option` give the numbers that they have in the problem.

    A run is `whole` if it brings all of its supply to all of its needs, so that prefix sums can price it.
    """

    need: Ints
    demand: Ints
    need_level: Array
    option: Ints
    cost: Floats
    limit: Ints
    level: Array
    begin: Ints
    low: Array
    high: Array
    supply: Ints
    whole: Array
    listed: bool  # Whether every run is one need, and whole. Each then has a supply of its own, supply[k].
    uncut: bool = False  # Whether supplies count in full, even above a demand.


class Rows(NamedTuple):
    """Need i gets supply[k], at most its demand, from option[k], for each k in begin[i]:begin[i + 1]."""

    begin: Ints
    option: Array
    supply: Ints


@hot
def supply_of(matrix: RunMatrix, option: int, run: int) -> int:
    return matrix.supply[run if matrix.listed else option]


def run_matrix(problem: Problem) -> RunMatrix:
    """Return the matrix of a problem. Its needs stand in the order of the shape's runs."""
    needs, options = len(problem.demand), len(problem.cost)
    need_level, level = np.zeros(needs, np.int32), np.zeros(options, np.int32)
    if isinstance(problem.shape, RunShape):
        order, begin, low, high = problem.shape.runs
        supply, listed = np.array(problem.supply, np.int64), False
        if problem.levels:
            need_level[:], level[:] = problem.levels.need[order], problem.levels.option
    else:
        begin, low, amount = problem.shape.entries(problem.levels)
        order, high, listed = np.arange(needs), low + 1, True
        supply = np.repeat(problem.supply, np.diff(begin))
        if amount is not None:
            supply *= amount
    matrix = RunMatrix(
        need=order,
        demand=problem.demand[order],
        need_level=need_level,
        option=np.arange(options),
        cost=problem.cost.astype(float),
        limit=np.require(problem.limit, np.int64, ("C", "W")),
        level=level,
        begin=np.require(begin, np.int64, ("C", "W")),
        low=np.require(low, np.int32, ("C", "W")),
        high=np.require(high, np.int32, ("C", "W")),
        supply=supply,
        whole=np.zeros(len(low), np.bool_),
        listed=listed,
    )
    return _marked(matrix)


def uncut(matrix: RunMatrix, problem: Problem) -> RunMatrix:
    """Return a relaxation in which a supply is cut only to the largest demand under its option."""
    supply = np.minimum(problem.supply, largest_demands(problem))
    return matrix._replace(supply=supply, whole=np.ones_like(matrix.whole), uncut=True)


def largest_demands(problem: Problem) -> Ints:
    """Return the largest demand under each option: more supply than that is of no use."""
    assert isinstance(problem.shape, RunShape)
    order, begin, low, high = problem.shape.runs
    row, largest, peak = np.frexp(high - low)[1] - 1, np.empty_like(low), problem.demand[order]
    for step in range(row.max() + 1):
        runs = np.flatnonzero(row == step)
        largest[runs] = np.maximum(peak[low[runs]], peak[high[runs] - (1 << step)])
        peak = np.maximum(peak[: -(1 << step)], peak[1 << step :])
    return np.maximum.reduceat(largest, begin[:-1])


def narrowed(matrix: RunMatrix, needs: Array, options: Ints) -> RunMatrix:
    """Return the needs of this mask, and these options in this order."""
    demand, need_level = matrix.demand[needs], matrix.need_level[needs]
    room = int((matrix.begin[1:][options] - matrix.begin[:-1][options]).sum())
    part = matrix._replace(
        need=matrix.need[needs],
        demand=demand,
        need_level=need_level,
        option=matrix.option[options],
        cost=matrix.cost[options],
        limit=matrix.limit[options],
        level=matrix.level[options],
        begin=np.zeros(len(options) + 1, np.int64),
        low=np.empty(room, np.int32),
        high=np.empty(room, np.int32),
        supply=np.empty(room, np.int64) if matrix.listed else matrix.supply[options],
        whole=np.empty(room, np.bool_),
    )
    _copy_runs(matrix, offsets(needs), options, part)
    used = part.begin[-1]
    by_run = ["low", "high", "whole"] + ["supply"] * matrix.listed
    part = part._replace(**{name: getattr(part, name)[:used] for name in by_run})
    if matrix.uncut:
        part.whole[:] = True
        return part
    return _marked(part)


def _marked(matrix: RunMatrix) -> RunMatrix:
    """Fill in which runs are whole."""
    longest = int((matrix.high - matrix.low).max(initial=1))
    minima = (
        _range_minima(matrix.demand, longest),
        _range_minima(-matrix.need_level.astype(np.int64), longest),
    )
    _mark_whole(matrix, *minima)
    return matrix


@hot
def _copy_runs(matrix: RunMatrix, rank: Ints, options: Ints, part: RunMatrix) -> None:
    used = 0
    for slot in range(len(options)):
        for run in range(matrix.begin[options[slot]], matrix.begin[options[slot] + 1]):
            low, high = rank[matrix.low[run]], rank[matrix.high[run]]
            part.low[used], part.high[used] = low, high
            if matrix.listed:
                part.supply[used] = matrix.supply[run]
            used += low < high
        part.begin[slot + 1] = used


def _range_minima(values: Ints, longest: int) -> Ints:
    """Row k holds the least of the 2**k values from each place on."""
    table = np.tile(values, (longest.bit_length(), 1))
    for row in range(1, len(table)):
        half = 1 << (row - 1)
        np.minimum(table[row - 1, :-half], table[row - 1, half:], out=table[row, :-half])
    return table


@hot
def _mark_whole(matrix: RunMatrix, least_demand: Ints, least_negated_level: Ints) -> None:
    for option in range(len(matrix.cost)):
        for run in range(matrix.begin[option], matrix.begin[option + 1]):
            low, row = matrix.low[run], 0
            if matrix.listed:
                matrix.supply[run] = min(matrix.supply[run], matrix.demand[low])
            while (matrix.high[run] - low) >> (row + 1):
                row += 1
            last = matrix.high[run] - (1 << row)
            demand = min(least_demand[row, low], least_demand[row, last])
            level = -min(least_negated_level[row, low], least_negated_level[row, last])
            matrix.whole[run] = supply_of(matrix, option, run) <= demand and level <= matrix.level[option]


def entry_count(matrix: RunMatrix) -> int:
    return int(matrix.high.sum(dtype=np.int64) - matrix.low.sum(dtype=np.int64))


def entries_each(matrix: RunMatrix) -> Ints:
    """Every option must have a run."""
    return np.add.reduceat(matrix.high - matrix.low, matrix.begin[:-1], dtype=np.int32).astype(np.int64)


def rows_of(matrix: RunMatrix) -> Rows:
    """Write out who serves each need, in the order of the options."""
    begin = np.zeros(len(matrix.demand) + 2, np.int64)
    _list_servers(matrix, Rows(begin, np.empty(0, np.int32), np.empty(0, np.int64)), False)
    begin = begin.cumsum()
    servers = Rows(begin, np.empty(begin[-1], np.int32), np.empty(begin[-1], np.int64))
    _list_servers(matrix, servers, True)
    return servers._replace(begin=begin[:-1])


@hot
def _list_servers(matrix: RunMatrix, servers: Rows, fill: bool) -> None:
    for option in range(len(matrix.cost)):
        for run in range(matrix.begin[option], matrix.begin[option + 1]):
            for need in range(matrix.low[run], matrix.high[run]):
                if matrix.need_level[need] > matrix.level[option]:
                    continue
                if fill:
                    slot = servers.begin[need + 1]
                    servers.option[slot] = option
                    servers.supply[slot] = min(supply_of(matrix, option, run), matrix.demand[need])
                servers.begin[need + 2 - fill] += 1
