"""Each bound and each search on its own, so that no other part can cover for it."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from oracles import SHAPES, highs_optimum, random_case

from mincover.engine.branching import branch_exactly
from mincover.engine.fallback import quick_plan
from mincover.engine.general.cutting import Cutting
from mincover.engine.general.leeway import Leeway
from mincover.engine.general.proving import Proving
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.strips import strips_of
from mincover.engine.general.sweep import tolls
from mincover.engine.general.sweep.forest import forest_of
from mincover.engine.general.sweep.route import route_of
from mincover.engine.general.sweep.task import sweep_task
from mincover.engine.general.windows.task import Windows
from mincover.engine.presolve import essentials
from mincover.model.terms import lowest_terms
from mincover.runtime.board import Board
from mincover.runtime.clock import Clock
from mincover.verify.plan import is_valid


def prepared(shape, seeds, needs=14, options=30, **features):
    """Yield a presolved board with a poor plan, its LP after a few rounds, the case and its optimum."""
    for seed in range(seeds):
        case = random_case(seed, shape, needs, options, **{"demands": True} | features)
        problem = lowest_terms(case.problem)
        if problem.demand.any():
            board = Board(case.problem, Clock(), gap=-1, seed=seed).part(problem, *essentials(problem))
            assert board.offer(quick_plan(board.problem))
            relaxation = Relaxation(strips_of(board.problem))
            for _ in range(1 + seed % 3 * 10):
                relaxation.improve(board.clock.stop)
            yield board, relaxation, case, highs_optimum(case)


@pytest.mark.parametrize("shape", SHAPES)
def test_prices_approach_the_lp_from_below(shape):
    for board, relaxation, case, _ in prepared(shape, 15):
        problem = board.problem
        written = case._replace(
            matrix=problem.matrix().toarray(), demand=problem.demand, cost=problem.cost, limit=problem.limit
        )
        for _ in range(60):
            relaxation.improve(board.clock.stop)
        value = highs_optimum(written, relaxed=True)
        assert 0.995 * value - 1e-6 <= relaxation.bound <= value + 1e-6


@pytest.mark.parametrize("cells", [5, 2048])
@pytest.mark.parametrize("shape", ["line", "tree"])
def test_no_prices_and_no_tilt_lift_the_totals_above_the_optimum(shape, cells, monkeypatch):
    monkeypatch.setattr(tolls, "CELLS", cells)
    above_lp = 0
    for board, relaxation, case, optimum in prepared(shape, 60, supplies=True, priorities=False):
        forest, rng = forest_of(board.problem), np.random.default_rng(board.seed)
        price = relaxation.price[np.argsort(relaxation.strips.need)][forest.need]
        price = price * rng.uniform(0, 2, len(price)) if board.seed % 4 == 0 else price
        tariff, lots = tolls.Tariff(forest, price, np.ones(len(forest.cost))), np.arange(len(forest.cost))
        route, best = route_of(forest, lots, forest.demand, tariff.price), 0
        for step in range(40):
            path = tolls.CheapestPath(tariff, route, board.clock.stop)
            tariff = tariff.leaned(*path.taken(), 10 / (1 + step))
            best = max(best, path.bound)
        assert best <= optimum
        above_lp += best > highs_optimum(case, relaxed=True) + 1
    assert above_lp > 20 or cells == 5


@pytest.mark.parametrize("shape", ["line", "tree"])
def test_the_beam_reaches_the_optimum(shape):
    hits = []
    for board, relaxation, _, optimum in prepared(shape, 40, supplies=True, priorities=False):
        sweeps = sweep_task(board, relaxation)
        while sweeps.stretches.rounds < 100:
            sweeps.work += sweeps.step(0)
        sweeps.finish()
        assert sweeps.stretches.plan.cost == board.cost >= optimum >= board.bound
        hits.append(board.cost == optimum)
    assert np.mean(hits) > 0.8


@pytest.mark.parametrize("shape", SHAPES)
def test_windows_reach_the_optimum(shape):
    hits = []
    for board, relaxation, _, optimum in prepared(shape, 20):
        windows = Windows(board, relaxation, weighting=True)
        for _ in range(40):
            windows.work += windows.step(0)
        windows.finish()
        hits.append(board.cost == optimum)
    assert np.mean(hits) > 0.6


@pytest.mark.parametrize("shape", SHAPES)
def test_a_search_among_few_options_never_proves_too_much(shape):
    for board, relaxation, _, optimum in prepared(shape, 12):
        proving = Proving(board, relaxation, tight=True)
        proving.size = 1
        for _ in range(8):
            if board.bound < board.cost:
                proving.step(0)
                assert board.bound <= optimum
        assert board.bound == board.cost == optimum


@pytest.mark.parametrize("supplies", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_plan_outside_the_ranges_costs_at_least_their_ceiling(shape, supplies):
    outside = 0
    for board, relaxation, _, _ in prepared(shape, 15, 4, 5, supplies=supplies):
        problem = board.problem
        plans = np.array(list(itertools.product(*map(range, np.minimum(problem.limit, 6) + 1))))
        plans = plans[(plans @ problem.matrix().toarray().T >= problem.demand).all(1)]
        for best in plans[np.argsort(plans @ problem.cost)[:3]]:
            leeway = Leeway(board, relaxation, best)
            for size in range(leeway.strays, leeway.possible + 1):
                ranges = leeway.ranges(size)
                others = plans[((plans < ranges.least) | (plans > ranges.most)).any(1)]
                assert (others @ problem.cost >= ranges.ceiling).all()
                outside += len(others)
    assert outside > 100


@pytest.mark.parametrize("shape", SHAPES)
def test_exact_branching_tells_huge_costs_apart(shape):
    for board, _, case, _ in prepared(shape, 8, 6, 10):
        extra = np.random.default_rng(board.seed).integers(0, 2, 10)
        expected = highs_optimum(case._replace(cost=case.cost * 1000 + extra))
        problem = lowest_terms(replace(case.problem, cost=case.cost * 10**15 + extra))
        plans, bounds = [problem.limit], []
        branch_exactly(problem, Clock(), problem.limit, plans.append, bounds.append)
        assert is_valid(problem, plans[-1])
        assert max(bounds) == problem.cost_of(plans[-1]) == expected // 1000 * 10**15 + expected % 1000


@pytest.mark.parametrize("shape", SHAPES)
def test_cuts_keep_every_plan(shape):
    cuts = 0
    for board, relaxation, _, optimum in prepared(shape, 15, 6, 8, supplies=True):
        cutting, strips = Cutting(board, relaxation), relaxation.strips
        plans = np.random.default_rng(0).integers(0, strips.limit + 1, (3000, len(strips.limit)))
        matrix = board.problem.matrix().toarray()[:, strips.option]
        plans = plans[(plans @ matrix.T >= board.problem.demand).all(1)]
        for _ in range(13):
            cutting.step(0)
            assert (cutting.cuts @ plans.T >= cutting.demands[:, None]).all()
        assert board.bound <= optimum
        cuts += len(cutting.demands)
    assert cuts > 5
