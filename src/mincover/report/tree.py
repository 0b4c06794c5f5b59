"""A tree with its chosen paths: named and side by side if it is small, round if it is large."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from mincover.model.arrays import Array, Floats, offsets
from mincover.model.tree import Tree, depths
from mincover.report import style
from mincover.report.coverage import draw_coverage
from mincover.report.scene import Scene
from mincover.report.style import INK, PALE, SHORT, Key

NAMED_NODES = 70
NAMED_DEPTH = 20  # Deeper than this, the names along one path would touch.
PATH_SPACING = 2.9  # Points between the paths that share an edge.
BUNDLE = 13  # Points that all the paths along one edge may take.


def draw_tree(figure: Figure, scene: Scene) -> Key:
    tree, scene, width = scene.plan.shape, scene.told_apart(), figure.get_figwidth()
    assert isinstance(tree, Tree)
    depth, across = _places(tree)
    named = tree.need_count <= NAMED_NODES and depth.max() <= NAMED_DEPTH
    height = max(0.52 * (across.max() + 1.5), 3) if named else min(width, 7.5)
    axes, *below = style.panels(figure, min(height, 16), *[3] * scene.has_quantities)
    key = (_side_by_side if named else _round)(axes, scene, tree, depth, across)
    key += [(style.stroke(SHORT, 3), "short")] if scene.short.any() else []
    key += scene.key(lambda colour: style.stroke(colour, 2.5))
    axes.set_axis_off()
    return key + (draw_coverage(below[0], scene) if below else [])


def _places(tree: Tree) -> tuple[Floats, Floats]:
    """Return each node's depth, and the middle of the leaves under it. The root comes last, as node -1."""
    order, place, size, _ = tree.layout
    leaves_before = offsets(size[order] == 1)
    across = (leaves_before[place[:-1]] + leaves_before[place[:-1] + size[:-1]] - 1) / 2
    return np.append(depths(tree.parent), 0.0), np.append(across, (leaves_before[-1] - 1) / 2)


def _side_by_side(axes: Axes, scene: Scene, tree: Tree, depth: Floats, across: Floats) -> Key:
    points = np.column_stack([depth, across])
    edges = np.stack([points[tree.parent], points[:-1]], axis=1)
    axes.add_collection(LineCollection(list(edges), colors=np.where(scene.short, SHORT, PALE), linewidths=2))
    axes.set(xlim=(-0.45, depth.max() + 0.45), ylim=(across.max() + 0.5, -0.7))
    inches = np.array([0.95 * style.width_of(axes) / (depth.max() + 0.9), 0.52])
    begin, need, _ = tree.entries(None)
    option = np.repeat(np.arange(len(begin) - 1), np.diff(begin))
    for edge in np.unique(need):
        along = option[need == edge]
        run = (edges[edge, 1] - edges[edge, 0]) * inches
        aside = np.array([-run[1], run[0]]) / np.hypot(*run) / inches / 72
        spacing = min(PATH_SPACING, BUNDLE / len(along))
        lanes = [edges[edge] + aside * spacing * (lane - (len(along) - 1) / 2) for lane in range(len(along))]
        colours = scene.colours()[along]
        axes.add_collection(LineCollection(lanes, colors=colours, linewidths=0.85 * spacing), autolim=False)
    _name_nodes(axes, scene, tree, points)
    ends = np.unique(np.append(tree.lower, tree.upper))
    axes.plot(*points.T, "o", color=INK, markerfacecolor="white", markersize=6.5)
    axes.plot(*points[:-1][scene.short].T, "o", color=SHORT, markersize=7.5)
    axes.plot(*points[ends].T, "o", color=INK, markersize=3.5)
    return [(style.dot(INK), "a path ends here")] if len(ends) else []


def _name_nodes(axes: Axes, scene: Scene, tree: Tree, points: Array) -> None:
    names = [style.label(scene.problem.labels.need_name(need)) for need in range(tree.need_count)]
    if scene.problem.levels:
        need, _, priorities = scene.priority_ranks()
        names = [f"{name} ({priorities[rank]})" for name, rank in zip(names, need, strict=True)]
        axes.set_title("In brackets: the priority of the edge to the node", color=style.MUTED, size=9)
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.6}
    size = np.clip(8.5 * style.width_of(axes) / (points[:, 0].max() + 1), 5, 8.5)
    for name, point in zip([*names, _root_name(scene, tree)], points, strict=True):
        axes.annotate(name, point, (0, 8), textcoords="offset points", ha="center", size=size, bbox=backing)


def _root_name(scene: Scene, tree: Tree) -> str:
    """A forest's roots are drawn as one."""
    names = scene.problem.labels.parent_names
    return "root" if names is None else style.label(", ".join(sorted(set(names.filter(tree.parent < 0)))))


def _round(axes: Axes, scene: Scene, tree: Tree, depth: Floats, across: Floats) -> Key:
    """Each edge takes the colour of one path along it."""
    angle = 2 * np.pi * across / (across.max() + 1)
    radius = np.searchsorted(np.sort(depth), depth) ** 0.5 + depth  # The area keeps up with the nodes.
    points = radius[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    colour, runs = np.full(tree.need_count, PALE), tree.runs
    owner, colours = runs.owners(), scene.colours()
    for run in np.argsort(-scene.kinds.of[owner], stable=True):
        colour[runs.order[runs.low[run] : runs.high[run]]] = colours[owner[run]]
    edges, width = (
        np.stack([points[tree.parent], points[:-1]], axis=1),
        np.clip(70 / len(colour) ** 0.5, 0.5, 2.2),
    )
    for shade in np.unique(colour):
        axes.plot(
            *_broken(edges[colour == shade]), color=shade, linewidth=width, rasterized=len(edges) > style.MANY
        )
    axes.plot(*_broken(edges[scene.short]), color=SHORT, linewidth=2.5, marker="o", markersize=3)
    axes.plot(*points[-1], "o", color=INK)
    return [(style.dot(INK), _root_name(scene, tree))] + [(style.stroke(PALE), "on no path")] * (
        PALE in colour
    )


def _broken(edges: Array) -> Array:
    """Return the x and y of one line that has a gap after each edge."""
    return np.concatenate([edges, np.full((len(edges), 1, 2), np.nan)], axis=1).reshape(-1, 2).T
