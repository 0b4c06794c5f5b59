"""One table, from a file of any table format or from a frame."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from mincover.formats.cells.delimited import read_delimited
from mincover.formats.cells.frames import read_frame, read_parquet
from mincover.formats.settings import Settings
from mincover.formats.source import Source, is_path, open_source
from mincover.formats.table.table import Table
from mincover.model.errors import InputError


def load_table(
    given: Any, title: str = "table", wanted: Collection[str] = ("name",), settings: Settings | None = None
) -> Table:
    """Return the table whose header holds most of the wanted keys; in a workbook, the sheet `title`."""
    if is_path(given):
        given = open_source(Path(given), settings or Settings())
    if not isinstance(given, Source):
        return read_frame(given, f"the {title} frame")
    if given.format == "parquet":
        return read_parquet(given)
    if given.format == "xlsx":
        from mincover.formats.cells.workbook import Workbook

        return Workbook(given).table(title, wanted)
    if given.format in ("csv", "tsv") or given.path.suffix.lower() in (".csv", ".tsv"):
        return read_delimited(given, wanted)
    raise InputError(f"{given.path} looks like a whole problem, not a table with a header. Give it alone.")
