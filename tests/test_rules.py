"""Rules beyond covering, against a model of their own. MINCOVER_RULES says how many."""

import os
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pytest
from oracles import SHAPES, Case, random_case
from scipy.optimize import Bounds, LinearConstraint, milp

import mincover as mc
from mincover.methods import METHODS
from mincover.verify.audit import audit
from mincover.verify.certificate import certified_bound, make_certificate

PROBLEMS = int(os.environ.get("MINCOVER_RULES", 300))
SLICES = 10


@dataclass
class Ruled:
    """A need without a shortfall cost has NaN."""

    case: Case
    at_least: np.ndarray
    shortfall_cost: np.ndarray
    cap: list
    budget: float | None

    @property
    def problem(self):
        rules = {name: getattr(self, name) for name in ("at_least", "shortfall_cost", "cap", "budget")}
        return self.case.problem.with_rules(**rules)

    @property
    def penalty(self):
        by_default = self.budget is not None and np.isnan(self.shortfall_cost).all()
        return np.ones_like(self.shortfall_cost) if by_default else self.shortfall_cost

    def lack(self, plan):
        return np.maximum(self.case.demand - self.case.matrix @ plan, 0)

    def cost(self, plan):
        """What the plan costs, or None if it breaks a rule."""
        spend = self.case.cost @ plan
        broken = (
            (plan < self.at_least).any()
            or (plan > self.case.limit).any()
            or self.lack(plan)[np.isnan(self.penalty)].any()
            or any(plan[mask].sum() > most for mask, most in self.cap)
            or (self.budget is not None and spend > self.budget)
        )
        return None if broken else np.nansum(self.penalty * self.lack(plan)) + spend * (self.budget is None)

    def optimum(self):
        """By SciPy's HiGHS, with a continuous slack for each need."""
        case, hard = self.case, np.isnan(self.penalty)
        needs, options = case.matrix.shape
        rows = [LinearConstraint(np.hstack([case.matrix, np.eye(needs)]), case.demand)]
        for weight, most in [*self.cap, *([] if self.budget is None else [(case.cost, self.budget)])]:
            rows.append(LinearConstraint(np.append(weight, np.zeros(needs)), ub=most))
        upper = np.append(case.limit, ~hard * case.demand)
        solve = partial(
            milp,
            np.append(case.cost * (self.budget is None), np.nan_to_num(self.penalty)),
            constraints=rows,
            bounds=Bounds(np.append(self.at_least, np.zeros(needs)), upper),
            integrality=np.arange(options + needs) < options,
        )
        # Either way alone, it now and then misses every plan.
        answers = [solve(options={"mip_rel_gap": 0, "presolve": on}).x for on in (False, True)]
        return min(
            (self.cost(np.rint(x[:options]).astype(int)) for x in answers if x is not None), default=None
        )


def random_rules(seed, capped=True):
    rng = np.random.default_rng([seed, 1])
    needs, options = rng.integers(1, 8, 2) if rng.random() < 0.9 else rng.integers(8, (16, 35))
    case = random_case(seed, rng.choice(SHAPES), needs, options, feasible=rng.random() < 0.85)
    at_least = rng.integers(1, 3, options) * (rng.random(options) < rng.choice([0, 0.2]))
    penalty = rng.integers(0, rng.choice([4, 120]), needs) / rng.choice([1, 4])
    penalty[rng.random(needs) < rng.choice([0, 0.5, 1])] = np.nan
    masks = [rng.random(options) < rng.choice([0.4, 1]) for _ in range(rng.choice([0, 1, 3]) * capped)]
    budget = (
        rng.integers(0, case.cost.sum() + 2) + rng.choice([0, 0.5]) if capped and rng.random() < 0.4 else None
    )
    cap = [(mask, rng.integers(0, mask.sum() + 3)) for mask in masks]
    return Ruled(case, np.minimum(at_least, case.limit).astype(int), penalty, cap, budget)


def raised(ruled, conflict, value):
    if conflict.cap is None:
        return replace(ruled, budget=value)
    row = int(conflict.cap.split()[1]) - 1
    return replace(
        ruled, cap=[(mask, value if k == row else most) for k, (mask, most) in enumerate(ruled.cap)]
    )


def check_conflict(ruled, result):
    named = {each.cap for each in result.conflict}
    cap = [each for k, each in enumerate(ruled.cap, 1) if f"cap {k}" in named]
    budget = ruled.budget if None in named or ruled.budget is None else 1e6
    assert named and replace(ruled, cap=cap, budget=budget).optimum() is None
    for each in result.conflict:
        assert each.least > each.most
        assert raised(ruled, each, each.least - 1).optimum() is None
        assert (each.enough == each.least) == (raised(ruled, each, each.least).optimum() is not None)


@pytest.mark.parametrize("part", range(SLICES))
def test_exact_agrees_with_an_independent_model(part):
    for seed in range(part, PROBLEMS, SLICES):
        ruled, rng = random_rules(seed), np.random.default_rng(seed)
        problem, optimum = ruled.problem, ruled.optimum()
        start = rng.integers(0, 3, len(ruled.at_least)) if rng.random() < 0.2 else None
        result = mc.solve(problem, "exact", threads=1, seed=seed, start=start)
        assert (result.cost, result.bound) == (optimum, optimum), seed
        if optimum is None:
            assert result.status == "infeasible", seed
            if not result.short:
                check_conflict(ruled, result)
            continue
        plan = result.counts
        assert (result.status, ruled.cost(plan), result.spend) == (
            "optimal",
            optimum,
            ruled.case.cost @ plan,
        ), seed
        assert [int(each.need) - 1 for each in result.unmet] == np.flatnonzero(ruled.lack(plan)).tolist(), (
            seed
        )
        assert all(moment.bound <= optimum for moment in result.history), seed
        assert certified_bound(problem, make_certificate(result)) <= optimum, seed
        for fewer in plan - np.eye(len(plan), dtype=int)[plan > 0]:
            shortfall = np.nansum(ruled.penalty * (ruled.lack(fewer) - ruled.lack(plan)))
            found = audit(problem, fewer)
            assert (found.cost if found.valid else None) == ruled.cost(fewer), seed
            assert ruled.cost(fewer) is None or shortfall > 0, seed


CAPPED = True


@pytest.mark.parametrize("method", ["flow", "greedy", "local-ratio", "valleys", "knapsack-rounding"])
def test_a_named_method_keeps_its_factor_with_decided_purchases_and_shortfall(method):
    tried = 0
    for seed in range(400):
        ruled = random_rules(seed, capped=False)
        try:
            result = mc.solve(ruled.problem, method)
        except mc.InputError as error:
            assert "does not apply" in str(error)
            continue
        if result.has_plan:
            assert result.bound <= ruled.optimum() <= ruled.cost(result.counts) == result.cost, seed
            assert result.guarantee is None or result.cost <= result.guarantee * ruled.optimum() + 1e-9, seed
            tried += 1
        if tried == 10:
            return
    assert tried


def test_a_named_method_says_that_it_cannot_take_a_cap():
    problem = mc.Problem.line([0, 1], [2, 3], budget=1)
    for name in METHODS.keys() - {"auto", "exact"}:
        with pytest.raises(mc.InputError, match=r"cannot keep to a cap or a budget\. These do: auto, exact"):
            mc.solve(problem, name)
