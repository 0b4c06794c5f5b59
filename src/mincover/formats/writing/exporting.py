"""A problem as its two tables, in the plainest form that `read` takes."""

from dataclasses import replace
from decimal import Decimal
from typing import cast

import numpy as np
import polars as pl

from mincover.formats import limits
from mincover.formats.roles.names import FIXED_BREAK, NUMBERS, ROLES, SHAPES, sureness
from mincover.formats.table.table import as_text, bare_key, composed, key, names_or_numbers
from mincover.formats.table.times import DAY, WEEKDAYS
from mincover.model.arrays import Array, Ints
from mincover.model.boxes import Boxes
from mincover.model.labels import Axis, Labels
from mincover.model.line import Line
from mincover.model.numbers import FLOAT_DIGITS, NO_LIMIT
from mincover.model.problem import Problem
from mincover.model.rules import Rules
from mincover.model.sets import Sets
from mincover.model.shape import Entries, Levels
from mincover.model.tree import Tree

Columns = dict[str, pl.Series]


def as_tables(problem: Problem) -> dict[str, pl.DataFrame]:
    """Return the frames "needs" and "options", with the user's other columns at the right."""
    labels, levels = problem.labels, problem.levels
    needs, geometry = _geometry(problem)
    general, given, rules = problem.amount is not None, problem.given, problem.rules or Rules()
    needs["demand"] = pl.Series(given.demand) if given else _decimals(problem.demand, problem.supply_digits)
    options = {"name": names_or_numbers(labels.option_names, len(problem.cost)), **geometry}
    options["cost"] = _decimals(problem.cost, problem.cost_digits)
    supply = _decimals(problem.supply, 0 if general else problem.supply_digits)
    options["supply"] = pl.Series(given.supply) if given else supply
    options["limit"] = pl.Series(problem.limit).replace(NO_LIMIT, None)
    if rules.at_least is not None:
        options["at_least"] = pl.Series(rules.at_least)
    if (penalty := rules.shortfall_cost) is not None:
        costs = _decimals(np.maximum(penalty.units, 0), penalty.digits)
        needs["shortfall_cost"] = costs.scatter(np.flatnonzero(penalty.units < 0), None)
    if levels is not None:
        own = labels.need_priority, labels.priority
        finite = all(values is not None and np.isfinite(values).all() for values in own)
        needs["priority"], options["priority"] = map(pl.Series, own if finite else levels)
    return {"needs": _with_own(needs, "needs", labels), "options": _with_own(options, "options", labels)}


def entries_as_given(problem: Problem, levels: Levels | None) -> Entries:
    """Where the problem has rounded its numbers, the amounts are the user's own floats."""
    given = problem.given
    if given and given.amount is not None and isinstance(given.shape, Sets):
        return replace(given.shape, amount=cast(Ints, given.amount)).entries(levels)
    return (given or problem).shape.entries(levels)


def _geometry(problem: Problem) -> tuple[Columns, Columns]:
    shape, labels = problem.shape, problem.labels
    if isinstance(shape, Line) and labels.literal and (shape.straight or labels.positions is not None):
        given = (labels.positions, labels.starts, labels.ends)
        ranks = (np.arange(shape.need_count), shape.start, shape.end)
        at, start, end = (
            _positions(rank if values is None else values, labels.axis)
            for values, rank in zip(given, ranks, strict=True)
        )
        return {"at": at}, {"start": start, "end": end}
    if isinstance(shape, Line) and shape.straight and labels.need_groups is None:
        names = {} if labels.need_names is None else {"name": _distinct(labels.need_names)}
        ends = {"start": pl.Series(shape.start), "end": pl.Series(shape.end)}
        return {"at": pl.Series(np.arange(shape.need_count)), **names}, ends
    if isinstance(shape, Tree) and shape.need_count:
        return _tree(shape, labels)
    if isinstance(shape, Boxes) and shape.points.shape[1] in (2, 3):
        axes = list(enumerate("xyz"[: shape.points.shape[1]]))
        sides = (("min", shape.low), ("max", shape.high))
        return (
            {axis: pl.Series(shape.points[:, at]) for at, axis in axes},
            {f"{axis}_{end}": pl.Series(values[:, at]) for at, axis in axes for end, values in sides},
        )
    return _sets(problem)


def _positions(values: Array, axis: Axis) -> pl.Series:
    if axis == "number":
        return pl.Series(values)
    if axis in ("date", "zoned"):
        return as_text(pl.Series(values).dt.replace_time_zone("UTC" if axis == "zoned" else None))
    day, time = np.divmod(values.astype(np.int64), DAY)
    clock = as_text(pl.Series(time * 1000).cast(pl.Time))
    return (
        clock
        if axis == "day"
        else pl.Series([f"{name[:3].title()} " for name in WEEKDAYS]).gather(day) + clock
    )


def _tree(tree: Tree, labels: Labels) -> tuple[Columns, Columns]:
    if labels.need_names is not None and labels.parent_names is not None and labels.option_table is not None:
        ends = {role: as_text(labels.option_table[labels.roles["options", role]]) for role in ("from", "to")}
        nodes = pl.concat([labels.need_names, labels.parent_names]).implode()
        if all(composed(names).is_in(nodes).all() for names in ends.values()):
            return {"node": labels.need_names, "parent": labels.parent_names}, ends
    names = pl.concat([names_or_numbers(None, tree.need_count), pl.Series(["root"])])
    lower, upper = names.gather(tree.lower), names.gather(tree.upper)
    return {"node": names[:-1], "parent": names.gather(tree.parent)}, {"from": lower, "to": upper}


def _sets(problem: Problem) -> tuple[Columns, Columns]:
    limits.check_size("The problem, written out,", problem.shape.size(), limits.MOST_ENTRIES, "entries")
    names, given = _distinct(names_or_numbers(problem.labels.need_names, len(problem.demand))), problem.given
    begin, need, amount = entries_as_given(problem, None)
    pieces = _as_listed(names).gather(need)
    times = " *" if names.str.contains("*", literal=True).any() else "*"  # Or a*2 could be a need's name.
    if amount is not None:
        pieces = (
            pieces + times + as_text(pl.Series(amount) if given else _decimals(amount, problem.supply_digits))
        )
    entries = pl.DataFrame({"option": np.repeat(np.arange(len(begin) - 1), np.diff(begin)), "piece": pieces})
    lists = entries.group_by("option", maintain_order=True).agg(pl.col("piece").str.join("|"))
    covers = pl.repeat("|", len(begin) - 1, eager=True).scatter(lists["option"], lists["piece"])
    return {"name": names}, {"covers": covers}


def _distinct(names: pl.Series) -> pl.Series:
    """Needs that share a name get their number too."""
    while (repeated := names.is_duplicated()).any():
        names = (names + " (" + names_or_numbers(None, len(names)) + ")").zip_with(repeated, names)
    return names


def _as_listed(names: pl.Series) -> pl.Series:
    """Where a name holds |, a backslash stands before it, and a space after a name's last backslash."""
    if not names.str.contains("|", literal=True).any():
        return names
    return names.str.replace_all("|", "\\|", literal=True).str.replace(r"\\$", "\\ ")


def _decimals(units: Ints, digits: int) -> pl.Series:
    """Return numbers that print with every digit: integers, floats, or text where a float is too short."""
    if not (units % min(10**digits, NO_LIMIT)).any():
        return pl.Series(units // min(10**digits, NO_LIMIT))
    if units.max() < 10**FLOAT_DIGITS and digits <= FLOAT_DIGITS:
        return pl.Series(units / 10.0**digits)
    return pl.Series([f"{Decimal(f'{value}e-{digits}').normalize():f}" for value in units.tolist()])


def _with_own(columns: Columns, side: str, labels: Labels) -> pl.DataFrame:
    """Append the columns that play no role; one that would be taken for a role is renamed."""
    table = labels.need_table if side == "needs" else labels.option_table
    timed = "at" in columns or "start" in columns
    folded = ("day", "end_day") if timed and labels.literal else ()  # They are part of the positions now.
    written = {
        header for (of, role), header in labels.roles.items() if of == side and role in (*columns, *folded)
    }
    reserved = {key(role) for role in (*columns, *NUMBERS[side])}
    if side == "options":  # Or the columns of another shape would be complete.
        reserved |= {key(role) for shape in SHAPES.values() for role in shape[side]}
    reserved |= {key(role) for role in ROLES[side] if role.startswith("z") and {"x", "x_min"} & set(columns)}
    shaping = ("day", "end_day", *FIXED_BREAK) if timed else ()
    reserved |= {key(role) for role in shaping}
    for cells in () if table is None else table:
        if cells.name not in written:
            header = cells.name + " input" * any(sureness(cells.name, role) is not None for role in shaping)
            while header in columns or bare_key(header) in reserved:
                header += " input"
            columns[header] = cells
    return pl.DataFrame(columns)
