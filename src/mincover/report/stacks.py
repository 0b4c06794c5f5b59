"""Demand as a line over what each kind of option supplies, for lines and rosters alike."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from mincover.model.arrays import Array, Floats
from mincover.report import style
from mincover.report.scene import Scene
from mincover.report.style import COLOURS, INK, PALE, SHORT, Key


def draw_stack(
    axes: Axes,
    edges: Array,
    demand: Floats,
    layers: Sequence[tuple[Floats, str]],
    short: Array,
    base: float = 0,
) -> None:
    """Each layer is what it supplies between the edges, and its colour. A demand of NaN leaves a gap."""
    xs, floor = np.repeat(edges, 2)[1:-1], np.where(np.isnan(demand), np.nan, base)

    def fill(top: Floats, colour: str) -> None:
        axes.fill_between(xs, np.repeat(floor, 2), np.repeat(top, 2), color=colour, linewidth=0)

    for supplied, colour in layers:
        fill(floor + supplied, colour)
        floor = floor + supplied
    if short.any():
        fill(np.where(short, base + demand, floor), SHORT)
    width = 1.6 if len(demand) <= 200 else 1
    axes.plot(xs, np.repeat(base + demand, 2), color=INK, linewidth=width, solid_joinstyle="miter", zorder=4)


def layers_of(scene: Scene) -> list[tuple[Floats, str]]:
    """Without a plan, there is one layer: what is available."""
    if not len(scene.chosen):
        return [(scene.supplied, PALE)]
    return list(zip(scene.supplied_by_kind(), cycle(COLOURS), strict=False))


def stack_key(scene: Scene) -> Key:
    key = scene.key() if len(scene.chosen) else [(style.patch(PALE), scene.supplied_as)]
    key.append((style.stroke(INK), scene.header("needs", "demand")))
    return key + [(style.patch(SHORT), "short")] * bool(scene.short.any())
