"""The scenario table. A fault in a row is that scenario's alone; only a bad name stops the batch."""

import difflib
import logging
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from mincover.batching.job import Reading, Scenario, Settings
from mincover.formats import load_table, read
from mincover.formats.folders import files_of
from mincover.formats.settings import Settings as ReadingSettings
from mincover.formats.source import is_path
from mincover.formats.table.numerals import Numerals
from mincover.formats.table.table import Table, first_repeat, key
from mincover.formats.wording import listed, quoted
from mincover.model.arrays import Array
from mincover.model.errors import InputError

NUMBERS = ("demand_scale", "time_limit", "seed")
REPEATABLE = ("column", "root", "match", "ignore", "cap")  # A cell may hold several, joined by |.
# Every keyword of `read` is a column, under the name of its flag.
FLAGS = tuple(name.replace("columns", "column") for name in read.__kwdefaults__ or ())
ROLES = ("name", "needs", "options", "file", "method", *NUMBERS, *FLAGS)
_YES_OR_NO = dict.fromkeys(("yes", "true", "1", "x"), True) | dict.fromkeys(("no", "false", "0"), False)
SLIP = 0.8  # A header at least this like a role's is probably meant to be it.


def read_scenarios(given: Any) -> tuple[list[Scenario], Path | None]:
    """Return the scenarios of a file or frame, and the file's path."""
    path = Path(given) if is_path(given) else None
    table = load_table(given, "scenarios", [key(role) for role in ROLES])
    headers = _headers(table)
    if not len(table):
        raise InputError(f"{table.origin} has no rows. Each row is a scenario.")
    names = table.names(headers["name"], "Every scenario has a name.")
    if repeat := first_repeat(names.str.to_lowercase()):
        table.fail(repeat[1], headers["name"], f"is also in row {table.rows[repeat[0]]}. Names are unique.")
    columns = {
        role: _numbers(table, role, header) if role in NUMBERS else table.text(header).to_list()
        for role, header in headers.items()
    }
    scenarios = []
    for row, name in enumerate(names):
        cells = {role: column[row] for role, column in columns.items() if column[row] is not None}
        scenarios.append(
            _scenario(name, cells, path.parent if path else Path(), f"{table.origin}, row {table.rows[row]}")
        )
    return scenarios, path


def _headers(table: Table) -> dict[str, str]:
    headers = {role: header for role in ROLES if (header := table.find(role))}
    found = f"Its headers are {listed(table.frame.columns)}."
    if "name" not in headers:
        raise InputError(f'{table.origin} has no column "name". {found}')
    if not {"file", "pairs"} & headers.keys() and not {"needs", "options"} <= headers.keys():
        raise InputError(f'{table.origin} must have the columns "needs" and "options", or "file". {found}')
    absent = {key(role): role for role in ROLES if role not in headers and role not in ("dates", "cap")}
    for header in table.frame.columns:
        for near in difflib.get_close_matches(key(header), absent, 1, SLIP):
            message = f"{table.column(header)} is not used. Did you mean {quoted(absent[near])}?"
            logging.getLogger("mincover").warning("Warning: %s", message)
    return headers


def _scenario(name: str, cells: dict[str, Any], folder: Path, place: str) -> Scenario:
    if faults := [str(cell) for cell in cells.values() if isinstance(cell, InputError)]:
        return Scenario(name, fault=faults[0])
    roles = [role for role in ("needs", "options", "file") if role in cells]
    if roles not in (["needs", "options"], ["file"]) and (
        "pairs" not in cells or roles not in ([], ["needs"], ["options"])
    ):
        return Scenario(name, fault=f'{place}: give either "needs" and "options", or "file".')
    settings = Settings(**{role: cells[role] for role in Settings._fields if role in cells})
    inputs = tuple(folder / cells[role] for role in roles)
    try:
        flags = dict(_flag(role, cells[role]) for role in FLAGS if role in cells and role != "pairs")
        reading = Reading(tuple(flags.items()), "pairs" in cells)
        if roles == ["file"]:
            given = inputs[0]
            inputs = files_of(
                given, ReadingSettings.checked(format=flags.get("format"), encoding=flags.get("encoding"))
            )
            if inputs != (given,):
                reading = reading._replace(entry="first" if inputs[0] == given else "folder")
    except InputError as error:
        return Scenario(name, fault=f"{place}: {error}")
    return Scenario(
        name, inputs + ((folder / cells["pairs"],) if reading.pairs else ()), settings, None, reading
    )


def _flag(role: str, text: str) -> tuple[str, Any]:
    """Return a cell as a keyword of `read`, and its value."""
    if role == "strict":
        if text.lower() not in _YES_OR_NO:
            raise InputError(f"strict is {quoted(text)}. It is yes or no.")
        return role, _YES_OR_NO[text.lower()]
    if role not in REPEATABLE:
        return role, text
    values = [value.strip() for value in text.split("|") if value.strip()]
    if role != "column":
        return role, values
    chosen = [value.partition("=") for value in values]
    if not all(part and header for part, _, header in chosen):
        raise InputError(f"column is {quoted(text)}. It has the form ROLE=HEADER, as in demand=Load.")
    return "columns", {part.strip(): header.strip() for part, _, header in chosen}


def _numbers(table: Table, role: str, header: str) -> list[Any]:
    """Return for each row its number, None for a blank, or the error in that cell."""
    found: list[Any] = [None] * len(table)
    rows = np.flatnonzero(table.text(header).is_not_null().to_numpy())
    for row, value in zip(rows, _parsed(table, role, header, rows), strict=True):
        found[row] = value
    return found


def _parsed(table: Table, role: str, header: str, rows: Array) -> list[Any]:
    """Read the cells together, as they tell each other what 1,234 means; halve them to isolate a bad one."""
    if not len(rows):
        return []
    numerals = Numerals(table.only(np.isin(np.arange(len(table)), rows)), (), None)
    try:
        if role == "seed":
            return numerals.counts(header, "A seed is a whole number, 0 or more.").tolist()
        units, digits, *_ = numerals.decimals(header, role, "up")
    except InputError as error:
        if len(rows) == 1:
            return [error]
        return [value for half in np.array_split(rows, 2) for value in _parsed(table, role, header, half)]
    exact = [Fraction(value, 10**digits) for value in units.tolist()]
    return exact if role == "demand_scale" else [float(value) for value in exact]
