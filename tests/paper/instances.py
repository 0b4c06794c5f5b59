"""Seeded problems on which the steps of the proofs have something to do."""

import numpy as np
from oracles import Case

from mincover import Problem


def _paths(rng, needs, options, branching):
    parent = np.array([v - 1 if rng.random() > branching else rng.integers(-1, v) for v in range(needs)])
    bottom = np.append(np.arange(needs), rng.integers(0, needs, options - needs))
    top, over = bottom.copy(), np.zeros((needs, options), np.int64)
    for j in range(options):
        over[top[j], j] = 1
        for _ in range(rng.integers(0, max(needs // 2, 2))):
            if parent[top[j]] >= 0:
                top[j] = parent[top[j]]
                over[top[j], j] = 1
    return parent, bottom, top, over


def _case(shape, parent, bottom, top, matrix, demand, cost, limit, **more):
    numbers = {"cost": cost, "demand": demand, "limit": limit, **more}
    if shape == "line":
        problem = Problem.line(top, bottom + 1, **numbers)
    elif shape == "tree":
        problem = Problem.tree(parent, bottom, top, **numbers)
    else:
        problem = Problem.sets(matrix > 0, **numbers)
    return Case(problem, matrix, demand, cost, limit)


def priority_case(seed, shape, needs=20, options=60, equal_costs=False):
    """A rough terrain, with costs close to what an option serves, so some LPs are fractional."""
    rng = np.random.default_rng(seed)
    parent, bottom, top, over = _paths(rng, needs, options, 0.3 if shape == "tree" else 0)
    need_priority, priority = rng.integers(0, 8, needs), rng.integers(0, 8, options)
    priority[:needs] = np.maximum(priority[:needs], need_priority)
    matrix = over * (need_priority[:, None] <= priority)
    cost = np.ones(options, np.int64) if equal_costs else 6 + 3 * matrix.sum(0) + rng.integers(0, 3, options)
    demand, limit = np.ones(needs, np.int64), np.full(options, np.inf)
    return _case(
        shape,
        parent,
        bottom,
        top,
        matrix,
        demand,
        cost,
        limit,
        priority=priority,
        need_priority=need_priority,
    )


def capacity_case(seed, shape, needs=14, options=40, equal_costs=False):
    """Supplies and demands of very different sizes, and limits mostly too large for the set F."""
    rng = np.random.default_rng(seed)
    parent, bottom, top, over = _paths(rng, needs, options, 0 if shape == "line" else 0.4)
    supply, demand = (
        np.ceil(2 ** rng.uniform(0, bits, size)).astype(np.int64) for bits, size in ((6, options), (8, needs))
    )
    limit = rng.choice([1, 2, 100, 1000, np.inf], options)
    matrix = over * supply
    demand = np.minimum(demand, matrix @ np.minimum(limit, 999).astype(np.int64))
    cost = np.ceil(over.sum(0) * supply**0.8 * rng.uniform(8, 12, options)).astype(np.int64)
    cost = np.ones_like(cost) if equal_costs else cost
    return _case(shape, parent, bottom, top, matrix, demand, cost, limit, supply=supply)


def served(problem):
    """Which option serves which need with demand, as a dense 0/1 matrix."""
    return (problem.matrix().toarray() > 0).astype(np.int64)
