import numpy as np
import pytest
from oracles import SHAPES, random_case
from scipy.optimize import LinearConstraint, milp

import mincover as mc
from mincover import examples
from mincover.report.drivers import cost_drivers


def least_cost_of(problem, matrix, needs):
    rows = LinearConstraint(matrix[needs], problem.demand[needs])
    found = milp(
        problem.cost, constraints=rows, integrality=1, bounds=(0, problem.limit), options={"mip_rel_gap": 0}
    )
    return round(found.fun)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_named_needs_alone_cost_at_least_what_is_claimed(shape):
    claims = 0
    for seed in range(6):
        case = random_case(seed, shape, 10, 25, demands=True, supplies=seed % 2, priorities=seed % 3 == 0)
        if drivers := cost_drivers(mc.solve(case.problem)):
            claims += 1
            assert drivers.bound <= least_cost_of(case.problem, case.matrix, drivers.needs)
    assert claims


def test_a_few_hours_force_most_of_the_cost_of_the_shifts(tmp_path):
    problem = mc.read(*examples.write("shifts", tmp_path))
    result = mc.solve(problem)
    needs, bound = cost_drivers(result)
    assert len(needs) < 8 and np.argmax(problem.demand) in needs
    assert 0.75 * result.cost < bound <= least_cost_of(problem, problem.matrix().toarray(), needs) / 100
