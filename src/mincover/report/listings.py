"""The tables of the page, as text."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import polars as pl

from mincover.model.arrays import Ints, exact_dot
from mincover.model.frames import in_units
from mincover.model.numbers import as_decimal
from mincover.model.result import Result
from mincover.model.text import digits_of, printable
from mincover.report.scene import Scene
from mincover.report.words import Words

MOST_ROWS = 1000  # A longer table makes the page slow, and belongs in the plan's file.
MOST_SHORT = 100
MOST_CAPS = 30
MOST_LISTED = 40  # The names in one cell of `covers`.
CELL_WIDTH = 300
UNBROKEN = 24  # A column of cells up to this long is never wrapped.
MOST_PLACES = 6


class Column(NamedTuple):
    """`kind` is a class of the page's style: number, word or prose."""

    header: str
    kind: str
    cells: list[str]


class Listing(NamedTuple):
    columns: list[Column]
    left_out: int = 0
    total: bool = False  # Whether the last row is one.
    shares: list[float] | None = None  # For a bar in each row, in percent.

    def __bool__(self) -> bool:
        return bool(self.columns and self.columns[0].cells)

    @property
    def broad(self) -> bool:
        """Whether a row is too long for a phone."""
        return len(self.columns) > 5 or any(column.kind == "prose" for column in self.columns[1:])

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


def subtotals(scene: Scene) -> Listing:
    kinds, plan, words = scene.kinds, scene.plan, scene.words
    if kinds.header is None or len(kinds.names) < 2:
        return Listing([])
    counts = [scene.counts * (kinds.of == kind) for kind in range(len(kinds.names))] + [scene.counts]
    copies, costs = [sum(each.tolist()) for each in counts], [exact_dot(plan.cost, each) for each in counts]
    columns = [_text(kinds.header, [*kinds.names, "In all"]), _numbers(words.plural, copies)]
    if words.priced:
        columns.append(_money("cost", [as_decimal(cost, plan.cost_digits) for cost in costs], scene))
    return Listing(columns, total=True, shares=[100 * cost / (costs[-1] or 1) for cost in costs[:-1]])


def plan(scene: Scene) -> Listing:
    """Shifts keep their order. Of other options, the dearest come first if they are many."""
    frame, labels = scene.rows, scene.problem.labels
    ours = [pl.Series("already decided", scene.decided)] if scene.decided.any() else []
    decided = labels.roles.get(("options", "at_least"))
    costs = labels.roles.get(("options", "cost"), "cost"), "total_cost"
    own = [column for column in frame.drop("name", "count", "total_cost") if column.name != decided]
    own = [column for column in own if column.null_count() < len(column) and not column.equals(frame["name"])]
    shown = [frame["name"], frame["count"], *ours, frame["total_cost"], *own]
    if (scene.counts == 1).all():
        shown = [column for column in shown if column.name not in ("count", "total_cost")]
        shown.sort(key=lambda column: column.name not in ("name", *costs))
    if rule := labels.roles.get(("options", "rule")):  # A name only repeats the rule, days and times.
        shown = [frame[rule], *(column for column in shown if column.name not in ("name", rule))]
    order = np.arange(len(frame))
    if len(frame) > MOST_ROWS or (len(frame) > 20 and labels.positions is None):
        order = np.argsort(-frame["total_cost"].to_numpy(), stable=True)[:MOST_ROWS]
    columns = []
    for column in (each.gather(order) for each in shown if scene.words.priced or each.name not in costs):
        if column.name in costs and column.dtype.is_numeric():
            header = "total cost" if column.name == "total_cost" else column.name
            columns.append(_money(header, _decimals(column), scene))
        elif column.name == labels.roles.get(("options", "covers")):
            columns.append(_text(column.name, [_listed(names) for names in column.cast(pl.String)]))
        else:
            columns.append(_column(column))
    return Listing(columns, len(frame) - len(order))


def short(scene: Scene) -> Listing:
    """Needs keep their order, unless they are too many: then those that lack most are listed."""
    needs, lack = np.flatnonzero(scene.short), scene.demand - scene.supplied
    shown = needs if len(needs) <= MOST_SHORT else needs[np.argsort(-lack[needs], stable=True)[:MOST_SHORT]]
    columns, rules = needs_listing(scene, shown).columns, scene.problem.rules
    demand, supplied = (units[shown] for units in scene.units)
    missing = [as_decimal(each, scene.problem.supply_digits) for each in demand - supplied]
    columns.append(_numbers("short by", missing))
    if rules and rules.shortfall_cost and scene.supplied_as == "supplied":
        # Demand that no plan can supply was taken off before solving, and costs nothing.
        priced = np.maximum(scene.problem.demand[shown] - supplied, 0).tolist()
        prices, digits = rules.shortfall_cost.units[shown].clip(min=0).tolist(), rules.shortfall_cost.digits
        digits += scene.problem.supply_digits
        costs = [as_decimal(amount * price, digits) for amount, price in zip(priced, prices, strict=True)]
        columns.append(_money("cost", costs, scene, scene.penalty_words))
    return Listing(columns, len(needs) - len(shown))


def needs_listing(scene: Scene, needs: Ints) -> Listing:
    labels, digits = scene.problem.labels, scene.problem.supply_digits
    headers = scene.header("needs", "demand"), scene.supplied_as
    amounts = [
        pl.Series(name, in_units(of[needs], digits)) for name, of in zip(headers, scene.units, strict=True)
    ]
    return Listing([_text("need", [labels.need_name(need) for need in needs]), *map(_column, amounts)])


def allowances(result: Result, scene: Scene) -> Listing:
    """The budget, and then the caps, the fullest first."""
    rows = [
        (
            "in all" if cap.isdigit() else cap.removesuffix(f":{most}"),
            f"{most:,}",
            f"{used:,}",
            used / most if most else 1,
        )
        for cap, used, most in result.caps
    ]
    rows.sort(key=lambda row: -row[3])
    if (budget := result.budget) is not None:
        spend, money = result.exact_spend or Decimal(0), scene.words.money
        rows.insert(0, ("budget", money(budget), money(spend), float(spend / budget) if budget else 1))
    if not (rows and result.has_plan):
        return Listing([])
    names, mosts, useds, shares = map(list, zip(*rows[:MOST_CAPS], strict=True))
    columns = [_text("cap", names), Column("at most", "number", mosts), Column("used", "number", useds)]
    return Listing(columns, len(rows) - len(names), shares=[100 * share for share in shares])


def over_limit(result: Result) -> Listing:
    frame = pl.DataFrame(result.over_limit[:MOST_ROWS], ["name", "count", "limit"], orient="row")
    return Listing([_column(column) for column in frame], len(result.over_limit) - len(frame))


def _listed(names: str | None) -> str:
    parts = [name.strip() for name in (names or "").split("|")]
    rest = f", and {len(parts) - MOST_LISTED:,} more" * (len(parts) > MOST_LISTED)
    return ", ".join(printable(part, CELL_WIDTH) for part in parts[:MOST_LISTED]) + rest


def _column(column: pl.Series) -> Column:
    if column.dtype.is_numeric():
        return _numbers(column.name, _decimals(column))
    return _text(
        column.name, ["" if value is None else printable(str(value), CELL_WIDTH) for value in column]
    )


def _decimals(column: pl.Series) -> list[Decimal | None]:
    return [None if value is None else Decimal(digits_of(value)) for value in column]


def _text(header: str, cells: list[str]) -> Column:
    kind = "word" if max(map(len, cells), default=0) <= UNBROKEN else "prose"
    return Column(printable(header, CELL_WIDTH), kind, [printable(cell) for cell in cells])


def _numbers(header: str, numbers: Sequence[Decimal | int | None], least_places: int = 0) -> Column:
    """Numbers get the same decimals all down a column, and none that is above 0 reads as 0."""
    given = [Decimal(number) for number in numbers if number and Decimal(number).is_finite()]
    places = max([least_places, *(len(digits_of(number).partition(".")[2]) for number in given)])
    places = min(places, max([MOST_PLACES, *(1 - number.adjusted() for number in given)]))
    cells = ["" if number is None else f"{Decimal(number):,.{places}f}" for number in numbers]
    return Column(printable(header, CELL_WIDTH), "number", cells)


def _money(
    header: str, amounts: Sequence[Decimal | None], scene: Scene, words: Words | None = None
) -> Column:
    column = _numbers(header, amounts, 2 * (scene.problem.cost_digits == 2))
    return column._replace(
        cells=[cell and (words or scene.words).currency.format(cell) for cell in column.cells]
    )
