"""A result in words, for the terminal, the notebook and the page."""

from collections.abc import Sequence
from decimal import Decimal
from html import escape
from typing import NamedTuple

import numpy as np

from mincover.model.numbers import Number, as_decimal
from mincover.model.solution import CapUse, Excess, Solution
from mincover.model.text import aligned, counted, digits_of, money, percent, printable
from mincover.model.verdict import NAME_WIDTH, verdict

SHOWN_ROWS = 20  # With the lines above it, a summary fits one screen.
DEFAULTS = {
    "demand": "demand 1",
    "cost": "cost 1",
    "supply": "supply 1",
    "limit": "no limit",
    "priority": "no priority",
}


class Listing(NamedTuple):
    """The first rows of a table of `size` rows: a name, then numbers."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]
    size: int

    def as_text(self) -> str:
        rows = [(printable(name, NAME_WIDTH), *numbers) for name, *numbers in self.rows]
        lines = aligned([self.header, *rows], "<" + ">" * len(self.header)) + self._rest()
        return "\n  ".join([f"{self.title}:", *lines])

    def as_html(self) -> str:
        rows = [_row("th", self.header), *(_row("td", row) for row in self.rows)]
        rows += [_row("td", (rest,)) for rest in self._rest()]
        return f"<p>{escape(self.title)}:</p><table>{''.join(rows)}</table>"

    def _rest(self) -> list[str]:
        left_out = self.size - len(self.rows)
        return [f"... and {left_out:,} more"] if left_out else []


def facts(result: Solution) -> list[tuple[str, str]]:
    problem = result.problem
    sums = [("cost", result.exact_cost), ("bound", result.exact_bound)]
    known = [("status", str(result.status)), *((name, money(sum)) for name, sum in sums if sum is not None)]
    if result.gap is not None:
        known.append(("gap", percent(result.gap)))
    if result.exact_spend is not None and (
        result.budget is not None or result.exact_spend != result.exact_cost
    ):
        known.append(("spend", money(result.exact_spend)))
    known.append(("method", f"{result.method}, {result.seconds:.2f} s"))
    if result.guarantee is not None:
        known.append(("guarantee", f"at most {result.guarantee:.4g} times the least cost"))
    sizes = f"{counted(len(problem.demand), 'need')}, {counted(len(problem.cost), 'option')}"
    known.append(("problem", f"{problem.shape.kind}, {sizes}"))
    if problem.labels.defaults:
        known.append(("defaults", ", ".join(DEFAULTS.get(role, role) for role in problem.labels.defaults)))
    return known


def short_listing(
    title: str, short: Sequence[tuple[str, Number, Number]], gets: str = "available"
) -> Listing:
    """List needs in their order, or those that lack most if there are too many."""
    shown = short if len(short) <= SHOWN_ROWS else sorted(short, key=lambda each: each[2] - each[1])
    rows: list[tuple[str, ...]] = [
        (need, *map(digits_of, (demand, got, Decimal(str(demand)) - Decimal(str(got)))))
        for need, demand, got in shown[:SHOWN_ROWS]
    ]
    return Listing(title, ("need", "demand", gets, "short by"), rows, len(short))


def cap_listing(title: str, caps: Sequence[CapUse]) -> Listing:
    """List caps in their order, or the fullest if there are too many."""
    shown = caps if len(caps) <= SHOWN_ROWS else sorted(caps, key=lambda cap: cap.most - cap.used)
    rows: list[tuple[str, ...]] = [(name, str(used), str(most)) for name, used, most in shown[:SHOWN_ROWS]]
    return Listing(title, ("cap", "used", "at most"), rows, len(caps))


def excess_listing(over_limit: Sequence[Excess]) -> Listing:
    rows: list[tuple[str, ...]] = [
        (option, str(bought), str(limit), str(bought - limit))
        for option, bought, limit in over_limit[:SHOWN_ROWS]
    ]
    return Listing("Over the limit", ("name", "count", "limit", "over by"), rows, len(over_limit))


def as_text(result: Solution) -> str:
    known = "\n  ".join([_headline(result), *aligned(facts(result), "<<")])
    return "\n\n".join([known, *(listing.as_text() for listing in _listings(result)), *result.notes])


def as_html(result: Solution) -> str:
    known = "".join(f"<tr><th>{name}</th><td>{escape(value)}</td></tr>" for name, value in facts(result))
    parts = [f"<p><b>{escape(_headline(result))}</b></p>"]
    parts += [f"<p>Warning: {escape(warning)}</p>" for warning in result.problem.labels.warnings]
    parts.append(f"<table>{known}</table>")
    parts += [listing.as_html() for listing in _listings(result)]
    parts += [f"<p>{escape(note)}</p>" for note in result.notes]
    # The classes keep a notebook from setting a name such as $x$ as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _headline(result: Solution) -> str:
    count = len(result.problem.labels.warnings)
    return verdict(result) + (f" The input drew {counted(count, 'warning')}." if count else "")


def _listings(result: Solution) -> list[Listing]:
    listings = [_plan_listing(result)] if result.counts.any() else []
    if result.short:
        lowered = ", planned up to what is available" if result.has_plan else ""
        listings.append(short_listing(f"Needs that cannot be met{lowered}", result.short))
    if result.unmet:
        listings.append(short_listing("Needs that are left short", result.unmet, "supplied"))
    if result.caps:
        listings.append(cap_listing("Caps", result.caps))
    if result.over_limit:
        listings.append(excess_listing(result.over_limit))
    return listings


def _plan_listing(result: Solution) -> Listing:
    """List options in their order, or the dearest if there are too many. A roster stays in order of time."""
    problem, chosen = result.problem, np.flatnonzero(result.counts)
    title = f"Plan of {counted(len(chosen), 'option')}"
    if len(chosen) > SHOWN_ROWS and ("options", "rule") not in problem.labels.roles:
        chosen = chosen[
            np.argsort(-(problem.cost[chosen] * result.counts[chosen].astype(float)), stable=True)
        ]
        title += ", dearest first"
    rows: list[tuple[str, ...]] = []
    for option in chosen[:SHOWN_ROWS]:
        count = int(result.counts[option])
        total = as_decimal(count * int(problem.cost[option]), problem.cost_digits)
        rows.append((problem.labels.option_name(option), str(count), f"{total:f}"))
    return Listing(title, ("name", "count", "total cost"), rows, len(chosen))


def _row(tag: str, cells: tuple[str, ...]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"
