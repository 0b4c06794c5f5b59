"""A valid plan and a valid bound from a flow that is not yet a cheapest one."""

import numpy as np

from mincover.model.arrays import Floats, Ints
from mincover.model.outcome import Outcome, Prices
from mincover.model.problem import Problem
from mincover.model.rooted import Rooted
from mincover.runtime.jit import hot

MARGIN = 1e-9  # Relative; far more than the rounding in the sums of a bound.
REPAIR_WORK = 30_000_000  # Short edges visited, in a tenth of a second; after that options are bought whole.


def interim(problem: Problem, tree: Rooted, counts: Ints, price: Ints) -> Outcome:
    """The problem is in lowest terms. `counts` may fall short; `price` is in cost steps, of any sign."""
    dearest = problem.cost.max(initial=0, where=problem.limit > 0) // problem.cost_step
    price = np.clip(price, 0, dearest)
    even = np.full_like(price, price.sum() // max(len(price), 1) + 1)  # Early on, one price proves more.
    bound, scaled = max(_scaled(problem, price), _scaled(problem, even), key=lambda proof: proof[0])
    return Outcome(_repaired(problem, tree, counts), bound, None, Prices(scaled))


def _scaled(problem: Problem, price: Ints) -> tuple[float, Floats]:
    """Return the best bound that a multiple of these prices proves, and that multiple.

    The bound grows with the factor until the options that pay for themselves could earn all of the demand.
    """
    earned, worth = problem.shape.gather(price, None), price @ problem.demand.astype(float)
    paid = np.flatnonzero((earned > problem.cost // problem.cost_step) & (problem.limit > 0))
    earned, cost, limit = earned[paid].astype(float), problem.cost[paid], problem.limit[paid]
    order = np.argsort(cost / earned)
    last = np.searchsorted(np.cumsum((earned * limit)[order]), worth)
    factor = (cost[order[last]] / earned[order[last]] if last < len(order) else problem.cost_step) * (
        1 - MARGIN
    )
    bound = factor * worth * (1 - MARGIN) - limit @ np.maximum(factor * earned - cost, 0)
    return max(float(bound), 0.0), price.astype(float) * factor


def _repaired(problem: Problem, tree: Rooted, counts: Ints) -> Ints:
    """Meet what is lacking with the options that cost least for each short need that they serve."""
    lack = problem.demand - problem.supplied(counts).astype(np.int64)
    served = problem.shape.gather((lack > 0).astype(np.int64), None)
    useful = np.flatnonzero((served > 0) & (counts < problem.limit))
    order = useful[np.argsort(problem.cost[useful] / served[useful])]
    lack = np.append(0, lack[tree.need])
    _buy_in_order(tree, tree.parent.copy(), order, problem.limit, counts, lack, REPAIR_WORK)
    return counts


@hot
def _buy_in_order(
    tree: Rooted, above: Ints, order: Ints, limit: Ints, counts: Ints, lack: Ints, work: int
) -> None:
    for option in order:
        room, bought = limit[option] - counts[option], 0
        node = tree.lower[option]
        while node > tree.upper[option] and work:
            bought = max(bought, min(lack[node], room))
            lack[node] = max(lack[node] - room, 0)
            node, work = _short_above(above, lack, node), work - 1
        counts[option] += bought if work else room


@hot
def _short_above(above: Ints, lack: Ints, node: int) -> int:
    """Return the nearest ancestor whose edge is short, or the root, and shorten the way there."""
    found = above[node]
    while found and lack[found] <= 0:
        found = above[found]
    while node != found:
        above[node], node = found, above[node]
    return found
