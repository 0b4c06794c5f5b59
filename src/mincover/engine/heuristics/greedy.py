"""The greedy algorithm (Dobson 1982): always buy what meets the most demand for its cost."""

import heapq
import math

import numpy as np

from mincover.lp.matrix import RunMatrix, run_matrix, supply_of
from mincover.lp.products import earnings, supply_one, supply_to
from mincover.model.arrays import Array, Floats, Ints
from mincover.model.outcome import Outcome
from mincover.model.problem import Problem
from mincover.model.terms import lowest_terms
from mincover.runtime.clock import Clock
from mincover.runtime.jit import hot, i64, kernel, vectorised


def greedy(problem: Problem, clock: Clock | None = None) -> Outcome:
    """Return a plan with cost <= H(s) * optimum, where s is the most demand that one copy meets."""
    clock, counts = clock or Clock(), np.zeros(len(problem.cost), np.int64)
    if not problem.demand.any():
        return Outcome(counts, 0, 1)
    matrix = run_matrix(lowest_terms(problem))
    weight = np.ones(len(matrix.demand))
    counts[matrix.option] = completed(matrix, counts, weight, clock.stop)[0]
    clock.check()
    factor = _harmonic(int(earnings(matrix, weight).max()))
    return Outcome(counts, problem.cost_of(counts) / factor, factor)


def _harmonic(count: int) -> float:
    """Return 1 + 1/2 + ... + 1/count, or for a large count a number just above it."""
    if count > 1000:
        return math.log(count) + np.euler_gamma + 0.5 / count
    return math.fsum(1 / term for term in range(1, count + 1))


def completed(matrix: RunMatrix, start: Ints, weight: Floats, stop: Array) -> tuple[Ints, Ints]:
    """Add to `start` greedily, with each unit of demand worth its need's weight. Return counts and lacks."""
    counts, lack, used = start.copy(), matrix.demand.copy(), np.flatnonzero(start)
    supply_to(matrix, used, counts[used], lack)
    rates = matrix.cost / np.maximum(earnings(matrix, weight * (lack > 0)), 1e-200)
    _complete(matrix, weight, rates, np.argsort(rates, kind="stable"), counts, lack, stop)
    return counts, lack


@vectorised
def _gain(matrix: RunMatrix, weight: Floats, lack: Ints, option: int) -> float:
    gain, level = 0.0, matrix.level[option]
    for run in range(matrix.begin[option], matrix.begin[option + 1]):
        supply = supply_of(matrix, option, run)
        for need in range(np.uint64(matrix.low[run]), np.uint64(matrix.high[run])):
            gain += weight[need] * (min(max(lack[need], 0), supply) * (matrix.need_level[need] <= level))
    return gain


@hot
def _whole_copies(matrix: RunMatrix, lack: Ints, option: int, most: int, sign: int) -> int:
    """Return how many copies, up to `most`, fit into every lack (sign 1) or every surplus (sign -1)."""
    for run in range(matrix.begin[option], matrix.begin[option + 1]):
        for need in range(matrix.low[run], matrix.high[run]):
            if (
                matrix.need_level[need] <= matrix.level[option]
                and matrix.demand[need]
                and (lack[need] > 0 or sign < 0)
            ):
                most = min(
                    most, sign * lack[need] // min(supply_of(matrix, option, run), matrix.demand[need])
                )
                if most <= 0:
                    return i64(0)
    return most


@kernel
def _complete(
    matrix: RunMatrix, weight: Floats, rates: Floats, order: Ints, counts: Ints, lack: Ints, stop: Array
) -> None:
    """Rates only rise, so an option is looked at again only when its old rate is the best."""
    again, fresh, unmet = [(np.inf, i64(-1))], 0, 0
    while not stop[0]:
        while unmet < len(lack) and lack[unmet] <= 0:
            unmet += 1
        if unmet == len(lack) or (fresh == len(order) and len(again) == 1):
            return
        if fresh < len(order) and rates[order[fresh]] <= again[0][0]:
            option, fresh = order[fresh], fresh + 1
        else:
            option = heapq.heappop(again)[1]
        gain, room = _gain(matrix, weight, lack, option), matrix.limit[option] - counts[option]
        if gain > 0 and room > 0:
            rate = matrix.cost[option] / gain
            if rate <= again[0][0] and (fresh == len(order) or rate <= rates[order[fresh]]):
                copies = max(_whole_copies(matrix, lack, option, room, i64(1)), 1)
                counts[option] += copies
                supply_one(matrix, option, copies, lack)
            heapq.heappush(again, (rate, option))


@hot
def drop_spare(matrix: RunMatrix, order: Ints, counts: Ints, lack: Ints) -> None:
    """Drop the copies that no need misses, trying the options in this order."""
    for option in order:
        spare = _whole_copies(matrix, lack, option, counts[option], i64(-1))
        if spare:
            counts[option] -= spare
            supply_one(matrix, option, -spare, lack)
