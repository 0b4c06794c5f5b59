"""Take out of a plan every copy that it can do without. Free ones too, which no search has cause to drop."""

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.model.problem import Problem
from mincover.runtime.clock import Clock

BLOCK = 512  # Up to this many options are tried one by one. More are first tried all at once.


def trimmed(problem: Problem, counts: Ints, clock: Clock) -> Ints:
    """Return the plan without the copies that neither meet a demand nor lessen a shortfall that costs.

    Only a plan with thousands of spare options takes long enough for the clock to matter.
    """
    rules, used = problem.rules, np.flatnonzero(counts)
    part = problem.take(used)
    demand = (
        problem.demand
        if rules is None
        else problem.demand * (rules.penalties(len(problem.demand)).units != 0)
    )
    spare = counts[used] if rules is None or rules.at_least is None else (counts - rules.at_least)[used]
    surplus = np.maximum(part.supplied(counts[used]) - demand, 0)
    order = np.argsort(-part.cost, kind="stable")
    order = order[spare[order] > 0]
    plan = counts.copy()
    plan[used[order]] -= _dropped(part.take(order), spare[order], surplus, clock)
    return plan


def _dropped(part: Problem, spare: Ints, surplus: Array, clock: Clock) -> Ints:
    """Return how many of the `spare` copies can go, the first options first; lower `surplus` by them."""
    dropped = np.zeros_like(spare)
    tight = surplus < (part.supply.min(initial=2**62) if part.amount is None else 1)
    loose = np.flatnonzero((part.shape.gather(tight.astype(np.int64), part.levels) == 0) | (part.supply == 0))
    part, spare = part.take(loose), spare[loose]
    if len(loose) <= BLOCK:
        dropped[loose] = _dropped_in_turn(part, spare, surplus)
    elif ((brought := part.supplied(spare)) <= surplus).all():
        surplus -= brought.astype(surplus.dtype)
        dropped[loose] = spare
    else:
        for half in np.array_split(np.arange(len(loose)), 2):
            if not clock.expired():
                dropped[loose[half]] = _dropped(part.take(half), spare[half], surplus, clock)
    return dropped


def _dropped_in_turn(part: Problem, spare: Ints, surplus: Array) -> Ints:
    begin, need, amount = part.shape.entries(part.levels)
    dropped = spare.copy()
    for option in np.flatnonzero((np.diff(begin) > 0) & (part.supply > 0)).tolist():
        entries = slice(begin[option], begin[option + 1])
        needs, brings = need[entries], part.supply[option] * (1 if amount is None else amount[entries])
        dropped[option] = copies = min(int((surplus[needs] // brings).min()), int(spare[option]))
        if copies:
            surplus[needs] -= copies * np.asarray(brings, surplus.dtype)
    return dropped
