"""A cost and its bound: over the seconds of a search, and over the budgets of a trade-off."""

from collections.abc import Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mincover.model.result import Result
from mincover.report import style
from mincover.report.style import COLOURS, PALE, Key
from mincover.report.words import Words

TELLING_SECONDS = 1.0  # A shorter search has no story to tell.


def has_history(result: Result) -> bool:
    """Whether the search lasted, and its cost or bound moved in more than its first moments."""
    states = {(cost, bound) for seconds, cost, bound, _ in result.history if seconds > result.seconds / 50}
    return result.has_plan and result.seconds >= TELLING_SECONDS and len(states) > 2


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


def draw_tradeoff(figure: Figure, points: Sequence[tuple[Any, Result]]) -> Key:
    """Each point is a budget and its result. A budget's bound also holds for every smaller spend."""
    (axes,) = style.panels(figure, 4.8)
    found = sorted(((float(budget), each) for budget, each in points if each.has_plan), key=itemgetter(0))
    if not found:
        axes.text(0.5, 0.5, "No plan was found for any budget.", ha="center", transform=axes.transAxes)
        return []
    figures = [(budget, each.spend, each.cost, each.bound) for budget, each in found]
    budget, spend, cost, bound = np.array(figures, float).T
    first = min(spend.min(), budget[0])
    axes.fill_between([first, *budget], [bound[0], *bound], step="pre", color=PALE, alpha=0.6, linewidth=0)
    axes.plot(spend, cost, "o-", color=COLOURS[0], linewidth=2, clip_on=False, zorder=4)
    axes.plot(
        budget, bound, "_", color=COLOURS[1], markersize=15, markeredgewidth=2.5, clip_on=False, zorder=3
    )
    result = found[-1][1]
    words, rules = Words.of(result.problem.labels, result.plan_frame()), result.problem.rules
    penalised = bool(rules and rules.shortfall_cost is not None)
    demand = style.label(result.problem.labels.roles.get(("needs", "demand"), "demand"))
    axes.set_xlabel("spend" if words.priced else words.plural)
    axes.set(ylabel="cost of the shortfall" if penalised else f"{demand} left unmet")
    axes.set_ylim(bottom=min(bound.min(), 0))
    for axis, values, form in ((axes.xaxis, spend, words.currency), (axes.yaxis, cost, "{}")):
        style.number_axis(axis, whole=not (values % 1).any(), form=form)
    return [
        (style.dot(COLOURS[0]), "best plan found"),
        (style.stroke(COLOURS[1], 2.5), "bound at each budget"),
        (style.patch(PALE), "proven out of reach"),
    ]
