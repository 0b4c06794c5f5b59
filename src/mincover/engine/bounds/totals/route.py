"""The steps of a sweep over some lots: a program for a machine with a stack of partial results."""

from typing import NamedTuple

import numpy as np

from mincover.engine.bounds.totals.forest import Forest
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.jit import hot, i64

OPEN, START, NEED, END, JOIN, CLOSE = range(6)


class Route(NamedTuple):
    """OPEN begins a branch and sets the current one aside; JOIN merges the two; CLOSE ends a branch that no
    lot leaves and takes up the other again. START and END are the two ends of the lot `item`, with the supply
    `amount`. NEED stands for the needs between two such ends: their largest demand and their total price.
    A need that may fall short stands alone.

    An OPEN and its JOIN or CLOSE share an `item`. `start` and `end` give the steps of each lot.
    """

    kind: Array
    item: Array
    amount: Ints
    price: Floats
    start: Array
    end: Array


def route_of(forest: Forest, lots: Ints, demand: Ints, price: Floats) -> Route:
    """Return the route over these lots, in rising order, and the needs under them."""
    bottom, top = forest.bottom[lots], forest.top[lots]
    room, span = 5 * len(lots) + 4 * min(len(lots), len(demand)), top.max() + 2 - bottom[0]
    room += 2 * span * bool(forest.penalty.max() >= 0)
    ends = np.empty((2, len(lots)), np.int32)
    route = Route(
        np.empty(room, np.int8), np.empty(room, np.int32), np.empty(room, np.int64), np.empty(room), *ends
    )
    by_top = np.sort(top.astype(np.int64) * len(lots) + np.arange(len(lots))) % len(lots)
    steps = _lay(forest, lots, by_top, demand, price, np.zeros((2, span), np.int64), route)
    return Route(route.kind[:steps], route.item[:steps], route.amount[:steps], route.price[:steps], *ends)


@hot
def _put(route: Route, step: int, kind: int, item: int, amount: int, price: float) -> int:
    route.kind[step], route.item[step], route.amount[step], route.price[step] = kind, item, amount, price
    return step + 1


@hot
def _lay(
    forest: Forest, lots: Ints, by_top: Ints, demand: Ints, price: Floats, scratch: Ints, route: Route
) -> int:
    """`scratch` holds for each need the lots over it, and 1 + the branch that reaches it."""
    crossing, branch = scratch[0], scratch[1]
    first = forest.bottom[lots[0]]
    step = started = ended = branches = i64(0)
    for need in range(first, first + len(crossing) - 1):
        here = need - first
        if crossing[here] == 0:
            if started == len(lots) or forest.bottom[lots[started]] != need:
                continue
            step = _put(route, step, i64(OPEN), branches, i64(0), 0.0)
            branch[here] = branches = branches + 1
        while started < len(lots) and forest.bottom[lots[started]] == need:
            route.start[started] = step
            step = _put(route, step, i64(START), started, forest.supply[lots[started]], 0.0)
            started, crossing[here] = started + 1, crossing[here] + 1
        if (
            route.kind[step - 1] != NEED
            or max(forest.penalty[need], forest.penalty[route.item[step - 1]]) >= 0
        ):
            step = _put(route, step, i64(NEED), need, i64(0), 0.0)
        route.amount[step - 1] = max(route.amount[step - 1], demand[need])
        route.price[step - 1] += price[need]
        while ended < len(lots) and forest.top[lots[by_top[ended]]] == need:
            route.end[by_top[ended]] = step
            step = _put(route, step, i64(END), by_top[ended], forest.supply[lots[by_top[ended]]], 0.0)
            ended, crossing[here] = ended + 1, crossing[here] - 1
        above = forest.parent[need] - first
        if crossing[here] == 0:
            step = _put(route, step, i64(CLOSE), branch[here] - 1, i64(0), 0.0)
        elif crossing[above]:
            step = _put(route, step, i64(JOIN), branch[here] - 1, i64(0), 0.0)
            crossing[above] += crossing[here]
        else:
            crossing[above], branch[above] = crossing[here], branch[here]
    return step
