"""What the first cells of a column, or the headers of a table, show that it holds."""

import re

import polars as pl

from mincover.formats.table.numerals import SAMPLE
from mincover.formats.table.table import any_text
from mincover.formats.table.times import parse_moment, parse_weekdays, split_period

DAY_NUMBER = r"(?i)^(?:day ?|d)?([0-9]{1,5})$"


def time_kind(text: str) -> str | None:
    """Return "clock", "day", "stamp" or "period", or None if the text is no time."""
    moment = parse_moment(re.sub(r"(?<=[0-9])[ T]00:00(?::00)?$", "", text))
    if moment is None or moment.axis == "zoned":
        return "period" if split_period(text) else moment and "stamp"
    return "clock" if moment.axis == "day" else "day" if moment.bare else "stamp"


def holds(cells: pl.Series) -> str | None:
    """Return the kind of time that most of the first filled cells are."""
    kinds = [] if cells.dtype.is_numeric() else [time_kind(text) for text in _sample(cells)]
    return next((kind for kind in dict.fromkeys(kinds) if 2 * kinds.count(kind) > len(kinds)), None)


def holds_days(cells: pl.Series, lists: bool = False) -> bool:
    """Whether most of the first cells are dates, weekdays, numbers of days, or `lists` of weekdays."""
    days = [
        time_kind(text) == "day" or re.match(DAY_NUMBER, text) or (lists and parse_weekdays(text))
        for text in _sample(cells)
    ]
    return 2 * sum(map(bool, days)) >= len(days) > 0


def names_rows(cells: pl.Series) -> bool:
    """Whether every row has a value of its own."""
    return not cells.has_nulls() and any_text(cells).n_unique() == len(cells)


def _sample(cells: pl.Series) -> list[str]:
    return any_text(cells.alias("").drop_nulls().head(SAMPLE)).to_list()
