from decimal import Decimal

import numpy as np
import pytest
from scipy import sparse

import mincover as mc


def one_need(demand, supply, cost=1, limit=1):
    return mc.solve(mc.Problem.sets([[1] * len(supply)], cost, demand, supply=supply, limit=limit))


def test_written_decimals_are_exact():
    assert one_need(0.8, [0.1, 0.7]).status == "optimal"
    assert one_need(1_000_000, [999_999.99]).short == (("1", 1_000_000, 999_999.99),)
    assert one_need(1, [1, 1], cost=[0.1, 0.7]).exact_cost == Decimal("0.1")
    assert one_need(np.float32(0.8), np.array([0.1, 0.7], np.float32)).status == "optimal"


def test_float_noise_is_not_demand():
    assert one_need(0.1 + 0.2, [0.1], limit=None).counts.tolist() == [3]


def test_computed_floats_never_leave_a_plan_short():
    result = one_need(2, [2 / 3], limit=None)
    assert result.counts.tolist() == [4]
    assert "Supplies were rounded down" in result.problem.labels.notes[0]
    for seed in range(30):
        rng = np.random.default_rng(seed)
        matrix, cost, demand = rng.random((4, 8)), rng.random(8), rng.random(4) * 3
        result = mc.solve(mc.Problem.sets(matrix, cost, demand))
        assert result.status == "optimal"
        assert (matrix @ result.counts >= demand).all()
        assert result.cost == pytest.approx(cost @ result.counts, rel=1e-8)


def test_a_supply_one_part_in_a_billion_short_does_not_do():
    result = one_need(1, [0.999999999, 1], cost=[1, 5])
    assert (result.status, result.cost) == ("optimal", 5)


def test_costs_eighteen_digits_apart_are_told_apart():
    result = mc.solve(mc.Problem.line([0, 1, 1], [1, 2, 2], [1e12, 2e-6, 1e-6]))
    assert (result.status, result.exact_cost) == ("optimal", Decimal("1000000000000.000001"))


def test_a_total_beyond_64_bits_is_exact():
    result = one_need(5, [1, 1, 5], cost=[3 * 10**18 + 1, 4 * 10**18, 4 * 10**18], limit=[5, 5, 0])
    assert (result.status, result.cost) == ("optimal", 15 * 10**18 + 5)
    result = one_need(7, [2, 3], cost=[3 * 10**18 + 1, 4 * 10**18 + 2], limit=None)
    assert (result.status, result.cost) == ("optimal", 10**19 + 4)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: mc.Problem.line([0], [1], [-1]), r"cost\[0\] is -1: it must be 0 or more"),
        (lambda: mc.Problem.line([0], [1], 1, [np.nan]), r"demand\[0\] is nan"),
        (lambda: mc.Problem.line([2], [1]), r"end\[0\] is 1: an end must not lie before"),
        (lambda: mc.Problem.line([0, 1], [1, 2], [1]), "but 2 values are needed"),
        (lambda: mc.Problem.line([0], [1], limit=1.5), "whole number"),
        (lambda: mc.Problem.line([0], [1], ["cheap"]), "cost must hold numbers"),
        (lambda: mc.Problem.line([0], [1], priority=1), "both priority and need_priority"),
        (lambda: mc.Problem.line([0, 0], [1, 1], [1e-9, 1e12]), "more than 18 digits"),
        (lambda: mc.Problem.tree([1, 0], [0], [0]), "cycle"),
        (lambda: mc.Problem.tree([-1, 0, 0], [1], [2]), r"top\[0\] is 2: it is not on the way"),
        (lambda: mc.Problem.sets(sparse.csr_array([[1, -2]])), r"matrix\[0, 1\] is -2"),
        (lambda: mc.Problem.boxes([[0, 0]], [[1, 1]], [[0, 2]]), r"high\[0, 0\]"),
    ],
)
def test_bad_arrays_are_named(make, message):
    with pytest.raises(mc.InputError, match=message):
        make()
