"""A line: the demand curve over the stacked options, or the terrain of priorities under the segments.

Each need is one unit wide, so nights or weekends that have no needs take no room.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from mincover.model.arrays import Array, Ints
from mincover.model.line import Line
from mincover.report import style
from mincover.report.scene import Scene
from mincover.report.style import COLOURS, INK, PALE, SHORT, Key
from mincover.report.ticks import NAMED_DATES, ticks_between

DETAILED_NEEDS = 400  # Up to this many, every need and option is drawn.
CLOSE_UP = 168  # The needs in the close-up of a longer line: a week of hours.
BINS = 366  # The overview of a longer line: a year of hours has one for each day.
BAND_FONT = 7.5  # Points.
NAMED_RANKS = 16  # Priorities are evenly spaced; up to this many, each has its tick.

Panel = Callable[[Axes, Scene, Ints], Key]


def draw_line(figure: Figure, scene: Scene) -> None:
    size = len(scene.demand)
    parts: list[Panel] = [_terrain] if scene.problem.levels else []
    parts += [_stack] if not parts or scene.has_quantities else []
    if size <= DETAILED_NEEDS:
        heights = [5.0] if len(parts) == 1 else [3.6, 3.6]
        for axes, part in zip(style.panels(figure, *heights), parts, strict=True):
            style.legend(axes, part(axes, scene, np.arange(size + 1)))
    else:
        room = style.panels(figure, *([3.4] * 2 if len(parts) == 1 else [2.6] * 4))
        for whole, close, part in zip(room[::2], room[1::2], parts, strict=True):
            _overview_and_close_up(whole, close, scene, part)


def _overview_and_close_up(whole: Axes, close: Axes, scene: Scene, part: Panel) -> None:
    size = len(scene.demand)
    width = -(-size // BINS)
    style.legend(whole, part(whole, scene, np.append(np.arange(0, size, width), size)))
    whole.set_title(f"All {size:,} needs, showing the highest of every {width}")
    first, what = _focus(scene, part)
    part(close, scene, np.arange(first, first + CLOSE_UP + 1))
    close.set_title(f"Close-up: the {CLOSE_UP} needs around {what}")
    whole.axvspan(first, first + CLOSE_UP, facecolor="none", edgecolor=INK, linestyle="--", zorder=5)


def _focus(scene: Scene, part: Panel) -> tuple[int, str]:
    if scene.short.any():
        need, what = np.argmax(scene.demand - scene.supplied), "the largest shortfall"
    elif part is _terrain:
        need, what = np.argmax(scene.priority_ranks()[0]), "the highest priority"
    else:
        need, what = np.argmax(scene.demand), "the peak"
    first = int(np.clip(need - CLOSE_UP // 2, 0, len(scene.demand) - CLOSE_UP))
    return first, f"{what}, at {style.label(scene.problem.labels.need_name(int(need)))}"


def _stack(axes: Axes, scene: Scene, edges: Ints) -> Key:
    """Draw the needs between these edges. A bin of several is drawn as its need of highest demand."""
    drawn = _highest(scene.demand, edges)
    demand, supplied, binned = scene.demand[drawn], scene.supplied[drawn], edges[1] - edges[0] > 1
    top = max(demand.max(), min(supplied.max(), 4 * scene.demand.max()))
    axes.set(xlim=edges[[0, -1]], ylim=(0, 1.07 * top or 1), ylabel=scene.header("needs", "demand"))
    if len(scene.chosen):
        (_stack_kinds if binned else _stack_options)(axes, scene, edges, drawn)
        key = [(style.patch(COLOURS[kind]), name) for kind, name in enumerate(scene.kinds)]
    else:
        axes.stairs(supplied, edges, fill=True, color=PALE)
        key = [(style.patch(PALE), scene.supplied_as)]
    if scene.short.any():
        axes.stairs(np.maximum(demand, supplied), edges, baseline=supplied, fill=True, color=SHORT)
    axes.stairs(demand, edges, baseline=None, color=INK, linewidth=1 if binned else 1.8, zorder=4)
    style.number_axis(axes.yaxis, whole=scene.whole)
    return [(style.stroke(INK), "demand"), *_frame(axes, scene, edges), *key]


def _stack_options(axes: Axes, scene: Scene, edges: Ints, drawn: Ints) -> None:
    """Lay each option on those before it, as a band as high as what it supplies."""
    levels, height, top = scene.plan.levels, _heights(scene), np.zeros(len(drawn))
    bands, colours = [], []
    for option, low, high in _pieces(scene, edges):
        x, floor = np.repeat(np.arange(low, high + 1), 2)[1:-1], top[low - edges[0] : high - edges[0]]
        below = np.repeat(floor, 2)
        floor += height[option] * (levels.need[low:high] <= levels.option[option] if levels else 1)
        bands.append(np.column_stack([np.append(x, x[::-1]), np.append(below, np.repeat(floor, 2)[::-1])]))
        colours.append(scene.colour(option))
        if not levels:
            _name_band(axes, scene, option, low, floor, height[option])
    seam = 0.7 if len(bands) < 150 else 0.2
    axes.add_collection(PolyCollection(bands, facecolors=colours, edgecolors="white", linewidths=seam))


def _name_band(axes: Axes, scene: Scene, option: int, low: int, top: Array, height: float) -> None:
    """Write the option's name in the longest level stretch of its band, if it fits there."""
    room, (left, right) = axes.get_window_extent(), axes.get_xlim()
    if height / axes.get_ylim()[1] * room.height < 1.1 * BAND_FONT * axes.figure.dpi / 72:
        return
    steps = np.flatnonzero(np.diff(top, prepend=-1, append=-1))
    longest = np.argmax(np.diff(steps))
    first, last, name = steps[longest], steps[longest + 1], scene.name(option)
    points = (last - first) / (right - left) * room.width * 72 / axes.figure.dpi
    x, y, ink = low + (first + last) / 2, top[first] - height / 2, style.ink_on(scene.colour(option))
    demand = scene.demand[low + first : low + last]
    crossed = demand.min() <= y <= demand.max()
    if points > 0.6 * BAND_FONT * len(name) and not crossed:  # A letter is about 0.6 of its height wide.
        axes.text(x, y, name, ha="center", va="center_baseline", size=BAND_FONT, color=ink, clip_on=True)


def _stack_kinds(axes: Axes, scene: Scene, edges: Ints, drawn: Ints) -> None:
    height, floor = _heights(scene), np.zeros(len(drawn))
    for kind in range(len(scene.kinds)):
        top = floor + scene.plan.shape.spread(height * (scene.kind == kind), scene.plan.levels)[drawn]
        axes.stairs(top, edges, baseline=floor, fill=True, color=COLOURS[kind])
        floor = top


def _heights(scene: Scene) -> Array:
    return scene.plan.supply * scene.counts.astype(float) / 10.0**scene.problem.supply_digits


def _terrain(axes: Axes, scene: Scene, edges: Ints) -> Key:
    """A segment serves the needs that do not rise above it. Those of one priority take lanes of their own."""
    need, option, names = scene.priority_ranks()
    ground, binned = np.where(scene.demand > 0, need + 1, 0), edges[1] - edges[0] > 1
    axes.stairs(ground[_highest(ground, edges)], edges, fill=True, color=PALE)
    pieces = sorted(_pieces(scene, edges), key=lambda piece: piece[1])
    lane = np.zeros(len(pieces)) if binned else _lanes([(option[j], low, high) for j, low, high in pieces])
    rise = 0.1 + lane * min(0.6 / (lane.max(initial=0) or 1), 0.16)
    segments = [[(x, option[j] + 1 + up) for x in ends] for (j, *ends), up in zip(pieces, rise, strict=True)]
    colours = [scene.colour(j) for j, _, _ in pieces]
    axes.add_collection(LineCollection(segments, colors=colours, linewidths=1.6 if binned else 3.5, zorder=3))
    ticks = np.unique(
        np.linspace(0, len(names) - 1, len(names) if len(names) <= NAMED_RANKS else 9)
        .round()
        .astype(np.int64)
    )
    axes.set_yticks(ticks + 1, [style.label(names[tick]) for tick in ticks])
    axes.set(ylim=(0, 1.03 * len(names) + 0.8), ylabel=scene.header("needs", "priority"))
    key = [(style.stroke(COLOURS[kind], 3.5), name) for kind, name in enumerate(scene.kinds)]
    return [(style.patch(PALE), "priority needed"), *_frame(axes, scene, edges), *key]


def _lanes(pieces: list[tuple[int, int, int]]) -> Array:
    """Give each (rank, low, high), in rising order of low, the first free lane of its rank."""
    ends: dict[int, list[int]] = {}
    lanes = []
    for rank, low, high in pieces:
        taken = ends.setdefault(rank, [])
        lanes.append(next((lane for lane, end in enumerate(taken) if end < low), len(taken)))
        taken[lanes[-1] : lanes[-1] + 1] = [high]
    return np.array(lanes)


def _pieces(scene: Scene, edges: Ints) -> Iterator[tuple[int, int, int]]:
    """Yield (option, low, high) for what lies between the edges, from the bottom of the stack up."""
    line = scene.plan.shape
    assert isinstance(line, Line)
    option, low, high = line.runs.owners(), line.runs.low, line.runs.high
    alone = len(scene.kinds) == len(scene.chosen)
    order = np.lexsort((low, (line.start - line.end)[option], scene.kind[option] * (not alone)))
    low, high = np.maximum(low, edges[0]), np.minimum(high, edges[-1])
    order = order[low[order] < high[order]]
    return zip(option[order].tolist(), low[order].tolist(), high[order].tolist(), strict=True)


def _highest(values: Array, edges: Ints) -> Ints:
    return np.array([low + np.argmax(values[low:high]) for low, high in pairwise(edges)])


def _frame(axes: Axes, scene: Scene, edges: Ints) -> Key:
    """Label the positions, and mark the needs that fall short, which may be too thin to see."""
    first, last = int(edges[0]), int(edges[-1])
    axes.set_xticks(*ticks_between(scene.problem.labels, first, last))
    axes.set_xlim(first, last)
    if scene.problem.labels.axis == "zoned" and last - first > NAMED_DATES:
        axes.set_xlabel("UTC", loc="right")
    short = np.flatnonzero(np.logical_or.reduceat(scene.short[:last], edges[:-1]))
    middle = (edges[short] + edges[short + 1]) / 2
    axes.plot(
        middle, np.full(len(short), 0.985), "v", color=SHORT, transform=axes.get_xaxis_transform(), ms=5
    )
    return [(style.patch(SHORT), "short")] if scene.short.any() else []
