from dataclasses import replace

import numpy as np
import pytest
from oracles import highs_optimum
from paper.instances import capacity_case, served

import mincover as mc
from mincover import paper
from mincover.paper.grouping import group_problems


def without_bottleneck(seed, shape):
    """Each demand is raised to the largest supply over it, which may still be far below others elsewhere."""
    case = capacity_case(seed, shape)
    demand = np.maximum(case.demand, case.matrix.max(axis=1))
    return case._replace(problem=replace(case.problem, demand=demand), demand=demand)


@pytest.mark.parametrize("shape", ["line", "tree", "sets"])
def test_theorem_2_cost_and_counts_are_within_ten_times(shape):
    exceeded = 0
    for seed in range(20):
        case = without_bottleneck(seed, shape)
        result, lp = mc.solve(case.problem, "grouping"), highs_optimum(case, relaxed=True)
        assert (case.matrix @ result.counts >= case.demand).all() and (result.counts <= 10 * case.limit).all()
        assert result.guarantee > 10 if shape == "sets" else result.guarantee == 10
        assert result.cost <= result.guarantee * lp and result.status == "feasible"
        over = np.flatnonzero(result.counts > case.limit)
        assert result.over_limit == tuple((str(j + 1), result.counts[j], case.limit[j]) for j in over)
        assert paper.round_groups(case.problem)[1:3] == (result.cost, pytest.approx(lp))
        exceeded += len(over) > 0
    assert exceeded >= 10


def test_ten_x_solves_the_problem_of_each_group_and_the_groups_add_up_to_the_demand():
    for seed in range(20):
        case = without_bottleneck(seed, "line")
        x, promised = paper.canonical_lp(case.problem).fraction, 0
        for options, part in group_problems(case.problem, x):
            supply, matrix = case.problem.supply[options], case.matrix[:, options]
            assert supply.max() < 2 * supply.min()
            assert (served(part) @ (10 * x[options]) >= part.demand - 1e-6).all()
            promised += part.demand * np.where(matrix > 0, matrix, supply.max()).min(axis=1)
        assert (promised >= 2 * case.demand).all()  # 5b, less the 3m of Claim 3.
