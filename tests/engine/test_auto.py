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


@pytest.mark.parametrize("shape", SHAPES)
def test_the_searches_match_an_independent_optimum(shape, kernels):
    for seed in range(40):
        needs, options = np.random.default_rng(seed).integers(0, 14, 2)
        case = random_case(seed, shape, needs, 2 * options)
        result, optimum = mc.solve(case.problem, "exact", threads=1 + seed % 2), brute_force(case)
        assert (result.status, result.cost) == ("optimal", optimum), seed
        assert meets(case, result.counts)
        assert all(moment.bound <= optimum for moment in result.history), seed
