"""A few needs that force much of the cost, with a proof."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Ints
from mincover.model.numbers import as_decimal
from mincover.model.result import Result
from mincover.model.terms import lowest_terms
from mincover.verify.certificate_bound import priced_bound

MOST_NEEDS = 12
TELLING = Decimal("0.5")  # A group that forces a smaller share of the cost says little.
ENOUGH = 0.8  # The group grows no further once it forces this share.
SCALE = 2**40  # Prices are rounded down to multiples of its inverse.


class Drivers(NamedTuple):
    """Whatever meets these needs costs at least `bound`, even if no other need has any demand."""

    needs: Ints
    bound: Decimal


def cost_drivers(result: Result) -> Drivers | None:
    """Any prices prove a bound, so the best-priced needs' prices prove one for those needs alone.

    The price of one need promises no saving: others may take its place as soon as its demand is lowered.
    """
    problem = result.problem
    if result.prices is None or problem.rules or result.over_limit or not result.exact_cost:
        return None
    terms, price = lowest_terms(problem.relaxed), np.nan_to_num(result.prices.need, posinf=0).clip(min=0)
    worth = price * terms.demand
    best = np.argsort(-worth, stable=True)[: min(MOST_NEEDS, len(worth) // 2)]
    best = best[: 1 + np.searchsorted(worth[best].cumsum(), ENOUGH * worth.sum())]
    group = np.isin(np.arange(len(worth)), best) & (worth > 1e-9 * worth.sum())
    if worth[group].sum() < float(TELLING) * problem.cost_of(result.counts):
        return None
    whole = np.array([int(each * SCALE) for each in price[group].tolist()], object)
    bound = priced_bound(terms.keep(group), terms.cost.astype(object) * SCALE, whole, [])
    steps = -(-bound // (SCALE * problem.cost_step))
    least = as_decimal(steps * problem.cost_step, problem.cost_digits)
    return Drivers(np.flatnonzero(group), least) if least >= TELLING * result.exact_cost else None
