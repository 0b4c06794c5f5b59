import itertools

import numpy as np
import pytest
from oracles import SHAPES, random_case

from mincover import InputError, Problem
from mincover.model.standard import standard_form
from mincover.model.terms import lowest_terms
from mincover.verify.plan import is_valid


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(6))
def test_a_plan_is_valid_and_costs_the_same_in_standard_form(shape, seed):
    case, rng = random_case(seed, shape, 4, 4, feasible=False), np.random.default_rng(seed)
    least = np.minimum(rng.random(4) < 0.3, case.limit).astype(int)
    penalty = np.append(np.where(rng.random(3) < 0.8, rng.integers(0, 9, 3) / 2, np.nan), 1)
    mask, budget = rng.random(4) < 0.6, 40 if seed % 2 else None
    standard = standard_form(
        case.problem.with_rules(
            at_least=least, shortfall_cost=penalty, cap=[(mask, 3)], budget=budget, constant=-1.25
        )
    )
    ranges = list(zip(least, case.limit, strict=True))
    for plan in map(np.array, itertools.product(*(range(low, int(min(top, 2)) + 1) for low, top in ranges))):
        lack, spend = np.maximum(case.demand - case.matrix @ plan, 0), case.cost @ plan
        valid = plan[mask].sum() <= 3 and not lack[np.isnan(penalty)].any()
        counts = standard.completed(plan)
        assert is_valid(standard.problem, counts) == (valid and (budget is None or spend <= budget))
        cost = (standard.problem.cost_of(counts) + standard.offset) / 10**standard.problem.cost_digits
        assert cost == np.nansum(penalty * lack) + (0 if budget else spend) - 1.25
        assert (standard.lifted(counts) == plan).all()


def test_a_line_with_fractional_demands_keeps_equal_supplies():
    problem = Problem.line([0, 1], [2, 3], 5, [2.4, 3, 0.5], shortfall_cost=2)
    lowest = lowest_terms(standard_form(problem).problem)
    assert lowest.shape.kind == "line" and (lowest.supply == 1).all()


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"at_least": [0, 3], "limit": 2}, 'option "2" has at_least 3, which is above its limit of 2'),
        ({"at_least": [0.5, 0]}, r"at_least\[0\] is 0.5"),
        ({"shortfall_cost": -1}, r"shortfall_cost\[0\] is -1"),
        ({"cap": [([True, False], -1)]}, '"cap 1" is -1'),
        ({"cap": [([0, 2], 1)]}, "a mask holds True or False"),
        ({"cap": [([True], 1)]}, "2 values are needed"),
        ({"cap": 3}, "list of pairs"),
        ({"budget": -2}, "budget is -2"),
        ({"budget": "much"}, "budget is 'much'"),
    ],
)
def test_a_bad_rule_is_named(rules, message):
    with pytest.raises(InputError, match=message):
        Problem.line([0, 1], [2, 3], **rules)
