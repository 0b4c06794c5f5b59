import numpy as np
import pytest
from oracles import highs_optimum, meets, random_case

import mincover as mc
from mincover.paper.flow import flow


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
