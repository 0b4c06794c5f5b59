"""What each need gets, against its demand: the picture for sets, and a second panel for other shapes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mincover.model.arrays import Ints
from mincover.report import style
from mincover.report.scene import Scene
from mincover.report.style import COLOURS, INK, SHORT

NAMED_NEEDS = 70  # More names than this do not fit along the axis.
STEPS = 1500  # About one for each pixel.
MET, SURPLUS = COLOURS[0], "#bcd6ee"


def draw_sets(figure: Figure, scene: Scene) -> None:
    draw_coverage(style.panels(figure, 5)[0], scene)


def draw_coverage(axes: Axes, scene: Scene) -> None:
    """Needs that fall short come first, and the others by demand and then by what they get."""
    order = np.lexsort((-scene.supplied, -scene.demand, ~scene.short))
    if len(order) <= NAMED_NEEDS:
        _bars(axes, scene, order)
    else:
        _areas(axes, scene, order)
    top = min(scene.supplied.max(), 3 * scene.demand.max() + 10 * scene.whole)
    axes.set(xlim=(0, len(order)), ylim=(0, 1.05 * max(top, scene.demand.max()) or 1))
    axes.set_ylabel(scene.header("needs", "demand"))
    style.number_axis(axes.yaxis, whole=scene.whole)
    key = [(style.stroke(INK), "demand"), (style.patch(MET), scene.supplied_as)]
    key += [(style.patch(SURPLUS), "surplus")] if (scene.supplied > scene.demand).any() else []
    key += [(style.patch(SHORT), "short")] if scene.short.any() else []
    style.legend(axes, key)


def _bars(axes: Axes, scene: Scene, order: Ints) -> None:
    demand, supplied, middle = scene.demand[order], scene.supplied[order], np.arange(len(order)) + 0.5
    for height, colour in ((demand, SHORT), (supplied, SURPLUS), (np.minimum(demand, supplied), MET)):
        shown = scene.short[order] if colour == SHORT else slice(None)
        axes.bar(middle[shown], height[shown], 0.74, color=colour)
    axes.hlines(demand, middle - 0.5, middle + 0.5, color=INK, linewidth=1.8)
    names = [style.label(scene.problem.labels.need_name(need)) for need in order]
    if sum(len(name) + 2 for name in names) < 120:
        axes.set_xticks(middle, names)
    else:
        axes.set_xticks(middle, names, rotation=60, ha="right", rotation_mode="anchor", size=8)


def _areas(axes: Axes, scene: Scene, order: Ints) -> None:
    edges = np.unique(np.linspace(0, len(order), STEPS + 1).astype(np.int64))
    drawn = order[edges[:-1]]
    demand, supplied = scene.demand[drawn], scene.supplied[drawn]
    axes.stairs(supplied, edges, fill=True, color=SURPLUS)
    axes.stairs(np.minimum(demand, supplied), edges, fill=True, color=MET)
    if count := int(scene.short[drawn].sum()):
        short = demand[:count], edges[: count + 1]
        axes.stairs(*short, baseline=supplied[:count], fill=True, color=SHORT, edgecolor=SHORT, linewidth=3)
    axes.stairs(demand, edges, baseline=None, color=INK, linewidth=1.5)
    axes.set_xlabel(
        f"the {len(order):,} needs, {'those that fall short first, then ' * bool(count)}by demand"
    )
    style.number_axis(axes.xaxis, whole=True)
    axes.grid(False, axis="x")
