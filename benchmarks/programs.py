"""A problem as an integer program, in the two ways that a careful user of a general solver would write it.

The numbers are the user's own floats, not the scaled whole numbers that mincover works with.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mincover.model.arrays import Floats, Ints
from mincover.model.numbers import NO_LIMIT
from mincover.model.problem import Problem
from mincover.model.rules import Rules
from mincover.model.runs import RunShape
from mincover.model.tree import Tree

TOLERANCE = 1e-6  # By this share a peer's plan may miss a demand that is not a whole number.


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
    """One row for each need, with each supply cut down to the demand, and a column for each shortfall."""
    given, unit = problem.given, 10.0**problem.supply_digits
    if given is None:
        matrix, demand = problem.matrix() / unit, problem.demand / unit
    else:
        begin, need, _ = given.shape.entries(problem.levels)
        supply = np.repeat(given.supply, np.diff(begin)) * (1 if given.amount is None else given.amount)
        entries, demand = (np.minimum(supply, given.demand[need]), need, begin), given.demand
        matrix = sparse.csc_array(entries, (len(demand), len(problem.cost)))
    shortfalls = sparse.eye_array(len(demand), format="csc")[:, problem.may_fall_short]
    return _program(problem, sparse.hstack([matrix, shortfalls]), demand, np.full(len(demand), np.inf))


def running_totals(problem: Problem) -> Program:
    """One more variable for each need, its total supply: its children's, plus what starts, less what ends."""
    shape, needs, options = problem.shape, len(problem.demand), len(problem.cost)
    if not isinstance(shape, RunShape) or problem.levels is not None or problem.supply_digits:
        raise Unsuited("running totals need a line or a tree with whole supplies and no priorities")
    if isinstance(shape, Tree) and shape.straight:
        order, parent, owner = np.arange(needs), shape.parent, np.arange(options)
        lower, upper = shape.lower, shape.upper
    else:
        order, parent, owner = shape.runs.order, np.arange(-1, needs - 1), shape.runs.owners()
        lower, upper = shape.runs.high - 1, shape.runs.low - 1
    short = np.argsort(order)[problem.may_fall_short]
    single = np.append(short, np.arange(needs))  # A shortfall adds to one need, and a total takes from one.
    column = np.append(owner, options + np.arange(len(single)))
    value = np.concatenate([problem.supply[owner], np.ones(len(short)), -np.ones(needs)])
    row = np.concatenate([lower, single, upper, parent[single]])
    entries = np.append(value, -value)[row >= 0], (row[row >= 0], np.tile(column, 2)[row >= 0])
    matrix = sparse.csc_array(entries, (needs, options + len(single)))
    return _program(problem, matrix, np.zeros(needs), np.zeros(needs), problem.demand[order])


def objective(problem: Problem) -> Floats:
    """Return the cost of each option, and then of each shortfall."""
    rules = problem.rules or Rules()
    spend = problem.cost / 10.0**problem.cost_digits * (rules.budget is None)
    return np.append(spend, rules.penalties(len(problem.demand)).floats()[problem.may_fall_short])


def cost_step(problem: Problem) -> int:
    """Return the whole number of which every plan's cost is a multiple, or 0 if costs are not whole."""
    cost = objective(problem)
    if (cost % 1).any() or (problem.supply_digits and problem.may_fall_short.any()):
        return 0
    return int(np.gcd.reduce(cost.astype(np.int64)))


def checked_cost(problem: Problem, counts: Ints) -> float:
    """Return what a peer's plan costs, or raise an error if it breaks a rule."""
    rules, may = problem.rules or Rules(), problem.may_fall_short
    lack = np.maximum(problem.demand - problem.supplied(counts), 0).astype(float)
    holds = (
        (lack <= problem.demand * TOLERANCE * bool(problem.supply_digits))[~may].all(),
        ((_at_least(problem) <= counts) & (counts <= problem.limit)).all(),
        rules.caps is None or rules.caps.hold(counts),
        rules.budget is None or problem.cost_of(counts) <= rules.budget.scaleb(problem.cost_digits),
    )
    if not all(holds):
        raise RuntimeError("the plan does not hold")
    return float(objective(problem) @ np.append(counts, lack[may] / 10.0**problem.supply_digits))


def _program(
    problem: Problem, matrix: sparse.sparray, row_low: Floats, row_high: Floats, totals: Ints | tuple[()] = ()
) -> Program:
    """Add the caps and the budget. The columns are options, shortfalls, and totals of at least these."""
    rules, options, width = problem.rules or Rules(), len(problem.cost), matrix.shape[1]
    rows = [(rules.caps.weight, rules.caps.most)] if rules.caps else []
    if rules.budget is not None:
        rows.append((sparse.csc_array(problem.cost[None] / 10.0**problem.cost_digits), [float(rules.budget)]))
    for weight, most in rows:
        matrix = sparse.vstack(
            [matrix, sparse.hstack([weight, sparse.csc_array((len(most), width - options))])]
        )
        row_low, row_high = np.append(row_low, np.full(len(most), -np.inf)), np.append(row_high, most)
    short = problem.demand[problem.may_fall_short] / 10.0**problem.supply_digits
    limit = np.where(problem.limit < NO_LIMIT, problem.limit, np.inf)
    cost = np.append(objective(problem), np.zeros(len(totals)))
    low = np.concatenate([_at_least(problem), np.zeros(len(short)), totals])
    high = np.concatenate([limit, short, np.full(len(totals), np.inf)])
    return Program(sparse.csc_array(matrix, dtype=float), row_low, row_high, cost, low, high, options)


def _at_least(problem: Problem) -> Ints:
    least = problem.rules.at_least if problem.rules else None
    return np.zeros_like(problem.cost) if least is None else least
