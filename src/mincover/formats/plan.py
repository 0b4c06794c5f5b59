"""Reading a plan: how many of each option are bought."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from mincover.formats.cells.loading import load_table
from mincover.formats.settings import Settings
from mincover.formats.source import is_path, open_source
from mincover.formats.table.numerals import Numerals
from mincover.formats.table.table import Table, composed, first_repeat, index_in, key, names_or_numbers
from mincover.formats.wording import listed
from mincover.formats.writing.tables import unguarded
from mincover.model.arrays import Ints
from mincover.model.errors import InputError
from mincover.model.problem import Problem

_WANTED = ("name", "count", "puid", "planningunit", "solution")


def read_plan(
    given: Any, problem: Problem, *, decimal: str | None = None, encoding: str | None = None
) -> Ints:
    """Return the count of each option, from a file or frame with the columns name and count."""
    settings = Settings.checked(decimal=decimal, encoding=encoding)
    is_map = is_path(given) and Path(given).suffix.lower() == ".geojson"
    table = load_table(_properties(Path(given), settings) if is_map else given, "plan", _WANTED, settings)
    table = replace(table, origin=str(given)) if is_map else table
    name, count = _name_and_count(table)
    columns = table.frame.columns
    if name is None or count is None:
        raise InputError(
            f'{table.origin} has no column "{"count" if name else "name"}". A plan has the columns name and '
            f"count. Its headers are {listed(columns)}."
        )
    known = composed(names_or_numbers(problem.labels.option_names, len(problem.cost)))
    names = table.names(name, "It names an option.")
    option = index_in(known, names)
    if table.separator:
        written = index_in(known, unguarded(names))
        option = np.where(written >= 0, written, option)
    if (option < 0).all() and key(problem.labels.roles.get(("options", "name"), "name")) != "name":
        # Version 0.1 numbered the options of a table that names them under another header.
        option = index_in(names_or_numbers(None, len(known)), names) if not _are_numbers(known) else option
    table.refuse(option < 0, name, "is not the name of an option.")
    if repeat := first_repeat(pl.Series(option)):
        table.fail(repeat[1], name, f"is also in row {table.rows[repeat[0]]}. A plan lists an option once.")
    counts = np.zeros(len(known), np.int64)
    counts[option] = Numerals(table, (), settings.decimal).counts(
        count, "A count is a whole number, 0 or more."
    )
    return counts


def _name_and_count(table: Table) -> tuple[str | None, str | None]:
    if table.frame.columns[:2] == [
        "name",
        "count",
    ]:  # The user's own columns follow, and may be spelled alike.
        return "name", "count"
    if solution := table.find("solution"):  # Marxan's table.
        return table.find("puid") or table.find("planning_unit") or table.find("name"), table.find(
            "count"
        ) or solution
    return table.find("name"), table.find("count")


def _are_numbers(names: pl.Series) -> bool:
    return bool(names.str.contains("^[0-9]+$").any())


def _properties(path: Path, settings: Settings) -> pl.DataFrame:
    text = open_source(path, settings).data
    try:
        rows = [
            [str(each["properties"][role]) for role in ("name", "count")]
            for each in json.loads(text)["features"]
        ]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError(
            f"{path} is not GeoJSON whose features have the properties name and count."
        ) from None
    return pl.DataFrame(rows, {"name": pl.String, "count": pl.String}, orient="row")
