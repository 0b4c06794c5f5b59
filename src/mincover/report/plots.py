"""The picture of a result, which depends on its shape, and the picture of its search."""

import numpy as np
from matplotlib.figure import Figure

from mincover.model.result import Result
from mincover.model.summary import verdict
from mincover.report import style
from mincover.report.boxes import draw_boxes
from mincover.report.coverage import draw_sets
from mincover.report.line import draw_line
from mincover.report.scene import Scene
from mincover.report.tree import draw_tree

DRAW = {"line": draw_line, "tree": draw_tree, "sets": draw_sets, "boxes": draw_boxes}


def draw(result: Result, *, titled: bool = True) -> Figure:
    with style.styled():
        figure = Figure(layout="constrained")
        if len(result.problem.demand):
            DRAW[result.problem.shape.kind](figure, Scene.of(result))
        else:
            figure.set_size_inches(style.WIDTH, 1.5)
            figure.text(0.5, 0.4, "There are no needs.", ha="center", color=style.MUTED)
        if titled:
            figure.suptitle(
                verdict(result, grouped=True), x=0.006, ha="left", size=13, weight="bold", wrap=True
            )
    return figure


def draw_history(result: Result) -> Figure:
    """Draw cost and bound over time. The first plans and bounds may lie far outside the view."""
    seconds, cost, bound, _ = np.array(result.history, float).T
    with style.styled():
        figure = Figure(layout="constrained")
        (axes,) = style.panels(figure, 2.4)
        axes.fill_between(seconds, bound, cost, step="post", color=style.PALE, alpha=0.45, linewidth=0)
        for values, colour in ((cost, style.COLOURS[0]), (bound, style.COLOURS[1])):
            axes.step(seconds, values, where="post", color=colour, linewidth=2, marker="o", markevery=[-1])
        margin = max(4 * (cost[-1] - bound[-1]), 0.01 * cost[-1]) or 1
        low, high = max(bound[-1] - margin, 0), min(cost[-1] + 2 * margin, np.nanmax(cost))
        room = 0.08 * (high - low) or 1
        axes.set(xlabel="seconds", xlim=(0, 1.02 * seconds[-1] or 1), ylim=(low - room, high + room))
        style.number_axis(axes.yaxis)
        marks = map(style.stroke, style.COLOURS[:2])
        style.legend(axes, list(zip(marks, ("cost of the best plan", "bound"), strict=True)))
    return figure
