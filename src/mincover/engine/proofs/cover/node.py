"""One node of branch and bound: propagate, price, fix by reduced cost, and choose an option to branch on."""

import numpy as np

from mincover.lp.cover.lagrangian import EPSILON, Point, priced_bound, sweep
from mincover.lp.cover.matrix import Lists, selected, tally
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.jit import hot, i64, kernel

FREE, BOUGHT, BANNED = 0, 1, 2  # The status of an option.
PRUNED, COMPLETE, SHRUNK, OPEN = -1, -2, -3, -4  # Verdicts on a node, beside an option to branch on.

BATCH = 8  # Sweeps between two bounds.
MOST_BATCHES = 20  # A bound that needs more is better raised by branching.
FORESIGHT = 2  # Pricing goes on while this many batches like the last would prune the node.
SHRINK = 0.2  # Once this fraction of the options is fixed, it pays to write the rest out afresh.


@kernel
def examine(
    needs: Lists, cost: Floats, floor: Floats, status: Ints, point: Point, ceiling: float, stop: Array
) -> tuple[int, int]:
    """Look at the plans that agree with `status` and cost at most `ceiling`. Return a verdict and the work.

    `status` gains only what leaves a cheapest of them. After `COMPLETE`, the options bought are that plan.
    After `SHRUNK`, the node is to be examined again.
    """
    bought, free = _where(status, i64(BOUGHT)), _where(status, i64(FREE))
    room, work = ceiling * (1 + EPSILON), 2 * (len(cost) + len(floor))
    for option in bought:
        room -= cost[option] - abs(ceiling) * EPSILON  # Each subtraction gives back more than it may err by.
    if room < 0:
        return PRUNED, work
    short = _where(tally(needs, bought, len(floor)), i64(0))
    if len(short) == 0:
        return COMPLETE, work
    lists = selected(needs, free, short, len(floor))
    verdict = _propagate(lists, free, tally(lists, _places(len(free)), len(short)), status)
    if verdict != OPEN:
        return verdict, work + 3 * len(lists.item)
    own = Point(_taken(point.share, free), _taken(point.price, short), point.pace)
    verdict, batches = _price(lists, _taken(cost, free), _taken(floor, short), own, free, status, room, stop)
    _put(point.share, free, own.share)
    _put(point.price, short, own.price)
    return verdict, work + (3 + batches * (BATCH + 3)) * (len(lists.item) + len(free))


@hot
def _propagate(lists: Lists, free: Ints, choices: Ints, status: Ints) -> int:
    """Buy each option that is a need's last, and ban those that serve no short need."""
    verdict = OPEN
    for need in range(len(choices)):
        if choices[need] == 0:
            return PRUNED
    for k in range(len(free)):
        if lists.begin[k] == lists.begin[k + 1]:
            status[free[k]] = BANNED
        for at in range(lists.begin[k], lists.begin[k + 1]):
            if choices[lists.item[at]] == 1:
                status[free[k]], verdict = BOUGHT, SHRUNK
    return verdict


@kernel
def _price(
    lists: Lists,
    cost: Floats,
    stiffness: Floats,
    point: Point,
    free: Ints,
    status: Ints,
    room: float,
    stop: Array,
) -> tuple[int, int]:
    """Raise the bound while it may yet exceed `room`. Return a verdict, and the number of batches."""
    reduced, fixed, slack, batches = np.empty(len(free)), 0, np.inf, 0
    for need in range(len(stiffness)):
        stiffness[need] += point.price[need]
    while batches < MOST_BATCHES and not stop[0]:
        batches += 1
        sweep(lists, cost, point, stiffness, i64(BATCH), 0.0)
        before, slack = slack, room - priced_bound(lists, cost, point.price, reduced)
        if slack < 0:
            return PRUNED, batches
        estimate, bought = 0.0, False
        for k in range(len(free)):
            estimate += cost[k] * point.share[k]
            if status[free[k]] == FREE and abs(reduced[k]) > slack:
                status[free[k]] = BANNED if reduced[k] > 0 else BOUGHT
                fixed, bought = fixed + 1, bought or reduced[k] < 0
        if bought or fixed > SHRINK * len(free):
            return SHRUNK, batches
        if (before - slack) * FORESIGHT < slack and estimate < room:
            break
    return _branching_option(lists, cost, point.share, free, status), batches


@hot
def _branching_option(lists: Lists, cost: Floats, share: Floats, free: Ints, status: Ints) -> int:
    """Return a dear, large option with a fractional share, so that the bound rises on both branches."""
    best, best_score = SHRUNK, -1.0
    for k in range(len(free)):
        score = cost[k] * (lists.begin[k + 1] - lists.begin[k]) * share[k] * (1.01 - share[k])
        if status[free[k]] == FREE and score > best_score:
            best, best_score = free[k], score
    return best


@kernel
def _where(values: Ints, wanted: int) -> Ints:
    found, size = np.empty(len(values), np.int64), 0
    for k in range(len(values)):
        found[size] = k
        size += values[k] == wanted
    return found[:size]


@kernel
def _places(count: int) -> Ints:
    """`np.arange` takes far longer to compile."""
    places = np.empty(count, np.int64)
    for k in range(count):
        places[k] = k
    return places


@kernel
def _taken(values: Floats, places: Ints) -> Floats:
    taken = np.empty(len(places))
    for k in range(len(places)):
        taken[k] = values[places[k]]
    return taken


@hot
def _put(values: Floats, places: Ints, new: Floats) -> None:
    for k in range(len(places)):
        values[places[k]] = new[k]
