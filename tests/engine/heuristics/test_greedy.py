import numpy as np
import pytest
from oracles import SHAPES, brute_force, meets, random_case

import mincover as mc


def slow_greedy_cost(case, cost):
    lack, room, total = case.demand.copy(), case.limit.copy(), 0
    while lack.any():
        gain = np.minimum(case.matrix, lack[:, None]).sum(0) * (room > 0)
        best = np.argmax(gain / cost)
        lack, room[best], total = (
            np.maximum(lack - case.matrix[:, best], 0),
            room[best] - 1,
            total + cost[best],
        )
    return total


@pytest.mark.parametrize("shape", SHAPES)
def test_greedy_keeps_its_factor(shape):
    for seed in range(40):
        case = random_case(seed, shape)
        result, optimum = mc.solve(case.problem, "greedy"), brute_force(case)
        assert meets(case, result.counts)
        assert result.bound <= optimum <= result.cost <= result.guarantee * optimum + 1e-9


def test_greedy_buys_what_the_textbook_loop_buys():
    for seed in range(60):
        case = random_case(seed, "sets", 12, 20, supplies=True, demands=True, priorities=False)
        case = case._replace(
            matrix=case.matrix + (case.matrix > 0) * np.arange(20) % 2, demand=case.demand * 2
        )
        case = case._replace(
            demand=np.minimum(case.demand, case.matrix @ np.minimum(case.limit, 99).astype(int))
        )
        cost = np.random.default_rng(seed).integers(10**5, 10**6, 20)
        problem = mc.Problem.sets(case.matrix, cost, case.demand, limit=case.limit)
        assert mc.solve(problem, "greedy").cost == slow_greedy_cost(case, cost)
