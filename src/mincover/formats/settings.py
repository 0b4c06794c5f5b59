"""What the user said about how to read the input."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mincover.formats import FORMATS
from mincover.formats.wording import quoted
from mincover.model.errors import InputError

_FORMATS = {name: name for name in FORMATS} | {"hgr": "pace"}
_DATES = {"dmy": "dmy", "mdy": "mdy"}
METRES = (
    dict.fromkeys(("m", "metres", "meters"), 1.0)
    | dict.fromkeys(("km", "kilometres", "kilometers"), 1000.0)
    | dict.fromkeys(("mi", "mile", "miles"), 1609.344)
)
_ENDS = {"inclusive": "inclusive", "exclusive": "exclusive"}
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass(frozen=True)
class Settings:
    """Checked settings, and the lists that collect the notes and warnings of one reading."""

    columns: Mapping[str, str] = field(default_factory=dict)
    format: str | None = None
    roots: tuple[str, ...] = ()
    within: float | None = None
    within_unit: float | None = None  # In metres.
    dates: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    match: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    ends: str | None = None
    shortfall_cost: Any = None
    caps: tuple[Any, ...] = ()
    budget: Any = None
    command: str = ""  # That reads these inputs, for an error to show.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def within_in(self, unit: float | None, place: str) -> float:
        """Return --within in the unit of the distances at `place`, which is this many metres or unknown."""
        assert self.within is not None
        if self.within_unit is None or self.within_unit == unit:
            return self.within
        if unit is None:
            raise InputError(f"--within has a unit, but {place} names none. Give it as a bare number.")
        return float(f"{self.within * self.within_unit / unit:.15g}")

    @classmethod
    def checked(
        cls,
        *,
        columns: Any = None,
        format: Any = None,
        root: Any = None,
        within: Any = None,
        dates: Any = None,
        decimal: Any = None,
        encoding: Any = None,
        match: Any = None,
        ignore: Any = None,
        ends: Any = None,
        shortfall_cost: Any = None,
        cap: Any = None,
        budget: Any = None,
    ) -> "Settings":
        if not isinstance(columns, Mapping | None):
            raise InputError('columns must map roles to headers, as in {"demand": "PJME_MW"}.')
        return cls(
            {str(role): str(header) for role, header in (columns or {}).items()},
            _choice("--format", format, _FORMATS),
            tuple(map(str, _several(root))),
            *_distance(within),
            _choice("--dates", dates, _DATES),
            _choice("--decimal", decimal, _MARKS),
            _encoding(encoding),
            tuple(dict.fromkeys(map(str, _several(match)))),
            tuple(map(str, _several(ignore))),
            _choice("--ends", ends, _ENDS),
            shortfall_cost,
            _several(cap),
            budget,
        )


def _several(given: Any) -> tuple[Any, ...]:
    """Return the values of a repeatable flag, which may be given as one value."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return tuple(each for each in (given if several else [given]) if each is not None)


def _choice(flag: str, given: Any, choices: Mapping[str, str]) -> str | None:
    if given is None:
        return None
    if str(given).lower() not in choices:
        words = ", ".join(choice for choice in choices if choice.isalpha())
        raise InputError(f"{flag} is {quoted(given)}, which is none of {words}.")
    return choices[str(given).lower()]


def unit_in(header: str) -> float | None:
    """Return the metres in the unit of length that a header ends with, as in "radius (km)"."""
    found = re.search(r"(?:^|[\W_])([a-z]+)\W*$", header.lower())
    return METRES.get(found[1]) if found else None


def _distance(given: Any) -> tuple[float | None, float | None]:
    """Return a distance, and the metres in its unit if it has one."""
    if given is None:
        return None, None
    found = re.fullmatch(r"(?s)(.*?)\s*([a-z]+)", str(given).strip().lower())
    number, unit = (found[1], METRES[found[2]]) if found and found[2] in METRES else (given, None)
    try:
        distance = float(number)
    except (TypeError, ValueError, OverflowError):
        distance = math.nan
    if not distance >= 0:
        raise InputError(f"--within is {quoted(given)}. It is a number, 0 or more, such as 2.5, 5km or 3mi.")
    return distance, unit


def _encoding(given: Any) -> str | None:
    if given is None:
        return None
    try:
        "a".encode(str(given))
    except (LookupError, ValueError):
        raise InputError(f"--encoding is {quoted(given)}, which is unknown. Try cp1252 or cp1250.") from None
    return str(given)
