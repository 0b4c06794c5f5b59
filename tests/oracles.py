"""Seeded random problems, and slow independent answers to them."""

import itertools
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from mincover.model.line import Line
from mincover.model.problem import Problem, assemble
from mincover.model.tree import Tree

SHAPES = ("line", "overnight", "tree", "bent", "sets", "amounts", "boxes")
DATA = Path(os.environ.get("MINCOVER_DATA", Path(__file__).parents[2] / "shared" / "data"))


def public(name):
    """The path of a public instance; the test is skipped without it."""
    if not (DATA / name).exists():
        pytest.skip(f"{name} is not in MINCOVER_DATA")
    return DATA / name


class Case(NamedTuple):
    """A problem, and the same written out as dense arrays without the package's help."""

    problem: Problem
    matrix: np.ndarray
    demand: np.ndarray
    cost: np.ndarray
    limit: np.ndarray


def _to_root(parent, node):
    return set() if node < 0 else {node} | _to_root(parent, parent[node])


def _incidence(rng, shape, needs, options):
    """A dense 0/1 matrix, and a function from the numbers to the problem."""
    over = np.zeros((needs, options), np.int64)
    if shape in ("line", "overnight"):
        start = rng.integers(0, max(needs, 1), options)
        end = start + rng.integers(0, min(needs, max(needs // 2, 3)) + 1, options)
        end = end if shape == "overnight" else np.minimum(end, needs)
        for j in range(options):
            over[np.arange(start[j], end[j]) % max(needs, 1), j] = 1
        return over, lambda **numbers: assemble(Line(needs, start, end), options, **numbers)
    if shape in ("tree", "bent"):
        name = np.append(rng.permutation(needs), -1)
        parent = np.zeros(needs, np.int64)
        for v in range(needs):
            parent[name[v]] = name[v - 1 if rng.random() < 0.6 else rng.integers(-1, v)]
        one, other = rng.integers(0 if needs else -1, needs, options), rng.integers(-1, needs, options)
        for j in range(options):
            if shape == "tree":
                other[j] = rng.choice([-1, *sorted(_to_root(parent, one[j]) - {one[j]})])
            over[list(_to_root(parent, one[j]) ^ _to_root(parent, other[j])), j] = 1
        return over, lambda **numbers: assemble(Tree.between(parent, one, other), options, **numbers)
    if shape == "boxes":
        axes = rng.integers(2, 4)
        points, low = rng.integers(0, 6, (needs, axes)), rng.integers(-2, 4, (options, axes))
        high = low + rng.integers(2, 7, (options, axes))
        over = ((low <= points[:, None]) & (points[:, None] <= high)).all(2).astype(np.int64)
        return over, lambda **numbers: Problem.boxes(points, low, high, **numbers)
    over = (rng.random((needs, options)) < min(0.5, 4 / max(needs, 1))).astype(np.int64)
    over *= rng.integers(1, 4, over.shape) if shape == "amounts" else 1
    return over, lambda **numbers: Problem.sets(over, **numbers)


def random_case(
    seed, shape, needs=5, options=7, *, demands=None, supplies=None, priorities=None, feasible=True
):
    """Features left as None are drawn. Zero costs, supplies, demands and limits, and ties, all occur."""
    rng = np.random.default_rng(seed)
    demands, supplies, priorities = (
        rng.random() < 0.5 if f is None else f for f in (demands, supplies, priorities)
    )
    over, make = _incidence(rng, shape, needs, options)

    def some_zero(values):
        return values * (rng.random(len(values)) > rng.choice([0, 0.15]))

    supply = some_zero(rng.integers(1, 10, options)) if supplies else np.ones(options, np.int64)
    demand = some_zero(rng.integers(1, (15 if supplies else 4) + 1 if demands else 2, needs))
    size = over.sum(0) * supply if rng.random() < 0.5 else 1
    cost = some_zero(rng.integers(1, rng.choice([2, 4, 30]), options) + size * rng.integers(1, 9))
    limit = some_zero(rng.integers(1, rng.choice([2, 4]), options)).astype(float)
    limit[rng.random(options) < rng.choice([0, 0.3, 1])] = np.inf
    extra = {}
    if priorities:
        extra = {"need_priority": rng.integers(0, 6, needs), "priority": rng.integers(0, 8, options)}
        over = over * (extra["need_priority"][:, None] <= extra["priority"])
    matrix = over * supply
    if feasible:
        demand = np.minimum(demand, matrix @ np.minimum(limit, 99).astype(np.int64))
    return Case(
        make(cost=cost, demand=demand, supply=supply, limit=limit, **extra), matrix, demand, cost, limit
    )


def meets(case, counts):
    return bool(
        (case.matrix @ counts >= case.demand).all() and ((counts >= 0) & (counts <= case.limit)).all()
    )


def brute_force(case):
    """The optimum by trying every plan, or None if there is none. Too many plans go to `highs_optimum`."""
    copies = np.where(case.matrix > 0, -(-case.demand[:, None] // np.maximum(case.matrix, 1)), 0)
    most = np.minimum(case.limit, copies.max(0, initial=0)).astype(int)
    if np.prod(most + 1.0) > 20_000:
        return highs_optimum(case)
    plans = np.array(list(itertools.product(*(range(top + 1) for top in most))), np.int64)
    valid = (plans @ case.matrix.T >= case.demand).all(1)
    return int((plans[valid] @ case.cost).min()) if valid.any() else None


def highs_optimum(case, relaxed=False):
    """The optimum, or the LP's value, from SciPy's own copy of HiGHS; None if there is no plan."""
    if not case.matrix.size:
        return None if case.demand.any() else 0
    answer = milp(
        case.cost,
        constraints=LinearConstraint(case.matrix, case.demand),
        bounds=Bounds(0, case.limit),
        integrality=0 if relaxed else 1,
        options={"mip_rel_gap": 0, "presolve": False},
    )
    if answer.x is None:
        return None
    return answer.fun if relaxed else round(answer.fun)
