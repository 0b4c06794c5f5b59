"""Which form the two tables have, and so which columns play a part.

Headers that are the roles' own names decide. Only where they make no whole shape do other words count.
"""

import re
from typing import NamedTuple

from mincover.formats.roles.contents import names_rows
from mincover.formats.roles.lines import grid_headers, on_line, placed_needs, placed_options, with_days
from mincover.formats.roles.names import COORDINATES, DEPTH, SHAPES, is_hourly, sureness
from mincover.formats.roles.sides import Side, require
from mincover.formats.table.numerals import looks_numeric
from mincover.formats.table.table import bare_words, composed, index_in, key
from mincover.model.errors import InputError

_SUMMARY = "line: at, start, end; tree: node, parent, from, to; sets: name, covers; boxes: x, y, x_min, ..."


class Form(NamedTuple):
    """`kind` is a shape, "sites" for coordinates, "ticks" for a column for each name, or "pairs"."""

    kind: str
    needs: Side
    options: Side


def form_of(needs: Side, options: Side) -> Form:
    """Return the form of the tables, or say which columns the nearest shape lacks."""
    fits = {shape: _fit(shape, needs, options) for shape in SHAPES}
    shape, *equals = (shape for shape, fit in fits.items() if fit == max(fits.values()))
    if needs.settings.within is not None and (form := _as_sites(needs, options)):
        return _completed(form)
    if fits[shape].complete and equals:
        role = SHAPES[shape]["options"][0]
        raise InputError(
            f"The tables have the columns of both {shape} and {equals[0]}. "
            f"Choose a shape by naming a column of it, as in --column {role}={options.headers[role]}."
        )
    if fits[shape].complete and shape != "line":
        return _completed(_narrowed(shape, needs, options))
    for attempt in (_as_line, _as_sites, _as_tree, _as_sets):
        if form := attempt(needs, options):
            return _completed(form)
    why = f", which the shape {shape} needs"
    if not any(fits[shape]):
        shape = "sets" if "name" in needs else "line"
        why = f" for the shape {shape}, nor the columns of another shape ({_SUMMARY})"
    if shape == "line":
        needs, options = placed_needs(needs), placed_options(options)
    require({side: SHAPES[shape][side.name] for side in (needs, options) if not on_line(side)}, why)
    raise InputError(f"The tables have the columns of no shape ({_SUMMARY}).")


def paired_form(needs: Side, options: Side, pairs: Side) -> Form:
    """The names are in the column that the pairs speak of."""
    sides = []
    for side in (needs, options):
        side = side.keeping(())
        wanted = composed(pairs.text(side.name.removesuffix("s")).drop_nulls().head(1000))
        for header in () if "name" in side else side.unused():
            cells = side.table.cells(header)
            worded = sureness(header, f"{side.name}.name") is not None or key(header) == "id"
            if names_rows(cells) and (worded or not looks_numeric(cells)):
                found = index_in(composed(side.table.text(header)).unique(), wanted) >= 0
                if 2 * found.sum() > len(found):
                    side = side.given(name=header)
                    break
        sides.append(_with_numbers(side))
    sides[0].require(["name"], ", which --pairs needs")
    return Form("pairs", *sides)


def leaning(side: Side) -> int:
    """Return how much more a table looks like the options than like the needs."""
    score = 0
    for name, sign in (("options", 1), ("needs", -1)):
        seen = _with_numbers(Side.of(name, side.table, side.settings))
        seen = seen.guessing("start", "end", "length") if sign > 0 else seen.guessing("at")
        roles = set(seen.headers) - ({"start", "end"} if sign < 0 else set())
        score += sign * (len(roles) + 2 * len(roles & {"demand", "cost", "rate", "supply", "limit"}))
    return score - 3 * bool(grid_headers(side))


def _completed(form: Form) -> Form:
    return Form(
        form.kind, _with_numbers(form.needs), _with_numbers(form.options.guessing("name", fits=names_rows))
    )


def _with_numbers(side: Side) -> Side:
    if side.name == "needs":
        return side.guessing("demand", fits=looks_numeric)
    if not side.chose("rate"):
        side = side.given(rate=None)  # A plain "rate" may be for an hour, a day or a copy.
    if "cost" in side and is_hourly(side.headers["cost"]):
        side = side.given(cost=None, rate=side.headers["cost"])
    priced = [
        h for h in side.unused() if re.search(r"\b(?:costs?|prices?)\b", bare_words(h)) and not is_hourly(h)
    ]
    if "rate" not in side and sum(looks_numeric(side.table.cells(header)) for header in priced) < 2:
        side = side.guessing("cost", fits=looks_numeric)
    if "cost" in side and "rate" in side:
        side = side.given(**{"cost" if side.chose("rate") else "rate": None})
    elif "cost" not in side:
        side = side.guessing("rate", fits=looks_numeric)
    return side.guessing("supply", "limit", fits=looks_numeric)


def _narrowed(shape: str, needs: Side, options: Side) -> Form:
    further = DEPTH if shape == "boxes" else {"needs": (), "options": ()}
    return Form(
        shape, *(side.keeping(SHAPES[shape][side.name] + further[side.name]) for side in (needs, options))
    )


def _as_tree(needs: Side, options: Side) -> Form | None:
    _, needs, options = _narrowed("tree", needs, options)
    needs, options = needs.guessing("node", "parent"), options.guessing("from", "to")
    return (
        Form("tree", needs, options)
        if needs.has(("node", "parent")) and options.has(("from", "to"))
        else None
    )


def _as_sets(needs: Side, options: Side) -> Form | None:
    _, needs, options = _narrowed("sets", needs, options)
    needs, options = _named(needs), options.guessing("covers", fits=lambda cells: not cells.dtype.is_float())
    if "name" in needs and "covers" not in options:
        plural = key(needs.headers["name"]).removesuffix("s") + "s"  # As in Skill and Skills.
        options = options.given(covers=next((each for each in options.unused() if key(each) == plural), None))
        options = _named(options)
    if "name" in needs and "covers" in options and not ticked_headers(options, needs):
        return Form("sets", needs, options)
    options = _named(options.given(covers=None))
    if "name" in needs and (ticked_headers(options, needs) or ticked_headers(needs, options)):
        return Form("ticks", needs, options)
    return None


def ticked_headers(side: Side, other: Side) -> dict[str, str]:
    """Return the headers of one table that are names in the other, with those names."""
    if "name" not in other:
        return {}
    names = other.text("name").drop_nulls()
    if len(names) > 100 * side.table.frame.width:
        return {}
    spelled = {key(name): name for name in names if key(name)} | {name: name for name in names}
    found = {header: spelled.get(header, spelled.get(key(header))) for header in side.unused()}
    return {header: name for header, name in found.items() if name is not None}


def _named(side: Side) -> Side:
    side = side.guessing("name", fits=names_rows)
    first = side.table.frame.get_columns()[:1]
    if "name" in side or not first or first[0].name not in side.unused() or looks_numeric(first[0]):
        return side
    return side.given(name=first[0].name) if names_rows(first[0]) else side


def _as_sites(needs: Side, options: Side) -> Form | None:
    for axes in (("lat", "lon"), ("x", "y")):
        both = [side.keeping((*COORDINATES, "radius")).guessing(*axes) for side in (needs, options)]
        if all(side.has(axes) for side in both):
            roles = (*axes, "z") if axes[0] == "x" and all("z" in side for side in both) else axes
            points = both[0].keeping(roles).guessing("name", fits=names_rows)
            sites = both[1].keeping((*roles, "radius")).guessing("radius")
            if "name" not in (sites := sites.guessing("name", fits=names_rows)):
                sites = sites.given(name=next((h for h in sites.unused() if key(h) == "id"), None))
            listing = options.guessing("covers")
            if needs.settings.within is None and "radius" not in sites and "covers" in listing:
                return None
            return Form("sites", points, sites)
    return None


def _as_line(needs: Side, options: Side) -> Form | None:
    needs, options = placed_needs(needs), placed_options(options)
    if "period" in options and "name" not in options.guessing("name") and names_rows(options.cells("period")):
        options = options.given(name=options.headers["period"])
    return Form("line", *with_days(needs, options)) if on_line(needs) and on_line(options) else None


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
    complete = all(role in side for side, role in roles)
    return _Fit(
        any(side.chose(role) for side, role in telling),
        complete,
        shape == "tree" and bool(needs.settings.roots),
        not complete and shape != "sets" and needs.has(SHAPES[shape]["needs"]),
        0 if complete else sum(role in side for side, role in telling),
    )
