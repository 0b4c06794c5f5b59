"""A line: the options as bars above the demand curve, or as segments over the terrain of priorities.

Each need is one unit wide, so nights or weekends that have no needs take no room.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from mincover.model.arrays import Array, Ints
from mincover.model.runs import RunShape
from mincover.report import style
from mincover.report.scene import Scene
from mincover.report.stacks import draw_stack, layers_of, stack_key
from mincover.report.style import INK, PALE, SHORT, Key
from mincover.report.ticks import NAMED_DATES, ticks_between

DETAILED_NEEDS = 400  # Up to this many, every need and option is drawn.
CLOSE_UP = 168  # The needs in the close-up of a longer line: a week of hours.
BINS = 366  # The overview of a longer line: a year of hours has one for each day.
NAMED_BARS = 30
NAMED_RANKS = 16  # Priorities are evenly spaced; up to this many, each has its tick.

Panel = Callable[[Axes, Scene, Ints], Key]


def draw_line(figure: Figure, scene: Scene) -> Key:
    size, key = len(scene.demand), []
    scene = scene.told_apart(10 if scene.problem.levels else 0)
    parts: list[Panel] = [_terrain] if scene.problem.levels else []
    parts += [_stack] if not parts or scene.has_quantities else []
    if size <= DETAILED_NEEDS:
        heights = [4.5] if len(parts) == 1 else [3.4, 3.4]
        if not scene.problem.levels and len(scene.chosen):
            parts, heights = [_bars, _stack], [0.22 * min(len(scene.chosen), NAMED_BARS) + 0.3, 3]
        for axes, part in zip(style.panels(figure, *heights), parts, strict=True):
            key += part(axes, scene, np.arange(size + 1))
    else:
        room = style.panels(figure, *([3] * 2 if len(parts) == 1 else [2.3] * 4))
        for whole, close, part in zip(room[::2], room[1::2], parts, strict=True):
            key += _overview_and_close_up(whole, close, scene, part)
    return key


def _overview_and_close_up(whole: Axes, close: Axes, scene: Scene, part: Panel) -> Key:
    size = len(scene.demand)
    width = -(-size // BINS)
    key = part(whole, scene, np.append(np.arange(0, size, width), size))
    whole.set_title(f"All {size:,} needs: the highest of every {width}")
    first, what = _focus(scene, part)
    part(close, scene, np.arange(first, first + CLOSE_UP + 1))
    close.set_title(f"Close-up around {what}", wrap=True)
    whole.axvspan(first, first + CLOSE_UP, facecolor="none", edgecolor=INK, linestyle="--", zorder=5)
    return key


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
    demand, supplied = scene.demand[drawn], scene.supplied[drawn]
    top = max(demand.max(), min(supplied.max(), 4 * scene.demand.max()))
    layers = [(layer[drawn], colour) for layer, colour in layers_of(scene)]
    draw_stack(axes, edges, demand, layers, scene.short[drawn])
    axes.set(ylim=(0, 1.07 * top or 1), ylabel=scene.header("needs", "demand"))
    style.number_axis(axes.yaxis, whole=scene.whole)
    return stack_key(scene) + _frame(axes, scene, edges)


def _bars(axes: Axes, scene: Scene, edges: Ints) -> Key:
    """A few options have a named row each; more share rows."""
    option, low, high = _pieces(scene, edges)
    if named := len(scene.chosen) <= NAMED_BARS:
        order = list(dict.fromkeys([*option.tolist(), *range(len(scene.chosen))]))
        row = np.argsort(order)[option]
    else:
        row = _lanes(np.zeros_like(option), low, high)
    axes.barh(row, high - low, 0.76, low, color=scene.colours()[option])
    names = [scene.name(each) for each in order] if named else []
    axes.set_yticks(range(len(names)), names, size=8.5, color=INK)
    axes.set_ylim(max(len(names), row.max(initial=0) + 1) - 0.4, -0.6)
    axes.grid(True, axis="x")
    return _frame(axes, scene, edges)


def _terrain(axes: Axes, scene: Scene, edges: Ints) -> Key:
    """A segment serves the needs that do not rise above it. Those of one priority take lanes of their own."""
    need, option, names = scene.priority_ranks()
    ground, binned = np.where(scene.demand > 0, need + 1, 0), edges[1] - edges[0] > 1
    axes.stairs(ground[_highest(ground, edges)], edges, fill=True, color=PALE)
    owner, low, high = _pieces(scene, edges)
    lane = np.zeros(len(owner)) if binned else _lanes(option[owner], low, high)
    height = option[owner] + 1.1 + lane * min(0.6 / (lane.max(initial=0) or 1), 0.16)
    segments = list(np.stack([low, height, high, height], axis=1).reshape(-1, 2, 2))
    colours = scene.colours()[owner]
    axes.add_collection(LineCollection(segments, colors=colours, linewidths=1.6 if binned else 3.5, zorder=3))
    ticks = np.unique(
        np.linspace(0, len(names) - 1, len(names) if len(names) <= NAMED_RANKS else 9)
        .round()
        .astype(np.int64)
    )
    axes.set_yticks(ticks + 1, [style.label(names[tick]) for tick in ticks])
    axes.set(ylim=(0, 1.03 * len(names) + 0.8), ylabel=scene.header("needs", "priority"))
    key = scene.key(lambda colour: style.stroke(colour, 3.5))
    return [(style.patch(PALE), "priority needed"), *_frame(axes, scene, edges), *key]


def _lanes(ranks: Ints, lows: Ints, highs: Ints) -> Array:
    """Give each piece, in rising order of low, the first free lane of its rank."""
    ends: dict[int, list[int]] = {}
    lanes = []
    for rank, low, high in zip(ranks.tolist(), lows.tolist(), highs.tolist(), strict=True):
        taken = ends.setdefault(rank, [])
        lanes.append(next((lane for lane, end in enumerate(taken) if end < low), len(taken)))
        taken[lanes[-1] : lanes[-1] + 1] = [high]
    return np.array(lanes)


def _pieces(scene: Scene, edges: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the option, low and high of each run that lies between the edges, from left to right."""
    line = scene.plan.shape
    assert isinstance(line, RunShape)
    low, high = np.maximum(line.runs.low, edges[0]), np.minimum(line.runs.high, edges[-1])
    order = np.lexsort((high, low))
    order = order[low[order] < high[order]]
    return line.runs.owners()[order], low[order], high[order]


def _highest(values: Array, edges: Ints) -> Ints:
    return np.array([low + np.argmax(values[low:high]) for low, high in pairwise(edges)])


def _frame(axes: Axes, scene: Scene, edges: Ints) -> Key:
    """Label the positions, and mark the needs that fall short, which may be too thin to see."""
    first, last = int(edges[0]), int(edges[-1])
    axes.set_xticks(*ticks_between(scene.problem.labels, first, last, style.width_of(axes)))
    axes.set_xlim(first, last)
    if scene.problem.labels.axis == "zoned" and last - first > NAMED_DATES:
        axes.set_xlabel("UTC", loc="right")
    short = np.flatnonzero(np.logical_or.reduceat(scene.short[:last], edges[:-1]))
    middle = (edges[short] + edges[short + 1]) / 2
    axes.plot(
        middle, np.full(len(short), 0.985), "v", color=SHORT, transform=axes.get_xaxis_transform(), ms=5
    )
    return [(style.patch(SHORT), "short")] if scene.short.any() else []
