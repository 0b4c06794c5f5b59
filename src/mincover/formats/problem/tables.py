"""The problem that the tables of needs, options and pairs describe."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from mincover.formats.cells.loading import load_table
from mincover.formats.problem.geometry import Shaped, read_boxes, read_line
from mincover.formats.problem.idle import idle_note
from mincover.formats.problem.members import pair_names, read_covers, read_pairs
from mincover.formats.problem.trees import read_tree, without_root_rows
from mincover.formats.roles import sides as roles
from mincover.formats.roles.sides import NUMBERS, Side
from mincover.formats.settings import Settings
from mincover.formats.source import Source
from mincover.formats.table.table import Table, index_in, names_or_numbers
from mincover.formats.wording import listed
from mincover.model.errors import InputError
from mincover.model.numbers import NO_LIMIT, Rounding
from mincover.model.problem import Problem, assemble

_ROUNDING: dict[str, Rounding] = {"demand": "up", "cost": "nearest", "supply": "down"}
_LIMIT_RULE = "A limit is a whole number, 0 or more, or blank for none."


def read_tables(inputs: Sequence[Any], given_pairs: Any, settings: Settings) -> Problem:
    """Return the problem of up to two tables, or one workbook, and perhaps a table of pairs."""
    pairs = None
    if given_pairs is not None:
        table = load_table(given_pairs, "pairs", roles.wanted_keys(settings, "pairs"), settings)
        pairs = _side("pairs", table, settings)
    sides = _sides(inputs, pairs, settings)
    roles.check_chosen([*sides.values(), *([pairs] if pairs else [])], settings)
    for side in sides.values():
        roles.warn_of_headers(side)
    if pairs:
        pairs.require(["option", "need"], ", which --pairs needs")
        sides = {name: sides.get(name) or _named_by(pairs, name) for name in NUMBERS}
        sides["needs"].require(["name"], ", which --pairs needs")
    needs, options = sides["needs"], sides["options"]
    kind = "sets" if pairs else roles.shape_of(needs, options)
    if settings.roots and kind != "tree":
        raise InputError(f"--root is for trees, but these tables have the shape {kind}.")
    names = _option_names(options)
    if pairs:
        shaped = read_pairs(needs, options, pairs, names_or_numbers(names, len(options.table)))
    elif kind == "tree":
        needs, roots = without_root_rows(needs)
        shaped = read_tree(needs, options, roots)
    else:
        shaped = {"line": read_line, "sets": read_covers, "boxes": read_boxes}[kind](needs, options)
    problem = _assembled(needs, options, shaped, names)
    _review(problem, needs, options)
    return problem


def _option_names(options: Side) -> pl.Series | None:
    """Return the names as they were written, once they are known to differ."""
    if "name" not in options.headers:
        return None
    options.table.unique_names(options.headers["name"], "option")
    return options.table.text(options.headers["name"])


def _review(problem: Problem, needs: Side, options: Side) -> None:
    """Warn of what is valid but seldom meant. A row of totals would pass for a need of sets."""
    if problem.shape.kind == "sets" and needs.table.ends_in_totals():
        last = len(needs.table) - 1
        if last not in problem.shape.entries(None).need:
            needs.table.fail(last, needs.headers["name"], "is covered by no option.")
    notes = needs.settings.notes
    notes.extend(f"{side.table.origin} has no rows." for side in (needs, options) if not len(side.table))
    if note := idle_note(problem, options.table):
        notes.append(note)


def _side(name: str, table: Table, settings: Settings) -> Side:
    return Side(name, table, roles.roles_in(table, name, settings), settings)


def _sides(inputs: Sequence[Any], pairs: Side | None, settings: Settings) -> dict[str, Side]:
    """Load the tables, and tell needs from options by their columns."""
    wanted = roles.wanted_keys(settings)
    if len(inputs) == 1 and isinstance(inputs[0], Source) and inputs[0].format == "xlsx":
        from mincover.formats.cells.workbook import Workbook

        book = Workbook(inputs[0])
        if not pairs or (book.sheet("needs") and book.sheet("options")):
            return {name: _side(name, book.table(name, wanted, exact=True), settings) for name in NUMBERS}
    tables = [load_table(given, name, wanted, settings) for given, name in zip(inputs, NUMBERS, strict=False)]
    if len(tables) == 1:
        name = _lone_side(tables[0], pairs, settings)
        return {name: _side(name, tables[0], settings)}
    if tables and _leaning(tables[0], settings) > 0 > _leaning(tables[1], settings):
        tables.reverse()
    return {name: _side(name, table, settings) for name, table in zip(NUMBERS, tables, strict=False)}


def _leaning(table: Table, settings: Settings) -> int:
    """Return how many more columns of the options a table has than of the needs."""
    return len(roles.roles_in(table, "options", settings)) - len(roles.roles_in(table, "needs", settings))


def _lone_side(table: Table, pairs: Side | None, settings: Settings) -> str:
    if pairs is None:
        raise InputError(
            f"{table.origin} is one table, with the headers {listed(table.frame.columns)}. "
            "Give two, the needs and the options, or a table of pairs with --pairs. "
            "If it is no table, name its --format."
        )
    leaning = _leaning(table, settings)
    header = roles.roles_in(table, "needs", settings).get("name")
    if not leaning and header and "need" in pairs.headers:
        return (
            "needs"
            if (index_in(table.text(header).drop_nulls().unique(), pair_names(pairs, "need")) >= 0).any()
            else "options"
        )
    return "options" if leaning > 0 else "needs"


def _named_by(pairs: Side, name: str) -> Side:
    """Return a table of the needs or options that occur in the pairs, however far apart."""
    names = pair_names(pairs, name.removesuffix("s"))
    first = names.is_first_distinct()
    table = Table(
        pairs.table.origin, names.filter(first).to_frame("name"), pairs.table.rows[first.to_numpy()]
    )
    return Side(name, table, {"name": "name"}, pairs.settings)


def _assembled(needs: Side, options: Side, shaped: Shaped, names: pl.Series | None) -> Problem:
    order = slice(None) if shaped.order is None else shaped.order
    values: dict[str, Any] = {}
    for side, role in ((needs, "demand"), (options, "cost"), (options, "supply")):
        if role in side.headers:
            values[role] = side.numerals.decimals(side.headers[role], role, _ROUNDING[role])
    if "demand" in values and shaped.order is not None:
        values["demand"] = values["demand"].take(shaped.order)
    if "limit" in options.headers:
        values["limit"] = options.numerals.counts(options.headers["limit"], _LIMIT_RULE, blank=NO_LIMIT)
    if "priority" in needs.headers or "priority" in options.headers:
        for side, name, rows in ((needs, "need_priority", order), (options, "priority", slice(None))):
            side.require(
                ["priority"], ", but the other table has one. Priorities stand in both or in neither"
            )
            values[name] = side.numerals.signed(side.headers["priority"], "A priority is a number.")[rows]
    labels = replace(
        shaped.labels,
        option_names=names,
        need_table=needs.table.frame[order],
        option_table=options.table.frame,
        roles=needs.playing(shaped.shape.kind) | options.playing(shaped.shape.kind),
        defaults=tuple(role for role in ("demand", *NUMBERS["options"]) if role not in values),
    )
    return assemble(shaped.shape, len(options.table), **values, amount=shaped.amount, labels=labels)
