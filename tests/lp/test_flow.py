import math
import os
from dataclasses import replace

import numpy as np
import pytest
from oracles import Case, highs_optimum, meets, random_case
from scipy.optimize import linprog

import mincover as mc
from mincover.lp.flow import contraction, interim, primal_dual, simplex
from mincover.lp.flow import network as flow_module
from mincover.lp.flow.circle import circular_flow
from mincover.lp.flow.network import flow
from mincover.runtime.clock import Clock, OutOfTime

CIRCLES = int(os.environ.get("MINCOVER_CASES", 30))


def priced_bound(case, price):
    """The bound that prices prove, for unit supplies."""
    most = np.minimum(case.limit, case.demand.max(initial=0))
    return price @ case.demand + most @ np.minimum(case.cost - price @ case.matrix, 0)


@pytest.mark.parametrize("shape", ["line", "tree"])
@pytest.mark.parametrize(("needs", "options"), [(0, 0), (3, 0), (1, 3), (6, 9), (40, 150), (150, 400)])
def test_flow_returns_a_plan_and_prices_that_prove_it(shape, needs, options):
    for seed in range(40 if needs < 100 else 8):
        case = random_case(seed, shape, needs, options, supplies=False, priorities=False)
        outcome = flow(case.problem)
        assert meets(case, outcome.counts)
        assert (outcome.prices.need >= 0).all()
        assert outcome.counts @ case.cost == outcome.bound == priced_bound(case, outcome.prices.need)
        if seed < 3:
            assert outcome.bound == highs_optimum(case)


def test_equal_supplies_count_as_units():
    result = mc.solve(mc.Problem.line([0, 1, 0], [2, 3, 1], [3, 4, 1], [11, 5, 1], supply=5), "flow")
    assert (result.status, result.cost, result.guarantee) == ("optimal", 7, 1)


def test_huge_demands_and_costs_stay_exact():
    problem = mc.Problem.line(
        [0, 1, 0], [1, 2, 2], [10**15, 10**15 + 3, 2 * 10**15 + 2], [10**17 + 1, 10**17]
    )
    assert flow(problem).counts.tolist() == [1, 0, 10**17]


def test_totals_beyond_64_bits_are_refused():
    with pytest.raises(mc.InputError, match="costs have so many digits"):
        flow(mc.Problem.line([0, 0], [9, 9], [4 * 10**18, 1]))
    with pytest.raises(mc.InputError, match="demands have so many digits"):
        flow(mc.Problem.line([0, 0, 0], [1, 1, 1], 1, 4 * 10**18))


@pytest.fixture(params=["simplex", "primal-dual", "both"])
def tiny_stages(request, monkeypatch):
    """Make stages of a few pivots, and leave the work to one method or to both in turn."""
    monkeypatch.setattr(simplex, "STAGE_WORK", 3)
    monkeypatch.setattr(simplex, "LEAST_WORK", 1)
    monkeypatch.setattr(flow_module, "HEAD_START", 0)
    monkeypatch.setattr(flow_module, "UNTIED_HEAD_START", 0)
    monkeypatch.setattr(
        primal_dual, "PHASE_WORK", {"simplex": 10**9, "primal-dual": 0, "both": 9}[request.param]
    )


def roster(lengths, demand, fixed_cost, hourly_cost, limit):
    """Shifts of these lengths that start at every need."""
    start = np.concatenate([np.arange(len(demand) - length + 1) for length in lengths])
    end = np.concatenate([np.arange(length, len(demand) + 1) for length in lengths])
    cost = fixed_cost + hourly_cost * (end - start)
    most = mc.Problem.line(start, end, cost, demand).supplied(np.full(len(start), limit))
    return mc.Problem.line(start, end, cost, np.minimum(demand, most), limit=limit)


@pytest.mark.parametrize("shape", ["line", "tree"])
def test_each_method_reaches_the_optimum(shape, tiny_stages):
    for seed in range(12):
        case = random_case(seed, shape, 60, 200, supplies=False, priorities=False)
        outcome = flow(case.problem)
        assert meets(case, outcome.counts)
        assert (outcome.prices.need >= 0).all()
        assert outcome.counts @ case.cost == priced_bound(case, outcome.prices.need)


@pytest.mark.parametrize("shape", ["line", "tree"])
@pytest.mark.parametrize("most_open", [0.1, 1])
def test_contraction_reaches_the_optimum_or_gives_way(shape, most_open, tiny_stages, monkeypatch):
    monkeypatch.setattr(contraction, "LONG", 0)
    monkeypatch.setattr(contraction, "FIRST_NEEDS", 1)
    monkeypatch.setattr(contraction, "MOST_OPEN", most_open)
    monkeypatch.setattr(flow_module, "REPORT_SECONDS", -1)
    for seed in range(12):
        case, reports = random_case(seed, shape, 60, 200, supplies=False, priorities=False), []
        outcome = flow(case.problem, on_progress=reports.append)
        assert all(meets(case, report.counts) for report in [*reports, outcome])
        assert (outcome.prices.need >= 0).all()
        assert outcome.counts @ case.cost == priced_bound(case, outcome.prices.need)


@pytest.mark.parametrize("terms", [((8,), 1, 0, 999), ((5, 7, 9), 5, 3, 999), ((4, 6), 0, 1, 2)])
@pytest.mark.parametrize("demand", [np.full(300, 7), np.arange(300), 5 + abs(np.arange(300) % 24 - 12)])
def test_regular_rosters_are_solved_exactly(terms, demand, tiny_stages):
    lengths, *numbers = terms
    problem = roster(lengths, demand, *numbers)
    counts, matrix = flow(problem).counts, problem.matrix().sign()
    assert (matrix @ counts >= problem.demand).all()
    assert ((counts >= 0) & (counts <= problem.limit)).all()
    optimum = linprog(problem.cost, -matrix, -problem.demand, bounds=(0, numbers[-1])).fun
    assert counts @ problem.cost == round(optimum)
    assert flow(problem).counts.tolist() == counts.tolist()


def test_a_long_roster_matches_its_closed_form():
    """Needs 8 apart share no shift, so each brings its own 7."""
    assert flow(roster([8], np.full(30_001, 7), 1, 0, 999)).bound == 7 * 3751


@pytest.mark.parametrize("shape", ["line", "tree"])
@pytest.mark.parametrize("repair_work", [3, interim.REPAIR_WORK])
def test_every_report_is_a_valid_plan_and_a_proven_bound(shape, repair_work, tiny_stages, monkeypatch):
    monkeypatch.setattr(flow_module, "REPORT_SECONDS", -1)
    monkeypatch.setattr(interim, "REPAIR_WORK", repair_work)
    proved = 0
    for seed in range(10):
        case, reports = random_case(seed, shape, 40, 150, supplies=False, priorities=False), []
        final = flow(case.problem, on_progress=reports.append)
        assert final.counts.tolist() == flow(case.problem).counts.tolist()
        proved += sum(report.bound > 0 for report in reports)
        for report in reports:
            assert meets(case, report.counts)
            assert (report.prices.need >= 0).all()
            assert report.bound <= max(priced_bound(case, report.prices.need), 0) <= final.bound
    assert proved >= 5


def test_a_stopped_run_reports_a_decent_plan_and_bound():
    problem, clock, reports = roster([5, 7, 9], 20 + np.arange(500) % 4, 5, 3, 999), Clock(), []
    clock.halt()
    with pytest.raises(OutOfTime):
        flow(problem, clock, on_progress=reports.append)
    (report,) = reports
    assert (problem.supplied(report.counts) >= problem.demand).all()
    assert 0 < report.bound <= flow(problem).bound <= problem.cost_of(report.counts) <= 1.25 * report.bound


def test_a_billion_times_the_copies_cost_a_billion_times_as_much(tiny_stages):
    problem = roster([5, 7, 9], 5 + abs(np.arange(200) % 24 - 12), 5, 3, 3)
    scaled = replace(problem, demand=problem.demand * 10**9, limit=problem.limit * 10**9)
    assert flow(scaled).bound == flow(problem).bound * 10**9


def circle(seed):
    """Few lengths and tied costs make fractional LPs; free, barred and whole-circle options all occur."""
    rng = np.random.default_rng(seed)
    size = rng.choice([1, 5, 13, 40])
    start = rng.integers(0, size, rng.choice([2, 6]) * size)
    length = rng.choice(rng.integers(0, size // rng.choice([1, 3]) + 2, rng.choice([2, 9])), len(start)).clip(
        0, size
    )
    cost = (
        rng.choice([1, 7]) * (rng.integers(1, 3) + rng.integers(2) * length) * (rng.random(len(start)) > 0.03)
    )
    cost += rng.integers(0, rng.choice([1, 1, 9]), len(start))
    limit = rng.integers(0, rng.choice([3, 20]), len(start))
    matrix = ((np.arange(size)[:, None] - start) % size < length).astype(np.int64)
    demand = np.minimum(rng.integers(1, 9) + rng.integers(0, rng.choice([1, 4]), size), matrix @ limit)
    problem = mc.Problem.line(start, start + 1, cost, demand, limit=limit)
    problem = replace(problem, shape=replace(problem.shape, end=start + length))
    return Case(problem, matrix, demand, cost, limit)


@pytest.mark.parametrize("long", [0, contraction.LONG])
def test_a_circle_gets_the_bound_of_its_lp_and_mostly_a_plan_to_match(long, tiny_stages, monkeypatch):
    monkeypatch.setattr(contraction, "LONG", long)
    monkeypatch.setattr(contraction, "MOST_OPEN", 0.6)
    monkeypatch.setattr(flow_module, "REPORT_SECONDS", -1)
    proven = fractional = 0
    for seed in range(CIRCLES):
        case, reports = circle(seed), []
        final, step = circular_flow(case.problem, on_progress=reports.append), case.problem.cost_step
        bounds = np.column_stack([0 * case.limit, case.limit])
        relaxed = linprog(case.cost, -case.matrix, -case.demand, bounds=bounds).fun
        assert final.bound == math.ceil(relaxed / step - 1e-6) * step, seed
        assert (final.guarantee == 1) == (final.counts @ case.cost == final.bound)
        for report in [*reports, final]:
            assert meets(case, report.counts), seed
            assert (report.prices.need >= 0).all()
            assert report.bound <= max(math.ceil(priced_bound(case, report.prices.need) / step), 0) * step, (
                seed
            )
        proven, fractional = proven + (final.guarantee == 1), fractional + (relaxed < final.bound - 1e-6)
    assert proven > 0.85 * CIRCLES and fractional


def test_a_circle_with_huge_costs_keeps_a_true_bound():
    for seed in range(30):
        case = circle(seed)
        factor = 2**62 // (len(case.demand) + 1) // (int(case.cost.max()) + 1) >> seed
        cost = case.cost * factor + np.arange(len(case.cost)) % 2
        outcome = circular_flow(replace(case.problem, cost=cost))
        assert meets(case, outcome.counts)
        assert outcome.bound <= highs_optimum(case) * factor + int(case.limit.sum())
