"""Options that serve no need, which often point to a typo or an inclusive end date."""

import numpy as np

from mincover.formats.table.table import Table
from mincover.formats.wording import listed
from mincover.model.arrays import Array, Ints
from mincover.model.problem import Problem
from mincover.model.runs import RunShape


def idle_note(problem: Problem, options: Table) -> str | None:
    """Return a warning about the options that serve no need, if there are any."""
    idle = np.flatnonzero(~_serving(problem))
    if not len(idle) or not len(problem.demand):
        return None
    count = "1 option serves" if len(idle) == 1 else f"{len(idle):,} options serve"
    names = listed([problem.labels.option_name(option) for option in idle[:3]], 3, len(idle))
    note = f"{options.origin}, row {options.rows[idle[0]]}: {count} no need: {names}."
    if problem.levels is not None:
        note += " A priority may be too low."
    if problem.shape.kind == "line":
        note += " An end is exclusive: a need at that very position is not served."
    return note


def _serving(problem: Problem) -> Array:
    shape, levels = problem.shape, problem.levels
    if not isinstance(shape, RunShape):
        return np.diff(shape.entries(levels).begin) > 0
    runs = shape.runs
    if levels is None:
        return np.diff(runs.begin) > 0
    owner = runs.owners()
    serves = _lowest(levels.need[runs.order], runs.low, runs.high) <= levels.option[owner]
    return np.bincount(owner[serves], minlength=len(problem.cost)) > 0


def _lowest(values: Ints, low: Ints, high: Ints) -> Ints:
    """Return the least of each slice, as the lesser of two windows whose width is a power of 2."""
    power = np.frexp(high - low)[1] - 1
    lowest = np.empty(len(low), np.int64)
    for step in range(power.max(initial=-1) + 1):
        these, width = np.flatnonzero(power == step), 1 << step
        lowest[these] = np.minimum(values[low[these]], values[high[these] - width])
        values = np.minimum(values[:-width], values[width:])
    return lowest
