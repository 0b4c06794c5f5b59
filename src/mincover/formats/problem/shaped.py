"""What the reader of a shape hands on."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from mincover.model.arrays import Array, Ints
from mincover.model.labels import Labels
from mincover.model.numbers import Decimals
from mincover.model.shape import Shape

if TYPE_CHECKING:
    from mincover.formats.problem.timetable import Timeline


class Copies(NamedTuple):
    """The options, where a row of their table stands for several."""

    row: Ints
    suffix: pl.Series  # It follows the row's name, and tells its options apart.
    columns: Mapping[str, pl.Series]  # They describe each option, and come before the table's own.
    pool: Ints | None = None  # Of rules: the shifts of one row and pool share its limit.
    pool_names: tuple[str, ...] = ()
    weekend_days: Array | None = None
    early: Array | None = None  # Those that start before the needs' first day.

    def times(self, variants: pl.DataFrame) -> "Copies":
        """Return each option once for every row of `variants`."""
        count = variants.height
        option, variant = np.divmod(np.arange(len(self.row) * count), count)
        names = variants.select(pl.concat_str(pl.all(), separator=" ")).to_series()
        own = {cells.name: cells.gather(variant) for cells in variants}
        return Copies(
            self.row[option],
            self.suffix.gather(option) + " " + names.gather(variant),
            {header: cells.gather(option) for header, cells in self.columns.items()} | own,
            None if self.pool is None else self.pool[option] * count + variant,
            tuple(f"{pool} for {name}" for pool in self.pool_names for name in names),
            None if self.weekend_days is None else self.weekend_days[option],
            None if self.early is None else self.early[option],
        )

    @classmethod
    def plain(cls, count: int) -> "Copies":
        return cls(np.arange(count), pl.repeat("", count, eager=True), {})


class Shaped(NamedTuple):
    """A shape, and what its reader learned on the way."""

    shape: Shape
    labels: Labels
    order: Ints | None = None  # The row of each need, if they are not in the table's order.
    amount: Decimals | None = None
    copies: Copies | None = None
    timeline: "Timeline | None" = None
