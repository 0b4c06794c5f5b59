"""The prices behind a bound, as a planner reads them: in the units of the input's costs and demands."""

from dataclasses import replace

import numpy as np

from mincover.model.arrays import Array, Floats, Ints
from mincover.model.outcome import Prices
from mincover.model.problem import Problem
from mincover.model.standard import standard_form
from mincover.model.terms import lowest_terms

DIGITS = 9  # Significant digits; beyond them a price is the noise of the search.
NOISE = 10.0**-DIGITS
BLOCK_ENTRIES = 2_000_000  # Entries written out at once; it caps the memory that long options take.


def need_prices(problem: Problem, prices: Prices) -> Floats:
    """Return what a unit of each need's demand adds to the bound, its cover rows included."""
    problem = standard_form(problem.relaxed).problem
    terms = lowest_terms(problem)
    cost = (
        terms.cost
        if terms.caps is None or prices.cap is None
        else terms.cost + prices.cap @ terms.caps.weight
    )
    price = np.array(prices.need, float)
    _lower_to_costs(
        replace(terms, cost=cost, caps=None), price, np.flatnonzero(_never_binds(terms, problem.limit))
    )
    for row in prices.covers:
        price[row.need] += row.price
    price *= (
        terms.demand / np.maximum(problem.demand, 1) * 10.0 ** (problem.supply_digits - problem.cost_digits)
    )
    return np.array([float(f"{value:.{DIGITS}g}") for value in price.tolist()]) + 0.0


def _never_binds(terms: Problem, given_limit: Ints) -> Array:
    """Return which options could meet, within their limit, each demand that they serve."""
    enough = terms.limit >= terms.demand.max(initial=0) / terms.supply
    return (terms.limit > 0) & (enough | (terms.limit < given_limit))


def _lower_to_costs(terms: Problem, price: Floats, options: Ints) -> None:
    """Lower prices until none of these options earns more than it costs.

    Methods put a limit on every option, and may then prove their bound with a price far above what the need
    costs to meet. If the limit never binds, lowering that price gains as much as it loses: the bound stays.
    """
    part = terms.take(options)
    at_most = part.shape.gather(price, part.levels) * part.supply
    part = part.take(np.flatnonzero(at_most > part.cost * (1 + NOISE)))
    for block in np.array_split(np.arange(len(part.cost)), 1 + part.shape.size() // BLOCK_ENTRIES):
        if not len(block):
            continue
        matrix, cost = part.take(block).matrix().astype(float), part.cost[block]
        for option in np.flatnonzero(price @ matrix > cost):
            entries = slice(*matrix.indptr[option : option + 2])
            needs = matrix.indices[entries]
            if (earned := price[needs] @ matrix.data[entries]) > cost[option]:
                price[needs] *= cost[option] / earned
