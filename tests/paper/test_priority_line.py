import numpy as np
import pytest
from oracles import highs_optimum, meets, random_case
from paper.instances import priority_case

import mincover as mc
from mincover.paper.primal_dual import primal_dual
from mincover.paper.valleys import valleys


def sweep_optimum(case):
    """The optimum over all sets of needs covered, which knows nothing of lines."""
    states = np.arange(2 ** len(case.demand))
    best = np.where(states == 0, 0, 10**9)
    for mask, cost in zip(2 ** np.arange(len(case.demand)) @ case.matrix, case.cost, strict=True):
        best = np.minimum(best, best[states & ~mask] + cost)
    return best[-1]


def test_theorem_3_the_plan_is_within_twice_a_feasible_dual():
    fractional = 0
    for seed in range(80):
        case = priority_case(seed, "line")
        outcome, lp = primal_dual(case.problem), highs_optimum(case, relaxed=True)
        price = outcome.prices.need
        assert meets(case, outcome.counts)
        assert (price >= 0).all() and (price @ case.matrix <= case.cost).all()
        assert outcome.bound == price.sum() <= lp + 1e-6
        assert outcome.counts @ case.cost <= 2 * outcome.bound
        fractional += lp < valleys(case.problem).bound - 1e-6
    assert fractional >= 3


@pytest.mark.parametrize("equal_costs", [False, True])
def test_lemma_5_a_priced_need_has_at_most_two_options(equal_costs):
    twice = 0
    for seed in range(200):
        case = priority_case(seed, "line", 30, 70, equal_costs)
        outcome = primal_dual(case.problem)
        servers, bought = case.matrix @ outcome.counts, outcome.counts > 0
        assert servers[outcome.prices.need > 0].max() <= 2
        assert (outcome.prices.need @ case.matrix == case.cost)[bought].all()
        assert case.matrix[servers == 1][:, bought].any(axis=0).all(), "reverse delete left a spare option"
        twice += servers[outcome.prices.need > 0].max() == 2
    assert twice >= 20


def test_theorem_5_valleys_equals_the_optimum_on_1000_lines():
    for seed in range(1000):
        case = priority_case(seed, "line", 4 + seed % 10, 15 + seed % 23, equal_costs=seed % 4 == 0)
        outcome = valleys(case.problem)
        assert meets(case, outcome.counts)
        assert outcome.counts @ case.cost == outcome.bound == sweep_optimum(case), seed


def test_valleys_equals_the_optimum_on_longer_lines():
    for seed in range(15):
        case = priority_case(seed, "line", 80, 240)
        assert mc.solve(case.problem, "valleys").cost == highs_optimum(case)


def test_valleys_takes_zero_costs_demands_and_limits():
    for seed in range(60):
        case = random_case(seed, "line", 12, 25, demands=False, priorities=True)
        result = mc.solve(case.problem, "valleys")
        assert (result.status, result.cost) == ("optimal", highs_optimum(case))
