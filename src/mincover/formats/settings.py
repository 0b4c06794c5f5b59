"""What the user said about how to read the input."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mincover.formats import FORMATS
from mincover.formats.wording import quoted
from mincover.model.errors import InputError

_FORMATS = {name: name for name in FORMATS} | {"hgr": "pace"}
_DATES = {"dmy": "dmy", "mdy": "mdy"}
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass(frozen=True)
class Settings:
    """Checked settings, and the list that collects the warnings of one reading."""

    columns: Mapping[str, str] = field(default_factory=dict)
    format: str | None = None
    roots: tuple[str, ...] = ()
    within: float | None = None
    dates: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    notes: list[str] = field(default_factory=list)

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
    ) -> "Settings":
        if not isinstance(columns, Mapping | None):
            raise InputError('columns must map roles to headers, as in {"demand": "PJME_MW"}.')
        several = isinstance(root, Iterable) and not isinstance(root, str)
        return cls(
            {str(role): str(header) for role, header in (columns or {}).items()},
            _choice("--format", format, _FORMATS),
            tuple(str(name) for name in (root if several else [root]) if name is not None),
            _distance(within),
            _choice("--dates", dates, _DATES),
            _choice("--decimal", decimal, _MARKS),
            _encoding(encoding),
        )


def _choice(flag: str, given: Any, choices: Mapping[str, str]) -> str | None:
    if given is None:
        return None
    if str(given).lower() not in choices:
        words = ", ".join(choice for choice in choices if choice.isalpha())
        raise InputError(f"{flag} is {quoted(given)}, which is none of {words}.")
    return choices[str(given).lower()]


def _distance(given: Any) -> float | None:
    if given is None:
        return None
    try:
        distance = float(given)
    except (TypeError, ValueError, OverflowError):
        distance = math.nan
    if not distance >= 0:
        raise InputError(f"--within is {quoted(given)}. It is a number, 0 or more, such as 5000 or 2.5.")
    return distance


def _encoding(given: Any) -> str | None:
    if given is None:
        return None
    try:
        "a".encode(str(given))
    except (LookupError, ValueError):
        raise InputError(f"--encoding is {quoted(given)}, which is unknown. Try cp1252 or cp1250.") from None
    return str(given)
