"""Shifts from rules: every start, every way to place the breaks, and every choice of days."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
import polars as pl

from mincover.formats import limits
from mincover.formats.problem.hours import Hours
from mincover.formats.problem.positions import Positions
from mincover.formats.problem.shaped import Copies
from mincover.formats.problem.timetable import (
    BLANK,
    Calendar,
    Timetable,
    day_names,
    durations,
    first_column,
    spelled,
)
from mincover.formats.roles.names import BREAKS
from mincover.formats.roles.sides import Side
from mincover.formats.table.times import DAY, MINUTE, clock_text, day_text
from mincover.model.arrays import Array, Ints
from mincover.model.errors import InputError

_TOGETHER = {"any": False, "together": True, "consecutive": True, "in a row": True}
TEXT_BLOCK = 50_000  # Patterns that are spelled at once: Polars keeps the memory that it has once used.


class Rule(NamedTuple):
    """A row of the table. Each start and choice of days has all the placings of the breaks."""

    length: int
    breaks: list[tuple[int, Ints]]  # Each one's length, and when it may start.
    start: Ints
    origin: Ints
    days: Ints

    def most_shifts(self) -> int:
        return len(self.start) * math.prod(len(starts) for _, starts in self.breaks)


def ruled_timetable(positions: Positions, calendar: Calendar, variants: int) -> tuple[Timetable, Copies]:
    """Return the shifts in order of time."""
    options = positions.options
    if calendar.axis in ("number", "zoned") or calendar.bare or not len(calendar.at):
        column = first_column(positions)
        raise InputError(
            f"{options.table.origin} holds rules for shifts, so {column.table.column(column.header)} must "
            "hold local times, such as 09:00, Mon 09:00 or 2026-03-31 09:00."
        )
    rules = list(_rules(positions, calendar))
    _refuse_too_many(options, rules, variants)
    width = 2 + 2 * max((len(rule.breaks) for rule in rules), default=0)
    edges, parts = [np.zeros((0, width), np.int64)], [np.zeros((4, 0), np.int64)]
    for row, rule in enumerate(rules):
        placings = _placings(options, row, rule, width)
        starts, which = np.unique(rule.start, return_inverse=True)
        slot, placing = np.divmod(np.arange(len(which) * len(placings)), len(placings))
        pattern = sum(map(len, edges)) + which[slot] * len(placings) + placing
        parts.append(np.stack([rule.origin[slot], rule.days[slot], pattern, np.full_like(slot, row)]))
        edges.append((starts[:, None, None] + placings).reshape(-1, width))
    origin, days, pattern, row_of = np.hstack(parts)
    table = Timetable(origin, days, pattern, np.vstack(edges))
    order = np.argsort(table.first_day() + table.edges[pattern, 0], kind="stable")
    table, row_of = table.take(order), row_of[order]
    of_pattern = np.repeat(np.arange(len(rules)), np.array([len(each) for each in edges[1:]], np.int64))
    return table, _described(options, calendar, table, row_of, of_pattern)


def _rules(positions: Positions, calendar: Calendar) -> Iterator[Rule]:
    options, hours = positions.options, Hours.of(calendar)
    length, every = durations(options, "length"), durations(options, "every")
    options.refuse(length == BLANK, "length", "A rule has a length, such as 8:30.")
    options.refuse(
        (length == 0) | (length > DAY), "length", "is no shift's length: more than 0, at most 24 h."
    )
    if "every" in options:
        options.refuse((every != BLANK) & (every < MINUTE), "every", "is less than a minute.")
    earliest, latest = (_clocks(positions, role) for role in ("earliest", "latest"))
    weeks = _weeks(options, calendar)
    breaks = _breaks(options, length, hours.step)
    for row in range(len(length)):
        step = hours.step if every[row] == BLANK else every[row]
        window = [None if each[row] == BLANK else int(each[row]) for each in (earliest, latest)]
        start, origin, days = hours.slots(int(length[row]), int(step), window[0], window[1], weeks[row])
        if not len(start):
            cause = "on that many days" if weeks[row] else "between its earliest and latest start"
            options.table.fail(
                row,
                options.headers["length"],
                f"fits nowhere: no such shift lies within the needs' hours {cause}.",
            )
        yield Rule(int(length[row]), breaks[row], start, origin, days)


def _clocks(positions: Positions, role: str) -> Ints:
    times = np.full(len(positions.options.table), BLANK)
    if (column := positions.times.get(("options", role))) and len(column.values):
        column.refuse(np.array([column.axis != "day"]), "is no time of day, such as 07:30.")
        times[positions.options.filled(role)] = column.values
    return times


def _weeks(options: Side, calendar: Calendar) -> list[list[int]]:
    """Return each rule's choices of days, a bit for each day; none if each day is planned alone."""
    count = len(options.table)
    days, together = np.zeros(count, np.int64), [False] * count
    if "days" in options:
        rule = "It is the number of days worked in a week, from 1 to 7."
        days = options.numerals.counts(options.headers["days"], rule, blank=0)
        options.refuse(options.filled("days") & ((days < 1) | (days > 7)), "days", f"is out of range. {rule}")
        options.refuse((days > 0) & (calendar.axis == "day"), "days", "counts days, but the needs have none.")
    if "days_off" in options:
        text = options.text("days_off").str.to_lowercase().fill_null("any")
        options.refuse(~text.is_in(list(_TOGETHER)), "days_off", 'is neither "any" nor "together".')
        together = [_TOGETHER[each] for each in text]
        options.refuse(
            np.array(together, bool) & (days == 0), "days_off", 'needs a number in the column "days".'
        )
    weeks = []
    for worked, in_a_row in zip(days.tolist(), together, strict=True):
        runs = ([(first + day) % 7 for day in range(worked)] for first in range(7))
        choices = runs if in_a_row else combinations(range(7), worked)
        weeks.append(list(dict.fromkeys(sum(1 << day for day in each) for each in choices)) if worked else [])
    return weeks


def _breaks(options: Side, length: Ints, step: int) -> list[list[tuple[int, Ints]]]:
    """Without a window, a break may lie anywhere but at the very start or end."""
    breaks: list[list[tuple[int, Ints]]] = [[] for _ in length]
    for name in BREAKS:
        early_role, late_role = f"{name}_earliest", f"{name}_latest"
        if early_role in options or late_role in options:
            options.require([name], ", the length of the break whose window it has")
        if name not in options:
            continue
        size, early, late = (durations(options, role) for role in (name, early_role, late_role))
        options.refuse(
            (size == BLANK) & ((early > 0) | (late > 0)), name, "A break with a window has a length."
        )
        options.refuse(size >= length, name, "is as long as its shift, or longer.")
        for role, start in ((early_role, early), (late_role, late)):
            if role in options:
                cause = "puts the break outside its shift. It counts from the shift's start."
                options.refuse((size > 0) & (start + size > length), role, cause)
        if late_role in options:
            options.refuse(
                (size > 0) & (late != BLANK) & (late < early), late_role, "is before the earliest start."
            )
        late = np.where(late == BLANK, np.maximum(length - size - step, early).clip(0), late)
        early = np.where(early == BLANK, np.minimum(step, late), early)
        for row in np.flatnonzero(size > 0):
            starts = np.arange(-(-early[row] // step) * step, late[row] + 1, step)
            breaks[row].append((int(size[row]), starts if len(starts) else early[row : row + 1]))
    return breaks


def _refuse_too_many(options: Side, rules: list[Rule], variants: int) -> None:
    counts = [rule.most_shifts() * variants for rule in rules]
    if sum(counts) > limits.MOST_SHIFTS:
        row = counts.index(max(counts))
        rule = rules[row]
        raise InputError(
            f"The rules of {options.table.origin} stand for up to {sum(counts):,} shifts. The limit is "
            f"{limits.MOST_SHIFTS:,}. Row {options.table.rows[row]} has the most: {len(rule.start):,} starts "
            f"and choices of days, times {rule.most_shifts() // len(rule.start):,} ways to place its breaks. "
            'Coarsen its "every", narrow its break windows, or coarsen the needs\' step.'
        )


def _placings(options: Side, row: int, rule: Rule, width: int) -> Ints:
    """Return the edges of a shift that starts at 0, for each way to place its breaks apart."""
    low = np.zeros((1, 0), np.int64)
    sizes = np.array([size for size, _ in rule.breaks], np.int64)
    for number, (size, starts) in enumerate(rule.breaks):
        low = np.column_stack([np.repeat(low, len(starts), 0), np.tile(starts, len(low))])
        before, new = low[:, :-1], low[:, -1:]
        low = low[((before + sizes[:number] <= new) | (new + size <= before)).all(1)]
        if not len(low):
            role = [name for name in BREAKS if name in options and durations(options, name)[row] > 0][number]
            options.table.fail(
                row, options.headers[role], "overlaps another break, wherever they are placed."
            )
    inner = np.sort(np.hstack([low, low + sizes]), axis=1)
    inner = np.unique(inner, axis=0) if len(sizes) > 1 else inner
    return np.column_stack(
        [
            np.zeros((len(inner), width - 1 - inner.shape[1]), np.int64),
            inner,
            np.full(len(inner), rule.length),
        ]
    )


def _described(options: Side, calendar: Calendar, table: Timetable, row: Ints, of_pattern: Ints) -> Copies:
    """Name and describe the shifts. Texts are made for each pattern of times, and shared among its days."""
    edges = table.edges
    alike = _break_starts_repeat(edges, of_pattern)
    blocks = [slice(first, first + TEXT_BLOCK) for first in range(0, len(edges) + 1, TEXT_BLOCK)]
    texts = pl.concat([_pattern_texts(edges[block], alike[block]) for block in blocks])
    names = (
        options.text("name")
        if "name" in options
        else pl.Series(np.arange(len(options.table)) + 1).cast(pl.String)
    )
    days = (
        pl.repeat(None, len(row), dtype=pl.String, eager=True)
        if calendar.axis == "day"
        else day_names(table, calendar.axis)
    )
    columns = {"rule": names.gather(row), "days": days}
    columns |= {role: texts[role].gather(table.pattern) for role in ("start", "end", "breaks")}
    first_days, pool = np.unique(table.origin // DAY, return_inverse=True)
    pools = tuple(
        f" from {day_text(day, calendar.axis)}" if len(first_days) > 1 else "" for day in first_days.tolist()
    )
    weekend = sum(
        (table.days >> day & 1) * (calendar.weekday(table.origin // DAY + day) > 4) for day in range(7)
    )
    suffix = (" " + days).fill_null("") + texts["times"].gather(table.pattern)
    return Copies(
        row, suffix, columns, pool, pools, np.asarray(weekend) if calendar.axis in ("week", "date") else None
    )


def _break_starts_repeat(edges: Ints, rule: Ints) -> Array:
    """Return which patterns share their rule, their start and their breaks' starts with another."""
    lows, highs = edges[:, 1:-1:2], edges[:, 2:-1:2]
    keys = [
        rule,
        edges[:, 0],
        *(np.where(low < high, low, -1) for low, high in zip(lows.T, highs.T, strict=True)),
    ]
    order = np.lexsort(keys)
    same, repeats = np.ones(max(len(order) - 1, 0), np.bool_), np.zeros(len(order), np.bool_)
    for key in keys:
        same &= np.diff(key[order]) == 0
    repeats[order[1:][same]] = repeats[order[:-1][same]] = True
    return repeats


def _pattern_texts(edges: Ints, alike: Array) -> pl.DataFrame:
    """Return the start, end and breaks of each pattern, and the `times` that tell it apart in a name."""
    clocks = [spelled(edges[:, at], clock_text) for at in range(edges.shape[1])]
    real = [pl.Series(edges[:, at] < edges[:, at + 1]) for at in range(1, edges.shape[1] - 1, 2)]
    lows, highs = clocks[1:-1:2], clocks[2:-1:2]
    starts = _joined([low.set(~used, None) for low, used in zip(lows, real, strict=True)], len(edges))
    breaks = _joined(
        [(low + "-" + high).set(~used, None) for low, high, used in zip(lows, highs, real, strict=True)],
        len(edges),
    )
    times = " " + clocks[0] + (" (" + breaks.zip_with(pl.Series(alike), starts) + ")").fill_null("")
    return pl.DataFrame({"start": clocks[0], "end": clocks[-1], "breaks": breaks, "times": times})


def _joined(columns: list[pl.Series], count: int) -> pl.Series:
    frame = pl.DataFrame({str(at): cells for at, cells in enumerate(columns)})
    if not columns:
        return pl.repeat(None, count, dtype=pl.String, eager=True)
    return frame.select(
        pl.concat_str(pl.all(), separator=" ", ignore_nulls=True).replace("", None)
    ).to_series()
