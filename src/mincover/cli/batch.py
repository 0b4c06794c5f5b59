"""`mincover batch`: many scenarios, with a progress bar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mincover.cli import console
from mincover.cli.status import DONE, INTERRUPTED, NO_PLAN, UNKNOWN
from mincover.model.text import aligned, digits_of, percent, printable


def run(scenarios: Path, out: Path, scheduler: str | None) -> int:
    from mincover import batching

    try:
        with _progress_bar() as show:
            rows = batching.run(scenarios, out, scheduler=scheduler, progress=show).to_dicts()
    except KeyboardInterrupt:
        console.tell("Interrupted. The same command carries on with the scenarios that are left.")
        return INTERRUPTED
    table = aligned([("name", "status", "cost", "bound", "gap"), *map(_cells, rows)], "<<>>>")
    console.say("\n".join([*table, "", printable(f"Wrote {out / 'summary.csv'} and the plans.")]))
    for row in rows:
        if row["status"] == "error":
            console.error(f"{row['name']}: {row['error']}")
    planless = {row["status"] for row in rows if row["cost"] is None}
    return DONE if not planless else UNKNOWN if planless == {"unknown"} else NO_PLAN


def _cells(row: dict[str, Any]) -> tuple[str, ...]:
    if row["cost"] is None:
        return printable(row["name"]), row["status"], "", "", ""
    numbers = digits_of(row["cost"]), digits_of(row["bound"]), percent(row["gap"])
    return printable(row["name"]), row["status"], *numbers


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    if not console.on_terminal():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = "Scenarios", progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
