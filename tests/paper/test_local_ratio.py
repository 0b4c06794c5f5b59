import numpy as np
from oracles import highs_optimum, meets
from paper.instances import capacity_case

from mincover.paper.local_ratio import local_ratio


def test_the_plan_is_minimal_and_within_four_times_a_true_bound():
    for seed in range(30):
        case = capacity_case(seed, "line", equal_costs=seed % 5 == 0)
        outcome = local_ratio(case.problem)
        assert meets(case, outcome.counts)
        assert outcome.counts @ case.cost <= 4 * outcome.bound <= 4 * highs_optimum(case)
        one_less = outcome.counts - np.eye(len(case.cost), dtype=int)[outcome.counts > 0]
        assert not any(meets(case, counts) for counts in one_less)
