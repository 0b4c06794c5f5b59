"""Presolved parts, for testing one task with no other to cover for it."""

from dataclasses import replace

import numpy as np
from oracles import Case, highs_optimum, random_case
from scipy.optimize import Bounds, LinearConstraint, milp

from mincover.engine.heuristics.quick import quick_plan
from mincover.engine.part import Part
from mincover.engine.presolve.reductions import reduce
from mincover.model.caps import Caps
from mincover.model.standard import standard_form
from mincover.model.terms import lowest_terms
from mincover.runtime.board import Board
from mincover.runtime.clock import Clock


def part_of(problem, rounds=1, seed=0, plan=None):
    """The problem as a part whose gap never closes, with a poor plan and some rounds of its LP."""
    part = Part(Board(problem, Clock(), gap=-1, seed=seed))
    plan = quick_plan(problem) if plan is None else plan
    part.offer(plan)
    assert part.plan is not None
    for _ in range(rounds):
        if not part.lp.solved:
            part.lp.improve(plan)
    part.board.prove(part.lp.solution.bound)
    return part


def written(problem):
    return Case(problem, problem.matrix().toarray(), problem.demand, problem.cost, problem.limit)


def optimum(problem, relaxed=False):
    """By SciPy's HiGHS, caps included; None if there is no plan."""
    if problem.caps is None:
        return highs_optimum(written(problem), relaxed)
    rows = [
        LinearConstraint(problem.matrix().toarray(), problem.demand),
        LinearConstraint(problem.caps.weight.toarray(), ub=problem.caps.most),
    ]
    options = {"mip_rel_gap": 0, "presolve": False}
    bounds = Bounds(0, problem.limit)
    answer = milp(problem.cost, constraints=rows, bounds=bounds, integrality=not relaxed, options=options)
    return None if answer.x is None else answer.fun if relaxed else round(answer.fun)


def with_caps(problem, seed):
    """Add one or two caps, each a little below what a quick plan uses."""
    rng, plan, rows = np.random.default_rng(seed), quick_plan(problem), []
    for _ in range(rng.integers(1, 3)):
        options = np.flatnonzero(rng.random(len(plan)) < 0.6)
        weight = rng.integers(1, rng.choice([2, 9]), len(options))
        rows.append((options, weight, int(weight @ plan[options] * rng.uniform(0.2, 0.7))))
    return replace(problem, caps=Caps.of(rows, len(plan)))


def prepared(shape, seeds, needs=14, options=30, rounds=None, caps=False, shortfall=False, **features):
    """Yield random presolved parts that are no covers, each with its optimum."""
    for seed in range(seeds):
        problem = random_case(seed, shape, needs, options, **{"demands": True} | features).problem
        if shortfall:
            penalty = np.random.default_rng(seed).choice([np.nan, 1, 4, 9, 20], needs)
            problem = standard_form(problem.with_rules(shortfall_cost=penalty)).problem
        problem = lowest_terms(problem)
        if problem.demand.any():
            problem = reduce(with_caps(problem, seed) if caps else problem, Clock()).problem
            if problem.demand.max(initial=0) > 1:
                yield part_of(problem, rounds or 1 + seed % 3 * 10, seed), optimum(problem)
