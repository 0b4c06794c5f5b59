"""Load the tables, and tell the needs from the options."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from mincover.formats.cells.loading import load_table
from mincover.formats.problem.matrices import as_pairs
from mincover.formats.problem.members import pair_names
from mincover.formats.roles.forms import leaning
from mincover.formats.roles.names import NUMBERS
from mincover.formats.roles.sides import Side, check_flags, vocabulary
from mincover.formats.settings import Settings
from mincover.formats.source import Source
from mincover.formats.table.footers import without_footers
from mincover.formats.table.table import Table, index_in, words
from mincover.formats.wording import listed, quoted
from mincover.model.errors import InputError

_SHEET_WORDS = {
    "needs": {
        "need",
        "needs",
        "demand",
        "demands",
        "requirement",
        "requirements",
        "forecast",
        "customers",
        "points",
    },
    "options": {"option", "options", "shift", "shifts", "rules", "sites", "offers", "contracts", "depots"},
}


def load_sides(inputs: Sequence[Any], given_pairs: Any, settings: Settings) -> tuple[Side, Side, Side | None]:
    """Return the needs, the options and perhaps the pairs. Pairs stand in for a table that is left out."""
    pairs = None
    if given_pairs is not None:
        table = load_table(given_pairs, "pairs", vocabulary(settings, "pairs"), settings)
        pairs = Side.of("pairs", without_footers(table, lambda text: False, settings.notes), settings)
    sides = _sides(inputs, pairs, settings)
    check_flags([*sides.values(), *([pairs] if pairs else [])], settings)
    if pairs:
        pairs = as_pairs(pairs, sides)
        pairs.require(["option", "need"], ", which --pairs needs")
        if len(sides) == 1:
            sides = _lone_side(sides["needs"], pairs)
    naming = [pairs.table] if pairs else []
    for name in ("options", "needs"):
        if name in sides:
            table = without_footers(sides[name].table, lambda text: _named(text, naming), settings.notes)
            sides[name] = replace(sides[name], table=table)
            naming.append(table)
        elif pairs:
            sides[name] = _named_by(pairs, name)
    return sides["needs"], sides["options"], pairs


def _named(text: str, tables: list[Table]) -> bool:
    columns = (cells.alias("") for table in tables for cells in table.frame if cells.dtype == pl.String)
    hits = (cell for cells in columns for cell in cells.filter(cells.str.contains(text, literal=True)))
    return any(
        text in (piece.partition("*")[0].strip() for piece in (cell, *cell.split("|"))) for cell in hits
    )


def _sides(inputs: Sequence[Any], pairs: Side | None, settings: Settings) -> dict[str, Side]:
    wanted = vocabulary(settings, *NUMBERS)
    if len(inputs) == 1 and isinstance(inputs[0], Source) and inputs[0].format == "xlsx":
        tables = _sheets(inputs[0], pairs is None, settings)
        if tables:
            return {name: Side.of(name, table, settings) for name, table in tables.items()}
    loaded = [load_table(given, name, wanted, settings) for given, name in zip(inputs, NUMBERS, strict=False)]
    if len(loaded) == 1 and pairs is None:
        raise InputError(
            f"{loaded[0].origin} is one table, with the headers {listed(loaded[0].frame.columns)}. "
            "Give two, the needs and the options, or a table of pairs with --pairs. "
            "If it is no table, name its --format."
        )
    if len(loaded) == 2 and _leaning(loaded[0], settings) > 0 > _leaning(loaded[1], settings):
        loaded.reverse()
    return {name: Side.of(name, table, settings) for name, table in zip(NUMBERS, loaded, strict=False)}


def _leaning(table: Table, settings: Settings) -> int:
    return leaning(Side("needs", table, {}, settings))


def _sheets(source: Source, both: bool, settings: Settings) -> dict[str, Table]:
    """Return the sheets that are named for the two tables, or else the only ones with their columns."""
    from mincover.formats.cells.workbook import Workbook

    book, wanted = Workbook(source), vocabulary(settings, *NUMBERS)
    named = {name: book.sheet(name) for name in NUMBERS}
    if all(named.values()) or not both:
        return {name: book.table(name, wanted) for name in NUMBERS} if all(named.values()) else {}
    tables = {title: book.table(title, wanted) for title in book.shown() if not book.is_empty(title)}
    found: dict[str, str] = {}
    for name, sign in (("needs", -1), ("options", 1)):
        scores = {title: sign * _leaning(table, settings) for title, table in tables.items()}
        worded = [
            title
            for title, score in scores.items()
            if score >= 0 and _SHEET_WORDS[name] & set(words(title).split())
        ]
        fitting = [title for title, score in scores.items() if score > 0]
        own = named[name]
        titles = (
            [own] if own else worded if len(worded) == 1 else [t for t in fitting if scores[t] > 1] or fitting
        )
        if len(titles) != 1 or titles[0] in found.values():
            several = f", and {listed(titles)} could each be it" if len(titles) > 1 else ""
            lacking = name if several else next(each for each in NUMBERS if not named[each])
            raise InputError(
                f'{source.path} has no sheet "{lacking}"{several}. Its sheets are {listed(book.shown())}. '
                'Name two sheets "needs" and "options"; or give two files.'
            )
        found[name] = titles[0]
    settings.notes.append(
        f"{source.path}: the sheet {quoted(found['needs'])} is read as the needs, and "
        f"{quoted(found['options'])} as the options."
    )
    return {name: tables.get(title) or book.table(title, wanted) for name, title in found.items()}


def _lone_side(side: Side, pairs: Side) -> dict[str, Side]:
    """One table beside the pairs is the one whose columns, or else whose names, it has."""
    table = side.table
    lean = _leaning(table, side.settings)
    if not lean and table.frame.width:
        names = table.text(side.headers.get("name", table.frame.columns[0])).drop_nulls().unique()
        lean = -1 if (index_in(names, pair_names(pairs, "need")) >= 0).any() else 1
    name = "options" if lean > 0 else "needs"
    return {name: Side.of(name, table, side.settings)}


def _named_by(pairs: Side, name: str) -> Side:
    """Return a table of the needs or options that occur in the pairs, however far apart."""
    names = pair_names(pairs, name.removesuffix("s"))
    first = names.is_first_distinct()
    table = Table(
        pairs.table.origin, names.filter(first).to_frame("name"), pairs.table.rows[first.to_numpy()]
    )
    return Side(name, table, {"name": "name"}, pairs.settings)
