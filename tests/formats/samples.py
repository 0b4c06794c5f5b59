"""Small inputs written from text, and problems in a form that can be compared."""

import itertools
from fractions import Fraction

import numpy as np

import mincover as mc
from mincover.model.rules import Rules

NEEDS = "at,demand\n1,2\n2,1.5\n3,1000\n"
OPTIONS = "name,start,end,cost,supply,limit\ncafé,1,3,1234.5,0.5,\n007,2,4,20000,250,7\n"


def saved(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def tables(folder, needs=NEEDS, options=OPTIONS, **settings):
    return mc.read(saved(folder, "needs.csv", needs), saved(folder, "options.csv", options), **settings)


def values(units, digits):
    return [Fraction(int(value), 10**digits) for value in units]


def costs(problem):
    return values(problem.cost, problem.cost_digits)


def served(problem):
    """For each option, the names of the needs that it serves."""
    begin, need, _ = problem.shape.entries(problem.levels)
    names = [problem.labels.need_name(each) for each in need]
    return [set(names[begin[j] : begin[j + 1]]) for j in range(len(problem.cost))]


def meaning(problem):
    """Every number of a problem, exactly, whatever its shape and units."""
    digits = problem.supply_digits
    each = [problem.supplied(one) for one in np.eye(len(problem.cost), dtype=np.int64)]
    supplies = [values(supply, digits) for supply in each]
    return values(problem.demand, digits), costs(problem), supplies, problem.limit.tolist()


def optimum_by_trial(problem, most=7):
    """The least cost under all rules, among plans with up to `most` of each option; None without a plan."""
    demand, cost, supply, limit = meaning(problem)
    rules, totals = problem.rules or Rules(), []
    penalty = rules.penalties(len(demand))
    least = [0] * len(cost) if rules.at_least is None else rules.at_least
    for counts in itertools.product(*(range(a, min(b, most) + 1) for a, b in zip(least, limit, strict=True))):
        lack = [
            max(wanted - sum(count * each[need] for count, each in zip(counts, supply, strict=True)), 0)
            for need, wanted in enumerate(demand)
        ]
        spend = sum(count * each for count, each in zip(counts, cost, strict=True))
        prices = list(zip(lack, penalty.units.tolist(), strict=True))
        if any(short and price < 0 for short, price in prices):
            continue
        if rules.caps and (rules.caps.weight @ np.array(counts) > rules.caps.most).any():
            continue
        shortfall = Fraction(sum(short * price for short, price in prices)) / 10**penalty.digits
        if rules.budget is None or spend <= rules.budget:
            totals.append(shortfall + spend * (rules.budget is None) + Fraction(rules.constant))
    return min(totals, default=None)
