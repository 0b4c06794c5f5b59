"""One HTML page that needs no other file, no network and no script."""

from base64 import b64encode
from decimal import Decimal
from importlib.resources import files
from typing import NamedTuple

import polars as pl
from jinja2 import Environment, StrictUndefined
from matplotlib.figure import Figure

from mincover import __version__
from mincover.model import summary
from mincover.model.result import Result
from mincover.model.text import counted, digits_of, money, percent, printable
from mincover.report.plots import draw, draw_history
from mincover.report.style import rendered

MOST_ROWS = 2000  # A longer table makes the page slow, and belongs in the plan's file.
TIGHTEST = 12
CELL_WIDTH = 90
MOST_PLACES = 12


class Table(NamedTuple):
    header: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    left_out: int


def as_html(result: Result) -> str:
    source = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    planned, labels = result.status != "infeasible", result.problem.labels
    needs = result.needs_frame().select("need", "demand", "supplied", "surplus", "price")
    return environment.from_string(source).render(
        result=result,
        verdict=summary.verdict(result, grouped=True),
        explanation=_explanation(result),
        figures=_figures(result),
        picture=_embedded(draw(result, titled=False)),
        short=_short(needs, planned),
        over_limit=_table(pl.DataFrame(result.over_limit, ["name", "count", "limit"], orient="row")),
        plan=_plan(result),
        tightest=_tightest(needs) if planned else None,
        history=_embedded(draw_history(result)) if result.history else None,
        facts=summary.facts(result),
        sources=[printable(source.name) for source in labels.sources],
        notes=[*labels.notes, *result.notes],
        version=__version__,
    )


def _explanation(result: Result) -> str:
    if result.exact_cost is None or result.exact_bound is None:
        return "Add options or raise limits where supply falls short, or plan the rest with --allow-short."
    met = "meets every demand"
    if result.short:
        met = (
            f"gives {counted(len(result.short), 'need')} all that is available, and meets every other demand"
        )
    buys = f"It uses {counted(int((result.counts > 0).sum()), 'option')} and {met}."
    if result.status == "optimal" or result.over_limit:
        return buys
    saving = money(result.exact_cost - result.exact_bound, grouped=True)
    return f"{buys} A longer search could save at most {saving}."


def _figures(result: Result) -> list[tuple[str, str]]:
    if result.exact_cost is None or result.exact_bound is None or result.gap is None:
        return []
    return [
        ("Cost", money(result.exact_cost, grouped=True)),
        ("Proven lower bound", money(result.exact_bound, grouped=True)),
        ("Gap", percent(result.gap)),
        (
            "Needs met",
            f"{len(result.problem.demand) - len(result.short):,} of {len(result.problem.demand):,}",
        ),
    ]


def _short(needs: pl.DataFrame, planned: bool) -> Table:
    short = needs.filter(pl.col("surplus") < 0).sort("surplus", maintain_order=True)
    gets = pl.col("supplied").alias("supplied" if planned else "available")
    return _table(short.select("need", "demand", gets, (-pl.col("surplus")).alias("short by")))


def _plan(result: Result) -> Table:
    plan = result.plan_frame()
    if len(plan) > summary.SHOWN_ROWS:
        plan = plan.sort("total_cost", descending=True, maintain_order=True)
    first = "name", "count", "total_cost"
    return _table(plan.select(*first, pl.exclude(first)), cents=result.problem.cost_digits == 2)


def _tightest(needs: pl.DataFrame) -> Table:
    """The needs of highest price; where prices do not tell, those with the least to spare."""
    spare = pl.col("surplus") / pl.col("demand")
    order = [-pl.col("price").fill_null(0), spare, -pl.col("demand")]
    tightest = needs.filter(pl.col("demand") > 0).sort(order, maintain_order=True).head(TIGHTEST)
    if tightest["price"].is_null().all():
        return _table(tightest.drop("price"))
    return _table(tightest.with_columns(pl.Series("price", [float(f"{p:.5g}") for p in tightest["price"]])))


def _table(frame: pl.DataFrame, *, cents: bool = False) -> Table:
    columns = [
        _cells(column, 2 * (cents and column.name in ("cost", "total_cost")))
        for column in frame.head(MOST_ROWS)
    ]
    rows = [list(row) for row in zip(*columns, strict=True)]
    header = ["total cost" if name == "total_cost" else name for name in frame.columns]
    return Table(header, [kind.is_numeric() for kind in frame.dtypes], rows, len(frame) - len(rows))


def _cells(column: pl.Series, least_places: int) -> list[str]:
    """Numbers get the same decimals all down a column."""
    if not column.dtype.is_numeric():
        return ["" if value is None else printable(str(value), CELL_WIDTH) for value in column]
    numbers = [None if value is None else Decimal(digits_of(value)) for value in column]
    places = max([least_places, *(len(f"{number:f}".partition(".")[2]) for number in numbers if number)])
    return ["" if number is None else f"{number:,.{min(places, MOST_PLACES)}f}" for number in numbers]


def _embedded(figure: Figure) -> str:
    return "data:image/png;base64," + b64encode(rendered(figure, "png")).decode()
