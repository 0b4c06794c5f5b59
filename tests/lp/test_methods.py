"""Every method for the LP, against SciPy's."""

from dataclasses import replace

import numpy as np
import pytest
from oracles import SHAPES, random_case
from parts import optimum, part_of, prepared

from mincover.engine.presolve.reductions import reduce
from mincover.lp import interface, simplex
from mincover.lp.first_order import FirstOrder
from mincover.lp.flow.capped import Flows
from mincover.model.problem import Problem
from mincover.model.standard import standard_form
from mincover.model.terms import lowest_terms
from mincover.runtime.clock import Clock


@pytest.mark.parametrize("caps", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_first_order_method_approaches_the_lp_from_below(shape, caps):
    for part, _ in prepared(shape, 12, rounds=1, caps=caps):
        value = optimum(part.problem, relaxed=True)
        if value is not None:
            method = FirstOrder(part.lp.matrix, part.problem.caps, part.lp.scale, part.board.clock.stop)
            for _ in range(80):
                method.improve()
            assert 0.98 * value - 1e-6 <= method.solution.bound <= value + 1e-6


@pytest.mark.parametrize("sparser", [0, 99])
@pytest.mark.parametrize("caps", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_column_generation_ends_in_the_lp_with_and_without_subtracted_rows(shape, caps, sparser, monkeypatch):
    monkeypatch.setattr(simplex, "SPARSER", sparser)
    monkeypatch.setattr(simplex, "FEWEST_ADDED", 2)
    for part, _ in prepared(shape, 10, 8, 70, rounds=1, caps=caps):
        problem = part.problem
        plan = part_of(replace(problem, caps=None)).board.counts
        method = simplex.Simplex(problem, np.flatnonzero(plan), part.lp.earnings, part.board.clock)
        while not method.ended:
            method.improve()
        value = optimum(problem, relaxed=True)
        if value is None:
            assert method.solution.bound > problem.cost_of(problem.limit)
        else:
            assert value * (1 - 1e-6) - 1e-6 <= method.solution.bound <= value + 1e-6


@pytest.mark.parametrize("shape", SHAPES)
def test_the_interface_ends_near_the_lp_whichever_method_it_picks(shape):
    for part, _ in prepared(shape, 12, rounds=200):
        value = optimum(part.problem, relaxed=True)
        assert part.lp.solved and 0.999 * value - 1e-6 <= part.lp.solution.bound <= value + 1e-6


@pytest.mark.parametrize("shape", ["line", "overnight", "tree", "bent"])
def test_long_runs_with_priorities_reach_the_lp_without_being_written_out(shape, monkeypatch):
    monkeypatch.setattr(interface, "LONG_PASS", -1)
    for part, best in prepared(shape, 10, rounds=150, supplies=False, priorities=True):
        value = optimum(part.problem, relaxed=True)
        assert not part.lp.exact and 0.98 * value - 1e-6 <= part.lp.solution.bound <= min(value + 1e-6, best)


def budgeted(shape, seed, needs, options, **features):
    """A random part under a budget that is 70% of the cost of the LP, or None if that is no cap."""
    given = random_case(seed, shape, needs, options, demands=True, **features).problem
    budget = int(0.7 * optimum(lowest_terms(given), relaxed=True))
    problem = reduce(lowest_terms(standard_form(given.with_rules(budget=budget)).problem), Clock()).problem
    return problem if problem.caps and len(problem.demand) else None


@pytest.mark.parametrize("shape", ["line", "tree"])
def test_flows_end_in_the_lp_under_one_cap_with_counts_that_keep_it(shape):
    plain = {"supplies": False, "priorities": False}
    capped = [part.problem for part, _ in prepared(shape, 40, rounds=1, caps=True, **plain)]
    problems = [*capped, *(budgeted(shape, seed, 14, 30, **plain) for seed in range(20))]
    problems = [each for each in problems if each and each.caps and len(each.caps.most) == 1]
    assert len(problems) > 20
    for problem in problems:
        method, value = Flows(problem, 3.0, Clock()), optimum(problem, relaxed=True)
        while not method.ended:
            method.improve()
        counts, bound = method.solution.counts, method.solution.bound
        if value is None:
            assert bound > problem.cost_of(problem.limit)
            continue
        assert value - 1e-5 <= bound <= value + 1e-6 and counts @ problem.cost == pytest.approx(value)
        assert (problem.matrix() @ counts >= problem.demand - 1e-9).all()
        assert problem.caps.weight @ counts <= problem.caps.most + 1e-9


@pytest.mark.parametrize("shape", SHAPES)
def test_under_a_budget_a_few_rounds_come_near_the_lp(shape):
    bound = value = 0
    for problem in filter(None, (budgeted(shape, seed, 60, 120, supplies=True) for seed in range(6))):
        ours, theirs = part_of(problem, 12).lp.solution.bound, optimum(problem, relaxed=True)
        assert ours <= theirs + 1e-6
        bound, value = bound + max(ours, 0), value + theirs
    assert bound >= 0.95 * value > 0


def test_a_stalled_method_hands_over_to_the_simplex_method(monkeypatch):
    rng = np.random.default_rng(0)
    problem = Problem.sets(rng.random((30, 90)) < 0.15, rng.integers(5, 9, 90), 2, limit=1)
    monkeypatch.setattr(FirstOrder, "improve", lambda self: 1e-3)
    part = part_of(problem, interface.STALL_ROUNDS + 10)
    assert part.lp.exact and part.lp.solution.bound == pytest.approx(optimum(problem, relaxed=True))
