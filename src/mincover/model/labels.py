"""What a problem remembers of its input, for people. No method reads it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from mincover.model.arrays import Array

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True, eq=False)
class Labels:
    """Every series and table is in the order of the problem's needs or options."""

    need_names: "pl.Series | None" = None
    option_names: "pl.Series | None" = None
    need_table: "pl.DataFrame | None" = None  # The user's own columns.
    option_table: "pl.DataFrame | None" = None
    positions: Array | None = None  # On a line: numbers, datetime64, or timedelta64 for times of day or week.
    need_priority: Array | None = None
    priority: Array | None = None
    defaults: tuple[str, ...] = ()  # The columns that were absent and took their default.
    notes: tuple[str, ...] = ()  # Warnings about the input, as whole sentences.
    sources: tuple[Path, ...] = ()

    def need_name(self, need: int) -> str:
        return str(need + 1) if self.need_names is None else self.need_names[int(need)]

    def option_name(self, option: int) -> str:
        return str(option + 1) if self.option_names is None else self.option_names[int(option)]
