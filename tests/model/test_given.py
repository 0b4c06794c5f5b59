"""Floats with more digits than a problem keeps: plans and proofs hold for them as they were given."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

import mincover as mc
from mincover.verify.audit import audit
from mincover.verify.certificate import certified_bound, make_certificate

exactly = np.vectorize(lambda value: Fraction(repr(float(value))), otypes=[object])


def optimum(matrix, cost, demand, limit):
    plans = np.array(list(itertools.product(range(limit + 1), repeat=len(cost))))
    valid = (plans.astype(object) @ exactly(matrix).T >= demand).all(1)
    return (plans[valid] @ cost).min() if valid.any() else None


@pytest.mark.parametrize("spare", [0, 1])
def test_all_of_it_can_be_protected(spare):
    for seed in range(25):
        rng = np.random.default_rng(seed)
        matrix = rng.random((3, 6)) * 10.0 ** rng.integers(-3, 7, (3, 1 if seed % 2 else 6))
        matrix *= (rng.random((3, 6)) < 0.7) | np.eye(3, 6, dtype=bool)
        matrix = np.maximum(matrix, matrix.max(1, keepdims=True) * 1e-9 * rng.random((3, 6)) * (matrix > 0))
        demand, wanted = matrix.sum(1), matrix.any(0)
        matrix = np.column_stack([matrix, np.full(3, spare)])
        problem = mc.Problem.sets(matrix, [1] * 6 + [1000], demand, limit=1)
        result = mc.solve(problem, "exact")
        assert (result.status, result.cost) == ("optimal", wanted.sum()), seed
        assert audit(problem, np.append(wanted, 0)).valid, seed
        assert certified_bound(problem, make_certificate(result)) <= result.cost, seed
        assert (result.needs_frame()["surplus"] >= 0).all(), seed


def test_a_demand_just_above_the_sum_is_not_met():
    amounts = np.random.default_rng(0).random((1, 6)) * 600
    problem = mc.Problem.sets(amounts, 1, amounts.sum(1) * (1 + 1e-13), limit=1)
    assert mc.solve(problem).status == "infeasible"
    assert not audit(problem, np.ones(6, int)).valid
    assert mc.solve(problem, allow_short=True).cost == 6


@pytest.mark.parametrize("amounts", [False, True])
def test_thirds_and_sevenths_tie_as_their_floats_do(amounts):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        supply = rng.integers(1, 8, (2, 4) if amounts else 4) / rng.choice([3, 6, 7], 4)
        over, cost, demand = rng.random((2, 4)) < 0.8, rng.integers(1, 9, 4), rng.integers(1, 4, 2)
        given = {"matrix": over * supply} if amounts else {"matrix": over, "supply": supply}
        result = mc.solve(mc.Problem.sets(cost=cost, demand=demand, limit=3, **given), "exact")
        best = optimum(over * supply, cost, demand, 3)
        assert (result.cost, result.bound) == (best, best), seed
        assert best is None or (exactly(over * supply) @ result.counts >= demand).all(), seed


@pytest.mark.parametrize("method", ["exact", "flow"])
def test_equal_supplies_are_exact_however_large_the_demand(method):
    for supply, copies in ((5 / 6, 6_000_000), (2 / 3, 7_500_001)):
        result = mc.solve(mc.Problem.line([0], [1], 1, 5_000_000, supply=supply), method)
        assert (result.status, result.cost) == ("optimal", copies)


def test_a_need_that_is_met_as_given_has_no_shortfall():
    amounts = np.random.default_rng(1).random((1, 6)) * 600
    result = mc.solve(mc.Problem.sets(amounts, 1, amounts.sum(1), limit=1, shortfall_cost=1000))
    assert (result.status, result.cost, result.unmet) == ("optimal", 6, ())


@pytest.mark.parametrize("budget", [None, 9000])
@pytest.mark.parametrize("amounts", [False, True])
def test_computed_demands_supplies_and_shortfall_costs_combine(budget, amounts):
    rng = np.random.default_rng(2)
    matrix = (rng.random((4, 5)) < 0.6) * (rng.random((4, 5)) * 40 if amounts else 10)
    cost, demand, penalty = rng.integers(1000, 5000, 5), rng.random(4) * 90, rng.random(4) * 900
    result = mc.solve(
        mc.Problem.sets(matrix, cost, demand, limit=2, shortfall_cost=penalty, budget=budget), "exact"
    )
    plans = np.array(list(itertools.product(range(3), repeat=5)))
    missed, spend = np.maximum(demand - plans @ matrix.T, 0) @ penalty, plans @ cost
    best = (missed + spend).min() if budget is None else missed[spend <= budget].min()
    assert (result.status, result.cost) == ("optimal", pytest.approx(best, rel=1e-5))
