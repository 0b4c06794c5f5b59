import numpy as np
from covers import instance

from mincover.engine.presolve.dominance import dominance


def reducible(seed):
    """Sparse, with some free options and some needs that have one option."""
    case, rng = instance(seed, 4 + seed % 9, 11), np.random.default_rng(seed)
    case.cost[rng.random(11) < 0.04] = 0
    if seed % 3 == 0:
        case.matrix[0] = np.arange(11) == rng.integers(11)
    return case


def test_presolve_keeps_the_optimum_and_the_lp_value():
    shrunk = 0
    for seed in range(150):
        case = reducible(seed)
        left = dominance(case.cover, case.cost, np.inf if seed % 5 else 30)
        rest = case._replace(matrix=case.matrix[left.needs][:, left.options], cost=case.cost[left.options])
        fixed, (plans, costs) = case.cost[left.bought].sum(), rest.all_plans()
        assert fixed + costs.min() == case.all_plans()[1].min()
        assert all(case.is_plan([*left.bought, *left.options[plan > 0]]) for plan in plans[:5])
        assert abs(fixed + rest.optimum(relaxed=True) - case.optimum(relaxed=True)) < 1e-4
        shrunk += 0 < len(left.options) < len(case.cost)
    assert shrunk > 30


def test_no_rule_applies_to_what_is_left():
    for seed in range(150):
        case = reducible(seed)
        left = dominance(case.cover, case.cost, np.inf)
        matrix, cost = case.matrix[left.needs][:, left.options], case.cost[left.options]
        assert (matrix.sum(1) > 1).all() and (cost > 0).all()
        assert np.count_nonzero(matrix @ (1 - matrix).T == 0) == len(matrix)
        assert np.count_nonzero((matrix.T @ (1 - matrix) == 0) & (cost[:, None] >= cost)) == len(cost)


def test_without_a_budget_nothing_is_dominated():
    case = instance(0, 6, 8)
    twice = case._replace(matrix=np.tile(case.matrix, (2, 2)), cost=np.tile(case.cost, 2))
    assert len(dominance(twice.cover, twice.cost, 0).needs) == 12
    assert len(dominance(twice.cover, twice.cost, np.inf).needs) <= 6
