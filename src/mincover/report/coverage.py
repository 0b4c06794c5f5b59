"""What each need gets, against its demand: a second panel for sets, trees, boxes and planning units."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from mincover.model.arrays import Floats, Ints
from mincover.report import style
from mincover.report.scene import Scene
from mincover.report.stacks import draw_stack
from mincover.report.style import INK, SHORT, Key

STEPS = 1500  # About one for each pixel.
UNLIKE = 30  # Where demands differ by more than this factor, each is drawn as 100%.
MET, SURPLUS = "#62778f", "#c9d3de"


def draw_coverage(axes: Axes, scene: Scene) -> Key:
    """Needs that fall short come first, and the others by demand and then by what they get."""
    demand, supplied, asked = scene.demand, scene.supplied, scene.demand > 0
    if relative := asked.any() and demand.max() > UNLIKE * demand[asked].min():
        demand, supplied = asked.astype(float), asked * supplied / np.where(asked, demand, 1)
    order = np.lexsort((np.where(scene.short, supplied, -supplied), -demand, ~scene.short))
    (_bars if len(order) <= named_needs(style.width_of(axes)) else _areas)(
        axes, scene, order, demand, supplied
    )
    top = min(supplied.max(), 3 * demand.max() + 10 * (scene.whole and not relative))
    axes.set(xlim=(0, len(order)), ylim=(0, 1.05 * max(top, demand.max()) or 1))
    axes.set_title(f"{scene.supplied_as.capitalize()} against demand")
    style.number_axis(axes.yaxis, whole=scene.whole and not relative)
    if relative:
        axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
    key = [(style.stroke(INK), scene.header("needs", "demand")), (style.patch(MET), scene.supplied_as)]
    key += [(style.patch(SURPLUS), "surplus")] if (supplied > demand).any() else []
    return key + [(style.patch(SHORT), "short")] * bool(scene.short.any())


def named_needs(inches: float) -> int:
    """Return how many needs can be named along an axis of this length."""
    return int(6.4 * inches)


def name_needs(axes: Axes, scene: Scene, order: Ints) -> None:
    names = [style.label(scene.problem.labels.need_name(need), 22) for need in order]
    middle = np.arange(len(order)) + 0.5
    if max(style.inches_of(name, 10) for name in names) * len(names) < 0.75 * style.width_of(axes):
        axes.set_xticks(middle, names)
    else:
        axes.set_xticks(middle, names, rotation=60, ha="right", rotation_mode="anchor", size=7.5)


def _bars(axes: Axes, scene: Scene, order: Ints, demand: Floats, supplied: Floats) -> None:
    demand, supplied, middle = demand[order], supplied[order], np.arange(len(order)) + 0.5
    for height, colour in ((demand, SHORT), (supplied, SURPLUS), (np.minimum(demand, supplied), MET)):
        shown = scene.short[order] if colour == SHORT else slice(None)
        axes.bar(middle[shown], height[shown], 0.74, color=colour)
    axes.hlines(demand, middle - 0.5, middle + 0.5, color=INK, linewidth=1.8)
    name_needs(axes, scene, order)


def _areas(axes: Axes, scene: Scene, order: Ints, demand: Floats, supplied: Floats) -> None:
    edges = np.unique(np.linspace(0, len(order), STEPS + 1).astype(np.int64))
    drawn = order[edges[:-1]]
    demand, supplied, short = demand[drawn], supplied[drawn], scene.short[drawn]
    met = np.minimum(demand, supplied)
    draw_stack(axes, edges, demand, [(met, MET), (supplied - met, SURPLUS)], short)
    if short.any():  # One need among thousands is too thin to see.
        axes.vlines(0, supplied[0], demand[0], color=SHORT, linewidth=4)
    axes.set_xlabel(f"the {len(order):,} needs{', those that are short first' * bool(short.any())}")
    style.number_axis(axes.xaxis, whole=True, ticks=4)
    axes.grid(False, axis="x")
