"""Which columns place needs and options on a line: positions, periods, days, grids and rules."""

import re
from dataclasses import replace

import polars as pl

from mincover.formats.roles.contents import holds, holds_days, time_kind
from mincover.formats.roles.names import FIXED_BREAK, RULES, sureness
from mincover.formats.roles.sides import Side
from mincover.formats.table.footers import TOTAL
from mincover.formats.table.grids import free_header, stacked, ticks_as_numbers
from mincover.formats.table.numerals import looks_numeric
from mincover.formats.table.table import bare_key, key
from mincover.formats.table.times import parse_weekdays
from mincover.formats.wording import quoted


def on_line(side: Side) -> bool:
    return side.has(("start", "end")) or any(role in side for role in ("at", "period", "length"))


def placed_needs(needs: Side) -> Side:
    """Find `at`, or `start` and `end`. A grid becomes a row for each of its cells."""
    needs = _from_grid(needs)
    needs = needs.keeping(["at", "start", "end"] + ["day"] * needs.chose("day"))
    if "at" in needs:
        return needs.given(start=None, end=None)
    if (periods := needs.guessing("start", "end")).has(("start", "end")):
        return periods
    needs = needs.given(start=None, end=None)
    unused = needs.unused()
    kinds = {header: holds(needs.table.cells(header)) for header in unused}
    for found in (
        [needs.guessing("at").headers.get("at")],
        [periods.headers.get("start")],
        [header for header in unused if kinds[header] in ("clock", "period", "stamp")],
        [needs.guessing("period").headers.get("period")],
        [needs.guessing("day").headers.get("day")],
        [header for header in unused if kinds[header] or bare_key(header) in ("week", "month", "position")],
    ):
        if len(found) == 1 and found[0]:
            return needs.given(at=found[0])
    return needs


def grid_headers(needs: Side) -> list[str]:
    """Return the headers that are all days or all times, if there are several."""
    kinds = {header: time_kind(header) for header in needs.unused()}
    for wanted in (("day",), ("clock", "period", "stamp")):
        headers = [header for header, kind in kinds.items() if kind in wanted]
        if len(headers) > 1:
            return headers
    return []


def _from_grid(needs: Side) -> Side:
    headers = [] if "demand" in needs else grid_headers(needs)
    if not headers:
        return needs
    table, by_day = needs.table, time_kind(headers[0]) == "day"
    totals = [header for header in needs.unused() if re.match(TOTAL, header)]
    table = table.without(totals)
    others = [cells for cells in table.frame if cells.name in needs.unused() and cells.name not in headers]
    timed = "at" in needs or any(
        holds(cells) or (sureness(cells.name, "at"), sureness(cells.name, "start")) != (None, None)
        for cells in others
    )
    role = "day" if by_day and (timed or "start" in needs) else "at"
    label, value = free_header(table, role), free_header(table, "demand")
    blanks = sum(table.cells(header).null_count() for header in headers)
    needs.settings.notes.append(
        f"{table.origin} is read as a grid of demands, from {quoted(headers[0])} to {quoted(headers[-1])}."
        + (" A blank cell is no need." if blanks else "")
    )
    needs = replace(needs, table=stacked(table, headers, label, value))
    return needs.given(demand=value, at=label) if role == "at" else needs.given(demand=value)


def placed_options(options: Side) -> Side:
    """Find `start` and `end`, a start and a length, a column of periods, or the columns of rules."""
    fixed = ("start", "end", *FIXED_BREAK, *(role for role in ("day", "end_day") if options.chose(role)))
    ends = options.keeping(fixed).guessing("start", "end", *FIXED_BREAK)
    rules = options.keeping(RULES).guessing(*RULES)
    if ends.has(("start", "end")):
        return ends
    if "start" in ends and "length" in rules:
        return ends.given(end=None, length=rules.headers["length"])
    kinds = {header: holds(options.table.cells(header)) for header in options.table.frame.columns}
    periods = [
        header
        for header in (*ends.unused(), ends.headers.get("name"))
        if header and kinds[header] == "period"
    ]
    if options.chose("period") or (periods and "length" not in options):
        return ends.given(
            start=None, end=None, period=options.headers["period"] if options.chose("period") else periods[0]
        )
    times = [header for header in rules.unused() if kinds[header] in ("clock", "stamp")]
    if "length" in options or ("length" in rules and not times):
        return rules
    times = [header for header in ends.unused() if kinds[header] in ("clock", "stamp")]
    if len(times) == 2 and "start" not in ends and "end" not in ends:
        return ends.given(start=times[0], end=times[1])
    return ends


def with_days(needs: Side, options: Side) -> tuple[Side, Side]:
    """Find the columns of days. A date goes before a weekday, unless only the options have one."""
    needs = needs.guessing("day", fits=holds_days)
    if "day" not in needs:
        dated = [header for header in needs.unused() if holds(needs.table.cells(header)) == "day"]
        first = [header for header in dated if header == needs.table.frame.columns[0]]
        needs = needs.given(day=first[0] if first else None)
    if "start" not in options and "period" not in options:
        return needs, options
    found = options.guessing("day", "end_day", fits=lambda cells: holds_days(cells, lists=True))
    if "day" not in found:
        return needs, _from_ticked_days(options.given(end_day=None))
    if "day" in found and not options.chose("day"):
        header, cells = found.headers["day"], found.cells("day")
        if key(header) == "days" and looks_numeric(cells):  # It counts days, and names none.
            return needs, options
        if "day" in needs and not _are_dates(needs) and _are_dates(found):
            weekdays = [h for h in found.unused() if sureness(h, "day") is not None]
            found = found.given(day=weekdays[0]) if weekdays else found
    return needs, found


def _from_ticked_days(options: Side) -> Side:
    """A column for each weekday, with a tick where an option works, becomes one that lists its days."""
    headers = [header for header in options.unused() if time_kind(header) == "day" and parse_weekdays(header)]
    ticks = [ticks_as_numbers(options.table.text(header)).fill_null("0") for header in headers]
    if len(headers) < 2 or not all(cells.is_in(["0", "1"]).all() for cells in ticks):
        return options
    worked = pl.DataFrame(
        {
            day: cells.replace_strict({"1": day}, default=None)
            for day, cells in zip(headers, ticks, strict=True)
        }
    )
    days = worked.select(
        pl.concat_str(pl.all(), separator=" ", ignore_nulls=True).replace("", None)
    ).to_series()
    ticked = {f"tick {number}": each for number, each in enumerate(headers)}
    header = free_header(options.table, "days")
    return replace(options, table=options.table.holding(header, days)).given(day=header, **ticked)


def _are_dates(side: Side) -> bool:
    return bool(side.text("day").head(1).str.contains("[0-9]").all())
