"""Shifts, as one strip for each day: who works when, with their breaks, beside how that meets the demand."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from mincover.model.arrays import Floats, Ints, offsets
from mincover.report import style
from mincover.report.days import MOST_STRIPS, Days, Piece, pieces_in
from mincover.report.scene import Scene
from mincover.report.stacks import draw_stack, layers_of, stack_key
from mincover.report.style import INK, MUTED, PALE, SHORT, Key

NAMED_ROWS = (
    64  # Up to this many shifts, each has a row with its name; beyond, a bar is as thick as its count.
)
ROW = 0.2  # Inches for a named shift.
THIN_ROW = 0.03  # The same for one without its name, in which a break must still be seen.
BREAK = "#26303b"
FILLED = 0.86  # The share of a strip's height that is drawn in.


class Strip(NamedTuple):
    name: str
    needs: Ints  # In order of time, and one for each time.
    pieces: list[Piece]


def draw_roster(figure: Figure, scene: Scene, days: Days) -> Key:
    shown, caption = _shown(scene, days)
    strips = [
        Strip(days.strip_name(needs[0]), needs, pieces_in(days, scene.plan, needs))
        for needs in _cut(scene, days, shown)
    ]
    rows = max(len(strip.pieces) for strip in strips)
    named = rows * len(strips) <= NAMED_ROWS
    height = max(ROW * rows / FILLED, 0.7)
    if not named:
        height = np.clip(np.clip(THIN_ROW * rows, 6.3 / len(strips), 11 / len(strips)), 0.62, 5)
    if not rows:
        shifts, (demand,) = None, style.panels(figure, max(0.8 * len(strips), 3.5))
    elif len(strips) == 1 or style.is_narrow(figure):
        shifts, demand = style.panels(figure, height * len(strips) + 0.3, max(0.6 * len(strips), 2.6))
    else:
        figure.set_figheight(max(height * len(strips), 2.4) + 0.9)
        shifts, demand = figure.subplots(1, 2, width_ratios=[3, 2])
    hours = days.start[shown] % 24
    span = np.floor(hours.min()), np.ceil((hours + (days.end - days.start)[shown]).max())
    beside = bool(shifts) and len(strips) > 1 and not style.is_narrow(figure)
    _frame(demand, strips, span, 0.33 if beside else 0.9, named=not beside)
    _demand(demand, scene, days, strips)
    zone = ", in UTC" * (scene.problem.labels.axis == "zoned")
    demand.set_title(f"{scene.supplied_as.capitalize()} against demand{caption * (not shifts)}{zone}")
    if shifts:
        _frame(shifts, strips, span, 0.52 if beside else 0.9, named=True)
        _shifts(shifts, scene, strips, named)
        shifts.set_title(f"Who works when{caption}")
    pauses = any(len(piece.breaks) for strip in strips for piece in strip.pieces)
    key = stack_key(scene)
    key[len(scene.key()) : len(scene.key())] = [(style.patch(BREAK), "break")] * pauses
    return key


def _shown(scene: Scene, days: Days) -> tuple[Ints, str]:
    """Return the needs to draw and, if they are not all, words that say so."""
    day, group = days.day, days.group
    shown, parts = np.ones(len(day), bool), []

    def strips() -> int:
        return len(np.unique((day * len(days.group_names) + group)[shown]))

    worst = int(np.argmax(scene.demand - scene.supplied if scene.short.any() else scene.demand))
    dates = np.unique(day)
    if strips() > MOST_STRIPS and len(dates) > 7:
        first = np.clip(np.searchsorted(dates, day[worst]) - 3, 0, len(dates) - 7)
        shown &= np.isin(day, dates[first : first + 7])
        parts.append(f"7 of {len(dates):,} days")
    if strips() > MOST_STRIPS:
        room = MOST_STRIPS // len(np.unique(day[shown]))
        shown &= (group - group[worst]) % len(days.group_names) < room
        parts.append(f"{room} of {len(days.group_names):,} groups")
    around = "largest shortfall" if scene.short.any() else "peak"
    return np.flatnonzero(shown), f":\n{' and '.join(parts)}, with the {around}" if parts else ""


def _cut(scene: Scene, days: Days, needs: Ints) -> list[Ints]:
    """Of several needs at one time, a strip has the one that lacks most, or else has least to spare."""
    spare = (scene.supplied - scene.demand)[needs]
    needs = needs[np.lexsort((spare, days.start[needs], days.group[needs]))]
    needs = needs[np.append(True, (np.diff(days.start[needs]) != 0) | (np.diff(days.group[needs]) != 0))]
    return np.split(needs, 1 + np.flatnonzero(np.diff(days.day[needs]) | np.diff(days.group[needs])))


def _frame(axes: Axes, strips: list[Strip], span: tuple[float, float], share: float, named: bool) -> None:
    """Strip k lies between the heights -k - 1 and -k. The panel takes this share of the figure's width."""
    room = share * style.width_of(axes) / 0.58
    step = next((step for step in (1, 2, 3, 4, 6) if (span[1] - span[0]) / step <= room), 12)
    hours = np.arange(-(-span[0] // step) * step, span[1] + 0.5, step).astype(int)
    axes.set_xticks(hours, [f"{hour if hour == 24 else hour % 24:02}:00" for hour in hours], size=8.5)
    axes.tick_params(labeltop=len(strips) > 7)
    names = ["\n".join(map(style.label, strip.name.split("\n"))) for strip in strips]
    names = names if named and any(names) else []
    axes.set_yticks(-np.arange(len(names)) - 0.5, names, color=INK)
    axes.tick_params(axis="y", length=0)
    axes.hlines(-np.arange(1, len(strips)), *span, color=PALE, linewidth=0.8)
    axes.grid(True, axis="x")
    axes.set(xlim=span, ylim=(-len(strips), 0))


def _shifts(axes: Axes, scene: Scene, strips: list[Strip], named: bool) -> None:
    weights = np.ones(len(scene.counts)) if named else scene.counts.astype(float)
    tops = [offsets(weights[[piece.option for piece in strip.pieces]]) for strip in strips]
    unit = FILLED / max(top[-1] for top in tops)
    colours = scene.colours()
    bars: dict[str, list[list[tuple[float, float]]]] = defaultdict(list)
    for place, (strip, top) in enumerate(zip(strips, tops, strict=True)):
        levels = -place - (1 - top[-1] * unit) / 2 - top * unit
        for piece, high, low in zip(strip.pieces, levels, levels[1:], strict=False):
            for spans, colour in ((piece.work, colours[piece.option]), (piece.breaks, BREAK)):
                bars[colour] += [[(x, low), (x, high), (end, high), (end, low)] for x, end in spans]
            if named:
                _name(axes, scene, piece, (high + low) / 2, colours[piece.option])
    seam = 1.2 if named else 0.25 if max(map(len, tops)) < 40 else 0
    for colour, corners in bars.items():  # One path for each colour keeps an SVG small.
        outline = Path.make_compound_path_from_polys(np.reshape(corners, (-1, 4, 2)))
        axes.add_artist(PathPatch(outline, facecolor=colour, edgecolor="white", linewidth=seam, snap=False))


def _name(axes: Axes, scene: Scene, piece: Piece, height: float, colour: str) -> None:
    """Write the name in the bar's longest stretch if it fits, or else beside the bar, or else the count."""
    name, (first, last) = scene.name(piece.option, brief=True), axes.get_xlim()
    inches = 0.85 * style.width_of(axes) * axes.get_position().width / 0.78
    length = style.inches_of(name, 7.5) / inches * (last - first)
    left, right = piece.work[np.argmax(np.diff(piece.work))]
    x, side, ink = (left + right) / 2, "center", style.ink_on(colour)
    if length > right - left:
        if length < last - piece.work[-1, 1]:
            x, side, ink, name = piece.work[-1, 1], "left", INK, f" {name}"
        elif length < piece.work[0, 0] - first:
            x, side, ink, name = piece.work[0, 0], "right", INK, f"{name} "
        else:
            name = f"{scene.counts[piece.option]} \N{MULTIPLICATION SIGN}"
    axes.text(x, height, name, ha=side, va="center_baseline", size=7.5, color=ink, in_layout=False)


def _demand(axes: Axes, scene: Scene, days: Days, strips: list[Strip]) -> None:
    needs, layers = np.concatenate([strip.needs for strip in strips]), layers_of(scene)
    peak = scene.demand[needs].max()
    unit = (FILLED + 0.06) / (max(peak, min(scene.supplied[needs].max(), 2 * peak)) or 1)
    for place, strip in enumerate(strips):
        edges, at = _steps(days, strip.needs)
        demand = np.where(at < 0, np.nan, scene.demand[at] * unit)
        tops = np.minimum(np.cumsum([layer[at] * unit for layer, _ in layers], axis=0), 0.97)
        cut = list(zip(np.diff(tops, axis=0, prepend=0), (colour for _, colour in layers), strict=True))
        short = scene.short[at] & (at >= 0)
        draw_stack(axes, edges, demand, cut, short, -place - 1)
        middle = (edges[:-1] + edges[1:])[short] / 2
        axes.plot(middle, demand[short] - place - 0.96, "v", color=SHORT, markersize=3.5)
    scale = axes.secondary_yaxis("right")
    values = style.round_numbers(0, 0.9 / unit, 5 if len(strips) == 1 else 2, whole=scene.whole)
    heights = (values * unit - np.arange(1, len(strips) + 1)[:, None]).ravel()
    scale.set_yticks(heights, [style.number(value) for value in values] * len(strips), size=8, color=MUTED)
    axes.hlines(heights, *axes.get_xlim(), color=style.GRID, linewidth=0.8, zorder=0)


def _steps(days: Days, needs: Ints) -> tuple[Floats, Ints]:
    """Return edges in hours of the day, and the need between each two, or -1."""
    midnight = days.start[needs[0]] // 24 * 24
    start, end = ((hours[needs] - midnight).round(6) for hours in (days.start, days.end))
    edges = np.union1d(start, end)
    at = np.searchsorted(start, edges[:-1], "right") - 1
    return edges, np.where(edges[:-1] < end[at], needs[at], -1)
