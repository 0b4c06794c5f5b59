"""Points and the chosen boxes. Three dimensions are drawn from three sides."""

from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from mincover.model.boxes import Boxes
from mincover.report import style
from mincover.report.coverage import draw_coverage
from mincover.report.scene import Scene
from mincover.report.style import INK, SHORT, Key

FEW_BOXES = 100  # More are drawn paler, since they overlap.


def draw_boxes(figure: Figure, scene: Scene) -> Key:
    boxes, scene = scene.problem.shape, scene.told_apart()
    assert isinstance(boxes, Boxes)
    views = list(combinations(range(min(boxes.points.shape[1], 3)), 2)) or [(0, 0)]
    across = 1 if style.is_narrow(figure) else len(views)
    heights = [max(0.6 * figure.get_figwidth() / across, 3.4)] * (len(views) // across)
    heights += [3.2] * scene.has_quantities
    figure.set_figheight(sum(heights) + 0.5)
    grid = figure.add_gridspec(len(heights), across, height_ratios=heights)
    for place, view in enumerate(views):
        _view(figure.add_subplot(grid[place]), scene, boxes, list(view))
    key = [(style.dot(INK), "need")] + [(style.dot(SHORT), "short")] * bool(scene.short.any()) + scene.key()
    return key + (draw_coverage(figure.add_subplot(grid[-1, :]), scene) if scene.has_quantities else [])


def _view(axes: Axes, scene: Scene, boxes: Boxes, view: list[int]) -> None:
    points = boxes.points[:, view]
    extent = np.ptp(points, axis=0)
    margin = 0.06 * np.where(extent > 0, extent, 1 + np.abs(points[0]))
    least, most = points.min(0) - margin, points.max(0) + margin
    sides = np.stack([boxes.low[scene.chosen], boxes.high[scene.chosen]], axis=1)[:, :, view]
    sides = np.clip(sides, least - margin, most + margin)  # A side may be infinite.
    corners = np.stack([sides[:, [0, 1, 1, 0], 0], sides[:, [0, 0, 1, 1], 1]], axis=2)
    colours = to_rgba_array(scene.colours())
    opacity, width = (0.22, 1.4) if len(corners) < FEW_BOXES else (0.1, 0.5)
    faces = colours * [1, 1, 1, opacity]
    axes.add_collection(PolyCollection(list(corners), facecolors=faces, edgecolors=colours, linewidths=width))
    size = np.clip(90 / len(points) ** 0.5, 1.2, 5)
    axes.plot(
        *points.T, "o", color=INK, markersize=size, markeredgewidth=0, rasterized=len(points) > style.MANY
    )
    axes.plot(
        *points[scene.short].T,
        "o",
        color=SHORT,
        markersize=7,
        mec="white",
        rasterized=len(points) > style.MANY,
    )
    names = [scene.header("needs", "xyz"[axis]) for axis in view]
    axes.set(xlim=(least[0], most[0]), ylim=(least[1], most[1]), xlabel=names[0], ylabel=names[1])
