"""Each bound and each search on its own, so that no other task can cover for it."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from oracles import SHAPES, random_case
from parts import optimum, part_of, prepared, with_caps

import mincover as mc
from mincover.engine.bounds.cutting import Cutting
from mincover.engine.bounds.fixing import Fixing
from mincover.engine.bounds.totals import multipliers as totals
from mincover.engine.bounds.totals.forest import forest_of
from mincover.engine.bounds.totals.route import route_of
from mincover.engine.heuristics.beam.task import Sweeps, can_sweep
from mincover.engine.heuristics.core_search import CoreSearch
from mincover.engine.heuristics.diving import Dives, Diving
from mincover.engine.heuristics.interchange import Interchange
from mincover.engine.heuristics.rounding import Rounding, within_caps
from mincover.engine.heuristics.swaps.task import Swaps
from mincover.engine.heuristics.windows.task import WindowDive, WindowMip, WindowWalk
from mincover.engine.part import Part
from mincover.engine.presolve.reductions import reduce
from mincover.engine.proofs import branch_and_cut, enumeration
from mincover.engine.proofs.exact import branch_exactly
from mincover.engine.proofs.kinds import KindBranching
from mincover.model.standard import standard_form
from mincover.model.terms import lowest_terms
from mincover.runtime.board import Board
from mincover.runtime.clock import Clock
from mincover.verify.plan import is_valid


def run(task, steps, goal=0):
    for _ in range(steps):
        if task.board.cost > goal:
            task.step(0)
    task.finish()


def sweepable(shape, seeds, **rules):
    found = prepared(shape, seeds, rounds=30, supplies=True, priorities=False, **rules)
    return [(part, best) for part, best in found if can_sweep(part.problem) and best is not None]


RULES = [{}, {"shortfall": True}, {"caps": True}]


@pytest.mark.parametrize("rules", RULES, ids=str)
@pytest.mark.parametrize("shape", ["line", "tree", "overnight", "bent"])
def test_no_multipliers_lift_the_totals_above_the_optimum(shape, rules, monkeypatch):
    above_lp = 0
    for part, best in sweepable(shape, 30, **rules):
        seed, solution = part.board.seed, part.lp.solution
        monkeypatch.setattr(totals, "CELLS", 5 if seed % 3 == 0 else 2048)
        forest, rng = forest_of(part.problem, part.shortfall), np.random.default_rng(seed)
        price = solution.price[forest.need] * (rng.uniform(0, 2, len(forest.need)) if seed % 4 == 0 else 1)
        lots = np.arange(len(forest.cost))
        multipliers = totals.Multipliers(
            forest, price, np.ones(len(lots)), part.problem.caps, solution.cap_price
        )
        route, bound = route_of(forest, lots, forest.demand, multipliers.price), 0
        for step in range(40):
            path = totals.CheapestPath(multipliers, route, part.board.clock.stop)
            multipliers = multipliers.stepped(*path.taken(), 10 / (1 + step))
            bound = max(bound, path.bound)
        assert bound <= best
        above_lp += bound > optimum(part.problem, relaxed=True) + 1
    assert above_lp >= 3


@pytest.mark.parametrize("rules", RULES, ids=str)
@pytest.mark.parametrize("shape", ["line", "tree"])
def test_the_beam_reaches_the_optimum(shape, rules):
    hits = []
    for part, best in sweepable(shape, 16, **rules):
        run(Sweeps(part), 160, best)
        assert part.board.cost >= best >= part.board.bound
        hits.append(part.board.cost == best)
    assert np.mean(hits) >= 0.5


@pytest.mark.parametrize("rules", RULES, ids=str)
@pytest.mark.parametrize("shape", ["overnight", "bent"])
def test_swaps_reach_the_optimum(shape, rules):
    hits = []
    for part, best in prepared(shape, 12, rounds=30, supplies=False, **rules):
        if best is not None:
            run(Swaps(part), 10, best)
            hits.append(part.board.cost == best)
    assert np.mean(hits) >= 0.8


@pytest.mark.parametrize("shape", SHAPES)
def test_the_first_rounding_keeps_the_caps_if_every_need_may_fall_short(shape):
    for seed in range(10):
        given = random_case(seed, shape, 14, 30, demands=True).problem
        problem = reduce(lowest_terms(standard_form(given.with_rules(budget=9)).problem), Clock()).problem
        if problem.caps and len(problem.demand):
            part = Part(Board(problem, Clock()))
            assert problem.caps.hold(within_caps(part, problem.limit))
            Rounding(part).step(0)
            assert part.board.counts is not None


def days_of_shifts(seeds, caps):
    """Yield parts with two kinds of shift, one of them with a break, and their optima."""
    starts = [(start, gap) for start in range(7) for gap in (2, 3, 4)] + [(start, 0) for start in range(11)]
    hour = np.arange(14)[:, None]
    start, gap = np.transpose(starts)
    matrix = (start <= hour) & (hour < start + np.where(gap, 8, 4)) & ((hour != start + gap) | (gap == 0))
    for seed in range(seeds):
        random = np.random.default_rng(seed)
        cost = np.where(gap, random.integers(90, 130), random.integers(55, 80))
        problem = lowest_terms(mc.Problem.sets(matrix, cost, demand=random.integers(8, 14, 14)))
        problem = with_caps(problem, seed) if caps else problem
        part = part_of(problem, 5, seed)
        yield part, optimum(problem)


@pytest.mark.parametrize("caps", [False, True])
def test_whole_totals_of_each_kind_lift_the_bound_but_never_above_the_optimum(caps):
    lifted = 0
    for part, best in days_of_shifts(40, caps):
        task = KindBranching(part)
        run(task, 60)
        assert best is None or part.board.bound <= best
        lifted += best is not None and part.board.bound == best > optimum(part.problem, relaxed=True) + 1
    assert lifted >= 5


@pytest.mark.parametrize("caps", [False, True])
def test_dives_reach_the_optimum_and_leave_their_plan_for_the_swaps(caps):
    hits = []
    for part, best in days_of_shifts(12, caps):
        if best is not None:
            run(Diving(part), 30, best)
            hits.append(part.board.cost == best)
            dived = part.shared(Dives).take()
            assert dived is None or (part.problem.supplied(dived) >= part.problem.demand).all()
            assert part.shared(Dives).take() is None
    assert np.mean(hits) >= 0.6


@pytest.mark.parametrize("shape", SHAPES)
def test_interchange_spends_a_budget_best(shape):
    hits = []
    for seed in range(10):
        given = random_case(seed, shape, 14, 16, demands=True).problem
        budget = int(given.cost.sum() // 6)
        problem = reduce(
            lowest_terms(standard_form(given.with_rules(budget=budget)).problem), Clock()
        ).problem
        if problem.caps and problem.demand.max() > 1:
            part, best = part_of(problem, 20, seed), optimum(problem)
            run(Interchange(part), 30, best)
            hits.append(part.board.cost == best)
    assert np.mean(hits) >= 0.7


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("task", "steps"), [(WindowDive, 40), (WindowWalk, 10), (WindowMip, 3)])
def test_windows_reach_the_optimum(shape, task, steps):
    hits = []
    for part, best in prepared(shape, 14, rounds=20):
        run(task(part), steps, best)
        hits.append(part.board.cost == best)
    assert np.mean(hits) >= 0.5


@pytest.mark.parametrize("caps", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_search_among_few_options_never_proves_too_much(shape, caps):
    for part, best in prepared(shape, 8, 14, 90, caps=caps):
        if part.board.counts is not None:
            run(CoreSearch(part), 3)
            assert part.board.bound <= best <= part.board.cost


@pytest.mark.parametrize("caps", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_highs_ends_in_the_proof_however_often_it_pauses(shape, caps, monkeypatch):
    monkeypatch.setattr(branch_and_cut, "SLICE", 0)
    for part, best in prepared(shape, 8, 10, 18, caps=caps):
        board, task = part.board, branch_and_cut.BranchAndCut(part)
        while board.bound < board.cost and not board.infeasible:
            task.step(0)
            assert best is None or board.bound <= best
        task.finish()
        assert board.infeasible if best is None else board.cost == best


def test_highs_keeps_a_share_however_far_another_bound_leads():
    for part, best in prepared("sets", 6, rounds=30, supplies=True):
        part.board.prove(best)
        assert branch_and_cut.BranchAndCut(part).demand() >= 1


@pytest.mark.parametrize("caps", [False, True])
@pytest.mark.parametrize("supplies", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_plan_outside_the_ranges_costs_at_least_their_ceiling(shape, supplies, caps):
    outside = 0
    for part, _ in prepared(shape, 25, 4, 6, supplies=supplies, caps=caps):
        problem = part.problem
        plans = np.array(list(itertools.product(*map(range, np.minimum(problem.limit, 4) + 1))))
        plans = plans[(plans @ problem.matrix().toarray().T >= problem.demand).all(1)]
        if problem.caps:
            plans = plans[(plans @ problem.caps.weight.T <= problem.caps.most).all(1)]
        for best in plans[np.argsort(plans @ problem.cost)[:2]]:
            fixing = Fixing(part.board, part.lp.solution, best)
            for size in range(fixing.strays, fixing.possible + 1):
                ranges = fixing.ranges(size)
                others = plans[((plans < ranges.least) | (plans > ranges.most)).any(1)]
                assert (others @ problem.cost >= ranges.ceiling).all()
                outside += len(others)
    assert outside > (0 if caps else 50)


@pytest.mark.parametrize("caps", [False, True])
@pytest.mark.parametrize("sums", [1, 300, 10**6])
@pytest.mark.parametrize("shape", SHAPES)
def test_exact_branching_tells_huge_costs_apart_however_soon_it_enumerates(shape, sums, caps, monkeypatch):
    monkeypatch.setattr(enumeration, "MOST_SUMS", sums)
    for part, _ in prepared(shape, 6, 6, 10, caps=caps):
        cost = part.problem.cost
        extra = np.random.default_rng(part.board.seed).integers(0, 2, len(cost))
        expected = optimum(replace(part.problem, cost=cost * 1000 + extra))
        problem, plans, bounds = replace(part.problem, cost=cost * 10**15 + extra), [], []
        branch_exactly(problem, Clock(), None, plans.append, bounds.append)
        if expected is None:
            assert not plans and max(bounds) == np.inf
        else:
            assert is_valid(problem, plans[-1])
            assert max(bounds) == problem.cost_of(plans[-1]) == expected // 1000 * 10**15 + expected % 1000


@pytest.mark.parametrize("shape", SHAPES)
def test_cuts_keep_every_plan(shape):
    cuts = 0
    for part, best in prepared(shape, 20, 6, 8, supplies=True):
        cutting, problem = Cutting(part), part.problem
        plans = np.random.default_rng(0).integers(0, problem.limit + 1, (3000, len(problem.limit)))
        plans = plans[(plans @ problem.matrix().toarray().T >= problem.demand).all(1)]
        for _ in range(13):
            cutting.step(0)
            assert (cutting.cuts @ plans.T >= cutting.demands[:, None]).all()
        assert part.board.bound <= best
        cuts += len(cutting.demands)
    assert cuts > 5
