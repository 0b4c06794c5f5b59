"""A problem in lowest terms: the same needs, options and best plans, in the smallest numbers."""

from dataclasses import replace

import numpy as np

from mincover.model.problem import Problem
from mincover.model.sets import Sets


def lowest_terms(problem: Problem) -> Problem:
    """Return the problem that methods solve and that prices refer to.

    Supplies are cut down to the largest demand and divided by their common factor, and demands are divided
    by it and rounded up. Every limit is finite: no more copies than could meet the largest demand alone.
    An option that supplies nothing has limit 0 and supply 1. Applying this twice changes nothing more.
    """
    shape, demand, supply = problem.shape, problem.demand, problem.supply
    if isinstance(shape, Sets) and shape.amount is not None:
        amount = np.minimum(np.repeat(supply, np.diff(shape.begin)) * shape.amount, demand[shape.need])
        shape, supply = shape.with_amounts(amount)
        if shape.amount is not None:
            copies = -(-demand[shape.need] // shape.amount)
            useful = np.zeros(len(supply), np.int64)
            np.maximum.at(useful, np.repeat(np.arange(len(supply)), np.diff(shape.begin)), copies)
            return replace(problem, shape=shape, supply=supply, limit=np.minimum(problem.limit, useful))
    if (supply == 1).all():  # The usual case, without the divisions.
        return replace(
            problem, shape=shape, supply=supply, limit=np.minimum(problem.limit, demand.max(initial=0))
        )
    supply = np.where(problem.limit > 0, np.minimum(supply, demand.max(initial=0)), 0)
    factor = np.gcd.reduce(supply) or 1
    demand, useless = -(-demand // factor), supply == 0
    supply = np.maximum(supply // factor, 1)
    limit = np.where(useless, 0, np.minimum(problem.limit, -(-demand.max(initial=0) // supply)))
    return replace(problem, shape=shape, demand=demand, supply=supply, limit=limit)
