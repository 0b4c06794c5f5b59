"""The commands and their flags. Each imports its work when it runs, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

from mincover import __version__
from mincover.cli import console
from mincover.cli.source import Source

app = Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _flag(value: str, help: str, *names: str) -> object:
    return Option(*names, metavar=value, help=help, show_default=False)


Inputs = Annotated[
    list[Path] | None,
    Argument(metavar="INPUT", help="The needs and the options, or one workbook, folder or file."),
]
Column = Annotated[list[str] | None, _flag("ROLE=HEADER", "Which header plays a part. Repeatable.")]
Format = Annotated[
    str | None, _flag("NAME", "scp, rail, steiner, pace, mps, lp, csv, tsv, xlsx or parquet.", "--format")
]
Root = Annotated[list[str] | None, _flag("NAME", "A tree's root; its edges may then point either way.")]
Pairs = Annotated[Path | None, _flag("FILE", "A long table of option, need, distance and amount.")]
Within = Annotated[str | None, _flag("D", "Keep the pairs with distance <= D.")]
Dates = Annotated[str | None, _flag("dmy|mdy", "How to read a date such as 03/04/2026.")]
Mark = Annotated[str | None, _flag("point|comma", "The decimal mark of a number such as 1,234.")]
Encoding = Annotated[str | None, _flag("NAME", "The encoding of text files, such as cp1252.")]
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


@app.command(epilog="Exit status: 0, a plan; 1, no plan exists; 2, bad input; 130, interrupted.")
def solve(
    inputs: Inputs = None,
    method: Annotated[str, _flag("NAME", "auto by default; `mincover methods` lists them.")] = "auto",
    time_limit: Annotated[float | None, _flag("SECONDS", "10 for auto by default, else none.")] = None,
    gap: Annotated[float, _flag("FRACTION", "Stop at this gap: 0.01 is 1%.")] = 0,
    threads: Annotated[int | None, _flag("N", "All cores by default.")] = None,
    seed: Annotated[int, _flag("N", "Seed of the search; 0 by default.")] = 0,
    polish: Annotated[bool, Option("--polish", help="Hand a named method's plan on to auto.")] = False,
    allow_short: AllowShort = False,
    start: Annotated[Path | None, _flag("FILE", "Carry on from this plan.")] = None,
    json: Json = False,
    out: Annotated[Path | None, _flag("FILE", "Write the plan: .csv, .tsv, .xlsx or .parquet.")] = None,
    needs_out: Annotated[Path | None, _flag("FILE", "Write each need's supply, surplus and price.")] = None,
    certificate: Annotated[Path | None, _flag("FILE", "Write a proof of the bound, as JSON.")] = None,
    plot: Annotated[Path | None, _flag("FILE", "Write a picture: .png, .svg, .pdf or .jpg.")] = None,
    report: Annotated[Path | None, _flag("FILE", "Write a self-contained HTML page.")] = None,
    column: Column = None,
    format: Format = None,
    root: Root = None,
    pairs: Pairs = None,
    within: Within = None,
    dates: Dates = None,
    decimal: Mark = None,
    encoding: Encoding = None,
) -> None:
    """Find the cheapest plan, and a bound that no plan can beat."""
    from mincover.cli.outputs import Outputs
    from mincover.cli.solve import Search, run

    source = Source(inputs, column, format, root, pairs, within, dates, decimal, encoding)
    search = Search(method, time_limit, gap, threads, seed, polish, allow_short)
    raise Exit(run(source, search, start, Outputs(out, needs_out, certificate, plot, report), json))


@app.command(epilog="Exit status: 0, the plan holds; 1, it does not; 2, bad input.")
def check(
    plan: Annotated[Path, _flag("FILE", "A table with the columns name and count.")],
    inputs: Inputs = None,
    certificate: Annotated[Path | None, _flag("FILE", "Recompute the bound from this proof.")] = None,
    allow_short: AllowShort = False,
    json: Json = False,
    column: Column = None,
    format: Format = None,
    root: Root = None,
    pairs: Pairs = None,
    within: Within = None,
    dates: Dates = None,
    decimal: Mark = None,
    encoding: Encoding = None,
) -> None:
    """Check a plan and a certificate exactly, without any solver."""
    from mincover.cli.check import run

    source = Source(inputs, column, format, root, pairs, within, dates, decimal, encoding)
    raise Exit(run(source, plan, certificate, allow_short, json))


@app.command()
def methods(
    inputs: Inputs = None,
    json: Json = False,
    column: Column = None,
    format: Format = None,
    root: Root = None,
    pairs: Pairs = None,
    within: Within = None,
    dates: Dates = None,
    decimal: Mark = None,
    encoding: Encoding = None,
) -> None:
    """Say which methods apply, and what each guarantees."""
    from mincover.cli.methods import run

    run(Source(inputs, column, format, root, pairs, within, dates, decimal, encoding), json)


@app.command()
def convert(
    to: Annotated[Path, _flag("FILE", "A .mps, .lp or .xlsx file, or a folder for the two tables.")],
    inputs: Inputs = None,
    column: Column = None,
    format: Format = None,
    root: Root = None,
    pairs: Pairs = None,
    within: Within = None,
    dates: Dates = None,
    decimal: Mark = None,
    encoding: Encoding = None,
) -> None:
    """Write the problem in another format."""
    from mincover.cli.files import convert

    convert(Source(inputs, column, format, root, pairs, within, dates, decimal, encoding), to)


@app.command()
def example(
    name: Annotated[str | None, Argument(metavar="NAME", help="shifts, contracts, network or sites.")] = None,
    folder: Annotated[Path | None, Argument(metavar="FOLDER", help="By default, the name.")] = None,
) -> None:
    """Write a ready example: shifts, contracts, network or sites."""
    from mincover.cli.files import example

    example(name, folder)


@app.command(epilog="Exit status: 0, every scenario has a plan; 1, some have none; 2, a bad table.")
def batch(
    scenarios: Annotated[Path, Argument(metavar="SCENARIOS", help="A table with a row for each scenario.")],
    out: Annotated[Path, _flag("FOLDER", "Where the plans and summary.csv go.")],
    scheduler: Annotated[str | None, _flag("ADDRESS", "A Dask scheduler; else this machine's cores.")] = None,
) -> None:
    """Solve many scenarios, on this machine or a cluster."""
    from mincover.cli.batch import run

    raise Exit(run(scenarios, out, scheduler))
