"""A table, and the header that plays each role in it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from mincover.formats.roles.names import NUMBERS, ROLES, SHAPES, is_known, sureness
from mincover.formats.settings import Settings
from mincover.formats.table.header import Vocabulary
from mincover.formats.table.numerals import Numerals
from mincover.formats.table.table import Table, bare_key, key
from mincover.formats.wording import listed, quoted
from mincover.model.arrays import Array
from mincover.model.errors import InputError

__all__ = ["NUMBERS", "ROLES", "SHAPES", "Side"]

_NAMES = {"name", "node", "parent", "from", "to", "covers", "option", "need"}


@dataclass(frozen=True, eq=False)
class Side:
    """The needs, options or pairs."""

    name: str
    table: Table
    headers: Mapping[str, str]
    settings: Settings

    @classmethod
    def of(cls, name: str, table: Table, settings: Settings) -> "Side":
        """Give each role the header that --column chooses, or else the one that is its own name."""
        chosen = {role: header_in(table, header) for role, header in chosen_headers(settings, name).items()}
        side = cls(name, table, {role: header for role, header in chosen.items() if header}, settings)
        free = side.unused()
        spelled = {spelling(header) for header in free for spelling in (key, bare_key)}
        own = {
            role: header_in(table, role) for role in ROLES[name] if key(role) in spelled and role not in side
        }
        return side.given(**{role: header for role, header in own.items() if header in free})

    def __contains__(self, role: str) -> bool:
        return role in self.headers

    def has(self, roles: Iterable[str]) -> bool:
        return all(role in self.headers for role in roles)

    def chose(self, role: str) -> bool:
        return role in chosen_headers(self.settings, self.name)

    def given(self, **headers: str | None) -> "Side":
        """Return the side with these headers in these roles. None takes a role away."""
        merged = {**self.headers, **headers}
        return replace(self, headers={role: header for role, header in merged.items() if header})

    def keeping(self, roles: Iterable[str]) -> "Side":
        """Return the side with only these roles, its name and its numbers."""
        kept = {"name", "rate", *NUMBERS[self.name], *roles}
        return self.given(**{role: None for role in self.headers if role not in kept})

    def guessing(self, *roles: str, fits: Callable[[pl.Series], bool] | None = None) -> "Side":
        """Give each absent role the one unused header that is the surest other word for it, if one is."""
        side = self
        for role in roles:
            word = f"{self.name}.name" if role == "name" else role
            ranks = {} if role in side else {header: sureness(header, word) for header in side.unused()}
            found = {
                header: rank
                for header, rank in ranks.items()
                if rank is not None and (fits is None or fits(self.table.cells(header)))
            }
            surest = [header for header, rank in found.items() if rank == min(found.values())]
            if len(surest) == 1:
                side = side.given(**{role: surest[0]})
        return side

    def only(self, kept: Array) -> "Side":
        return replace(self, table=self.table.only(kept))

    def cells(self, role: str) -> pl.Series:
        return self.table.cells(self.headers[role])

    def text(self, role: str) -> pl.Series:
        return self.table.text(self.headers[role])

    def filled(self, role: str) -> Array:
        return self.cells(role).is_not_null().to_numpy()

    def refuse(self, bad: Array | pl.Series, role: str, cause: str) -> None:
        self.table.refuse(bad, self.headers[role], cause)

    @cached_property
    def numerals(self) -> Numerals:
        numeric = [header for role, header in self.headers.items() if role not in _NAMES]
        return Numerals(self.table, numeric, self.settings.decimal)

    def require(self, roles: Iterable[str], why: str = "") -> None:
        require({self: roles}, why)

    def unused(self) -> list[str]:
        """Return the headers that have no role, and that neither --match nor --ignore names."""
        named = (*self.settings.match, *self.settings.ignore)
        taken = {*self.headers.values(), *(header_in(self.table, name) for name in named)}
        return [header for header in self.table.frame.columns if header not in taken]


def require(wanted: Mapping[Side, Iterable[str]], why: str = "") -> None:
    """Raise one error for all the roles that the tables lack, with the command that would name them."""
    causes: list[str] = []
    flags, command = [], ""
    for side, roles in wanted.items():
        if missing := [role for role in roles if role not in side]:
            causes.append(
                f"{side.table.origin} has no column "
                f"{' or '.join(map(quoted, missing))}{'' if causes else why}. Its headers are "
                f"{listed(side.table.frame.columns)}."
            )
            flags += [f"--column {role}=HEADER" for role in missing]
            command = side.settings.command
    if causes:
        full = f", as in: {command} {' '.join(flags)}" if command else "."
        raise InputError(f"{' '.join(causes)} If one of them is meant, say so with {' '.join(flags)}{full}")


def vocabulary(settings: Settings, *sides: str) -> Vocabulary:
    """Return the words by which a header row is recognised."""
    roles = {role for side in sides for role in ROLES[side]} - {"day", "days", "period", "break", "lunch"}
    known = Vocabulary({key(name) for name in (*roles, *settings.columns.values(), *settings.match)} - {""})
    known.knows = is_known
    return known


def chosen_headers(settings: Settings, side: str) -> dict[str, str]:
    """Return the roles that --column assigns in this table, those that name the table last."""
    chosen = {}
    for given in sorted(settings.columns, key=lambda given: "." in given):
        table, _, name = given.rpartition(".")
        role = next((role for role in ROLES[side] if key(role) == key(name)), None)
        if role and key(table) in ("", side):
            chosen[role] = settings.columns[given]
    return chosen


def check_flags(sides: Iterable[Side], settings: Settings) -> None:
    """Refuse a --column that names no role, and a --column or --ignore that names no header."""
    for given, header in settings.columns.items():
        alone = Settings(columns={given: header})
        if not any(chosen_headers(alone, side) for side in ROLES):
            roles = dict.fromkeys(role for roles in ROLES.values() for role in roles if "break" not in role)
            raise InputError(
                f"--column names the role {quoted(given)}. The roles include {', '.join(roles)}."
            )
        tables = [side.table for side in sides if chosen_headers(alone, side.name)]
        check_header(f"--column {given}={quoted(header)}", header, tables)
    for header in settings.ignore:
        check_header(f"--ignore {quoted(header)}", header, [side.table for side in sides])


def check_header(flag: str, header: str, tables: list[Table]) -> None:
    if not any(header_in(table, header) for table in tables):
        found = " ".join(f"The headers of {t.origin} are {listed(t.frame.columns)}." for t in tables)
        raise InputError(
            f"{flag} matches no column. {found or 'The table that has this role was not given.'}"
        )


def header_in(table: Table, name: str) -> str | None:
    """Return the header that spells `name`, with a unit in brackets if none does without."""
    if name in table.frame.columns and not any(name in roles for roles in ROLES.values()):
        return name
    with_unit = [header for header in table.frame.columns if bare_key(header) == key(name)]
    return (table.find(name) or (with_unit[0] if len(with_unit) == 1 else None)) if key(name) else None
