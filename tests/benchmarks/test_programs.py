import itertools

import numpy as np
import pytest
from oracles import highs_optimum, random_case
from scipy.optimize import Bounds, LinearConstraint, milp

import mincover as mc
from benchmarks.programs import checked_cost, cost_step, covering, running_totals


def optimum(program):
    answer = milp(
        program.cost,
        constraints=LinearConstraint(program.matrix, program.row_low, program.row_high),
        bounds=Bounds(program.low, program.high),
        integrality=np.arange(len(program.cost)) < program.options,
    )
    return answer.fun


@pytest.mark.parametrize("shape", ["line", "overnight", "tree", "bent"])
def test_running_totals_keep_the_optimum(shape):
    for seed in range(8):
        case = random_case(seed, shape, 8, 14, priorities=False)
        assert round(optimum(running_totals(case.problem))) == highs_optimum(case)
        short = case.problem.with_rules(shortfall_cost=np.arange(len(case.problem.demand)) % 3 * 2)
        assert optimum(running_totals(short)) == pytest.approx(optimum(covering(short)), abs=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_both_programs_agree_with_brute_force_under_rules(seed):
    rng = np.random.default_rng(seed)
    start, cost, supply, demand, penalty = (rng.integers(1, 6, 5) for _ in range(5))
    start, end, budget = start - 1, np.minimum(start + rng.integers(0, 3, 5), 5), [None, 9][seed % 2]
    least, capped = np.arange(5) == 0, np.arange(5) < 3
    rules = {"at_least": least * 1, "shortfall_cost": penalty, "cap": [(capped, 2)], "budget": budget}
    problem = mc.Problem.line(start, end, cost, demand, supply=supply, limit=2, **rules)

    plans = np.array([*itertools.product(range(3), repeat=5)])
    plans = plans[(plans >= least).all(1) & (plans @ capped <= 2) & (plans @ cost <= (budget or 99))]
    brought = ((start <= np.arange(5)[:, None]) & (np.arange(5)[:, None] < end)) * supply
    values = np.maximum(demand - plans @ brought.T, 0) @ penalty + plans @ cost * (budget is None)
    for program in (covering(problem), running_totals(problem)):
        assert optimum(program) == pytest.approx(values.min(), abs=1e-4)
    assert checked_cost(problem, plans[-1]) == values[-1]
    with pytest.raises(RuntimeError, match="does not hold"):
        checked_cost(problem, np.full(5, 2))


def test_peers_get_the_users_own_floats():
    amounts = np.array([[1 / 3, 2e-3 / 7], [0, 5e4 / 3]])
    problem = mc.Problem.sets(amounts, cost=[1.5, 2.25], demand=[2 / 3, 1e5 / 3])
    program = covering(problem)
    assert program.matrix.toarray() == pytest.approx(amounts, rel=1e-13)
    assert (program.cost.tolist(), cost_step(problem)) == ([1.5, 2.25], 0)
