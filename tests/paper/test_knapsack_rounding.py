from functools import cache
from typing import NamedTuple

import numpy as np
import pytest
from oracles import Case, highs_optimum, meets, random_case
from paper.instances import capacity_case, served

import mincover as mc
from mincover import paper
from mincover.paper import knapsack_rounding as theorem
from mincover.paper.knapsack_cover import alpha_relaxed
from mincover.runtime.clock import Clock

KINDS = [("line", False), ("tree", True), ("sets", False)]
SLACK = 1e-5


class Steps(NamedTuple):
    """One run, with the quantities of section 2.2 worked out again from the dense matrix."""

    case: Case
    problem: mc.Problem
    residual: theorem.Residual
    x_bar: np.ndarray
    b_f: np.ndarray
    b_bar: np.ndarray
    s_bar: np.ndarray
    a_f: np.ndarray
    a_f_bar: np.ndarray


@cache
def runs(shape, equal_costs):
    found = []
    for seed in range(25):
        case = capacity_case(seed, shape, equal_costs=equal_costs)
        problem = theorem.with_own_limits(case.problem)
        x = alpha_relaxed(problem, 1 / 24, Clock()).fraction
        held, over = x >= case.limit / 24, case.matrix > 0
        b_f = np.maximum(problem.demand - (over * problem.supply)[:, held] @ case.limit[held], 0)
        b_bar, s_bar = 2 ** np.ceil(np.log2(np.maximum(b_f, 1))), 2 ** np.floor(np.log2(problem.supply))
        a_f, a_f_bar = (np.minimum(over * s, b_f[:, None]) * ~held for s in (problem.supply, s_bar))
        residual = theorem.residual_problem(problem, x)
        assert (residual.held == held).all() and (residual.demand == b_f).all()
        found.append(Steps(case, problem, residual, x * ~held, b_f, b_bar * (b_f > 0), s_bar, a_f, a_f_bar))
    assert sum(run.residual.small.any() and run.residual.large.any() for run in found) >= 5
    assert sum(run.residual.held.any() for run in found) >= 5
    return found


@pytest.mark.parametrize("kind", KINDS)
def test_lemma_2_four_times_the_relaxed_solution_meets_the_powers_of_two(kind):
    for run in runs(*kind):
        y = run.residual.y
        assert np.allclose(y, 4 * run.x_bar) and (6 * y <= run.case.limit).all()
        assert (run.a_f @ run.x_bar >= run.b_f * (1 - SLACK)).all()
        assert (run.a_f_bar @ y >= run.b_bar * (1 - SLACK)).all()
        is_small = run.s_bar < run.b_bar[:, None]
        assert ((run.a_f_bar * is_small) @ y >= run.b_bar / 2 * (1 - SLACK))[run.residual.small].all()
        assert ((run.a_f_bar * ~is_small) @ y >= run.b_bar / 2 * (1 - SLACK))[run.residual.large].all()
        assert ((run.residual.small ^ run.residual.large) == (run.b_f > 0)).all()


@pytest.mark.parametrize("kind", KINDS)
def test_claim_1_six_y_solves_the_problem_of_each_class(kind):
    for run in runs(*kind):
        for options, part in theorem.class_problems(run.problem, run.residual):
            (supply,), y = set(run.s_bar[options]), run.residual.y[options]
            b_t = 2 * run.a_f_bar[:, options] @ y * (run.residual.small & (supply < run.b_bar))
            assert (part.demand == np.floor(3 * b_t / supply + 1e-7)).all()
            assert (served(part) @ (6 * y) >= part.demand - SLACK).all()


@pytest.mark.parametrize("kind", KINDS)
def test_lemma_3_and_claim_2_the_small_options_alone_meet_the_small_rows(kind):
    for run in runs(*kind):
        plain, _ = paper.built_in_rounders(run.problem)
        counts = theorem.round_small_rows(run.problem, run.residual, plain)
        assert (counts <= run.case.limit).all() and not counts[run.residual.held].any()
        assert counts @ run.case.cost <= 24 * plain.factor * run.x_bar @ run.case.cost + SLACK
        from_small = (run.a_f_bar * (run.s_bar < run.b_bar[:, None])) @ counts
        assert (from_small >= run.b_bar)[run.residual.small].all()


@pytest.mark.parametrize("kind", KINDS)
def test_lemma_4_one_large_option_meets_each_large_row(kind):
    for run in runs(*kind):
        _, priority = paper.built_in_rounders(run.problem)
        counts = theorem.round_large_rows(run.problem, run.residual, priority)
        assert counts.max() <= 1 and not counts[run.residual.held].any()
        assert counts @ run.case.cost <= 8 * priority.factor * run.x_bar @ run.case.cost + SLACK
        assert ((run.a_f * (run.s_bar >= run.b_bar[:, None])) @ counts >= run.b_f)[run.residual.large].all()


@pytest.mark.parametrize(("kind", "factor"), [(KINDS[0], 40), (KINDS[1], 72), (("tree", False), None)])
def test_theorem_1_holds_with_the_constant_of_corollary_1(kind, factor):
    for run in runs(*kind)[:8]:
        result = mc.solve(run.problem, "knapsack-rounding")
        assert meets(run.case, result.counts) and result.guarantee == factor
        assert highs_optimum(run.case, relaxed=True) - SLACK <= result.bound <= highs_optimum(run.case)
        assert factor is None or result.cost <= factor * result.bound


def test_the_bound_comes_from_the_cover_rows():
    result = mc.solve(paper.knapsack_gap(1000), "knapsack-rounding")
    assert (result.status, result.cost) == ("optimal", 1)


@pytest.mark.parametrize("shape", ["sets", "bent", "overnight"])
def test_the_logarithmic_rounder_is_within_its_factor_of_the_lp(shape):
    for seed in range(20):
        case = random_case(seed, shape, 15, 30, demands=True, supplies=False)
        rounder = paper.logarithmic_rounder(case.problem)
        counts = rounder.round(case.problem, paper.canonical_lp(case.problem).fraction)
        assert meets(case, counts)
        assert counts @ case.cost <= rounder.factor * highs_optimum(case, relaxed=True) + SLACK


def test_rounders_of_ones_own_get_feasible_fractions_and_set_the_factor():
    calls = []

    def ceiling(part, fraction):
        assert (served(part) @ fraction >= part.demand - SLACK).all() and (fraction <= part.limit).all()
        calls.append(part.levels is not None)
        return np.ceil(fraction)

    for run in runs("line", False):
        rounded = paper.round_knapsack(
            run.case.problem, plain=paper.Rounder(ceiling, 3), priority=paper.Rounder(ceiling, 5)
        )
        assert meets(run.case, rounded.counts) and rounded.cost == rounded.counts @ run.case.cost
        assert rounded.guarantee == 24 * 3 + 8 * 5
    assert set(calls) == {False, True}


def test_a_rounder_is_not_taken_at_its_word():
    problem = mc.Problem.line([0], [1], 0.5, [100])
    assert paper.round_knapsack(problem)[1:] == (1200, pytest.approx(50), 40)
    assert paper.round_knapsack(problem, plain=paper.Rounder(lambda *_: [10**6], 1)).guarantee is None
    assert paper.round_knapsack(problem, plain=paper.Rounder(lambda *_: [2400])).guarantee is None
    with pytest.raises(mc.InputError, match="miss a demand"):
        paper.round_knapsack(problem, plain=paper.Rounder(lambda *_: [1], 1))
    with pytest.raises(mc.InputError, match="A rounder is Rounder"):
        paper.round_knapsack(problem, plain=len)
