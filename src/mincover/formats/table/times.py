"""One date, time, period or length of time as people write it, as microseconds."""

import re
from datetime import date
from itertools import islice
from typing import NamedTuple

import numpy as np

from mincover.model.labels import Axis

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
WEEK = 7 * DAY
CYCLES = {"day": DAY, "week": WEEK}
LONGEST_TIME = 100  # Characters.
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
_LATE = re.compile(r"(?:2[4-9]|[3-9][0-9]|[1-9][0-9]{2}):[0-5][0-9](?::[0-5][0-9])?")
_DASH = re.compile(r"(?i) ?[-\u2013\u2014~] ?| (?:to|until|till|through|thru) ")
_DAY_WORDS = {"weekday": 0b0011111, "weekend": 0b1100000}
_AMOUNT = r"(?:[0-9]{1,6}(?:[.,][0-9]+)?|\.[0-9]+)"
_DURATION = re.compile(
    rf"(?:(?P<hours>{_AMOUNT})(?:h|hrs?|hours?)\.?)?"
    rf"(?:(?P<minutes>{_AMOUNT})(?:m|mins?|minutes?)\.?|(?<=h)(?P<rest>[0-5][0-9]))?"
)


class Moment(NamedTuple):
    """Microseconds since 1970, midnight or Monday, for each order of day and month that gives a date."""

    axis: Axis
    dmy: int | None
    mdy: int | None
    dotted: bool = False  # Nobody writes the month first with dots.
    bare: bool = False  # A day without a time.


def parse_moment(text: str) -> Moment | None:
    """Return the time that `text` spells, or None if it spells none."""
    text = " ".join(text.lower().split()).replace("noon", "12:00").replace("midnight", "0:00")
    if _LATE.fullmatch(text):
        return Moment("day", parse_duration(text), parse_duration(text))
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
        dated = _dated(found.groupdict(), time, zoned)
        return dated and dated._replace(bare=not rest)
    if zoned:
        return None
    time += (weekday or 0) * DAY
    return Moment("day" if weekday is None else "week", time, time, bare=not rest)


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


def split_period(text: str) -> tuple[str, str] | None:
    """Return the two ends of a period such as 09:00-10:00, 9-10am, 0900-1000 or Mon 09:00 to 10:00."""
    for dash in islice(_DASH.finditer(text[:LONGEST_TIME]), 6):
        start, end = text[: dash.start()], text[dash.end() :]
        if re.fullmatch(r"[0-9]{4}", start) and re.fullmatch(r"[0-9]{4}", end):
            start, end = f"{start[:2]}:{start[2:]}", f"{end[:2]}:{end[2:]}"
        elif half := re.fullmatch(r"(?i)[0-9:.]+ ?([ap])\.?m?\.?", end):
            start = _with_half(start, end, half[1].lower())
        first, last = parse_moment(start), parse_moment(end)
        if first and last and last.axis in (first.axis, "day") and not (first.bare and last.axis == "day"):
            return start, end
    return None


def _with_half(start: str, end: str, half: str) -> str:
    """In 9-11am both are in the morning; in 9-5pm the start is."""
    same, last = parse_moment(f"{start}{half}m"), parse_moment(end)
    if not (re.fullmatch(r"[0-9:.]+", start) and same and last):
        return start
    return f"{start}{half if (same.dmy or 0) < (last.dmy or 0) else 'ap'[half == 'a']}m"


def parse_weekdays(text: str) -> int | None:
    """Return a bit for each day of Sat, Mon-Fri, Mon|Wed or weekends, with Monday lowest."""
    days = 0
    for part in re.split(r" ?(?:[|,;/&+]|\band\b) ?| ", _DASH.sub("-", " ".join(text.lower().split()))):
        ends = [_named(end.rstrip("."), WEEKDAYS) if len(end) > 1 else None for end in part.split("-")]
        first, last = ends[0], ends[-1]
        if part.removesuffix("s") in _DAY_WORDS:
            days |= _DAY_WORDS[part.removesuffix("s")]
        elif first is None or last is None or len(ends) > 2:
            return None
        else:
            days |= sum(1 << (first + step) % 7 for step in range((last - first) % 7 + 1))
    return days


def parse_duration(text: str, unit: int | None = None) -> int | None:
    """Return the length of 8:30, 8.5 h, 8h30 or 510 min, or of a bare number of `unit`."""
    text = text.lower().replace(" ", "")
    if found := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?(?:h|hrs?)?", text):
        return (int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3] or 0)) * SECOND
    if unit and re.fullmatch(_AMOUNT, text):
        parts = [(text, unit)]
    elif text and (found := _DURATION.fullmatch(text)):
        parts = [(found["hours"], HOUR), (found["minutes"] or found["rest"], MINUTE)]
    else:
        return None
    return round(sum(float(part.replace(",", ".")) * size for part, size in parts if part) / SECOND) * SECOND


def clock_text(time: int) -> str:
    """Return a time of day as 09:00, with seconds if it has any."""
    seconds = int(time) % DAY // SECOND
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}".removesuffix(":00")


def day_text(day: int, axis: str) -> str:
    """Return the name of a day that is counted from Monday, from 1970, or from the first of the plan."""
    if axis == "week":
        return WEEKDAYS[day % 7][:3].title()
    return f"Day {day + 1}" if axis == "elapsed" else str(np.datetime64(int(day), "D"))
