"""Sets: which of the chosen options serves which need or, where they are many, how many each serves."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from mincover.report import style
from mincover.report.coverage import draw_coverage, name_needs, named_needs
from mincover.report.scene import Scene
from mincover.report.style import INK, MUTED, SHORT, Key

MOST_ROWS = 30
ROW = 0.23  # Inches.


def draw_sets(figure: Figure, scene: Scene) -> Key:
    rows = min(len(scene.chosen), MOST_ROWS)
    if not rows or (scene.plan.amount is not None and len(scene.chosen) > rows):
        return draw_coverage(style.panels(figure, 4.5)[0], scene)
    gridded = (
        len(scene.chosen) == rows
        and len(scene.demand) <= named_needs(figure.get_figwidth())
        and scene.plan.amount is None
    )
    amounts = scene.has_quantities or bool(scene.short.any())
    axes, *below = style.panels(figure, ROW * rows + (1.4 if gridded else 0.7), *[2.8] * amounts)
    key = (_grid if gridded else _bars)(axes, scene)
    axes.tick_params(axis="y", length=0, labelcolor=INK, labelsize=8.5)
    return key + (draw_coverage(below[0], scene) if below else [])


def _grid(axes: Axes, scene: Scene) -> Key:
    """Needs are sorted by the first option that serves them, so that each option's needs lie together."""
    begin, need, _ = scene.plan.shape.entries(scene.plan.levels)
    rows, size = len(scene.chosen), len(scene.demand)
    option, first = np.repeat(np.arange(rows), np.diff(begin)), np.full(size, rows)
    np.minimum.at(first, need, option)
    order = np.argsort(first, stable=True)
    place = np.argsort(order)
    axes.scatter(place[need] + 0.5, option, 42, c=scene.colours()[option], marker="s", linewidths=0)
    for column in place[scene.short]:
        axes.axvspan(column, column + 1, color=SHORT, alpha=0.25, linewidth=0)
    name_needs(axes, scene, order)
    axes.set_yticks(range(rows), [scene.name(option) for option in range(rows)])
    axes.set(xlim=(0, size), ylim=(rows - 0.4, -0.6), title=f"What each chosen {scene.words.thing} serves")
    axes.grid(True)
    return scene.key() if scene.kinds.header else []


def _bars(axes: Axes, scene: Scene) -> Key:
    begin, need, _ = scene.plan.shape.entries(scene.plan.levels)
    served = np.diff(begin)
    option = np.repeat(np.arange(len(served)), served)
    alone = np.bincount(option[np.bincount(need)[need] == 1], minlength=len(served))
    shown = np.lexsort((-alone, -served))[:MOST_ROWS]
    rows, colours = np.arange(len(shown)), to_rgba_array(scene.colours()[shown])
    axes.barh(rows, served[shown], 0.74, color=colours * [1, 1, 1, 0.35])
    axes.barh(rows, alone[shown], 0.74, color=colours)
    axes.set_yticks(rows, [scene.name(option) for option in shown])
    title = f"What each chosen {scene.words.thing} serves"
    if len(shown) < len(served):
        title = f"The {len(shown)} that serve most, of {len(served):,}"
    axes.set(ylim=(len(shown) - 0.4, -0.6), title=title, xlabel="needs served")
    style.number_axis(axes.xaxis, whole=True)
    if scene.kinds.header:
        return [*scene.key(), (style.patch(MUTED + "59"), "paler: shared with another")]
    return [(style.patch(style.COLOURS[0]), "by it alone"), (style.patch(style.COLOURS[0] + "59"), "shared")]
