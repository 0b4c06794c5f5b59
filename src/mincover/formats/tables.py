"""The problem that the tables of needs, options and pairs describe."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mincover.formats import roles
from mincover.formats.geometry import Shaped, read_boxes, read_line
from mincover.formats.loading import load_table
from mincover.formats.members import pair_names, read_covers, read_pairs
from mincover.formats.roles import NUMBERS, SHAPES, Side
from mincover.formats.settings import Settings
from mincover.formats.source import Source
from mincover.formats.table import Table, index_in, names_or_numbers
from mincover.formats.trees import read_tree, without_root_rows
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
        needs, options = (sides.get(name) or _named_by(pairs, name) for name in ("needs", "options"))
        needs.require(["name"], ", which --pairs needs")
        kind = "sets"
    else:
        needs, options = sides["needs"], sides["options"]
        kind = roles.shape_of(needs, options)
    if settings.roots and kind != "tree":
        raise InputError(f"--root is for trees, but these tables have the shape {kind}.")
    names = (
        options.table.unique_names(options.headers["name"], "option") if "name" in options.headers else None
    )
    if pairs:
        shaped = read_pairs(needs, options, pairs, names_or_numbers(names, len(options.table)))
    elif kind == "tree":
        needs, roots = without_root_rows(needs)
        shaped = read_tree(needs, options, roots)
    else:
        shaped = {"line": read_line, "sets": read_covers, "boxes": read_boxes}[kind](needs, options)
    problem = _assembled(needs, options, shaped._replace(labels=replace(shaped.labels, option_names=names)))
    _warn_of_idle_options(problem, needs, options)
    return problem


def _side(name: str, table: Table, settings: Settings) -> Side:
    return Side(name, table, roles.roles_in(table, name, settings), settings)


def _sides(inputs: Sequence[Any], pairs: Side | None, settings: Settings) -> dict[str, Side]:
    """Load the tables, and tell needs from options by their columns."""
    wanted = roles.wanted_keys(settings)
    if len(inputs) == 1 and isinstance(inputs[0], Source) and inputs[0].format == "xlsx":
        from mincover.formats.workbook import Workbook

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
            f"{table.origin} is one table, with the headers {listed(table.frame.columns)}. Give two, the needs "
            "and the options, or a table of pairs with --pairs. If it is no table, name its --format."
        )
    leaning = _leaning(table, settings)
    header = roles.roles_in(table, "needs", settings).get("name")
    if not leaning and header and "need" in pairs.headers:
        return (
            "needs"
            if (index_in(table.text(header).unique(), pair_names(pairs, "need")) >= 0).any()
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


def _assembled(needs: Side, options: Side, shaped: Shaped) -> Problem:
    order = slice(None) if shaped.order is None else shaped.order
    values: dict[str, Any] = {}
    for side, role in ((needs, "demand"), (options, "cost"), (options, "supply")):
        if role in side.headers:
            values[role] = side.numerals.decimals(side.headers[role], role, _ROUNDING[role])
    if "demand" in values:
        values["demand"] = values["demand"]._replace(units=values["demand"].units[order])
    if "limit" in options.headers:
        values["limit"] = options.numerals.counts(options.headers["limit"], _LIMIT_RULE, blank=NO_LIMIT)
    if "priority" in needs.headers or "priority" in options.headers:
        for side, name, rows in ((needs, "need_priority", order), (options, "priority", slice(None))):
            side.require(
                ["priority"], ", but the other table has one. Priorities stand in both or in neither"
            )
            values[name] = side.numerals.signed(side.headers["priority"], "A priority is a number.")[rows]
    kind = shaped.shape.kind
    idle = {role for other in SHAPES.keys() - {kind} for side in NUMBERS for role in SHAPES[other][side]}
    idle = (idle | ({"z", "z_min", "z_max"} if kind != "boxes" else set())) - {"name"}
    labels = replace(
        shaped.labels,
        need_table=needs.table.frame[order],
        option_table=options.table.frame,
        roles={
            (s.name, role): h for s in (needs, options) for role, h in s.headers.items() if role not in idle
        },
        defaults=tuple(role for role in ("demand", *NUMBERS["options"]) if role not in values),
    )
    return assemble(shaped.shape, len(options.table), **values, amount=shaped.amount, labels=labels)


def _warn_of_idle_options(problem: Problem, needs: Side, options: Side) -> None:
    notes = needs.settings.notes
    notes += [f"{side.table.origin} has no rows." for side in (needs, options) if not len(side.table)]
    idle = np.flatnonzero(problem.shape.gather(np.ones(len(problem.demand), np.int64), problem.levels) == 0)
    if len(idle) and len(problem.demand):
        count = "1 option serves" if len(idle) == 1 else f"{len(idle):,} options serve"
        names = listed([problem.labels.option_name(option) for option in idle[:3]], 3, len(idle))
        hints = ["An end is exclusive: to include the last day, give the day after it."] * (
            problem.shape.kind == "line"
        )
        hints += ["A priority may be too low."] * (problem.levels is not None)
        row = options.table.rows[idle[0]]
        notes.append(" ".join([f"{options.table.origin}, row {row}: {count} no need: {names}.", *hints]))
