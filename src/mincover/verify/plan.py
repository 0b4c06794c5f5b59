"""Does a plan meet every demand within every limit? Whole numbers decide."""

from dataclasses import replace

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.model.problem import Problem
from mincover.model.solution import Excess, Shortfall, needs_below


def is_valid(problem: Problem, counts: Ints) -> bool:
    """Whether the plan holds for a problem in standard form."""
    within_limits = ((counts >= 0) & (counts <= problem.limit)).all()
    within_caps = within_limits and (problem.caps is None or problem.caps.hold(counts))
    return bool(within_caps and (problem.supplied(counts) >= problem.demand).all())


def shortfalls(problem: Problem, supplied: Array) -> tuple[Shortfall, ...]:
    """Return the needs that must be met, and get less than their demand."""
    return tuple(map(Shortfall._make, needs_below(problem, supplied, ~problem.may_fall_short)))


def excesses(problem: Problem, counts: Ints) -> tuple[Excess, ...]:
    """Return the options that are bought beyond their limit."""
    return tuple(
        Excess(problem.labels.option_name(option), int(counts[option]), int(problem.limit[option]))
        for option in np.flatnonzero(counts > problem.limit).tolist()
    )


def available(problem: Problem) -> Ints:
    """Return the demands, with each that must be met lowered to what all options together can bring."""
    if problem.may_fall_short.all():
        return problem.demand
    most = ample_plan(problem)[1]
    if problem.given and (most < problem.demand).any():
        most = np.minimum(problem.credited(problem.given.ample(problem.limit)), problem.demand).astype(
            np.int64
        )
    return np.where(problem.may_fall_short, problem.demand, most)


def ample_plan(problem: Problem) -> tuple[Ints, Ints]:
    """Return a plan that spares no cost, and what it brings to each need: all that is available."""
    enough = -(-problem.demand.max(initial=0) // np.maximum(problem.supply, 1))
    most = np.minimum(problem.limit, enough) * (problem.supply > 0)
    if problem.levels:  # Priorities make the sum slow, and the highest options alone often settle it.
        above_all = most * (problem.levels.option >= problem.levels.need.max(initial=0))
        if (replace(problem, levels=None).supplied(above_all) >= problem.demand).all():
            return above_all, problem.demand
        highest = most * (problem.levels.option >= problem.levels.option.max(initial=0) * 0.9)
        if (problem.supplied(highest) >= problem.demand).all():
            return highest, problem.demand
    return most, np.minimum(problem.supplied(most), problem.demand).astype(np.int64)
