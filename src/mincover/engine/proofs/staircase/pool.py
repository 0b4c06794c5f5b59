"""Memory for states, which stand in linked lists, and for the back pointers that lead to their options."""

from typing import NamedTuple

import numpy as np

from mincover.engine.proofs.staircase.nodes import INFINITE
from mincover.engine.proofs.staircase.states import STATE, dominates, precedes
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot
from mincover.runtime.records import Record, records

SINGLE = 0  # The state that is in no list and holds the option at hand.
MOST_LIVE = 0.75  # With more than this part of the links in use, collections would come too often.
RESERVE = 40  # States kept back: one for each subtree that waits, and for the plan that a beam must not lose.
BUY_WORK, JOIN_WORK, SCANS_PER_WORK = 4, 8, 8  # What these steps were measured to cost, in units of `work`.
COUNTERS = records(
    [
        ("fresh", "i8"),  # The first state never used.
        ("free", "i8"),  # The list of those that were given back.
        ("held", "i8"),
        ("prune_at", "i8"),  # With so many held, those in the buckets are pruned.
        ("links", "i8"),  # The next link.
        ("collect_at", "i8"),
        ("work", "i8"),  # In units of about 20 ns, counted so that runs repeat.
        ("overflowed", "i8"),  # Whether a state was dropped for lack of room.
    ]
)


class Pool(NamedTuple):
    """A plan is 0 for nothing, -1 - option for one option, or a row of `links`, which joins two plans.

    `dualised` has a staircase for each node, `picked` room for the numbers of all states, and `counters` one
    COUNTERS. Once `stop` is set, there is no more room for any state.
    """

    states: Array
    dualised: Array
    links: Array
    picked: Ints
    counters: Array
    stop: Array


def new_pool(nodes: int, states: int, links: int, stop: Array) -> Pool:
    """Return an empty pool. Its pages cost nothing until they are used."""
    counters = np.zeros(1, COUNTERS)
    counters["fresh"], counters["prune_at"], counters["links"], counters["collect_at"] = (
        1,
        states // 2,
        1,
        links // 2,
    )
    rows, picked = np.empty((links, 3), np.int32), np.empty(states, np.int64)
    return Pool(np.empty(states, STATE), np.zeros(nodes, STATE), rows, picked, counters, stop)


@hot
def allocate(pool: Pool) -> int:
    """Return the number of an empty state."""
    counters = pool.counters[0]
    index = counters.free
    if index:
        counters.free = pool.states[index].next
    else:
        index = counters.fresh
        counters.fresh += 1
    counters.held += 1
    state = pool.states[index]
    state.cost = state.slack = state.next = state.plan = state.steps = 0
    state.relaxed = state.dualised = state.dualised_end = 0
    return index


@hot
def release(pool: Pool, index: int) -> None:
    counters, state = pool.counters[0], pool.states[index]
    state.next, state.plan = counters.free, 0
    counters.free, counters.held = index, counters.held - 1


@hot
def release_list(pool: Pool, index: int) -> None:
    while index:
        following = pool.states[index].next
        release(pool, index)
        index = following


@hot
def is_full(pool: Pool) -> bool:
    return pool.counters[0].held + RESERVE >= len(pool.states) or pool.stop[0] != 0


@hot
def prune(pool: Pool, index: int, cutoff: int, most: int) -> tuple[int, int]:
    """Keep the `most` first undominated states of a list whose slack is below the cutoff.

    Return their list, by rising slack, and the cutoff, lowered to the slack of any that found no room.
    """
    states, picked, counters, count = pool.states, pool.picked, pool.counters[0], 0
    while index:
        picked[count], count, index = index, count + 1, states[index].next
    _sort(states, picked, count)
    kept = 0
    for index in picked[:count]:
        state = states[index]
        if state.slack < cutoff and not _is_dominated(states, picked, kept, state):
            if kept < most and not pool.stop[0]:
                picked[kept], kept = index, kept + 1
                continue
            cutoff, counters.overflowed = state.slack, 1
        release(pool, index)
    counters.work += count * (JOIN_WORK + kept // SCANS_PER_WORK)
    first = 0
    for index in picked[:kept][::-1]:
        states[index].next, first = first, index
    return first, cutoff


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
def join_plans(pool: Pool, into: Record, one: Record, other: Record) -> None:
    """Give `into` the options of both states. With no link left it becomes relaxed: good for bounds alone."""
    counters = pool.counters[0]
    if counters.links == len(pool.links):
        into.relaxed = max(into.relaxed, 1)
    if not into.relaxed:
        pool.links[counters.links, 0], pool.links[counters.links, 1] = one.plan, other.plan
        into.plan = counters.links
        counters.links += 1


@hot
def collect_links(pool: Pool) -> None:
    """Collect garbage: keep the links that some state leads to. A link refers to earlier ones alone."""
    links, counters = pool.links, pool.counters[0]
    for link in range(counters.links):
        links[link, 2] = 0
    for index in range(1, counters.fresh):
        links[max(pool.states[index].plan, 0), 2] = 1
    for link in range(counters.links - 1, 0, -1):
        if links[link, 2]:
            links[max(links[link, 0], 0), 2] = links[max(links[link, 1], 0), 2] = 1
    kept = 1
    for link in range(1, counters.links):
        if links[link, 2]:
            links[kept, 0], links[kept, 1] = _moved(links, links[link, 0]), _moved(links, links[link, 1])
            links[link, 2], kept = kept, kept + 1
    for index in range(1, counters.fresh):
        pool.states[index].plan = _moved(links, pool.states[index].plan)
    counters.links = kept
    counters.collect_at = (kept + len(links)) // 2 if kept < MOST_LIVE * len(links) else INFINITE


@hot
def _moved(links: Array, plan: int) -> int:
    return links[plan, 2] if plan > 0 else plan


@hot
def trace_plan(links: Array, plan: int, bought: Array) -> None:
    """Mark the options of a plan."""
    for link in range(plan + 1):
        links[link, 2] = link == plan
    for link in range(plan, 0, -1):
        if links[link, 2]:
            for part in links[link, :2]:
                if part < 0:
                    bought[-1 - part] = True
                else:
                    links[part, 2] = 1
