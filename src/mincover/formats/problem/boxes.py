"""Boxes, from their two tables."""

import numpy as np
import polars as pl

from mincover.formats.problem.shaped import Shaped
from mincover.formats.roles.names import DEPTH
from mincover.formats.roles.sides import Side
from mincover.formats.wording import quoted
from mincover.model.arrays import Array
from mincover.model.boxes import Boxes
from mincover.model.labels import Labels


def read_boxes(needs: Side, options: Side) -> Shaped:
    axes = "xy"
    if any(role in side.headers for side in (needs, options) for role in DEPTH[side.name]):
        axes = "xyz"
        for side in (needs, options):
            side.require(DEPTH[side.name], ", which boxes in three dimensions need")
    rule = "A coordinate is a number."
    points = np.column_stack([needs.numerals.signed(needs.headers[axis], rule) for axis in axes])
    low, high = (
        np.column_stack([options.numerals.signed(options.headers[axis + end], rule, True) for axis in axes])
        for end in ("_min", "_max")
    )
    for number, axis in enumerate(axes):
        _refuse_reversed(options, f"{axis}_min", f"{axis}_max", high[:, number] < low[:, number], "below")
    return Shaped(Boxes.checked(points, low, high), Labels(need_names=point_names(needs, axes)))


def point_names(needs: Side, axes: str | tuple[str, ...]) -> pl.Series:
    """A point without a name is named by its coordinates."""
    spelled = pl.DataFrame({axis: needs.text(axis) for axis in axes})
    names = spelled.select("(" + pl.concat_str(pl.all(), separator=", ") + ")").to_series()
    return needs.text("name").fill_null(names) if "name" in needs else names


def _refuse_reversed(options: Side, low: str, high: str, wrong: Array, word: str) -> None:
    if wrong.any():
        row = int(np.argmax(wrong))
        other = quoted(options.table.cell(row, options.headers[low]))
        options.table.fail(row, options.headers[high], f"is {word} its {low}, {other}.")
