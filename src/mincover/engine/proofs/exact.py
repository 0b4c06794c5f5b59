"""Branch and bound in whole numbers, for problems whose digits HiGHS cannot tell apart.

HiGHS only suggests prices and where to branch. Every bound and every plan is worked out exactly.
The bounds leave the caps out.
"""

import math
from collections.abc import Callable

import numpy as np

from mincover.engine.proofs.enumeration import cheapest_between, is_enumerable
from mincover.lp.highs import new_model, run
from mincover.model.arrays import Floats, Ints
from mincover.model.problem import Problem
from mincover.runtime.clock import Clock
from mincover.verify.plan import is_valid

PRICE_BITS = 96  # Binary places of a price.


def branch_exactly(
    problem: Problem,
    clock: Clock,
    best: Ints | None,
    on_plan: Callable[[Ints], object],
    on_bound: Callable[[float], object],
) -> None:
    """Search a problem in lowest terms for plans cheaper than `best`; report the optimum if there is time."""
    unbeaten = problem.cost_of(problem.limit) + problem.cost_step
    cost = unbeaten if best is None else problem.cost_of(best)
    pending = [(np.zeros_like(problem.limit), problem.limit)]
    while pending:
        if clock.expired():
            return
        low, high = pending.pop()
        spent, lack = problem.cost_of(low), np.maximum(problem.demand - problem.supplied(low), 0)
        if spent >= cost or (problem.supplied(high) < problem.demand).any():
            continue
        if problem.caps and not problem.caps.hold(low):
            continue
        if not lack.any():
            cost = spent
            on_plan(low)
            continue
        if is_enumerable(problem, high - low):
            found = cheapest_between(problem, low, high - low)
            if found is not None and problem.cost_of(found) < cost:
                cost = problem.cost_of(found)
                on_plan(found)
            continue
        bound, room, fraction = _relaxed(problem, lack.astype(np.int64), high - low, cost - spent, clock)
        rounded = low + np.minimum(np.ceil(fraction * (1 + 1e-9) - 1e-9), room).astype(np.int64)
        if problem.cost_of(rounded) < cost and is_valid(problem, rounded):
            cost = problem.cost_of(rounded)
            on_plan(rounded)
        if high is problem.limit and not low.any():
            on_bound(min(bound, cost))
        if spent + bound > cost - problem.cost_step or not room.any():
            continue
        part = fraction - np.floor(fraction)
        doubt = np.minimum(part, 1 - part) + 1e-3 * (fraction > 0.5) + 1e-9
        option = int(np.argmax(np.where(room > 0, doubt * (problem.cost + 1.0), -1)))
        split = int(np.clip(np.ceil(fraction[option] - 1e-6), 1, room[option]))
        more, fewer = low.copy(), low + room
        more[option], fewer[option] = low[option] + split, low[option] + split - 1
        pending += [(low, fewer), (more, low + room)]
    on_bound(math.inf if cost == unbeaten else cost)


def _relaxed(problem: Problem, lack: Ints, room: Ints, budget: int, clock: Clock) -> tuple[int, Ints, Floats]:
    """Return an exact bound on meeting `lack`, the copies that fit below `budget`, and the LP's counts."""
    rest = Problem(problem.shape, lack, problem.cost, problem.supply, room, problem.levels)
    matrix = rest.matrix()
    owner = np.repeat(np.arange(len(room)), np.diff(matrix.indptr))
    useful = np.zeros_like(room)
    np.maximum.at(useful, owner, -(-lack[matrix.indices] // matrix.data))
    affordable = (budget - 1) // np.maximum(problem.cost, 1).astype(object)
    room = np.where(problem.cost > 0, np.minimum(room, affordable), room).astype(np.int64).clip(max=useful)
    size, unit = np.maximum(lack, 1), budget / 1e6
    shares = matrix.astype(float)
    shares.data *= np.maximum(room, 1)[owner] / size[matrix.indices]
    highs = new_model(problem.cost / unit * room, np.minimum(room, 1), shares, lack > 0, integer=False)
    if not run(highs, clock):
        return 0, room, np.zeros(len(room))
    answer = highs.getSolution()
    price = np.array(
        [int(value) for value in np.maximum(answer.row_dual, 0) * unit / size * 2.0**PRICE_BITS], object
    )
    earned = np.zeros(len(room), object)
    np.add.at(earned, owner, price[matrix.indices] * matrix.data)
    profit = np.maximum(earned - (problem.cost.astype(object) << PRICE_BITS), 0)
    return -(-((price * lack).sum() - (profit * room).sum()) >> PRICE_BITS), room, answer.col_value * room
