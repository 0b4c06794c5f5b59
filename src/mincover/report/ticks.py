"""Where a line's positions are named along its axis."""

import numpy as np
from matplotlib import dates

from mincover.model.arrays import Array
from mincover.model.labels import Labels
from mincover.report import style

NAMED_DATES = 12  # Up to this many, dates are shown as they were written.
TICK_STEPS = (1, 2, 3, 4, 6, 12, 24, 48, 96)  # They suit hours and their parts.


def ticks_between(labels: Labels, first: int, last: int, inches: float) -> tuple[Array, list[str]]:
    if labels.positions is not None and labels.positions.dtype.kind == "M" and last - first > NAMED_DATES:
        days = dates.date2num(labels.positions[first:last])
        if days[-1] - days[0] > 1e-3 and (np.diff(days) >= 0).all():
            return _date_ticks(days, first, inches)
    room = max(10 * inches // (len(style.label(labels.need_name(last - 1))) + 4), 1)
    least = (last - first) / room
    timed = labels.positions is not None and labels.positions.dtype.kind == "m"
    steps = [*TICK_STEPS * timed, *(step * 10**power for power in range(10) for step in (1, 2, 5))]
    step = next(step for step in steps if step >= least)
    ticks = np.arange(first, last)
    ticks = ticks[(ticks + (labels.need_names is None)) % step == 0]  # Needs without names count from 1.
    return ticks + (0 if timed else 0.5), [style.label(labels.need_name(tick)) for tick in ticks]


def _date_ticks(days: Array, first: int, inches: float) -> tuple[Array, list[str]]:
    """Put each round date at the first need on or after it; of several at one need, the last counts."""
    locator = dates.AutoDateLocator(minticks=int(inches / 2.7) + 1, maxticks=int(inches) + 2)
    round_dates = np.array(locator.tick_values(*dates.num2date([days[0], days[-1]])))
    round_dates = round_dates[(days[0] <= round_dates) & (round_dates <= days[-1])]
    ticks = np.searchsorted(days, round_dates)
    apart = np.diff(ticks, append=2 * len(days)) > len(days) * 0.55 / inches
    formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
    zeros = ["", "%b %Y", "%d %b", "%d %b", "%H:%M", "%H:%M"]
    formatter = dates.ConciseDateFormatter(locator, formats=formats, zero_formats=zeros)
    return ticks[apart] + first, formatter.format_ticks(round_dates[apart].tolist())
