"""Try `mincover.solve` against brute force, on problems whose best plans differ in their last digits.

    python -m benchmarks.near_ties [--problems 100000] [--first 0] [--highs-alone]

Costs are nearly proportional to supplies, so that many plans are within a few steps of the optimum. The
totals run from 1e3 to 1e18 steps. The exit status is 1 if any bound or proof is wrong.
`--highs-alone` tries `lp/mip.py` by itself, which is ten times as fast and lets no other search hide a fault.
"""

import argparse
import math
import sys
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

import mincover as mc
from mincover.lp.mip import branch_and_cut
from mincover.model.terms import lowest_terms
from mincover.runtime.clock import Clock

DIGITS = range(3, 19)
SECONDS = 10
HEURISTICS = ("feasibility_jump", "rins", "rens", "root_reduced_cost")  # Mostly off, so that pruning decides.


class NearTie(NamedTuple):
    problem: mc.Problem
    optimum: int
    start: np.ndarray | None  # A second-best plan makes a solver prune right beside the optimum.


def near_tie(seed: int) -> NearTie:
    """Return a problem with one to three needs, whose optimum has DIGITS[seed % 16] digits or so."""
    rng = np.random.default_rng(seed)
    needs, binary = rng.choice([1, 1, 1, 2, 3]), rng.random() < 0.3
    options = rng.integers(6, 13) if binary else rng.integers(3, 7)
    limit = np.ones(options, np.int64) if binary else rng.integers(1, 11, options)
    largest = rng.choice([30, 1000, 1000, 1000, 50_000, 10**7])
    supply = rng.integers(largest // 2, largest, (needs, options))
    supply[1:] *= rng.random((needs - 1, options)) < 0.8
    demand = (supply @ limit * rng.uniform(0.3, 0.7)).astype(np.int64)
    price = rng.uniform(0.1, 1, needs)
    price *= 10.0 ** (DIGITS[seed % len(DIGITS)] - rng.random()) / (price @ demand)
    cost = (np.rint(price).astype(np.int64) if price.min() > 1 else price) @ supply
    cost = cost.astype(np.int64) + rng.integers(0, rng.choice([3, 30, 1000]), options)
    if rng.random() < 0.15:  # Round costs but for one: HiGHS takes a coarse step once that option is fixed.
        unit = max(int(cost.max()) // rng.choice([100, 100_000]), 1)
        cost[1:] -= cost[1:] % unit
    costs = _cost_of_every_plan(supply, demand, cost, limit)
    optimum = int(costs.min())
    costs[costs == optimum] = np.iinfo(np.int64).max
    start = np.array(np.unravel_index(costs.argmin(), limit + 1)) if rng.random() < 0.5 else None
    return NearTie(mc.Problem.sets(supply, cost, demand, limit=limit), optimum, start)


def verdict(seed: int, highs_alone: bool = False) -> str:
    """Return "proven", "open" or "wrong"."""
    problem, optimum, start = near_tie(seed)
    bound, cost = (_by_highs if highs_alone else _by_solve)(problem, start, seed)
    return "wrong" if not bound <= optimum <= cost else "proven" if bound == cost else "open"


def _by_solve(problem: mc.Problem, start: np.ndarray | None, seed: int) -> tuple[float, float]:
    try:
        result = mc.solve(problem, time_limit=SECONDS, threads=1, seed=seed, start=start)
    except RuntimeError:  # The solver caught its own bound above its own plan.
        return math.inf, 0
    return int(result.exact_bound), int(result.exact_cost)


def _by_highs(problem: mc.Problem, start: np.ndarray | None, seed: int) -> tuple[float, float]:
    problem = lowest_terms(problem)
    start = None if start is None else np.minimum(start, problem.limit)
    settings = {f"mip_heuristic_run_{name}": seed % 7 == 0 for name in HEURISTICS}
    answer = branch_and_cut(problem, Clock(SECONDS), start=start, seed=seed, settings=settings)
    return answer.bound, math.inf if answer.counts is None else problem.cost_of(answer.counts)


def _cost_of_every_plan(
    supply: np.ndarray, demand: np.ndarray, cost: np.ndarray, limit: np.ndarray
) -> np.ndarray:
    def totals(values: np.ndarray) -> np.ndarray:
        return sum(np.ix_(*(value * np.arange(most + 1) for value, most in zip(values, limit, strict=True))))

    meets = np.all([totals(row) >= least for row, least in zip(supply, demand, strict=True)], axis=0)
    return np.where(meets, totals(cost), np.iinfo(np.int64).max).ravel()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--problems", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--highs-alone", action="store_true")
    given = parser.parse_args()
    tally: dict[int, Counter[str]] = defaultdict(Counter)
    for done, seed in enumerate(range(given.first, given.first + given.problems), 1):
        found = verdict(seed, given.highs_alone)
        tally[DIGITS[seed % len(DIGITS)]][found] += 1
        if found == "wrong":
            print(f"seed {seed} is wrong", file=sys.stderr)
        if done % 1000 == 0:
            print(f"{done:,} done", file=sys.stderr)
    print("| digits of the total | proven | open | wrong |\n| ---: | ---: | ---: | ---: |")
    for digits, counts in sorted(tally.items()):
        print(f"| {digits} | {counts['proven']} | {counts['open']} | {counts['wrong']} |")
    return int(any(counts["wrong"] for counts in tally.values()))


if __name__ == "__main__":
    sys.exit(main())
