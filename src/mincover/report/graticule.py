"""What tells where a map lies: meridians, parallels and a scale."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from mincover.model.arrays import Floats
from mincover.report import style
from mincover.report.projections import Projection
from mincover.report.style import INK


def draw_graticule(axes: Axes, projection: Projection) -> None:
    """Draw meridians and parallels, and name them where they leave the view at its bottom and left."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    if projection.world:
        east, north = np.array([left, right]), np.array([bottom, top])
    else:
        degrees = np.hypot(right - left, top - bottom) / 111_000 / 1.5
        north = np.clip(projection.lat + np.array([-degrees, degrees]), -90, 90)
        east = np.array([-1, 1]) * min(degrees / np.cos(np.radians(np.abs(north).max())), 180)
    count = 5 if style.width_of(axes) < 6 else 9
    lons = _round_degrees(projection.lon + east, count)
    lats, along = _round_degrees(north, count), np.linspace(1e-6, 1 - 1e-6, 181)
    meridians = projection(np.stack(np.broadcast_arrays(lons[:, None], north[0] + along * np.ptp(north)), -1))
    eastward = projection.lon + east[0] + along * np.ptp(east)
    parallels = projection(np.stack(np.broadcast_arrays(eastward, lats[:, None]), -1))
    lines = LineCollection([*meridians, *parallels], colors="#e4e8ec", linewidths=0.7, zorder=0)
    axes.add_collection(lines, autolim=False)
    _name_lines(axes, 0, meridians, [_degrees((lon + 180) % 360 - 180, "WE") for lon in lons])
    _name_lines(axes, 1, parallels, [_degrees(lat, "SN") for lat in lats])
    if not projection.world:
        _scale_bar(axes)


def _round_degrees(ends: Floats, count: int) -> Floats:
    low, high = ends
    steps = [step * 10.0**power for power in range(-6, 1) for step in (1, 2, 5)] + [10, 15, 30, 45, 60, 90]
    step = next(step for step in steps if (high - low) / step <= count)
    return np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step


def _degrees(value: float, sides: str) -> str:
    value = round(float(value), 6)
    return f"{abs(value):.9g}°{sides[value > 0] if value % 180 else ''}"


def _name_lines(axes: Axes, along: int, lines: Floats, names: list[str]) -> None:
    """`along` is 0 for the bottom edge, and 1 for the left one."""
    limits = axes.get_xlim(), axes.get_ylim()
    (low, high), edge = limits[along], limits[1 - along][0] + 1e-4 * np.ptp(limits[1 - along])
    ticks: dict[float, str] = {}
    for line, name in zip(lines, names, strict=True):
        beyond = line[:, 1 - along] - edge
        for at in np.flatnonzero(beyond[:-1] * beyond[1:] < 0)[:1]:
            place = line[at, along] + np.diff(line[at : at + 2, along])[0] / (1 - beyond[at + 1] / beyond[at])
            if low <= place <= high and all(abs(place - other) > (high - low) / 12 for other in ticks):
                ticks[place] = name
    (axes.xaxis, axes.yaxis)[along].set_ticks(list(ticks), list(ticks.values()), size=8)


def _scale_bar(axes: Axes) -> None:
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    metres = style.round_numbers(0, right - left, 8)[1]
    x, y = left + 0.02 * (right - left), bottom + 0.025 * (top - bottom)
    axes.plot([x, x + metres], [y, y], color=INK, linewidth=2, zorder=6)
    name = f"{style.number(metres / 1000)} km" if metres >= 1000 else f"{style.number(metres)} m"
    axes.annotate(name, (x, y), (0, 4), textcoords="offset points", size=8, zorder=6)
