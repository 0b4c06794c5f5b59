"""A cost and its bound: over the seconds of a search, and over the budgets of a trade-off."""

import numpy as np
from matplotlib.figure import Figure

from mincover.model.result import Result
from mincover.report import style
from mincover.report.style import COLOURS, PALE, Key

TELLING_SECONDS = 1.0  # A shorter search has no story to tell.


def has_history(result: Result) -> bool:
    """Whether the search lasted, and its cost or bound moved in more than its first moments."""
    states = {(cost, bound) for seconds, cost, bound, _ in result.history if seconds > result.seconds / 50}
    return result.cost is not None and result.seconds >= TELLING_SECONDS and len(states) > 2


def draw_history(figure: Figure, result: Result) -> Key:
    """The first plans and bounds may lie far outside the view."""
    seconds, cost, bound, _ = np.array(result.history, float).T
    (axes,) = style.panels(figure, 2.2)
    axes.fill_between(seconds, bound, cost, step="post", color=PALE, alpha=0.45, linewidth=0)
    for values, colour in ((cost, COLOURS[0]), (bound, COLOURS[1])):
        axes.step(seconds, values, where="post", color=colour, linewidth=2, marker="o", markevery=[-1])
    margin = max(4 * (cost[-1] - bound[-1]), 0.01 * cost[-1]) or 1
    low, high = max(bound[-1] - margin, 0), min(cost[-1] + 2 * margin, np.nanmax(cost))
    room = 0.08 * (high - low) or 1
    axes.set(xlabel="seconds", xlim=(0, 1.02 * seconds[-1] or 1), ylim=(low - room, high + room))
    style.number_axis(axes.yaxis)
    return [(style.stroke(COLOURS[0]), "cost of the best plan"), (style.stroke(COLOURS[1]), "bound")]
