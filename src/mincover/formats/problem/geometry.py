"""Lines and boxes, from their two tables."""

from typing import NamedTuple

import numpy as np
import polars as pl

from mincover.formats.problem.positions import read_positions
from mincover.formats.roles.sides import DEPTH, Side
from mincover.formats.table.times import PERIODS
from mincover.formats.wording import quoted
from mincover.model.arrays import Array, Ints
from mincover.model.boxes import Boxes
from mincover.model.labels import Labels
from mincover.model.line import Line
from mincover.model.numbers import Decimals
from mincover.model.shape import Shape


class Shaped(NamedTuple):
    """A shape, and what its reader learned on the way."""

    shape: Shape
    labels: Labels
    order: Ints | None = None  # The row of each need, if they are not in the table's order.
    amount: Decimals | None = None


def read_line(needs: Side, options: Side) -> Shaped:
    axis, (at, start, end) = read_positions(needs, options)
    order = np.argsort(at, kind="stable")
    at, count = at[order], len(at)
    first, last = _ranks(at, start), _ranks(at, end)
    if axis in PERIODS:
        last += count * (end <= start)
        turn = count * (first == count)  # It starts after the last need, so it need not wrap.
        first, last = first - turn, last - turn
    else:
        _refuse_reversed(options, "start", "end", end < start, "before")
    names = needs.table.text(needs.headers["at"]).gather(order)
    labels = Labels(need_names=names, axis=axis, positions=at, starts=start, ends=end)
    return Shaped(Line(count, first, last), labels, order)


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
    spelled = pl.DataFrame({axis: needs.table.text(needs.headers[axis]) for axis in axes})
    names = spelled.select("(" + pl.concat_str(pl.all(), separator=", ") + ")").to_series()
    if "name" in needs.headers:
        names = needs.table.text(needs.headers["name"]).fill_null(names)
    return Shaped(Boxes.checked(points, low, high), Labels(need_names=names))


def _ranks(positions: Array, values: Array) -> Ints:
    """Return how many positions lie before each value. Searching in rising order stays within the cache."""
    if values.dtype.kind in "mM":
        positions, values = positions.view(np.int64), values.view(np.int64)
    order = np.argsort(values)
    ranks = np.empty(len(values), np.int64)
    ranks[order] = np.searchsorted(positions, values[order])
    return ranks


def _refuse_reversed(options: Side, low: str, high: str, wrong: Array, word: str) -> None:
    if wrong.any():
        row = int(np.argmax(wrong))
        other = quoted(options.table.cell(row, options.headers[low]))
        options.table.fail(row, options.headers[high], f"is {word} its {low}, {other}.")
