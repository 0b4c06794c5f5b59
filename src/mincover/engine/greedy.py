"""The greedy algorithm (Dobson 1982): always buy what meets the most demand for its cost."""

import heapq
import math

import numpy as np

from mincover.engine.general.strips import Strips, strips_of
from mincover.engine.general.sums import earnings, supply_one, supply_to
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
    strips = strips_of(lowest_terms(problem))
    weight = np.ones(len(strips.demand))
    counts[strips.option] = completed(strips, counts, weight, clock.stop)[0]
    clock.check()
    factor = _harmonic(int(earnings(strips, weight).max()))
    return Outcome(counts, problem.cost_of(counts) / factor, factor)


def _harmonic(count: int) -> float:
    """Return 1 + 1/2 + ... + 1/count, or for a large count a number just above it."""
    if count > 1000:
        return math.log(count) + np.euler_gamma + 0.5 / count
    return math.fsum(1 / term for term in range(1, count + 1))


def completed(strips: Strips, start: Ints, weight: Floats, stop: Array) -> tuple[Ints, Ints]:
    """Add to `start` greedily, with each unit of demand worth its need's weight. Return counts and lacks."""
    counts, lack, used = start.copy(), strips.demand.copy(), np.flatnonzero(start)
    supply_to(strips, used, counts[used], lack)
    rates = strips.cost / np.maximum(earnings(strips, weight * (lack > 0)), 1e-200)
    _complete(strips, weight, rates, np.argsort(rates, kind="stable"), counts, lack, stop)
    return counts, lack


@vectorised
def _gain(strips: Strips, weight: Floats, lack: Ints, option: int) -> float:
    gain, level = 0.0, strips.level[option]
    for run in range(strips.begin[option], strips.begin[option + 1]):
        supply = strips.supply[run]
        for need in range(np.uint64(strips.low[run]), np.uint64(strips.high[run])):
            gain += weight[need] * (min(max(lack[need], 0), supply) * (strips.need_level[need] <= level))
    return gain


@hot
def _whole_copies(strips: Strips, lack: Ints, option: int, most: int, sign: int) -> int:
    """Return how many copies, up to `most`, fit into every lack (sign 1) or every surplus (sign -1)."""
    for run in range(strips.begin[option], strips.begin[option + 1]):
        for need in range(strips.low[run], strips.high[run]):
            if (
                strips.need_level[need] <= strips.level[option]
                and strips.demand[need]
                and (lack[need] > 0 or sign < 0)
            ):
                most = min(most, sign * lack[need] // min(strips.supply[run], strips.demand[need]))
                if most <= 0:
                    return i64(0)
    return most


@kernel
def _complete(
    strips: Strips, weight: Floats, rates: Floats, order: Ints, counts: Ints, lack: Ints, stop: Array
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
        gain, room = _gain(strips, weight, lack, option), strips.limit[option] - counts[option]
        if gain > 0 and room > 0:
            rate = strips.cost[option] / gain
            if rate <= again[0][0] and (fresh == len(order) or rate <= rates[order[fresh]]):
                copies = max(_whole_copies(strips, lack, option, room, i64(1)), 1)
                counts[option] += copies
                supply_one(strips, option, copies, lack)
            heapq.heappush(again, (rate, option))


@hot
def drop_spare(strips: Strips, order: Ints, counts: Ints, lack: Ints) -> None:
    """Drop the copies that no need misses, trying the options in this order."""
    for option in order:
        spare = _whole_copies(strips, lack, option, counts[option], i64(-1))
        if spare:
            counts[option] -= spare
            supply_one(strips, option, -spare, lack)
