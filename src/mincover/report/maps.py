"""A map: the chosen sites, their reach and the points left unmet; or the chosen planning units."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, PathCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from mincover.model.arrays import Floats
from mincover.model.labels import Places
from mincover.report import style
from mincover.report.coverage import draw_coverage
from mincover.report.graticule import draw_graticule
from mincover.report.projections import TURN, Projection
from mincover.report.scene import Scene
from mincover.report.style import COLOURS, INK, MUTED, PALE, SHORT, Key

NAMED_SITES = 40
SHOWN_CANDIDATES = 600  # More sites that were not chosen would hide the points.


def draw_map(figure: Figure, scene: Scene) -> Key:
    places = scene.problem.labels.places
    assert places
    everything = places.options if places.needs is None else np.vstack([places.options, places.needs])
    projection = Projection.around(everything) if places.geographic else None
    points = projection(everything) if projection else everything.astype(float)
    sites, needs = np.split(points, [len(places.options)])
    outlines, owners = _outlines(scene, places, projection)
    low, high = _view(points, outlines, projection)
    width = figure.get_figwidth() - 0.7
    height = np.clip(width * (high - low)[1] / (high - low)[0], 0.3 * width, min(7.5, 1.4 * width))
    axes, *below = style.panels(figure, height, *[3.2] * (places.needs is None))
    half = max((high - low) / [width, height]) * np.array([width, height]) / 2
    if not (projection and projection.world):
        low, high = (low + high) / 2 - half, (low + high) / 2 + half
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", autoscale_on=False)
    axes.spines[:].set_visible(True)
    if projection:
        draw_graticule(axes, projection)
    else:
        for axis in (axes.xaxis, axes.yaxis):
            style.number_axis(axis, ticks=3 if style.is_narrow(figure) else 6)
    if places.needs is None:
        return _units(axes, scene, sites) + draw_coverage(below[0], scene)
    key = _sites(axes, scene, sites) + _reach(axes, scene, outlines, owners) + _needs(axes, scene, needs)
    if len(scene.chosen) <= NAMED_SITES:
        _name_sites(axes, scene, sites[scene.chosen], 2 * half[0] / width)
    return key


def _outlines(scene: Scene, places: Places, projection: Projection | None) -> tuple[list[Floats], list[int]]:
    if places.reach is None:
        return [], []
    centres, reach = places.options[scene.chosen], np.minimum(places.reach[scene.chosen], 1e15)
    if projection:
        return projection.outlines(centres, reach)
    ring = np.column_stack([np.cos(TURN), np.sin(TURN)])
    return list(centres[:, None] + reach[:, None, None] * ring), list(range(len(centres)))


def _view(points: Floats, outlines: list[Floats], projection: Projection | None) -> tuple[Floats, Floats]:
    """Return the corners of a view of all places, and of as much of their reach as does not dwarf them."""
    low, high = points.min(0), points.max(0)
    wide = np.vstack([points, *outlines])
    extent = (high - low).max() or np.ptp(wide, axis=0).max() * 4 or (1000 if projection else 1)
    low = np.maximum(wide.min(0), low - 0.15 * extent) - 0.03 * extent
    high = np.minimum(wide.max(0), high + 0.15 * extent) + 0.03 * extent
    if projection and projection.world:
        return np.maximum(low - 5, [-180, -90]), np.minimum(high + 5, [180, 90])
    return low, high


def _reach(axes: Axes, scene: Scene, outlines: list[Floats], owners: list[int]) -> Key:
    if not outlines:
        return []
    colours, few = to_rgba_array(scene.colours()[owners]), len(outlines) <= 100
    faces, edges = colours * [1, 1, 1, 0.13 if few else 0.08], colours * [1, 1, 1, 0.8 if few else 0.5]
    discs = PolyCollection(outlines, facecolors=faces, edgecolors=edges, linewidths=0.9 if few else 0.4)
    discs.set(rasterized=not few, zorder=1)
    axes.add_collection(discs, autolim=False)
    return [(style.patch(COLOURS[0] + "38"), "within reach")]


def _needs(axes: Axes, scene: Scene, points: Floats) -> Key:
    """Among few points, a point's area grows with its demand."""
    size = np.clip(11 * style.width_of(axes) / max(len(points), 1) ** 0.5, 0.9, 4.5)
    weighted = len(points) <= style.MANY and len(np.unique(scene.demand)) > 1
    area = size**2 * (
        np.clip(scene.demand / scene.demand.mean(), 0.3, 6) if weighted else np.ones(len(points))
    )
    short, key = scene.short, []
    rare = short.sum() <= 0.03 * len(points)  # Then they must stand out: larger, and above the sites.
    if rare:
        area[short] = np.maximum(area[short], 22 if short.sum() < 300 else 5)
    met = "met" if scene.supplied_as == "supplied" else "can be met"
    grey = "#7b8794" if size > 1 else "#b5bec8"
    for which, colour, name, layer in ((~short, grey, met, 2), (short, SHORT, "short", 5 if rare else 2)):
        if which.any():
            areas = area[which] if weighted else area[which][0]  # Marks of one size are far quicker to draw.
            _scatter(axes, points[which], s=areas, c=colour, linewidths=0, zorder=layer)
            key.append((style.dot(colour), f"{name}: {which.sum():,} of {len(points):,}"))
    return key


def _sites(axes: Axes, scene: Scene, sites: Floats) -> Key:
    size = np.clip(9 * style.width_of(axes) / max(len(scene.chosen), 1) ** 0.5, 2.5, 9)
    edge = 0.8 if size > 5 else 0.3
    key = scene.key(lambda colour: style.dot(colour, "^", INK))
    for which, marker in ((scene.decided == 0, "^"), (scene.decided > 0, "s")):
        marks = _scatter(axes, sites[scene.chosen[which]], s=size**2, c=scene.colours()[which], marker=marker)
        marks.set(edgecolor=INK, linewidth=edge, zorder=4)
    if scene.decided.any():
        key.append((style.dot("white" if scene.kinds.header else COLOURS[0], "s", INK), "already decided"))
    others = np.delete(sites, scene.chosen, axis=0)
    if 0 < len(others) <= SHOWN_CANDIDATES:
        _scatter(
            axes,
            others,
            s=(0.6 * size) ** 2,
            c="white",
            marker="^",
            edgecolors=MUTED,
            linewidths=0.5,
            zorder=3,
        )
        key.append((style.dot("white", "^", MUTED), "not chosen"))
    return key


def _name_sites(axes: Axes, scene: Scene, sites: Floats, per_inch: float) -> None:
    """Name each site above or below its mark, unless the name would hide a site or another name."""
    taken = [(*site, 0.05 * per_inch) for site in sites]
    left, right = axes.get_xlim()
    for option, (x, y) in enumerate(sites):
        name = scene.name(option)
        half = style.inches_of(name, 8) * per_inch / 2
        x = np.clip(x, left + half, right - half)
        for height in (y + 0.15 * per_inch, y - 0.15 * per_inch):
            if all(abs(x - u) > half + room or abs(height - v) > 0.13 * per_inch for u, v, room in taken):
                backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.8}
                axes.text(x, height, name, ha="center", va="center", size=8, bbox=backing, zorder=6)
                taken.append((x, height, half))
                break


def _units(axes: Axes, scene: Scene, units: Floats) -> Key:
    """Units are discs as wide as the usual distance between neighbours, so that they fill the land."""
    from scipy.spatial import KDTree

    sample = units[:: 1 + len(units) // 2000]
    spacing = np.median(KDTree(units).query(sample, 2)[0][:, 1])
    across = np.ptp(axes.get_xlim())
    width = np.clip(1.1 * spacing, across / 600, across / 25)
    chosen, locked = (
        np.isin(np.arange(len(units)), of) for of in (scene.chosen, scene.chosen[scene.decided > 0])
    )
    barred = scene.problem.limit == 0
    key: Key = []
    for which, colour, name in (
        (~chosen & ~barred, PALE, "not chosen"),
        (barred, "#9aa5b1", "locked out"),
        (locked, COLOURS[15], "locked in"),
        (chosen & ~locked, COLOURS[2], "chosen"),
    ):
        if which.any():
            place = {"offsets": units[which], "offset_transform": axes.transData}
            discs = EllipseCollection(width, width, 0, units="xy", facecolors=colour, linewidths=0, **place)
            discs.set_rasterized(len(units) > style.MANY // 5)
            axes.add_collection(discs, autolim=False)
            key.insert(0, (style.dot(colour), f"{name}: {which.sum():,}"))
    return key


def _scatter(axes: Axes, points: Floats, **look: Any) -> PathCollection:
    return axes.scatter(points[:, 0], points[:, 1], rasterized=len(points) > style.MANY, **look)
