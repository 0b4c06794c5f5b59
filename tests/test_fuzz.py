"""Seeded random problems against brute force. MINCOVER_PROBLEMS says how many."""

import itertools
import os
from dataclasses import replace

import numpy as np
import pytest
from oracles import SHAPES, brute_force, meets, random_case

import mincover as mc
from mincover.engine.proofs import small as shortcut
from mincover.verify.certificate import certified_bound, make_certificate

PROBLEMS = int(os.environ.get("MINCOVER_PROBLEMS", 400))
SLICES = 20
OVER_64_BITS = (410, 1514, 2197)  # Seeds whose best plan needs several copies of an option that costs 1e18.


def seeds(part, share):
    return range(part, int(PROBLEMS * share), SLICES)


@pytest.mark.parametrize("part", range(SLICES))
def test_random_problems_are_solved_to_their_optimum(part, monkeypatch):
    small = shortcut.SMALL
    for seed in seeds(part, 0.9):
        rng = np.random.default_rng(seed)
        size = rng.integers(0, 8, 2) if rng.random() < 0.9 else rng.integers(8, (20, 45))
        case = random_case(seed, rng.choice(SHAPES), *size, feasible=rng.random() < 0.95)
        monkeypatch.setattr(shortcut, "SMALL", small if rng.random() < 0.2 else 0)
        start = rng.integers(0, 3, size[1]) if rng.random() < 0.2 else None
        result = mc.solve(case.problem, "exact", threads=1 + (rng.random() < 0.2), seed=seed, start=start)
        optimum = brute_force(case)
        assert (result.cost, result.bound) == (optimum, optimum), seed
        if optimum is not None:
            assert meets(case, result.counts), seed
            assert all(moment.bound <= optimum for moment in result.history), seed
            assert certified_bound(case.problem, make_certificate(result)) <= optimum, seed


@pytest.mark.parametrize("part", range(SLICES))
def test_numbers_at_the_edges_are_exact(part, monkeypatch):
    small = shortcut.SMALL
    for seed in [*seeds(part, 0.1), *OVER_64_BITS[part : part + 1]]:
        rng = np.random.default_rng(seed)
        case = random_case(seed, rng.choice([s for s in SHAPES if s != "amounts"]), 4, 6, demands=True)
        over, unit = case.matrix > 0, 10 ** int(rng.choice([0, 6, 9, 17]))
        cost = rng.integers(1, 4, 6) * 10 ** rng.choice(
            [0, 6, 12, 18][: rng.integers(1, 5)], 6
        ) + rng.integers(0, 2, 6)
        supply, limit = rng.integers(1, 4, 6) * unit + rng.integers(-1, 2, 6), rng.integers(1, 3, 6)
        if rng.random() < 0.3:
            supply[:] = supply[0] = unit
        matrix = (over * supply).astype(object)
        demand = np.minimum(rng.integers(0, 6, 4) * unit, matrix @ limit).astype(np.int64)
        problem = replace(case.problem, cost=cost, supply=supply * over.any(0), demand=demand, limit=limit)
        plans = np.array(list(itertools.product(*map(range, limit + 1))), object)
        optimum = (plans[(plans @ matrix.T >= demand).all(1)] @ cost).min()
        monkeypatch.setattr(shortcut, "SMALL", small if rng.random() < 0.5 else 0)
        result = mc.solve(problem, time_limit=20, threads=1)
        assert (result.status, result.cost) == ("optimal", optimum), seed
        assert (matrix @ result.counts >= demand).all(), seed
