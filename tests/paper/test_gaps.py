import itertools

import numpy as np
import pytest
from oracles import SHAPES, highs_optimum, random_case
from paper.instances import capacity_case

import mincover as mc
from mincover import paper
from mincover.lp import relaxation


def with_every_cover_row(case):
    """The LP (P) written out. An option without a limit is never in F."""
    rows, demands = [], []
    for supply, demand in zip(case.matrix, case.demand, strict=True):
        limited = np.flatnonzero((supply > 0) & np.isfinite(case.limit))
        for marks in itertools.product([False, True], repeat=len(limited)):
            held = limited[np.array(marks, bool)]
            residual = max(demand - supply[held] @ case.limit[held], 0)
            rows.append(np.minimum(supply, residual) * ~np.isin(np.arange(len(supply)), held))
            demands.append(residual)
    return case._replace(matrix=np.array(rows), demand=np.array(demands))


@pytest.mark.parametrize("shape", SHAPES)
def test_both_lps_equal_those_written_out(shape):
    stronger = 0
    for seed in range(12):
        case = random_case(seed, shape, 5, 9, demands=True, supplies=True)
        for lp, written in (
            (paper.canonical_lp, case),
            (paper.knapsack_cover_lp, with_every_cover_row(case)),
        ):
            value, fraction, complete = lp(case.problem)
            assert complete and value == pytest.approx(highs_optimum(written, relaxed=True), abs=1e-5)
            assert (written.matrix @ fraction >= written.demand - 1e-5).all()
            assert (fraction <= case.limit).all() and fraction @ case.cost == pytest.approx(value)
        relaxed = paper.knapsack_cover_lp(case.problem, 0.5)
        assert not relaxed.complete and relaxed.value <= value + 1e-5
        stronger += value > paper.canonical_lp(case.problem).value + 1e-5
    assert stronger >= 3


def test_rows_and_columns_added_a_few_at_a_time_reach_the_same_value(monkeypatch):
    monkeypatch.setattr(relaxation, "FEWEST_ADDED", 2)
    for seed in range(6):
        case = capacity_case(seed, "tree", 60, 400)
        assert paper.canonical_lp(case.problem).value == pytest.approx(highs_optimum(case, relaxed=True))


def test_a_need_with_many_fractional_options_is_reported_as_incomplete():
    odd_cycle = np.vstack([np.eye(15) + np.roll(np.eye(15), 1, axis=1), np.ones(15)])
    lp = paper.knapsack_cover_lp(mc.Problem.sets(odd_cycle, limit=1))
    assert (lp.value, lp.complete) == (pytest.approx(7.5), False)


def test_values_are_in_the_users_units():
    problem = mc.Problem.line([0], [1], 0.25, [0.3], supply=0.2)
    assert paper.canonical_lp(problem).value == pytest.approx(0.375)
    assert paper.integrality_gap(problem) == pytest.approx(4 / 3)


def test_the_priority_line_gap_passes_1_49():
    problem = paper.priority_line_gap(90)
    assert mc.solve(problem, "valleys").cost == 90
    assert 1.49 < 90 / paper.canonical_lp(problem).value < 1.5
    assert paper.integrality_gap(paper.priority_line_gap(6)) > 1.3


@pytest.mark.parametrize("demand", [2, 50, 10**5])
def test_the_knapsack_gap_is_unbounded_and_cover_rows_repair_it(demand):
    problem = paper.knapsack_gap(demand)
    assert paper.integrality_gap(problem) == pytest.approx(demand)
    assert paper.integrality_gap(problem, paper.knapsack_cover_lp) == pytest.approx(1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.canonical_lp(mc.Problem.line([0], [1], demand=[1, 1])), "No plan exists"),
        (lambda: paper.canonical_lp("needs.csv"), "A Problem is needed"),
        (lambda: paper.knapsack_cover_lp(paper.knapsack_gap(3), 1), "alpha is 1"),
        (lambda: paper.priority_line_gap(0), "k is 0"),
        (lambda: paper.knapsack_gap(2.5), "demand is 2.5"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(mc.InputError, match=message):
        call()
