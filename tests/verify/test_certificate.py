import copy
import itertools
import json
import math
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from oracles import SHAPES, brute_force, highs_optimum, random_case
from scipy.optimize import linprog

import mincover as mc
from mincover.model.numbers import Decimals
from mincover.model.outcome import CoverRow, Prices
from mincover.model.problem import assemble
from mincover.model.result import Result
from mincover.model.terms import lowest_terms
from mincover.verify import certificate_bound
from mincover.verify.certificate import certified_bound, fingerprint, make_certificate


def certify(problem, prices=None):
    """The certificate of these prices, after a trip through JSON."""
    result = Result("feasible", 0, 0, 0, "auto", None, 0, np.zeros(0, int), problem, prices=prices)
    return json.loads(json.dumps(make_certificate(result)))


def dense_rows(problem, covers):
    """Every row of the problem in lowest terms and every cover row, written out by the definition."""
    low = lowest_terms(problem)
    matrix, rows = low.matrix().toarray().astype(object), []
    for need, held in [(need, []) for need in range(len(low.demand))] + covers:
        lack = max(int(low.demand[need]) - sum(matrix[need, j] * int(low.limit[j]) for j in set(held)), 0)
        rows.append(([0 if j in held else min(entry, lack) for j, entry in enumerate(matrix[need])], lack))
    return np.array([row for row, _ in rows], object), np.array([lack for _, lack in rows], object), low.limit


def random_covers(rng, problem, count):
    needs, options = len(problem.demand), len(problem.cost)
    return [
        (int(rng.integers(needs)), rng.integers(0, options, rng.integers(4)).tolist()) for _ in range(count)
    ]


def best_prices(problem, covers):
    """The duals of the LP with these cover rows, and its value."""
    matrix, lack, limit = dense_rows(problem, covers)
    answer = linprog(
        problem.cost, -matrix.astype(float), -lack.astype(float), bounds=[(0, top) for top in limit]
    )
    duals, needs = -answer.ineqlin.marginals, len(problem.demand)
    rows = (
        CoverRow(need, np.array(held, int), price)
        for (need, held), price in zip(covers, duals[needs:], strict=True)
    )
    return Prices(duals[:needs], tuple(rows)), answer.fun


@pytest.mark.parametrize("block", [0, 12, 2**20])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_bound_is_that_of_the_formula_however_the_needs_are_split(shape, block, monkeypatch):
    monkeypatch.setattr(certificate_bound, "BLOCK", block)
    for seed in range(12):
        rng, problem = (
            np.random.default_rng(seed),
            random_case(seed, shape, 12, 25, supplies=seed % 4 > 0).problem,
        )
        covers = random_covers(rng, problem, 6)
        price = rng.integers(0, 9, 18).astype(object) * (rng.random(18) < 0.7) * 10**30
        cost = problem.cost.astype(object) * 10**30 + 1
        matrix, lack, limit = dense_rows(problem, covers)
        expected = price @ lack - np.maximum(price @ matrix - cost, 0) @ limit
        rows = [
            certificate_bound.Cover(need, np.array(held, int), z)
            for (need, held), z in zip(covers, price[12:], strict=True)
        ]
        assert certificate_bound.priced_bound(lowest_terms(problem), cost, price[:12], rows) == expected


@pytest.mark.parametrize("shape", SHAPES)
def test_no_altered_certificate_certifies_more_than_the_optimum(shape):
    tight = 0
    for seed in range(20):
        case, rng = random_case(seed, shape, 4, 6), np.random.default_rng(seed)
        problem, optimum = case.problem, brute_force(case)
        covers = [
            (need, [*held])
            for need in range(4)
            for held in itertools.combinations_with_replacement(range(6), 2)
        ]
        prices, value = best_prices(problem, covers)  # No prices on these rows prove more.
        best = certify(problem, prices)
        assert value - 1e-6 <= certified_bound(problem, best) == Decimal(best["bound"]) <= optimum
        tight += Decimal(best["bound"]) == optimum > 0
        for _ in range(6):
            altered = copy.deepcopy(best) | {"bound": "1e9"}
            altered["denominator"] = max(best["denominator"] // int(rng.integers(1, 3)), 1)
            altered["prices"][rng.integers(4)] += best["denominator"] * int(rng.choice([0, 1, 3, 10**18]))
            for need, held in random_covers(rng, problem, rng.integers(3)):
                altered["covers"].append({"need": need, "held": held, "price": best["denominator"]})
            assert 0 <= certified_bound(problem, altered) <= optimum
    assert tight >= 5


def test_a_cover_row_closes_the_gap_of_a_knapsack():
    problem = mc.Problem.sets([[1, 1]], [0, 50], 100, supply=[99, 100], limit=1)
    assert certify(problem, Prices(np.array([0.5])))["bound"] == "50"  # 0.5, rounded up to the costs' unit
    problem = mc.Problem.sets([[1, 1]], [1, 50], 100, supply=[99, 100], limit=1)
    assert certify(problem, Prices(np.array([0.5])))["bound"] == "2"
    assert certify(problem, Prices(np.zeros(1), (CoverRow(0, np.array([0]), 50.0),)))["bound"] == "50"


def test_the_bound_is_rounded_up_to_the_common_unit_of_the_costs():
    triangle = mc.Problem.sets([[1, 1, 0], [0, 1, 1], [1, 0, 1]], 0.25)
    assert certified_bound(triangle, certify(triangle, Prices(np.full(3, 12.5)))) == Decimal("0.5")


def test_numbers_beyond_a_float_stay_exact():
    cost, demand = 2**61 + 1, 2**61 + 3
    problem = mc.Problem.line([0, 0], [1, 1], [cost, cost + 1], [demand])
    assert certified_bound(problem, certify(problem, Prices(np.array([cost])))) == cost * demand


@pytest.mark.parametrize("price", [None, math.nan, -1.0, math.inf])
def test_without_usable_prices_the_bound_is_zero(price):
    problem = mc.Problem.line([0], [1], 5)
    assert certified_bound(problem, certify(problem, price and Prices(np.array([price])))) == 0


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("size", [(0, 0), (0, 3), (3, 0)])
def test_an_empty_problem_has_a_certificate(shape, size):
    problem = random_case(0, shape, *size).problem
    assert certified_bound(problem, certify(problem, Prices(np.ones(size[0])))) == 0


@pytest.mark.parametrize("shape", ["line", "tree"])
def test_flow_certifies_its_cost(shape):
    for seed in range(15):
        case = random_case(seed, shape, 20, 60, supplies=False, priorities=False)
        result = mc.solve(case.problem, "flow")
        assert certified_bound(case.problem, make_certificate(result)) == result.cost == highs_optimum(case)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_certificate_for_another_input_is_refused(shape):
    for seed in range(5):
        problem = random_case(seed, shape, 8, 12, demands=True, priorities=True).problem
        certificate, one = certify(problem), np.arange(12) == seed
        others = [
            replace(problem, cost=problem.cost + one),
            replace(problem, cost_digits=1),
            replace(problem, limit=np.where(one, 77, problem.limit)),
            replace(problem, supply=problem.supply * 2 + 1),
            replace(problem, demand=problem.demand - (np.arange(8) == problem.demand.argmax())),
            replace(problem, levels=problem.levels._replace(option=problem.levels.option + one)),
            replace(problem, levels=None),
            replace(problem, shape=problem.shape.take(np.roll(np.arange(12), 1))),
            problem.take(np.arange(11)),
        ]
        for other in others:
            with pytest.raises(mc.InputError, match="for another input"):
                certified_bound(other, certificate)


def test_the_way_numbers_are_written_plays_no_part():
    short = mc.Problem.line([0, 1], [2, 2], [1.5, 2], [3, 4.5], supply=[1.5, 2])
    written = [Decimals(np.array(units), 3) for units in ([1500, 2000], [3000, 4500], [1500, 2000])]
    long = assemble(short.shape, 2, *written)
    certificate = certify(short, Prices(np.array([0, 4.0])))
    assert certified_bound(long, certificate) == certified_bound(short, certificate) > 0


def test_the_same_tables_match_as_csv_and_as_a_workbook(tmp_path):
    from mincover.formats import convert

    (tmp_path / "needs.csv").write_text("name,demand\na,1.50\nb,2\n")
    (tmp_path / "options.csv").write_text("covers,cost,supply\nb|a,3.00,0.50\nb,1.10,1\n")
    problem = mc.read(tmp_path / "needs.csv", tmp_path / "options.csv")
    convert(problem, tmp_path / "both.xlsx")
    assert fingerprint(mc.read(tmp_path / "both.xlsx")) == fingerprint(problem)


def test_with_allow_short_the_certificate_is_for_the_lowered_demands():
    problem = mc.Problem.line([0, 1], [2, 2], [3, 4], [9, 3], limit=2)
    result = mc.solve(problem, "flow", allow_short=True)
    assert certified_bound(problem, make_certificate(result)) == result.cost == 10
    with pytest.raises(mc.InputError, match="no bound to certify"):
        make_certificate(mc.solve(problem))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "plan"}, "not a certificate"),
        ({"version": 2}, "version is 2"),
        ({"version": True}, "version is True"),
        ({"input": None}, "for another input"),
        ({"denominator": 0}, "denominator is 0"),
        ({"denominator": -1}, "denominator is -1"),
        ({"prices": None}, "prices is missing"),
        ({"prices": [1]}, "1 prices, but there are 2 needs"),
        ({"prices": [1, -1]}, r"prices\[1\] is -1"),
        ({"prices": [0.5, 1]}, r"prices\[0\] is 0.5"),
        ({"prices": [1, "1"]}, r"prices\[1\] is '1'"),
        ({"prices": [10**5000, 1]}, r"prices\[0\] is too large"),
        ({"covers": {}}, "covers is {}. It must be a list"),
        ({"covers": [[]]}, r"covers\[0\] is \[\]. It must be an object"),
        ({"covers": [{"need": 2, "held": [], "price": 1}]}, r"covers\[0\].need is 2"),
        ({"covers": [{"need": 0, "held": [-1], "price": 1}]}, r"covers\[0\].held\[0\] is -1"),
        ({"covers": [{"need": 0, "held": [1], "price": 1}]}, r"covers\[0\].held\[0\] is 1"),
        ({"covers": [{"need": 0, "held": [], "price": -1}]}, r"covers\[0\].price is -1"),
    ],
)
def test_a_malformed_certificate_is_refused_with_the_place(change, message):
    problem = mc.Problem.line([0], [2])
    with pytest.raises(mc.InputError, match=message):
        certified_bound(problem, certify(problem) | change)


def test_checking_loads_no_solver_and_no_compiler():
    code = """
import sys, mincover
from mincover.verify.certificate import certified_bound, fingerprint
problem = mincover.Problem.line([0], [1], 7)
proof = {"format": "mincover certificate", "version": 1, "input": fingerprint(problem)}
print(certified_bound(problem, proof | {"denominator": 1, "prices": [1], "covers": []}))
print({"numba", "highspy", "scipy.optimize", "mincover.solving"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["7", "set()"]
