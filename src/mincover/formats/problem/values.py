"""The numbers of the two tables, put on a shape."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from mincover.formats.problem.shaped import Copies, Shaped
from mincover.formats.roles.names import RULES
from mincover.formats.roles.sides import Side
from mincover.formats.table.table import key, names_or_numbers
from mincover.formats.table.times import HOUR
from mincover.formats.wording import quoted
from mincover.model import numbers
from mincover.model.arrays import Ints, offsets
from mincover.model.labels import Labels
from mincover.model.numbers import NO_LIMIT, Decimals
from mincover.model.problem import Problem, assemble
from mincover.model.rules import MUST_BE_MET, Cap

_DEFAULTED = ("demand", "cost", "supply", "limit", "priority")
_ROSTER = ("rule", "days", "start", "end", "breaks")
_LIMIT_RULE = "A limit is a whole number, 0 or more, or blank for none."
_LEAST_RULE = "It is a whole number, 0 or more, or blank for 0."


def assembled(needs: Side, options: Side, shaped: Shaped, names: pl.Series | None) -> Problem:
    copies = shaped.copies
    values = _taken(_need_values(needs), shaped.order) | _taken(
        _option_values(options), copies and copies.row
    )
    if "priority" in needs or "priority" in options:
        for side in (needs, options):
            side.require(
                ["priority"], ", but the other table has one. Priorities stand in both or in neither"
            )
    if "rate" in options:
        values["cost"] = _by_the_hour(options, shaped, values.pop("rate"))
    labels = replace(
        shaped.labels,
        option_names=names,
        need_table=needs.table.frame if shaped.order is None else needs.table.frame[shaped.order],
        option_table=options.table.frame,
        roles={
            (side.name, role): header for side in (needs, options) for role, header in side.headers.items()
        },
        defaults=tuple(role for role in _DEFAULTED if role not in values),
    )
    if copies:
        labels = _of_copies(labels, copies, len(options.table))
        values |= _rules_of_copies(options, copies, values, names_or_numbers(names, len(options.table)))
    count = len(copies.row) if copies else len(options.table)
    return assemble(shaped.shape, count, **values, amount=shaped.amount, labels=labels)


def _taken(values: dict[str, Any], rows: Ints | None) -> dict[str, Any]:
    return values if rows is None else {name: each.take(rows) for name, each in values.items()}


def _need_values(needs: Side) -> dict[str, Any]:
    values: dict[str, Any] = {}
    if "demand" in needs:
        values["demand"] = needs.numerals.decimals(needs.headers["demand"], "demand", "up")
    if "priority" in needs:
        values["need_priority"] = needs.numerals.signed(needs.headers["priority"], "A priority is a number.")
    if "shortfall_cost" in needs:
        cause = "could mean 0 or none. Write 0, or leave it blank for a need that must be met."
        needs.refuse(needs.text("shortfall_cost").str.contains(r"^\p{Pd}+$"), "shortfall_cost", cause)
        values["shortfall_cost"] = _with_blanks(needs, "shortfall_cost", MUST_BE_MET)
    return values


def _option_values(options: Side) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for role in ("cost", "rate", "supply"):
        if role in options:
            rounding: numbers.Rounding = "down" if role == "supply" else "nearest"
            values[role] = options.numerals.decimals(options.headers[role], role, rounding)
    if "limit" in options:
        values["limit"] = options.numerals.counts(options.headers["limit"], _LIMIT_RULE, blank=NO_LIMIT)
    if "priority" in options:
        values["priority"] = options.numerals.signed(options.headers["priority"], "A priority is a number.")
    if "at_least" in options:
        header = options.headers["at_least"]
        values["at_least"] = options.numerals.dash_as_zero(header).counts(header, _LEAST_RULE, blank=0)
        above = values["at_least"] > values.get("limit", NO_LIMIT)
        if above.any():
            options.refuse(
                above, "at_least", f"is above the option's limit, {values['limit'][np.argmax(above)]}."
            )
    return values


def _with_blanks(side: Side, role: str, blank: int) -> Decimals:
    filled = side.filled(role)
    given = side.only(filled).numerals.decimals(side.headers[role], role.replace("_", " "), "nearest")
    units = np.full(len(filled), blank)
    units[filled] = given.units
    return Decimals(units, given.digits, given.rounded)


def _by_the_hour(options: Side, shaped: Shaped, rate: Decimals) -> Decimals:
    """Return the rate times the hours: exact, unless a share such as 20 minutes leaves endless decimals."""
    line, column = shaped.timeline, options.table.column(options.headers["rate"])
    if line is None or line.calendar.axis == "number":
        options.settings.warnings.append(
            f"{column} is for an hour, but the options have no times, so it is read as the cost of a copy. "
            f'If that is right, name it "cost".'
        )
        return rate
    options.settings.notes.append(f"{column} is multiplied by each option's hours, breaks left out.")
    worked = line.timetable.worked()
    worked = np.repeat(worked, len(rate.units) // max(len(worked), 1))
    grain = int(np.gcd.reduce(worked, initial=HOUR))
    parts = HOUR // grain
    if int(rate.units.max(initial=0)) * int(worked.max(initial=0) // grain) * 10**4 < numbers.LARGEST:
        total = rate.units * (worked // grain)
        for digits in range(5):
            if not (total * 10**digits % parts).any():
                return Decimals(total * 10**digits // parts, rate.digits + digits, rate.rounded)
    return numbers.decimals(rate.units / 10.0**rate.digits * (worked / HOUR), len(worked), column, "nearest")


def _of_copies(labels: Labels, copies: Copies, rows: int) -> Labels:
    """A shift has columns of its own in place of those of its rule."""
    assert labels.option_table is not None
    roles, spent = dict(labels.roles), []
    if copies.pool is not None:
        spent = [roles.pop(("options", role), None) for role in RULES if role != "weekend_cost"]
        if key(roles.get(("options", "name"), "")) == "rule":
            spent.append(roles.pop(("options", "name")))
        roles |= {("options", role): role for role in _ROSTER}
    columns = {header: cells.alias(header) for header, cells in copies.columns.items()}
    for cells in (cells for cells in labels.option_table if cells.name not in spent):
        header = cells.name
        while header in columns:
            header += "_input"
        columns[header] = cells.alias("").gather(copies.row).alias(header)
    names = names_or_numbers(labels.option_names, rows).gather(copies.row) + copies.suffix
    return replace(labels, option_names=names, option_table=pl.DataFrame(list(columns.values())), roles=roles)


def _rules_of_copies(
    options: Side, copies: Copies, values: dict[str, Any], names: pl.Series
) -> dict[str, Any]:
    changed: dict[str, Any] = {}
    if "at_least" in values and copies.early is not None:
        changed["at_least"] = values["at_least"] * ~copies.early
    if copies.pool is None:
        return changed
    if "at_least" in values:
        decided = np.isin(np.arange(len(names)), copies.row[values["at_least"] > 0])
        options.refuse(decided, "at_least", "is for one option, but a rule stands for many shifts.")
    if "weekend_cost" in options:
        changed["cost"] = _with_weekends(options, copies, values.get("cost"))
    if "limit" in values:
        changed["cap"] = _limits_as_caps(copies, copies.pool, values["limit"], names)
    return changed


def _with_weekends(options: Side, copies: Copies, cost: Decimals | None) -> Decimals:
    extra = _with_blanks(options, "weekend_cost", 0).take(copies.row)
    if copies.weekend_days is None:
        options.refuse(
            options.filled("weekend_cost"), "weekend_cost", "is for weekends, but the needs name none."
        )
    cost = cost or Decimals(np.ones_like(copies.row), 0)
    digits = max(cost.digits, extra.digits)
    days = np.zeros_like(copies.row) if copies.weekend_days is None else copies.weekend_days.astype(np.int64)
    name = quoted(options.headers["weekend_cost"])
    extra = numbers.product(numbers.rescaled(extra, digits, name, "nearest"), Decimals(days, 0), name)
    units = numbers.rescaled(cost, digits, "cost", "nearest").units + extra.units
    return Decimals(units, digits, cost.rounded or extra.rounded)


def _limits_as_caps(copies: Copies, pool: Ints, limit: Ints, names: pl.Series) -> list[Cap]:
    """A rule's limit holds for its shifts together, on each day or in each week."""
    limited = np.flatnonzero((limit < NO_LIMIT) & (limit > 0))
    code = copies.row[limited] * len(copies.pool_names) + pool[limited]
    limited = limited[np.argsort(code, kind="stable")]
    shares = np.split(limited, offsets(np.unique(code, return_counts=True)[1])[1:-1])
    return [
        Cap(
            f"limit of {names[int(copies.row[each[0]])]}{copies.pool_names[pool[each[0]]]}",
            each,
            int(limit[each[0]]),
        )
        for each in shares
        if len(each) > 1
    ]
