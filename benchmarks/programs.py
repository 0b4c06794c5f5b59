"""A problem as an integer program, in the two ways that a careful user of a general solver would write it."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mincover.model.arrays import Floats
from mincover.model.numbers import NO_LIMIT
from mincover.model.problem import Problem
from mincover.model.runs import RunShape
from mincover.model.tree import Tree


class Unsuited(Exception):
    """This solver or formulation does not take this problem."""


class Program(NamedTuple):
    """Minimise cost @ x with row_low <= matrix @ x <= row_high. The first `options` columns are whole."""

    matrix: sparse.csc_array
    row_low: Floats
    row_high: Floats
    cost: Floats
    low: Floats
    high: Floats
    options: int


def covering(problem: Problem) -> Program:
    """One row for each need, with each supply cut down to the demand."""
    needs, options = len(problem.demand), len(problem.cost)
    rows = problem.demand * 1.0, np.full(needs, np.inf)
    return Program(problem.matrix(), *rows, problem.cost * 1.0, np.zeros(options), _limits(problem), options)


def running_totals(problem: Problem) -> Program:
    """One more variable for each need, its total supply: its children's, plus what starts, less what ends."""
    shape, needs, options = problem.shape, len(problem.demand), len(problem.cost)
    if not isinstance(shape, RunShape) or problem.levels is not None:
        raise Unsuited("running totals need a line or a tree without priorities")
    if isinstance(shape, Tree) and shape.straight:
        order, parent, owner = np.arange(needs), shape.parent, np.arange(options)
        lower, upper = shape.lower, shape.upper
    else:
        order, parent, owner = shape.runs.order, np.arange(-1, needs - 1), shape.runs.owners()
        lower, upper = shape.runs.high - 1, shape.runs.low - 1
    total, supply = options + np.arange(needs), problem.supply[owner]
    row, column = (
        np.concatenate([lower, upper, np.arange(needs), parent]),
        np.concatenate([owner, owner, total, total]),
    )
    value, kept = np.concatenate([supply, -supply, -np.ones(needs), np.ones(needs)]), row >= 0
    return Program(
        sparse.csc_array((value[kept], (row[kept], column[kept])), (needs, options + needs)),
        np.zeros(needs),
        np.zeros(needs),
        np.append(problem.cost, np.zeros(needs)),
        np.append(np.zeros(options), problem.demand[order]),
        np.append(_limits(problem), np.full(needs, np.inf)),
        options,
    )


def _limits(problem: Problem) -> Floats:
    return np.where(problem.limit < NO_LIMIT, problem.limit, np.inf)
