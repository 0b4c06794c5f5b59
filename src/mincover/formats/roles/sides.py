"""Which column plays which part, and so which shape the tables have."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mincover.formats.settings import Settings
from mincover.formats.table.numerals import Numerals
from mincover.formats.table.table import Table, bare_key, key
from mincover.formats.wording import listed, quoted
from mincover.model.errors import InputError

# The columns that each shape must have in each table.
SHAPES: dict[str, dict[str, tuple[str, ...]]] = {
    "line": {"needs": ("at",), "options": ("start", "end")},
    "tree": {"needs": ("node", "parent"), "options": ("from", "to")},
    "sets": {"needs": ("name",), "options": ("covers",)},
    "boxes": {"needs": ("x", "y"), "options": ("x_min", "x_max", "y_min", "y_max")},
}
DEPTH = {"needs": ("z",), "options": ("z_min", "z_max")}
NUMBERS = {"needs": ("demand", "priority"), "options": ("cost", "supply", "limit", "priority")}
ROLES = {
    side: ("name", *(role for shape in SHAPES.values() for role in shape[side]), *DEPTH[side], *NUMBERS[side])
    for side in ("needs", "options")
} | {"pairs": ("option", "need", "distance", "amount")}
_SUMMARY = "line: at, start, end; tree: node, parent, from, to; sets: name, covers; boxes: x, y, x_min, ..."
_NAMES = {"name", "node", "parent", "from", "to", "covers", "option", "need"}

# Headers that often hold one of the numbers, and draw a warning if that number is absent.
_SYNONYMS = {
    "demand": ("load", "required", "requirement", "needed", "quantity", "qty"),
    "cost": ("price", "prices", "fee", "weight", "unitcost", "unitprice"),
    "supply": ("supplies", "capacity", "size"),
    "limit": ("max", "maximum", "available", "stock"),
    "priority": ("priorities", "prio"),
}


@dataclass(frozen=True, eq=False)
class Side:
    """The needs, options or pairs: a table, and the header that plays each role."""

    name: str
    table: Table
    headers: Mapping[str, str]
    settings: Settings

    @cached_property
    def numerals(self) -> Numerals:
        numeric = [header for role, header in self.headers.items() if role not in _NAMES]
        return Numerals(self.table, numeric, self.settings.decimal)

    def require(self, roles: Iterable[str], why: str = "") -> None:
        if missing := [role for role in roles if role not in self.headers]:
            raise InputError(
                f"{self.table.origin} has no column {' or '.join(map(quoted, missing))}{why}. "
                f"Its headers are {listed(self.table.frame.columns)}. "
                f"If one of them is meant, say so with --column {missing[0]}=HEADER."
            )

    def playing(self, shape: str) -> dict[tuple[str, str], str]:
        """Return the headers that this shape reads, by table and role."""
        roles = ("name", *SHAPES[shape][self.name], *NUMBERS[self.name])
        roles += DEPTH[self.name] if shape == "boxes" else ()
        return {(self.name, role): self.headers[role] for role in roles if role in self.headers}

    def unused(self) -> list[str]:
        return [header for header in self.table.frame.columns if header not in self.headers.values()]


def wanted_keys(settings: Settings, side: str | None = None) -> set[str]:
    """Return the keys by which a header row is recognised."""
    roles = ROLES[side] if side else (*ROLES["needs"], *ROLES["options"])
    return {key(name) for name in (*roles, *settings.columns.values())} - {""}


def chosen_headers(settings: Settings, side: str) -> dict[str, str]:
    """Return the roles that --column assigns in this table, those that name the table last."""
    chosen = {}
    for given in sorted(settings.columns, key=lambda given: "." in given):
        table, _, name = given.rpartition(".")
        role = next((role for role in ROLES[side] if key(role) == key(name)), None)
        if role and key(table) in ("", side):
            chosen[role] = settings.columns[given]
    return chosen


def roles_in(table: Table, side: str, settings: Settings) -> dict[str, str]:
    """Return the header of each role that the table has: the chosen one, or else the role's own name."""
    chosen = {role: _header(table, header) for role, header in chosen_headers(settings, side).items()}
    headers = {role: header for role, header in chosen.items() if header}
    taken = set(headers.values())
    for role in ROLES[side]:
        if role not in headers and (header := _header(table, role)) and header not in taken:
            headers[role] = header
    return headers


def check_chosen(sides: Iterable[Side], settings: Settings) -> None:
    """Refuse a --column that names no role or no header."""
    for given, header in settings.columns.items():
        alone = Settings(columns={given: header})
        if not any(chosen_headers(alone, side) for side in ROLES):
            roles = ", ".join(dict.fromkeys(role for roles in ROLES.values() for role in roles))
            raise InputError(f"--column names the role {quoted(given)}. The roles are {roles}.")
        tables = [side.table for side in sides if chosen_headers(alone, side.name)]
        if not any(_header(table, header) for table in tables):
            found = " ".join(f"The headers of {t.origin} are {listed(t.frame.columns)}." for t in tables)
            raise InputError(
                f"--column {given}={quoted(header)} matches no column. "
                + (found or "The table that has this role was not given.")
            )


def shape_of(needs: Side, options: Side) -> str:
    """Return the shape whose columns the tables have, or say which ones the nearest shape lacks."""
    fits = {shape: _fit(shape, needs, options) for shape in SHAPES}
    shape, *equals = (shape for shape, fit in fits.items() if fit == max(fits.values()))
    if fits[shape].complete and equals:
        role = SHAPES[shape]["options"][0]
        raise InputError(
            f"The tables have the columns of both {shape} and {equals[0]}. "
            f"Choose a shape by naming a column of it, as in --column {role}={options.headers[role]}."
        )
    why = f", which the shape {shape} needs"
    if not any(fits[shape]):
        shape = "sets" if "name" in needs.headers else "line"
        why = f" for the shape {shape}, nor the columns of another shape ({_SUMMARY})"
    for side in (needs, options):
        side.require(SHAPES[shape][side.name], why)
    return shape


class _Fit(NamedTuple):
    """The signs that tables are meant as a shape, the strongest first."""

    asked: bool
    complete: bool
    rooted: bool
    needs_only: bool
    columns: int


def _fit(shape: str, needs: Side, options: Side) -> _Fit:
    """Any table may have a name, so that column alone is no sign."""
    roles = [(side, role) for side in (needs, options) for role in SHAPES[shape][side.name]]
    telling = [(side, role) for side, role in roles if role != "name"]
    complete = all(role in side.headers for side, role in roles)
    return _Fit(
        any(role in chosen_headers(side.settings, side.name) for side, role in telling),
        complete,
        shape == "tree" and bool(needs.settings.roots),
        not complete and shape != "sets" and all(role in needs.headers for role in SHAPES[shape]["needs"]),
        0 if complete else sum(role in side.headers for side, role in telling),
    )


def warn_of_headers(side: Side) -> None:
    """Note the headers that were probably meant as a role, and those read without their unit."""
    notes, table = side.settings.warnings, side.table
    for role, header in side.headers.items():
        chosen = role in chosen_headers(side.settings, side.name)
        if role in NUMBERS[side.name] and key(header) != key(role) and not chosen:
            notes.append(f"{table.column(header)} is read as the {role}.")
    for header in side.unused():
        word, words = bare_key(header), {key(part) for part in header.replace("_", " ").split()}
        for role, synonyms in _SYNONYMS.items():
            if role not in NUMBERS[side.name]:
                if word == role:
                    notes.append(f"{table.column(header)} is ignored: the {role} belongs in the other table.")
            elif role not in side.headers and (_one_slip(word, role) or word in synonyms or role in words):
                notes.append(
                    f"{table.column(header)} is not read as the {role}. "
                    f"If it is the {role}, add --column {role}={quoted(header)}."
                )


def _header(table: Table, name: str) -> str | None:
    """Return the header that spells `name`, with a unit in brackets if none does without."""
    if name in table.frame.columns and not any(name in roles for roles in ROLES.values()):
        return name
    with_unit = [header for header in table.frame.columns if bare_key(header) == key(name)]
    return (table.find(name) or (with_unit[0] if len(with_unit) == 1 else None)) if key(name) else None


def _one_slip(word: str, role: str) -> bool:
    """Whether at most one letter is added, dropped, changed, or swapped with its neighbour."""
    same = next((at for at, (a, b) in enumerate(zip(word, role, strict=False)) if a != b), len(role))
    same = min(same, len(word))
    word, role = word[same:], role[same:]
    return role in (word[1:], word[1::-1] + word[2:]) or role[1:] in (word, word[1:])
