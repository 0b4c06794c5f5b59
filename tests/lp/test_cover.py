from fractions import Fraction

import numpy as np
from covers import instance

from mincover.lp.cover.cores import best_for_each_need, standings
from mincover.lp.cover.lagrangian import priced_bound
from mincover.lp.cover.multipliers import Multipliers, affordable


def test_the_lp_value_lies_between_value_and_ceiling_and_they_meet():
    for seed in range(24):
        case = instance(seed, 40, 400 if seed % 3 else 30, choices=30 if seed % 3 else 4)
        relaxation, value = Multipliers(case.cover), case.optimum(relaxed=True)
        for _ in range(150):
            relaxation.improve()
            assert relaxation.value <= value * (1 + 1e-7) <= relaxation.ceiling * (1 + 1e-6)
        assert relaxation.solution.error < 2e-3


def test_affordable_prices_prove_as_much():
    for seed in range(20):
        case = instance(seed, 30, 40, choices=6)
        relaxation = Multipliers(case.cover)
        relaxation.improve()
        bound, price = affordable(case.cover, relaxation.price)
        assert (price >= 0).all() and (price @ case.matrix <= case.cost * (1 + 1e-12)).all()
        assert relaxation.value * (1 - 1e-9) <= bound <= price.sum()


def test_any_prices_bound_every_plan_with_and_without_each_option():
    for seed in range(60):
        case, reduced = instance(seed, 9, 9), np.empty(9)
        price = np.random.default_rng(seed).random(9) * case.cost.mean() * 0.6
        bound, (plans, costs) = (
            priced_bound(case.cover.needs, case.cover.cost, price, reduced),
            case.all_plans(),
        )
        assert (costs[:, None] >= bound + np.maximum(np.where(plans, reduced, -reduced), 0)).all()


def test_rounding_errors_never_raise_the_bound():
    for seed in range(40):
        case, rng, reduced = instance(seed, 30, 12), np.random.default_rng(seed), np.empty(12)
        price = rng.random(30) * 1e16
        cost = (price @ case.matrix).astype(np.int64) + rng.integers(1, 50, 12)
        bound = priced_bound(case.cover.needs, cost.astype(float), price, reduced)
        exact = np.array([Fraction(each) for each in price])
        exact_reduced = cost.astype(object) - exact @ case.matrix.astype(object)
        assert (reduced.astype(object) <= exact_reduced).all()
        assert bound <= exact.sum() + np.minimum(exact_reduced, 0).sum()


def test_both_ways_to_a_core_keep_the_best_options_of_each_need():
    case, rank = instance(0, 15, 80, choices=20), np.random.default_rng(0).normal(size=80)
    for width in (1, 3, 30):
        wanted = {j for row in case.matrix for j in sorted(np.flatnonzero(row), key=rank.take)[:width]}
        assert set(np.flatnonzero(best_for_each_need(case.cover.needs, rank, 15, width))) == wanted
        assert set(np.flatnonzero(standings(case.cover, rank) < width)) == wanted
