"""What a problem remembers of its input, for people. No method reads it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from mincover.model.arrays import Array, Floats

if TYPE_CHECKING:
    import polars as pl

# What a line measures. Zoned times are held in UTC; "day" and "week" repeat.
Axis = Literal["number", "date", "zoned", "day", "week"]


class Places(NamedTuple):
    """Where needs and options lie, as rows of (x, y), or of (longitude, latitude) if `geographic`."""

    options: Floats
    needs: Floats | None = None  # None where a need is no place, such as a species.
    reach: Floats | None = None  # Of each option: in metres if `geographic`, else in the units of x and y.
    geographic: bool = False


@dataclass(frozen=True, eq=False)
class Labels:
    """Every series and table is in the order of the problem's needs or options."""

    need_names: "pl.Series | None" = None
    option_names: "pl.Series | None" = None
    need_table: "pl.DataFrame | None" = None  # The user's own columns.
    option_table: "pl.DataFrame | None" = None
    roles: Mapping[tuple[str, str], str] = field(default_factory=dict)  # ("options", "cost") -> its header.
    axis: Axis = "number"
    positions: Array | None = None  # On a line: numbers, datetime64, or timedelta64 for times of day or week.
    need_ends: Array | None = None  # Where needs are periods. It may pass the end of the day or week.
    need_groups: "pl.Series | None" = None  # Each need's values under --match, as one text.
    starts: Array | None = None  # The options' own ends, like the positions; of a tour, its first day's.
    ends: Array | None = None
    literal: bool = True  # Whether start <= position < end is all that says which option lies over a need.
    parent_names: "pl.Series | None" = None  # On a tree: each need's upper node. Its name is the lower one.
    need_priority: Array | None = None
    priority: Array | None = None
    defaults: tuple[str, ...] = ()  # The columns that were absent and took their default.
    places: Places | None = None
    notes: tuple[str, ...] = ()  # The remarks and then the warnings, as whole sentences.
    warnings: tuple[str, ...] = ()  # What was not read and could change the answer, as whole sentences.
    sources: tuple[Path, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "notes", (*self.remarks, *self.warnings))

    @property
    def remarks(self) -> tuple[str, ...]:
        """How the input was read: the notes that are no warnings."""
        return tuple(note for note in self.notes if note not in self.warnings)

    def need_name(self, need: int) -> str:
        return str(need + 1) if self.need_names is None else self.need_names[int(need)]

    def option_name(self, option: int) -> str:
        return str(option + 1) if self.option_names is None else self.option_names[int(option)]
