"""A table that knows where each of its cells came from."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple, NoReturn

import numpy as np
import polars as pl

from mincover.formats.wording import quoted
from mincover.model.arrays import Array, Ints
from mincover.model.errors import InputError

_UNIT = r"[(\[][^(\[]*[)\]]\s*$"
UNSTORED = "#FORMULA"  # Stands for a formula that was saved without its value.
_UNSTORED = "is a formula with no stored value. Open the workbook in a spreadsheet and save it."


class Marks(NamedTuple):
    """What a sheet holds beside its values. Rows are numbered as it shows them."""

    hidden: tuple[int, ...] = ()
    merged: tuple[tuple[str, int], ...] = ()  # The header and row of each column's first such cell.
    uncalculated: tuple[tuple[str, int], ...] = ()
    timed: frozenset[str] = frozenset()  # Text columns that hold a workbook's times.


@dataclass(frozen=True, eq=False)
class Table:
    """The rows under the header, without the empty ones. Text is trimmed, and a blank cell is null."""

    origin: str
    frame: pl.DataFrame
    rows: Ints  # The number that a spreadsheet shows beside each row.
    separator: str | None = None
    pointed: frozenset[str] = frozenset()  # Text columns that hold a workbook's numbers, such as 1.234.
    marks: Marks = field(default_factory=Marks)
    stacked: tuple[str, ...] = ()  # Of what was a grid: the columns that hold its headers and its cells.

    def __len__(self) -> int:
        return len(self.rows)

    def only(self, kept: Array) -> "Table":
        return replace(self, frame=self.frame.filter(pl.Series(kept)), rows=self.rows[kept])

    def cells(self, header: str) -> pl.Series:
        return self.frame[header].alias("")  # Polars takes a name such as ^x$ for a pattern.

    def without(self, headers: Collection[str | None]) -> "Table":
        return replace(self, frame=pl.DataFrame([cells for cells in self.frame if cells.name not in headers]))

    def holding(self, header: str, cells: pl.Series) -> "Table":
        """Return the table with other cells in one column."""
        return replace(self, frame=self.frame.with_columns(cells.alias(header)))

    def find(self, name: str) -> str | None:
        """Return the header that spells this name in any letter case and spacing, if there is one."""
        found = [header for header in self.frame.columns if key(header) == key(name)]
        if len(found) > 1:
            raise InputError(f"{self.origin} has the column {quoted(name)} twice. Remove or rename one.")
        return found[0] if found else None

    def text(self, header: str) -> pl.Series:
        try:
            return as_text(self.frame[header])
        except pl.exceptions.PolarsError:
            dtype = self.frame[header].dtype
            raise InputError(f"{self.column(header)} holds {dtype}, not text, numbers or times.") from None

    def names(self, header: str, rule: str) -> pl.Series:
        """Return a column of names, none of them blank."""
        names = composed(self.text(header))
        self.refuse(names.is_null(), header, rule)
        return names

    def unique_names(self, header: str, thing: str) -> pl.Series:
        names = self.names(header, f"Every {thing} has a name.")
        if names.hash().n_unique() < len(names) and (repeat := first_repeat(names)):
            self.fail(repeat[1], header, f"is also in row {self.rows[repeat[0]]}. Names are unique.")
        return names

    def column(self, header: str) -> str:
        return f"{self.origin}, column {quoted(header)}"

    def place(self, row: int, header: str) -> str:
        if header in self.stacked:
            header = self.frame[int(row), self.stacked[0]]
        return f"{self.origin}, row {self.rows[row]}, column {quoted(header)}"

    def cell(self, row: int, header: str) -> str | None:
        return as_text(self.frame[header].slice(int(row), 1)).item()

    def fail(self, row: int, header: str, cause: str) -> NoReturn:
        """Raise an error about one cell. `cause` follows its value; for a blank, it is the rule alone."""
        value = self.cell(row, header)
        if value == UNSTORED:
            raise InputError(f"{self.place(row, header)}: the cell {_UNSTORED}")
        raise InputError(
            f"{self.place(row, header)}: {quoted(value) if value else 'the cell is blank.'} {cause}"
        )

    def refuse(self, bad: Array | pl.Series, header: str, cause: str) -> None:
        """Raise an error about the first cell marked as bad, if there is one."""
        if bad.any():
            marks = bad.fill_null(False).to_numpy() if isinstance(bad, pl.Series) else bad
            self.fail(int(np.argmax(marks)), header, cause)


def key(header: str) -> str:
    """Return what is left of a header without letter case, spacing and punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKC", header).casefold() if c.isalnum())


def bare_key(header: str) -> str:
    """Return the key of a header without the unit in brackets at its end."""
    return key(re.sub(_UNIT, "", unicodedata.normalize("NFKC", header)))


def words(header: str) -> str:
    """Return a header as words in lower case, one space apart: "Cost/hr" is "cost per hr"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header))
    return " ".join(re.findall(r"[^\W_]+", spaced.replace("/", " per ").casefold()))


def bare_words(header: str) -> str:
    return words(re.sub(_UNIT, "", header))


def distinct_headers(cells: Iterable[object]) -> list[str]:
    """Name the blank headers, and mark repeats with "_", which leaves their key as it is."""
    headers: dict[str, None] = {}
    for number, cell in enumerate(cells, 1):
        header = ("" if cell is None else str(cell).strip()) or f"column {number}"
        while header in headers:
            header += "_"
        headers[header] = None
    return list(headers)


def tidy(origin: str, frame: pl.DataFrame, first_row: int) -> Table:
    """Return the table of a frame whose first row has this number."""
    frame = frame.with_columns(
        pl.col(pl.Categorical, pl.Enum).cast(pl.String), pl.col(pl.Float32, pl.Float64).fill_nan(None)
    )
    trimmed = pl.col(pl.String).str.strip_chars()
    frame = frame.with_columns(trimmed).with_columns(pl.when(pl.col(pl.String) != "").then(pl.col(pl.String)))
    table = Table(origin, frame.rechunk(), np.arange(frame.height) + first_row)
    if frame.width and all(frame.null_count().row(0)):
        return table.only(frame.select(pl.any_horizontal(pl.all().is_not_null())).to_series().to_numpy())
    return table


def as_text(cells: pl.Series) -> pl.Series:
    """Return cells of any type as a person would type them."""
    cells, dtype = cells.alias(""), cells.dtype  # Polars takes a name such as ^x$ for a pattern.
    if isinstance(dtype, pl.List | pl.Array):
        return cells.cast(pl.List(dtype.inner)).cast(pl.List(pl.String)).list.join("|").replace("", "|")
    if dtype.is_float():
        return cells.cast(pl.String).str.strip_suffix(".0")
    if isinstance(dtype, pl.Datetime):
        return cells.dt.to_string("%Y-%m-%d %H:%M:%S%.f" + ("%:z" if dtype.time_zone else ""))
    if dtype == pl.Time:
        return cells.dt.to_string("%H:%M:%S%.f")
    if dtype == pl.Duration:
        seconds = cells.dt.total_seconds()
        hours, minutes, rest = (
            part.cast(pl.String).str.zfill(2) for part in (seconds // 3600, seconds // 60 % 60, seconds % 60)
        )
        return hours + ":" + minutes + ":" + rest
    return cells.cast(pl.String)


def any_text(cells: pl.Series) -> pl.Series:
    """Return a carried column as text, whatever its type."""
    if cells.dtype not in (pl.Struct, pl.Binary, pl.Object):
        with suppress(pl.exceptions.PolarsError):
            return as_text(cells)
    return pl.Series("", [None if cell is None else str(cell) for cell in cells.to_list()], pl.String)


def composed(names: pl.Series) -> pl.Series:
    """Write accents, spaces and line breaks one way, so that names which look the same are the same."""
    if not names.str.contains(r"[^\n -~]").any():
        return names
    return names.str.normalize("NFC").str.replace_all("[\u00a0\u202f]", " ").str.replace_all("\r\n?", "\n")


def names_or_numbers(names: pl.Series | None, count: int) -> pl.Series:
    """What has no name is named by its number, from 1."""
    return (pl.int_range(count, eager=True) + 1).cast(pl.String) if names is None else names


def first_repeat(values: pl.Series) -> tuple[int, int] | None:
    """Return the two rows of the first value that comes again."""
    again = (~values.is_first_distinct()).arg_true()
    return ((values == values[again[0]]).arg_true()[0], again[0]) if len(again) else None


def index_in(known: pl.Series, names: pl.Series) -> Ints:
    """Return where each name stands among the distinct `known` ones, or -1."""
    found = names.cast(pl.Enum(known), strict=False).to_physical()
    return found.cast(pl.Int64).fill_null(-1).to_numpy(writable=True)
