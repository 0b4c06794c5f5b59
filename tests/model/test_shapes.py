import numpy as np
import pytest
from oracles import SHAPES, brute_force, random_case

from mincover.model.terms import lowest_terms


@pytest.mark.parametrize("shape", SHAPES)
def test_a_shape_agrees_with_its_dense_matrix(shape):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        needs, options = rng.integers(0, 25, 2)
        problem, matrix, demand, *_ = random_case(seed, shape, needs, options)
        counts, prices = rng.integers(0, 4, options), rng.integers(0, 9, needs)
        assert (problem.supplied(counts) == matrix @ counts).all()
        assert (problem.shape.gather(prices, problem.levels) * problem.supply == prices @ matrix).all()
        cut = np.minimum(matrix, demand[:, None])
        assert (problem.matrix().toarray() == cut).all()
        kept, taken = rng.random(needs) < 0.6, rng.permutation(options)[: options // 2]
        assert (problem.keep(kept).take(taken).matrix().toarray() == cut[kept][:, taken]).all()


@pytest.mark.parametrize("shape", SHAPES)
def test_lowest_terms_keep_the_optimum(shape):
    for seed in range(40):
        case = random_case(seed, shape, 4, 5)
        low = lowest_terms(case.problem)
        twin = case._replace(matrix=low.matrix().toarray(), demand=low.demand, limit=low.limit)
        assert brute_force(twin) == brute_force(case)


@pytest.mark.parametrize("shape", SHAPES)
def test_totals_beyond_64_bits_are_exact(shape):
    problem, matrix, *_ = random_case(1, shape, 6, 9, supplies=True, demands=True, priorities=True)
    counts = np.full(9, 2**61)
    assert problem.supplied(counts).tolist() == [int(row.sum()) * 2**61 for row in matrix]
