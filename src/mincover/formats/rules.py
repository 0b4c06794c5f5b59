"""The flags --shortfall-cost, --cap and --budget, which apply to a problem of any format."""

import re
from typing import Any

import numpy as np
import polars as pl

from mincover.formats.settings import Settings
from mincover.formats.table.numerals import plain_number
from mincover.formats.table.table import any_text, bare_key, composed, key, names_or_numbers
from mincover.formats.wording import listed, quoted
from mincover.model.arrays import Ints
from mincover.model.errors import InputError
from mincover.model.problem import Problem
from mincover.model.rules import Cap


def with_flags(problem: Problem, settings: Settings) -> Problem:
    """Return the problem under the rules that the flags add."""
    shortfall_cost = _amount("--shortfall-cost", settings.shortfall_cost, settings)
    return problem.with_rules(
        shortfall_cost=None if shortfall_cost is None else float(shortfall_cost),
        cap=[_cap(each, problem) for each in settings.caps] or None,
        budget=_amount("--budget", settings.budget, settings),
    )


def _amount(flag: str, given: Any, settings: Settings) -> Any:
    """Text is read as a cell is, so a budget may be $1,200."""
    if given is None:
        return None
    number = plain_number(str(given), settings.decimal)
    if number is None or number < 0:
        raise InputError(f"{flag} is {quoted(given)}. It is a number, 0 or more, such as 1200 or 2.5.")
    return given if isinstance(given, float) else number


def _cap(given: Any, problem: Problem) -> Any:
    if isinstance(given, tuple):  # A mask and a number, as the constructors take them.
        return given
    text = str(given).strip()
    found = re.fullmatch(r"(?s)(?:([^=]+)=(.*):)?\s*([+-]?[0-9]{1,18}(?:\.[0-9]*)?)", text)
    if not found:
        raise InputError(f"--cap {quoted(text)} must have the form N or HEADER=VALUE:N, as in kind=part:8.")
    header, value, most = found.groups()
    if float(most) < 0 or float(most) % 1:
        raise InputError(f"--cap {quoted(text)}: a cap is a whole number, 0 or more.")
    among = np.arange(len(problem.cost)) if header is None else _with_value(problem, text, header, value)
    return Cap(text, among, int(most.partition(".")[0]))


def _with_value(problem: Problem, cap: str, header: str, value: str) -> Ints:
    """Return the options that have the value, alone or in a list; failing that, in another letter case."""
    cells = any_text(_column(problem, cap, header.strip()))
    distinct = cells.drop_nulls().unique(maintain_order=True)
    wanted = composed(pl.Series([value.strip()])).item()
    for spelled in (str.strip, lambda text: text.strip().casefold()):
        has = [spelled(wanted) in map(spelled, (cell, *cell.split("|"))) for cell in composed(distinct)]
        if any(has):
            return np.flatnonzero(cells.is_in(distinct.filter(has).implode()).fill_null(False).to_numpy())
    raise InputError(
        f"--cap {quoted(cap)}: no option has {quoted(wanted)} in the column {quoted(header.strip())}. "
        f"Its values are {listed(distinct.head(20).to_list(), total=len(distinct))}."
    )


def _column(problem: Problem, cap: str, header: str) -> pl.Series:
    labels = problem.labels
    table = pl.DataFrame() if labels.option_table is None else labels.option_table
    for spelled in (str, key, bare_key):
        for name in table.columns:
            if spelled(name) == spelled(header):
                return table[name]
    if (name := labels.roles.get(("options", key(header)), "")) in table.columns:
        return table[name]
    if key(header) == "name":
        return names_or_numbers(labels.option_names, len(problem.cost))
    raise InputError(
        f"--cap {quoted(cap)}: the options have no column {quoted(header)}. "
        f"Their headers are {listed(table.columns or ['name'])}."
    )
