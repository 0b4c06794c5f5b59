"""Theorem 5: priority line cover, exactly, by dynamic programming over valleys and mountains."""

import numpy as np

from mincover.model.outcome import Outcome
from mincover.model.problem import Problem
from mincover.paper.path_optima import PathOptima
from mincover.paper.unit_cover import unit_cover
from mincover.runtime.clock import Clock


def valleys(problem: Problem, clock: Clock | None = None) -> Outcome:
    """Return a cheapest plan. `path_optima` solves the short stretches, and the line is a row of those."""
    cover, clock = unit_cover(problem), clock or Clock()
    optima = PathOptima(cover, clock)
    best, last = np.zeros((2, len(optima.opt)), np.int64)
    for node in range(1, len(best)):
        clock.check()
        longest = min(node, optima.opt.shape[1] - 1)
        total = optima.opt[node, 1 : longest + 1] + best[node - longest : node][::-1]
        best[node], last[node] = total.min(), total.argmin() + 1
    stretches, node = [], len(best) - 1
    while node:
        stretches.append((node, last[node]))
        node -= last[node]
    return Outcome(cover.plan(optima.options_of(stretches)), int(best[-1]) * cover.problem.cost_step, 1)
