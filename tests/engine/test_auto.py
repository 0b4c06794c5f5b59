import numpy as np
import pytest
from oracles import SHAPES, brute_force, meets, random_case

import mincover as mc


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("shape", SHAPES)
def test_small_problems_match_brute_force(shape, method):
    for seed in range(60):
        needs, options = np.random.default_rng(seed).integers(0, 8, 2)
        case = random_case(seed, shape, needs, options, feasible=seed % 5 > 0)
        result, optimum = mc.solve(case.problem, method), brute_force(case)
        assert (result.cost, result.bound) == (optimum, optimum), seed
        assert result.status == ("infeasible" if optimum is None else "optimal")
        assert optimum is None or meets(case, result.counts)
