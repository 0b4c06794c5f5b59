"""`mincover tradeoff`: what each extra unit of money buys."""

from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from mincover.cli import console, progress
from mincover.cli.outputs import Outputs
from mincover.cli.source import Source, warn_of
from mincover.cli.status import DONE, INTERRUPTED, without_plan
from mincover.cli.stopping import STOP
from mincover.model.result import Result
from mincover.model.solution import Progress
from mincover.model.text import aligned, digits_of, money, percent, printable
from mincover.model.verdict import verdict
from mincover.report import contents
from mincover.runtime.clock import Clock
from mincover.solving import checked_settings
from mincover.solving.tradeoff import Point, tradeoff

if TYPE_CHECKING:
    import polars as pl


class Sweep(NamedTuple):
    points: int
    time_limit: float
    gap: float
    threads: int | None
    seed: int
    allow_short: bool


def run(source: Source, sweep: Sweep, table: Path | None, plot: Path | None, as_json: bool) -> int:
    outputs = Outputs(None, table, None, plot, None)
    outputs.check(source.paths, None)
    problem = source.read()
    outputs.check(problem.labels.sources, None)
    settings = checked_settings(problem, "auto", sweep.time_limit, sweep.gap, sweep.threads, sweep.seed)
    warn_of(problem)
    STOP.defer()
    with progress.announcing():
        clock = Clock(sweep.time_limit)
        points = tradeoff(problem, sweep.points, settings, clock, allow_short=sweep.allow_short, report=_show)
    if isinstance(points, Result):
        if as_json:
            console.say_json({"points": [], "status": points.status})
            console.tell(verdict(points))
        else:
            console.say(str(points))
        return INTERRUPTED if STOP.asked else without_plan(points.status)
    if as_json:
        notes = problem.labels.notes
        rows = [row | {"plan": point.result.plan} for row, point in zip(_rows(points), points, strict=True)]
        console.say_json({"points": rows, "seconds": round(clock.elapsed(), 6), "notes": notes})
    else:
        console.say(_in_words(points))
    _write(points, table, plot)
    if (written := [str(path) for path in (table, plot) if path]) and not as_json:
        console.say(f"\nWrote {printable(', '.join(written))}.")
    if STOP.asked:
        console.tell("Interrupted: these are the points so far.")
    return INTERRUPTED if STOP.asked else DONE


def _show(title: str, now: Progress) -> bool:
    progress.show(now, title)
    return STOP.asked


def _rows(points: list[Point]) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    for budget, result in points:
        row: dict[str, Any] = {"budget": budget, "spend": result.exact_spend, "cost": result.exact_cost}
        row |= {"bound": result.exact_bound, "gap": result.gap, "status": result.status}
        saved = rows[-1]["cost"] - row["cost"] if rows else 0
        marginal = float((row["spend"] - rows[-1]["spend"]) / saved) if saved else None
        rows.append(row | {"needs_short": len(result.unmet), "marginal_spend": marginal})
    return rows


def _in_words(points: list[Point]) -> str:
    def cells(row: dict[str, Any]) -> list[str]:
        sums = [money(row["budget"]), money(row["spend"]), digits_of(row["cost"]), digits_of(row["bound"])]
        marginal = "" if row["marginal_spend"] is None else digits_of(float(f"{row['marginal_spend']:.3g}"))
        return [*sums, percent(row["gap"]), f"{row['needs_short']:,}", marginal]

    header = ["budget", "spend", "shortfall", "bound", "gap", "needs short", "marginal spend"]
    lines = aligned([header, *map(cells, _rows(points))], ">" * len(header))
    legend = (
        "Shortfall is unmet demand times its shortfall cost. No plan in the budget beats the bound.\n"
        "Marginal spend is what it took, since the row above, to lower the shortfall by 1."
    )
    return "\n".join([*lines, "", legend])


def _write(points: list[Point], table: Path | None, plot: Path | None) -> None:
    from mincover.formats import write_table

    if table:
        write_table(table, _sheets(points))
    if plot:
        contents.write_bytes(plot, contents.curve(points, plot))


def _sheets(points: list[Point]) -> "dict[str, pl.DataFrame]":
    """Only a workbook has room for the plans."""
    import polars as pl

    def cell(value: Any) -> Any:
        return (
            (int(value) if value.as_tuple().exponent == 0 else float(value))
            if isinstance(value, Decimal)
            else value
        )

    curve = [{name: cell(value) for name, value in row.items()} for row in _rows(points)]
    plans = [(cell(budget), *bought) for budget, result in points for bought in result.plan.items()]
    return {
        "curve": pl.DataFrame(curve, infer_schema_length=None),
        "plans": pl.DataFrame(plans, ["budget", "name", "count"], orient="row"),
    }
