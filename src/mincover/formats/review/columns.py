"""Checks of the columns: those read under another name, and those left out that could matter."""

import re
from collections.abc import Iterator

import numpy as np
import polars as pl

from mincover.formats.review.reading import Messages, Reading
from mincover.formats.roles.contents import holds
from mincover.formats.roles.names import NUMBERS, sureness
from mincover.formats.roles.sides import Side
from mincover.formats.table.numerals import DASHES, looks_numeric
from mincover.formats.table.table import any_text, bare_key, bare_words, key, words
from mincover.formats.table.times import DAY
from mincover.formats.wording import listed, quoted

# Words that point to a role, though they do not settle it.
_SIGNS = {
    "demand": "demands?|load|required|requirements?|needed|quantity|qty",
    "cost": "costs?|prices?|fees?|weight|rates?|wages?|pay|rent|salary",
    "supply": "supply|supplies|capacity|size|seats|output|mw|kw",
    "limit": "limits?|max|maximum|available|stock|headcount",
    "priority": "priority|priorities|prio",
}
# Columns that describe a row, and are neither a quantity nor a group.
_REMARKS = (
    r"notes?|comments?|remarks?|descriptions?|desc|details?|info|memo|source|label|name|url|link|colou?r"
)
_IDENTIFIERS = r"id|ids|no|nr|num|number|code|ref|key|index|row|unnamed|zip|postcode|postal|phone|ext|version"
_MEASURES = (
    r"year|month|week|day|date|time|lat|latitude|lon|lng|long|longitude|x|y|z|xloc|yloc|km|miles|distance|length"
    r"|radius|reach|elevation|altitude|floor|room|order|rank|rating|centre|center|temperature|temp|ohm"
)
_LENGTHS = r"hours?|hrs|h|minutes|mins?|duration|days|per|area|grade|age|score|break|lunch"
_GROUPS = r"day|weekday|week|ward|skill|zone|team|site|store|line|floor|queue|department|group|level"
_HINTS = {
    (
        "options",
        "at_least",
    ): r"min|minimum|locked|lock|existing|installed|committed|mandatory|forced|owned|must",
    ("needs", "shortfall_cost"): r"penalty|penalties|shortfall|shortage|understaffing|unmet|spf",
}


def other_words(reading: Reading) -> Messages:
    for side in reading.sides:
        found = [
            f"{quoted(header)} as {role}"
            for role, header in side.headers.items()
            if key(header) != key(role) and not side.chose(role) and header not in side.table.stacked
            if role not in ("rate", "day") and not role.startswith("tick")
        ]
        if found:
            yield f"{side.table.origin}: read {', '.join(found)}."
        if ticks := [header for role, header in side.headers.items() if role.startswith("tick")]:
            yield f"{side.table.origin}: read {listed(ticks, 3)} as what each option lies over."


def dashes(reading: Reading) -> Messages:
    for side in (reading.needs, reading.options):
        for role in ("demand", "cost", "rate", "supply"):
            if role in side and side.cells(role).dtype == pl.String:
                for row in side.cells(role).is_in(DASHES).arg_true().head(1):
                    yield f"{side.table.place(row, side.headers[role])}: a dash is read as 0."


def ignored_in_pairs(reading: Reading) -> Messages:
    if reading.pairs and (unused := reading.pairs.unused()):
        yield f"{reading.pairs.table.origin}: these columns are ignored: {listed(unused)}."


def unread_in_pairs(reading: Reading) -> Messages:
    if not (pairs := reading.pairs):
        return
    if "distance" in pairs and pairs.settings.within is None:
        yield f"{pairs.table.origin} has distances, but without --within every pair counts."
    for header in pairs.unused():
        meant = _has(header, "amounts?|quantity|qty|units") and "amount" not in pairs
        if meant and looks_numeric(pairs.table.cells(header)):
            yield _unread(pairs, header, ["amount"])


def unread_numbers(reading: Reading) -> Messages:
    """A column with no role, while one that it could play is on its default."""
    for side in (reading.needs, reading.options):
        absent = [role for role in reading.problem.labels.defaults if role in NUMBERS[side.name]]
        for header in side.unused():
            cells, word = side.table.cells(header), bare_key(header)
            slips = [role for role in absent if _one_slip(word, role)]
            if word in _SIGNS and word not in NUMBERS[side.name]:
                yield f"{side.table.column(header)} is ignored: the {word} belongs in the other table."
            elif slips or not looks_numeric(cells) or any(_hinted(side, header)):
                yield from [_unread(side, header, slips)] if slips else []
            elif signed := [role for role in absent if _has(header, _SIGNS[role])]:
                if not _has(header, f"{_IDENTIFIERS}|centre|center") or _has(header, "of"):
                    yield _unread(side, header, signed)
            elif roles := _could_play(side, header, [role for role in absent if role != "priority"]):
                yield _unread(side, header, roles)


def _could_play(side: Side, header: str, absent: list[str]) -> list[str]:
    cells = side.table.cells(header)
    text = any_text(cells.head(1000)).drop_nulls()
    serial = len(text) > 3 and text.to_list() in (
        [str(at + first) for at in range(len(text))] for first in (0, 1)
    )
    described = _has(header, f"{_REMARKS}|{_IDENTIFIERS}|{_MEASURES}|{_GROUPS}") and not _has(header, "of")
    if described or serial or text.str.contains("^(?:-[0-9]|0[0-9])").any():
        return []
    priced = _has(header, _SIGNS["cost"]) or text.str.contains(r"\p{Sc}").any()
    if side.name == "options" and (priced or _has(header, _LENGTHS)):
        return [role for role in absent if role == "cost"]
    return absent


def unread_rules(reading: Reading) -> Messages:
    for side in (reading.needs, reading.options):
        for header in side.unused():
            for table, role in _hinted(side, header):
                if table != side.name:
                    yield f"{side.table.column(header)} is ignored: the {role} belongs in the other table."
                elif role not in side:
                    yield _unread(side, header, [role])


def _hinted(side: Side, header: str) -> Iterator[tuple[str, str]]:
    for (table, role), signs in _HINTS.items():
        own = (
            table == side.name
            and _has(header, signs)
            and not _has(header, "x|y|z|break|lunch|duration|length")
        )
        if (own and "(min)" not in header.lower()) or bare_key(header) in (
            key(role),
            *["penalty"] * (table == "needs"),
        ):
            yield table, role


def unread_breaks(reading: Reading) -> Messages:
    options = reading.options
    for header in options.unused() if reading.kind == "line" else ():
        cells = options.table.cells(header)
        timed = any_text(cells.head(1000)).str.contains("[1-9]").any()
        if re.search(r"\b(?:breaks?|lunch|meal|pause) ?[0-9]?\b", words(header)) and timed:
            ruled = "start" not in options and "period" not in options
            columns = "break1, break1_earliest and break1_latest" if ruled else "break_start and break_end"
            yield (
                f"{options.table.column(header)} is not read, so its breaks count as work. A break has the "
                f"columns {columns}. To leave it so, add --ignore {quoted(header)}."
            )


def cost_for_a_time(reading: Reading) -> Messages:
    line, header = reading.shaped.timeline, reading.options.headers.get("cost", "")
    found = re.search(r"\b(?:per (minute|min|day|week|month|year|km|mile|[kmg]wh)|(dai)ly)\b", words(header))
    if line and found and not reading.options.chose("cost"):
        unit = {"day": DAY, "dai": DAY, "week": 7 * DAY, "month": 31 * DAY, "year": 366 * DAY}.get(
            found[1] or found[2], 0
        )
        if line.calendar.axis == "number" or (line.timetable.worked() > unit).any():
            yield (
                f"{reading.options.table.column(header)} is read as the whole cost of a copy, however long "
                f"it is. If that is right, add --column cost={quoted(header)}."
            )


def demand_in_percent(reading: Reading) -> Messages:
    def percent(side: Side | None, role: str) -> bool:
        return bool(
            side
            and role in side
            and side.cells(role).dtype == pl.String
            and side.cells(role).str.ends_with("%").any()
        )

    needs = reading.needs
    if percent(needs, "demand") and not (
        percent(reading.options, "supply") or percent(reading.pairs, "amount")
    ):
        yield (
            f"{needs.table.column(needs.headers['demand'])}: a demand such as 30% is read as 0.3, not as a "
            "share of all that the options supply. Write it as an amount."
        )


def days_in_needs_alone(reading: Reading) -> Messages:
    needs, copies = reading.needs, reading.shaped.copies
    if "day" in needs and "day" not in reading.options and copies and copies.early is not None:
        header = needs.headers["day"]
        if not needs.chose("day") and header not in needs.table.stacked and not needs.table.stacked:
            yield (
                f"{needs.table.column(header)} is in the needs alone, and each day is staffed anew. Confirm "
                f"that with --column day={quoted(header)}, keep the days apart with --match "
                f"{quoted(header)}, or let one plan serve every day with --ignore {quoted(header)}."
            )


def days_in_options_alone(reading: Reading) -> Messages:
    line, options = reading.shaped.timeline, reading.options
    start = line and line.positions.times.get(("options", "start"))
    if not line or "day" in options or (start and start.axis not in ("day", "number")):
        return
    for header in options.unused():
        cells = options.table.cells(header)
        named = sureness(header, "day") is not None and (
            key(header) == "days" or cells.n_unique() > 1 or reading.shaped.copies
        )
        if named or (holds(cells) == "day" and any_text(cells.head(1)).str.contains("^[^0-9]+$").all()):
            yield (
                f"{options.table.column(header)} is not read, so an option's days play no part. Give both "
                f"tables a column of days beside times of day, or add --match {quoted(header)} or --ignore "
                f"{quoted(header)}."
            )


def lists_of_days(reading: Reading) -> Messages:
    line, options = reading.shaped.timeline, reading.options
    if line and line.positions.weekdays is not None and not options.chose("day") and "tick 0" not in options:
        header = options.headers["day"]
        yield (
            f"{options.table.column(header)}: one copy of an option works all the days that it lists, at one "
            f"cost. Confirm that with --column day={quoted(header)}, or give it a row for each day."
        )


def unmatched_groups(reading: Reading) -> Messages:
    """A column that tells apart needs at one position, or whose values the options share."""
    needs, problem = reading.needs, reading.problem
    labels, table = problem.labels, problem.labels.need_table
    if reading.kind != "line" or table is None or labels.positions is None:
        return
    for header in needs.unused():
        cells, twin = (
            table[header].alias(""),
            next((h for h in reading.options.unused() if key(h) == key(header)), None),
        )
        if _has(header, _REMARKS) or (
            looks_numeric(cells) and not _has(header, _GROUPS) and not (twin and _has(header, "id"))
        ):
            continue
        values = any_text(cells)
        place = {
            "at": labels.positions.view(np.int64),
            "group": labels.need_groups,
            "level": labels.need_priority,
        }
        places = pl.DataFrame({name: each for name, each in place.items() if each is not None})
        apart = (
            places.with_columns(values.alias("value")).n_unique() > places.n_unique()
            if len(values)
            else False
        )
        offered = (
            any_text(reading.options.table.cells(twin)).str.split("|").explode() if twin else values.clear()
        )
        shared = offered.is_in(values.implode()).any() and pl.concat([offered, values]).n_unique() > 1
        if apart or (shared and problem.levels is None):
            yield (
                f"{needs.table.column(header)} tells needs apart, but is not read, so one option serves them "
                f"all at once. To serve each by its own, add --match {quoted(header)}; else --ignore "
                f"{quoted(header)}."
            )


def _unread(side: Side, header: str, roles: list[str]) -> str:
    return (
        f"{side.table.column(header)} is not read as the {' or '.join(roles)}. "
        f"If it is the {roles[0]}, add --column {roles[0]}={quoted(header)}; if it plays no part, --ignore "
        f"{quoted(header)}."
    )


def _has(header: str, signs: str) -> bool:
    return bool(re.search(rf"\b(?:{signs})\b", bare_words(header) or words(header)))


def _one_slip(word: str, role: str) -> bool:
    """Whether at most one letter is added, dropped, changed, or swapped with its neighbour."""
    same = next((at for at, (a, b) in enumerate(zip(word, role, strict=False)) if a != b), len(role))
    same = min(same, len(word))
    word, role = word[same:], role[same:]
    return role in (word[1:], word[1::-1] + word[2:]) or role[1:] in (word, word[1:])
