import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from parts import prepared

import mincover as mc
from benchmarks.near_ties import DIGITS, verdict
from mincover.lp import rows
from mincover.lp.mip import branch_and_cut
from mincover.runtime.clock import Clock


def knapsack(cost, supply, demand, limit):
    return mc.Problem.sets([supply], cost, demand, limit=limit)


def test_a_plan_one_step_above_the_optimum_is_not_called_optimal():
    cost = [13179604622, 14834509726, 8542888515, 10958155425, 9288341268, 13567240050]
    result = mc.solve(knapsack(cost, [884, 995, 573, 735, 623, 910], 20122, [6, 9, 10, 8, 2, 8]), threads=1)
    assert (result.status, result.cost) == ("optimal", 300000004718)


def test_bounds_on_near_ties_are_true_at_every_magnitude():
    verdicts = [verdict(seed, highs_alone=True) for seed in range(8 * len(DIGITS))]
    assert "wrong" not in verdicts
    assert verdicts.count("proven") > len(verdicts) / 2


@pytest.mark.parametrize("seed", range(5, 16, 2))
def test_solve_is_never_wrong_on_a_near_tie(seed):
    assert verdict(seed) != "wrong"


def test_long_costs_without_a_tie_are_proven_by_a_second_search():
    problem = knapsack([3 * 10**15 + 1, 5 * 10**15 + 2, 4 * 10**15], [3, 6, 4], 13, 2)
    once, again = (branch_and_cut(problem, Clock(), reruns=reruns) for reruns in (0, 4))
    assert once.bound < again.bound == problem.cost_of(again.counts) == 12 * 10**15 + 3


def test_a_plan_that_falls_short_in_its_last_digit_is_ruled_out():
    problem = knapsack([1, 1, 5], [10**12, 10**12 + 1, 10**12 + 2], 2 * 10**12 + 2, 1)
    answer = branch_and_cut(problem, Clock())
    assert answer.bound == problem.cost_of(answer.counts) == 6


def test_the_number_of_threads_may_change_between_runs_and_between_callers():
    problem = knapsack([3, 5, 7], [2, 3, 5], 11, np.array([6, 4, 3]))

    def bound(threads):
        return branch_and_cut(problem, Clock(), threads=threads).bound

    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(bound, [1, 2, 3, 1] * 6)) == {16}


@pytest.mark.parametrize("caps", [False, True])
@pytest.mark.parametrize("shape", ["line", "overnight", "tree", "bent"])
def test_subtracted_rows_have_the_same_optimum(shape, caps, monkeypatch):
    monkeypatch.setattr(rows, "SPARSER", 0)
    for part, best in prepared(shape, 8, 10, 14, rounds=1, caps=caps, priorities=False):
        assert rows.rows_of(part.problem).subtracted
        answer = branch_and_cut(part.problem, Clock(), start=part.board.counts)
        assert answer.bound == (math.inf if best is None else best)
        assert best is None or part.problem.cost_of(answer.counts) == best
