"""One date or time as people write it, as microseconds."""

import re
from datetime import date
from typing import NamedTuple

from mincover.model.labels import Axis

SECOND = 1_000_000
DAY = 86_400 * SECOND
PERIODS = {"day": DAY, "week": 7 * DAY}
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTHS = "january february march april may june july august september october november december"
_EPOCH = date(1970, 1, 1).toordinal()
_FIRST_SHORT_YEAR = 1969  # Two-digit years run from here, as in POSIX.

_WEEKDAY = re.compile(r"([a-z]{2,9})\b\.?,? ?")
_DATES = [
    re.compile(pattern + r"(?:$|t|,? (?:at )?)")
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)",
        r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- /]?(?P<month>[a-z]{3,9})[.,]?[- /]?(?P<year>\d{4}|\d\d)",
        r"(?P<month>[a-z]{3,9})\.?[- ](?P<day>\d\d?)(?:st|nd|rd|th)?,?[- ](?P<year>\d{4})",
        r"(?P<year>\d{4})-(?P<month>\d\d)$",
        r"(?P<month>[a-z]{3,9})\.?[- ](?P<year>\d{4})$",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?=t)",
    )
]
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?P<mark>[:.h]?)"
    r"(?:(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:[.,](?P<part>\d{1,9}))?)?)?"
    r" ?(?:(?P<half>[ap])\.?(?:m\.?)?)?"
    r" ?(?P<zone>(?:z|utc|gmt)?(?:(?P<sign>[+-])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?)"
)


class Moment(NamedTuple):
    """Microseconds since 1970, midnight or Monday, for each order of day and month that gives a date."""

    axis: Axis
    dmy: int | None
    mdy: int | None
    dotted: bool = False  # Nobody writes the month first with dots.


def parse_moment(text: str) -> Moment | None:
    """Return the time that `text` spells, or None if it spells none."""
    text = " ".join(text.lower().split()).replace("noon", "12:00").replace("midnight", "0:00")
    weekday = None
    if (word := _WEEKDAY.match(text)) and (weekday := _named(word[1], WEEKDAYS)) is not None:
        text = text[word.end() :]
    found = next((found for pattern in _DATES if (found := pattern.match(text))), None)
    rest = text[found.end() :] if found else text
    clock = _clock(rest, alone=found is None) if rest else (0, False)
    if clock is None:
        return None
    time, zoned = clock
    if found:
        return _dated(found.groupdict(), time, zoned)
    if zoned:
        return None
    time += (weekday or 0) * DAY
    return Moment("day" if weekday is None else "week", time, time)


def _named(word: str, names: tuple[str, ...] | list[str]) -> int | None:
    return next((number for number, name in enumerate(names) if name.startswith(word)), None)


def _clock(text: str, alone: bool) -> tuple[int, bool] | None:
    """Return a time of day, moved to UTC if it has a zone, and whether it has."""
    found = _CLOCK.fullmatch(text)
    if not found or (found["mark"] in (":", ".") and not found["minute"]):
        return None
    if alone and found["mark"] in ("", ".") and not found["half"]:
        return None  # 930 and 9.30 are numbers.
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (found["half"] == "p")
    time = (hour * 3600 + minute * 60 + second) * SECOND + int((found["part"] or "")[:6].ljust(6, "0"))
    if minute > 59 or second > 59 or time > DAY:
        return None
    offset = (int(found["hours"] or 0) * 60 + int(found["minutes"] or 0)) * 60 * SECOND
    return time + (offset if found["sign"] == "-" else -offset), bool(found["zone"])


def _dated(parts: dict[str, str], time: int, zoned: bool) -> Moment | None:
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year = _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        dmy, mdy = _instant(year, second, first, time), _instant(year, first, second, time)
    else:
        month = parts["month"]
        number = int(month) - 1 if month.isdigit() else _named(month, _MONTHS.split())
        dmy = mdy = None if number is None else _instant(year, number + 1, int(parts.get("day", 1)), time)
    if dmy is None and mdy is None:
        return None
    return Moment("zoned" if zoned else "date", dmy, mdy, parts.get("mark") == ".")


def _instant(year: int, month: int, day: int, time: int) -> int | None:
    try:
        return (date(year, month, day).toordinal() - _EPOCH) * DAY + time
    except ValueError:
        return None
