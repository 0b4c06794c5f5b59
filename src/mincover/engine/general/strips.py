"""A problem as the kernels see it: needs in a row, and each option as a few runs of them."""

from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Array, Floats, Ints, offsets
from mincover.model.problem import Problem
from mincover.model.runs import RunShape
from mincover.runtime.jit import hot


class Strips(NamedTuple):
    """Option j brings supply[k] to those of the needs low[k]:high[k] that its level reaches, for each run k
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
    listed: bool  # Whether every run is one need, and whole: the kernels then take a shorter way.
    uncut: bool = (
        False  # Whether supplies count in full, even above a need's demand; there are no levels then.
    )


class Servers(NamedTuple):
    """Need i gets supply[k], at most its demand, from option[k], for each k in begin[i]:begin[i + 1]."""

    begin: Ints
    option: Array
    supply: Ints


def strips_of(problem: Problem) -> Strips:
    """Lay a problem out, with its options sorted by where they start so that neighbours share the cache."""
    needs, options = len(problem.demand), len(problem.cost)
    need_level, level = np.zeros(needs, np.int32), np.zeros(options, np.int32)
    if isinstance(problem.shape, RunShape):
        order, begin, low, high = problem.shape.runs
        amount, listed = None, False
        if problem.levels:
            need_level[:], level[:] = problem.levels.need[order], problem.levels.option
    else:
        begin, low, amount = problem.shape.entries(problem.levels)
        order, high, listed = np.arange(needs), low + 1, True
    supply = np.repeat(problem.supply, np.diff(begin)) * (1 if amount is None else amount)
    strips = Strips(
        need=order,
        demand=problem.demand[order],
        need_level=need_level,
        option=np.arange(options),
        cost=problem.cost.astype(float),
        limit=problem.limit.copy(),
        level=level,
        begin=begin.copy(),
        low=low.astype(np.int32),
        high=high.astype(np.int32),
        supply=supply,
        whole=np.zeros(len(low), np.bool_),
        listed=listed,
    )
    first = np.append(low, 0)[np.maximum(begin[1:] - 1, 0)].astype(np.int64)
    return narrowed(strips, np.ones(needs, np.bool_), np.sort(first * options + strips.option) % options)


def uncut(strips: Strips, supply: Ints) -> Strips:
    """Return a relaxation in which each option of the problem brings this supply in full to every need."""
    supply = np.repeat(supply[strips.option], np.diff(strips.begin))
    return strips._replace(supply=supply, whole=np.ones_like(strips.whole), uncut=True)


def narrowed(strips: Strips, needs: Array, options: Ints) -> Strips:
    """Return the needs of this mask, and these options in this order."""
    demand, need_level = strips.demand[needs], strips.need_level[needs]
    room = int((strips.begin[1:][options] - strips.begin[:-1][options]).sum())
    part = strips._replace(
        need=strips.need[needs],
        demand=demand,
        need_level=need_level,
        option=strips.option[options],
        cost=strips.cost[options],
        limit=strips.limit[options],
        level=strips.level[options],
        begin=np.zeros(len(options) + 1, np.int64),
        low=np.empty(room, np.int32),
        high=np.empty(room, np.int32),
        supply=np.empty(room, np.int64),
        whole=np.empty(room, np.bool_),
    )
    _copy_runs(strips, offsets(needs), options, part)
    used = part.begin[-1]
    part = part._replace(**{name: getattr(part, name)[:used] for name in ("low", "high", "supply", "whole")})
    if strips.uncut:
        part.whole[:] = True
        return part
    longest = int((part.high - part.low).max(initial=1))
    _mark_whole(part, _range_minima(demand, longest), _range_minima(-need_level.astype(np.int64), longest))
    return part


@hot
def _copy_runs(strips: Strips, rank: Ints, options: Ints, part: Strips) -> None:
    used = 0
    for slot in range(len(options)):
        for run in range(strips.begin[options[slot]], strips.begin[options[slot] + 1]):
            low, high = rank[strips.low[run]], rank[strips.high[run]]
            part.low[used], part.high[used], part.supply[used] = low, high, strips.supply[run]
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
def _mark_whole(strips: Strips, least_demand: Ints, least_negated_level: Ints) -> None:
    for option in range(len(strips.cost)):
        for run in range(strips.begin[option], strips.begin[option + 1]):
            low, row = strips.low[run], 0
            if strips.high[run] == low + 1:
                strips.supply[run] = min(strips.supply[run], strips.demand[low])
            while (strips.high[run] - low) >> (row + 1):
                row += 1
            last = strips.high[run] - (1 << row)
            demand = min(least_demand[row, low], least_demand[row, last])
            level = -min(least_negated_level[row, low], least_negated_level[row, last])
            strips.whole[run] = strips.supply[run] <= demand and level <= strips.level[option]


def entry_count(strips: Strips) -> int:
    return int((strips.high - strips.low).sum(dtype=np.int64))


def entries_each(strips: Strips) -> Ints:
    return np.diff(offsets((strips.high - strips.low).astype(np.int64))[strips.begin])


def servers_of(strips: Strips) -> Servers:
    """Write out who serves each need, in the order of the options."""
    begin = np.zeros(len(strips.demand) + 2, np.int64)
    _list_servers(strips, Servers(begin, np.empty(0, np.int32), np.empty(0, np.int64)), False)
    begin = begin.cumsum()
    servers = Servers(begin, np.empty(begin[-1], np.int32), np.empty(begin[-1], np.int64))
    _list_servers(strips, servers, True)
    return servers._replace(begin=begin[:-1])


@hot
def _list_servers(strips: Strips, servers: Servers, fill: bool) -> None:
    for option in range(len(strips.cost)):
        for run in range(strips.begin[option], strips.begin[option + 1]):
            for need in range(strips.low[run], strips.high[run]):
                if strips.need_level[need] > strips.level[option]:
                    continue
                if fill:
                    slot = servers.begin[need + 1]
                    servers.option[slot] = option
                    servers.supply[slot] = min(strips.supply[run], strips.demand[need])
                servers.begin[need + 2 - fill] += 1
