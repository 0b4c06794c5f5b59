import numpy as np

from mincover.engine.sets.graph import components
from mincover.engine.sets.presolve import presolve


def reducible(instance, seed):
    """Sparse, with some free options and some needs that have one option."""
    case, rng = instance(seed, 4 + seed % 9, 11), np.random.default_rng(seed)
    case.cost[rng.random(11) < 0.04] = 0
    if seed % 3 == 0:
        case.matrix[0] = np.arange(11) == rng.integers(11)
    return case


def test_presolve_keeps_the_optimum_and_the_lp_value(instance):
    shrunk = 0
    for seed in range(150):
        case = reducible(instance, seed)
        left = presolve(case.cover, case.cost, np.inf if seed % 5 else 30)
        rest = case._replace(matrix=case.matrix[left.needs][:, left.options], cost=case.cost[left.options])
        fixed, (plans, costs) = case.cost[left.bought].sum(), rest.all_plans()
        assert fixed + costs.min() == case.all_plans()[1].min()
        assert all(case.is_plan([*left.bought, *left.options[plan > 0]]) for plan in plans[:5])
        assert abs(fixed + rest.optimum(relaxed=True) - case.optimum(relaxed=True)) < 1e-4
        shrunk += 0 < len(left.options) < len(case.cost)
    assert shrunk > 30


def test_no_rule_applies_to_what_is_left(instance):
    for seed in range(150):
        case = reducible(instance, seed)
        left = presolve(case.cover, case.cost, np.inf)
        matrix, cost = case.matrix[left.needs][:, left.options], case.cost[left.options]
        assert (matrix.sum(1) > 1).all() and (cost > 0).all()
        assert np.count_nonzero(matrix @ (1 - matrix).T == 0) == len(matrix)
        assert np.count_nonzero((matrix.T @ (1 - matrix) == 0) & (cost[:, None] >= cost)) == len(cost)


def test_without_a_budget_nothing_is_dominated(instance):
    case = instance(0, 6, 8)
    twice = case._replace(matrix=np.tile(case.matrix, (2, 2)), cost=np.tile(case.cost, 2))
    assert len(presolve(twice.cover, twice.cost, 0).needs) == 12
    assert len(presolve(twice.cover, twice.cost, np.inf).needs) <= 6


def test_components_are_the_blocks_of_a_shuffled_block_matrix(instance):
    rng, case = np.random.default_rng(0), instance(1, 12, 5)
    matrix = rng.permutation(rng.permutation(np.kron(np.eye(4, dtype=int), case.matrix)), axis=1)
    blocks = components(case._replace(matrix=matrix, cost=np.arange(1, 21)).cover)
    assert [cover.size for cover, _, _ in blocks] == [case.matrix.sum()] * 4
    for cover, needs, options in blocks:
        block = case._replace(matrix=matrix[needs][:, options], cost=options + 1).cover
        assert np.array_equal(cover.cost, block.cost)
        assert all(map(np.array_equal, cover.options, block.options))
        assert all(np.array_equal(cover.served(one), block.served(one)) for one in np.arange(5)[:, None])
