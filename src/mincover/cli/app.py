"""The commands and their flags. Each imports its work when it runs, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

from mincover import __version__
from mincover.cli import console
from mincover.cli.flags import flag, grouped
from mincover.cli.source import Source

app = Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


STATUSES = "Exit status: 0, a plan; 1, no plan exists; 2, bad input; 3, not known; 130, interrupted."

Threads = Annotated[int | None, flag("N", "All cores by default.")]
Seed = Annotated[int, flag("N", "Seed of the search; 0 by default.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object, and nothing else.")]
AllowShort = Annotated[
    bool, Option("--allow-short", help="Lower the demands that cannot be met to what is available.")
]


def _print_version(asked: bool) -> None:
    if asked:
        console.say(f"mincover {__version__}")
        raise Exit


@app.callback(epilog="To begin: mincover example shifts demo")
def mincover(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """The cheapest way to cover demand, with a proven bound."""


@app.command(epilog=STATUSES)
@grouped
def solve(
    method: Annotated[str, flag("NAME", "auto by default; `mincover methods` lists them.")] = "auto",
    time_limit: Annotated[float | None, flag("SECONDS", "10 for auto by default, else none.")] = None,
    gap: Annotated[float, flag("FRACTION", "Stop at this gap: 0.01 is 1%.")] = 0,
    threads: Threads = None,
    seed: Seed = 0,
    polish: Annotated[bool, Option("--polish", help="Hand a named method's plan on to auto.")] = False,
    allow_short: AllowShort = False,
    start: Annotated[Path | None, flag("FILE", "Carry on from this plan.")] = None,
    json: Json = False,
    out: Annotated[Path | None, flag("FILE", "Write the plan: .csv, .xlsx, .parquet or .geojson.")] = None,
    needs_out: Annotated[Path | None, flag("FILE", "Write each need's supply, surplus and price.")] = None,
    certificate: Annotated[Path | None, flag("FILE", "Write a proof of the bound, as JSON.")] = None,
    plot: Annotated[Path | None, flag("FILE", "Write a picture: .png, .svg, .pdf or .jpg.")] = None,
    report: Annotated[Path | None, flag("FILE", "Write a self-contained HTML page.")] = None,
    *,
    source: Source,
) -> None:
    """Find the cheapest plan, and a bound that no plan can beat."""
    from mincover.cli.outputs import Outputs
    from mincover.cli.solve import Search, run

    search = Search(method, time_limit, gap, threads, seed, polish, allow_short)
    raise Exit(run(source, search, start, Outputs(out, needs_out, certificate, plot, report), json))


@app.command(epilog=STATUSES)
@grouped
def tradeoff(
    points: Annotated[int, flag("N", "How many budgets; 12 by default.")] = 12,
    time_limit: Annotated[float, flag("SECONDS", "For the whole curve; 30 by default.")] = 30,
    gap: Annotated[float, flag("FRACTION", "Stop each point at this gap: 0.01 is 1%.")] = 0,
    threads: Threads = None,
    seed: Seed = 0,
    allow_short: AllowShort = False,
    json: Json = False,
    out: Annotated[Path | None, flag("FILE", "Write the table: .csv, .tsv, .xlsx or .parquet.")] = None,
    plot: Annotated[Path | None, flag("FILE", "Write the curve: .png, .svg, .pdf or .jpg.")] = None,
    *,
    source: Source,
) -> None:
    """Show what each budget buys: spend against shortfall."""
    from mincover.cli.tradeoff import Sweep, run

    raise Exit(run(source, Sweep(points, time_limit, gap, threads, seed, allow_short), out, plot, json))


@app.command(epilog="Exit status: 0, the plan holds; 1, it does not; 2, bad input.")
@grouped
def check(
    plan: Annotated[Path, flag("FILE", "A table with the columns name and count.")],
    certificate: Annotated[Path | None, flag("FILE", "Recompute the bound from this proof.")] = None,
    allow_short: AllowShort = False,
    json: Json = False,
    *,
    source: Source,
) -> None:
    """Check a plan and a certificate exactly, without any solver."""
    from mincover.cli.check import run

    raise Exit(run(source, plan, certificate, allow_short, json))


@app.command()
@grouped
def methods(
    json: Json = False,
    *,
    source: Source,
) -> None:
    """Say which methods apply, and what each guarantees."""
    from mincover.cli.methods import run

    run(source, json)


@app.command()
@grouped
def convert(
    to: Annotated[Path, flag("FILE", "A .mps, .lp or .xlsx file, or a folder for the two tables.")],
    *,
    source: Source,
) -> None:
    """Write the problem in another format."""
    from mincover.cli.files import convert

    convert(source, to)


@app.command()
def example(
    name: Annotated[
        str | None, Argument(metavar="NAME", help="Without one, the examples are listed.")
    ] = None,
    folder: Annotated[Path | None, Argument(metavar="FOLDER", help="By default, the name.")] = None,
) -> None:
    """Write a ready example, such as shifts or sites."""
    from mincover.cli.files import example

    example(name, folder)


@app.command(epilog="Exit status: 0, every scenario has a plan; 1, some have none; 2, a bad table.")
def batch(
    scenarios: Annotated[Path, Argument(metavar="SCENARIOS", help="A table with a row for each scenario.")],
    out: Annotated[Path, flag("FOLDER", "Where the plans and summary.csv go.")],
    scheduler: Annotated[str | None, flag("ADDRESS", "A Dask scheduler; else this machine's cores.")] = None,
) -> None:
    """Solve many scenarios, on this machine or a cluster."""
    from mincover.cli.batch import run

    raise Exit(run(scenarios, out, scheduler))


@app.command()
def warm() -> None:
    """Compile every kernel now, as in a container's build."""
    from mincover.cli.warm import run

    run()
