"""Does a plan meet every demand within every limit? Whole numbers decide."""

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.model.numbers import plain
from mincover.model.problem import Problem
from mincover.model.result import Excess, Shortfall


def is_valid(problem: Problem, counts: Ints) -> bool:
    """Whether the plan holds for a problem in standard form."""
    within_limits = ((counts >= 0) & (counts <= problem.limit)).all()
    within_caps = within_limits and (problem.caps is None or problem.caps.hold(counts))
    return bool(within_caps and (problem.supplied(counts) >= problem.demand).all())


def shortfalls(problem: Problem, supplied: Array) -> tuple[Shortfall, ...]:
    """Return the needs that get less than their demand."""
    name, digits = problem.labels.need_name, problem.supply_digits
    return tuple(
        Shortfall(name(need), plain(problem.demand[need], digits), plain(supplied[need], digits))
        for need in np.flatnonzero(supplied < problem.demand).tolist()
    )


def excesses(problem: Problem, counts: Ints) -> tuple[Excess, ...]:
    """Return the options that are bought beyond their limit."""
    return tuple(
        Excess(problem.labels.option_name(option), int(counts[option]), int(problem.limit[option]))
        for option in np.flatnonzero(counts > problem.limit).tolist()
    )


def available(problem: Problem) -> Ints:
    """Return what all options together can bring to each need, up to its demand."""
    return ample_plan(problem)[1]


def ample_plan(problem: Problem) -> tuple[Ints, Ints]:
    """Return a plan that spares no cost, and what it brings to each need: all that is available."""
    enough = -(-problem.demand.max(initial=0) // np.maximum(problem.supply, 1))
    most = np.minimum(problem.limit, enough) * (problem.supply > 0)
    if problem.levels:  # Priorities make the sum slow, and the highest options alone often settle it.
        highest = most * (problem.levels.option >= problem.levels.option.max(initial=0) * 0.9)
        if (problem.supplied(highest) >= problem.demand).all():
            return highest, problem.demand
    return most, np.minimum(problem.supplied(most), problem.demand).astype(np.int64)
