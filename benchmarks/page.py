"""Measure every row of docs/benchmarks.md, and write its tables. Runs that were made already are kept."""

import argparse
import platform
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from benchmarks import cases, comparison
from benchmarks.records import MINCOVER, SOLVERS, Results, Run
from benchmarks.runner import Job, run_all
from mincover.solving import cores

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
RESULTS = Path(__file__).with_name("page.jsonl")
SECONDS = 9  # With setting up, the whole page then takes about ten minutes on 2 cores.
PACKAGES = ("mincover", "numba", "highspy", "pyscipopt", "pycft", "ortools")


class Row(NamedTuple):
    """A peer that ends in /1 gets one thread, although it could use more."""

    title: str
    case: str
    peers: str

    def runs(self, seconds: float) -> list[Run]:
        """Return mincover's run, and then the peers'."""
        named = (word.partition("/") for word in (MINCOVER, *self.peers.split()))
        return [
            Run(solver, seconds, threads=int(threads) if threads else None) for solver, _, threads in named
        ]


TABLES = {
    "real": [
        Row("A day of shifts with breaks", "breaks", "highs priced cpsat"),
        Row("Twenty such days", "month", "highs priced"),
        Row("Weekly tours", "tours", "highs priced"),
        Row("Weekly tours with breaks", "tour-breaks", "highs priced"),
        Row("164 days of plain shifts", "bank-calls", "highs-flow scip-flow"),
        Row("Reserves in British Columbia", "british_columbia", "highs scip"),
        Row("Reserves in Tasmania", "tasmania", "highs scip"),
        Row("Reserves with locked units", "tasmania_locked", "highs scip"),
        Row("Vehicle routes", "X-n469-k138", "highs accft"),
        Row("Railway crews", "rail507", "highs accft"),
        Row("A year of load under contracts", "load-year", "highs highs-flow/1"),
        Row("Cables in a grid", "grid", "highs scip"),
        Row("Four stores for a city", "stores:budget4", "highs scip"),
        Row("Hitting set, PACE 2025", "exact_096", "highs cpsat"),
    ],
    "generated": [
        Row("Equal supplies on a line", "plain-line:2000x20000", "highs-flow scip-flow"),
        Row("Priorities on a line", "priority-line:2000x20000", "highs scip"),
        Row("Unequal supplies on a line", "capacity-line:2000x20000", "highs highs-flow/1 scip"),
        Row("The same with shortfall", "capacity-line:2000x20000:shortfall", "highs highs-flow/1"),
        Row("Unequal supplies on sets", "capacity-sets:1000x5000:span24", "highs scip"),
        Row("Demands of 2 to 5 on sets", "multicover-scpa1", "highs scip"),
        Row("Sites under a budget", "coordinates:20000x2000:span200:weighted:budget80", "highs"),
        Row("A million options on a line", "plain-line:100000x1000000", "highs-flow"),
    ],
}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.page", description=__doc__)
    add = parser.add_argument
    add("--data", type=Path, required=True, metavar="FOLDER", help="the public instances and real tables")
    add("--seconds", type=float, default=SECONDS, help="every solver's time limit (default %(default)s)")
    add(
        "--again", nargs="+", choices=SOLVERS, default=(), metavar="SOLVER", help="repeat these solvers' runs"
    )
    add("--results", type=Path, default=RESULTS, metavar="FILE", help="delete it to start afresh")
    add("--page", type=Path, default=PAGE, metavar="FILE")
    options = parser.parse_args(arguments)
    results = Results(options.results)
    subprocess.run([sys.executable, "-m", "mincover", "warm"], check=True)
    run_all(jobs(options.seconds), results, options.data, cores(), options.again)
    text = filled(options.page.read_text(encoding="utf-8"), results, options.seconds, options.data)
    options.page.write_text(text, encoding="utf-8")


def jobs(seconds: float) -> list[Job]:
    return [(row.case, run) for rows in TABLES.values() for row in rows for run in row.runs(seconds)]


def filled(text: str, results: Results, seconds: float, data: Path) -> str:
    """Return the page with what stands between its markers written anew."""
    if wrong := results.contradictions():
        raise SystemExit("\n".join(wrong))
    parts = {"machine": _machine(seconds)}
    for name, rows in TABLES.items():
        lines = [comparison.HEADER, ["---"] * len(comparison.HEADER)]
        lines += [_cells(row, results, seconds, data) for row in rows]
        parts[name] = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
    for marker, body in parts.items():
        text = re.sub(rf"(<!-- {marker} -->\n).*?(<!-- end -->)", rf"\g<1>{body}\n\g<2>", text, flags=re.S)
    return text


def _cells(row: Row, results: Results, seconds: float, data: Path) -> tuple[str, ...]:
    records = [record for run in row.runs(seconds) if (record := results.find(row.case, run))]
    ours, *peers = records
    if ours.ending != "finished" or all(peer.ending == "failed" for peer in peers):
        raise SystemExit(
            f"{row.case} has no row: {'; '.join(f'{r.run} {r.ending} {r.note}' for r in records)}"
        )
    if any(peer.run.limit > seconds for peer in peers):
        raise SystemExit(f"{results.path} holds runs with a longer time limit. Delete it.")
    known = cases.known_value(row.case, data)
    title = f"{row.title} (`{row.case}`{f', best published {known}' if known else ''})"
    return comparison.cells(title, ours, peers, cores())


def _machine(seconds: float) -> str:
    cpuinfo = Path("/proc/cpuinfo")
    facts = dict(re.findall(r"(.+?)\s*: (.*)", cpuinfo.read_text())) if cpuinfo.exists() else {}
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in PACKAGES)
    processor = facts.get("model name", platform.machine())
    return (
        f"Each solver had {seconds:g} s, on {cores()} cores of {processor}.\n"
        f"Python {platform.python_version()}, {versions}."
    )


if __name__ == "__main__":
    main()
