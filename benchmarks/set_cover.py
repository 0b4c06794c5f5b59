"""The peers that were made for set cover. They answer as those of `general.py` do."""

import ctypes
import itertools
import math
import os
import re
import tempfile
from typing import Any

import numpy as np

from benchmarks.general import Answer, Budget
from benchmarks.programs import Unsuited
from benchmarks.stopwatch import Stopwatch
from mincover.model.problem import Problem

ACCFT_LOG = re.compile(r"Best solution ([\d.]+), lb ([\d.]+).*\n.*time ([\d.]+)s")
ORTOOLS_DROPPED = 0.2  # The share of the plan that each round rebuilds.
ORTOOLS_GUIDED = (100, 20_000)  # Every so many rounds, so many steps of guided local search.


def accft(problem: Problem, watch: Stopwatch, budget: Budget) -> Answer:
    """AccFT has no callback, so its history is read from its log."""
    options, members = _set_cover(problem)
    import pycft

    solver = pycft.SetCoverSolver()
    for option, needs in zip(options, members, strict=True):
        solver._instance.add(needs.tolist(), float(problem.cost[option]))  # `add_set` copies every cost.
    with tempfile.TemporaryFile("w+") as log:
        os.dup2(log.fileno(), 1)
        watch.begin()
        solver.solve(seed=budget.seed, time_limit=budget.seconds)
        watch.end()
        ctypes.CDLL(None).fflush(None)
        log.seek(0)
        for cost, bound, when in ACCFT_LOG.findall(log.read()):
            watch.note(float(cost), float(bound), float(when))
    return np.bincount(options[solver.get_solution()], minlength=len(problem.cost)), solver.get_lower_bound()


def ortools(problem: Problem, watch: Stopwatch, budget: Budget) -> Answer:
    """OR-Tools' greedy and steepest descent, again and again on a part of the plan, and its guided search."""
    from ortools.set_cover.python import set_cover

    options, members = _set_cover(problem)
    model, rng = set_cover.SetCoverModel(), np.random.default_rng(budget.seed)
    for option, needs in zip(options, members, strict=True):
        model.add_empty_subset(float(problem.cost[option]))
        for need in needs.tolist():
            model.add_element_to_last_subset(need)
    state = set_cover.SetCoverInvariant(model)
    best, cost, (every, steps) = np.zeros(0, np.int64), math.inf, ORTOOLS_GUIDED
    watch.begin()
    for turn in itertools.count(1):
        state.clear()
        for subset in best[rng.random(len(best)) > ORTOOLS_DROPPED].tolist():
            state.select(subset, set_cover.consistency_level.COST_AND_COVERAGE)
        state.recompute(set_cover.consistency_level.FREE_AND_UNCOVERED)
        set_cover.GreedySolutionGenerator(state).next_solution()
        set_cover.SteepestSearch(state).next_solution()
        if turn % every == 0:
            guided = set_cover.GuidedLocalSearch(state)
            guided.initialize()
            guided.set_max_iterations(steps)
            guided.next_solution()
        if state.cost() <= cost and not state.num_uncovered_elements():
            best, cost = np.flatnonzero(state.is_selected()), state.cost()
            watch.note(cost, 0)
        if watch.elapsed() >= budget.seconds:
            break
    watch.end()
    return np.bincount(options[best], minlength=len(problem.cost)), 0


def _set_cover(problem: Problem) -> tuple[Any, list[Any]]:
    """Return the options that are of any use, and the needs of each, numbered without gaps."""
    if problem.demand.max() > 1 or problem.rules or problem.cost_digits:
        raise Unsuited("it takes demands of 1, whole costs and no rules")
    matrix = problem.keep(problem.demand > 0).matrix()
    options = np.flatnonzero((np.diff(matrix.indptr) > 0) & (problem.limit > 0))
    matrix = matrix[:, options]
    return options, np.split(matrix.indices, matrix.indptr[1:-1])
