"""Options that serve no need, which often point to a typo or an inclusive end date."""

import numpy as np

from mincover.formats.problem.listed import days_off
from mincover.formats.review.reading import Messages, Reading
from mincover.formats.wording import listed
from mincover.model.arrays import Array, Ints
from mincover.model.problem import Problem
from mincover.model.runs import RunShape


def idle_options(reading: Reading) -> Messages:
    """A row that stands for several options is idle if all are. A site out of reach is no surprise."""
    problem, options, copies, line = (
        reading.problem,
        reading.options,
        reading.shaped.copies,
        reading.shaped.timeline,
    )
    if not len(problem.demand) or options.settings.within is not None or reading.kind == "sites":
        return
    serving = _serving(problem)
    if copies:
        serving = np.bincount(copies.row[serving], minlength=len(options.table)) > 0
    idle = np.flatnonzero(~serving & ~days_off(line.positions) if line else ~serving)
    if len(idle):
        count = "1 option serves" if len(idle) == 1 else f"{len(idle):,} options serve"
        names = (
            options.text("name").gather(idle[:3]).to_list() if "name" in options else (idle[:3] + 1).tolist()
        )
        place = f"{options.table.origin}, row {options.table.rows[idle[0]]}"
        message = f"{place}: {count} no need: {listed(names, 3, len(idle))}."
        if problem.levels is not None:
            message += " A priority may be too low."
        if options.settings.match:
            message += " Values under --match must be spelled as the needs spell them."
        if line and line.calendar.until is not None:
            message += " An option serves a period only if it lies over all of it."
        elif line and not options.settings.ends:
            message += (
                " An end is exclusive: a need at that very position is served only with --ends inclusive."
            )
        yield message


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
