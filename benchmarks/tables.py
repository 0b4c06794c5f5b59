"""Turn a file of results into the tables of docs/benchmarks.md and the picture docs/race.png."""

import argparse
import math
import os
import platform
import re
from importlib import metadata
from pathlib import Path

from benchmarks import cases, race
from benchmarks.records import DEFAULT_FILE, Results
from benchmarks.suites import SUITES, Row
from benchmarks.targets import Target, Trial, Verdict

DOCS = Path(__file__).parents[1] / "docs"
PACKAGES = ("mincover", "numba", "highspy", "pyscipopt", "pycft", "ortools")
HEADER = "| case | target | mincover | compared with | met |\n| --- | --- | --- | --- | --- |"


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.tables", description=__doc__)
    parser.add_argument("--results", type=Path, default=DEFAULT_FILE, metavar="FILE")
    parser.add_argument("--data", type=Path, metavar="FOLDER", help="for the best published costs")
    parser.add_argument("--suite", nargs="+", choices=SUITES, default=[*SUITES], help="only these tables")
    parser.add_argument("--docs", type=Path, default=DOCS, metavar="FOLDER")
    options = parser.parse_args(arguments)
    results, page = Results(options.results), options.docs / "benchmarks.md"
    if wrong := contradictions(results):
        raise SystemExit("\n".join(wrong))
    text = page.read_text(encoding="utf-8")
    tables = {suite: table(SUITES[suite], results, options.data) for suite in options.suite}
    parts = {f"table: {suite}": f"{body}\n\n{machine()}" for suite, body in tables.items() if body}
    for marker, body in (parts | {"versions": versions()}).items():
        text = re.sub(rf"(<!-- {marker} -->\n).*?(<!-- end -->)", rf"\g<1>{body}\n\g<2>", text, flags=re.S)
    page.write_text(text, encoding="utf-8")
    race.draw(results, options.docs / "race.png")


def machine() -> str:
    """Describe this machine. Make the tables where the benchmark ran."""
    cpuinfo = Path("/proc/cpuinfo")
    facts = dict(re.findall(r"(.+?)\s*: (.*)", cpuinfo.read_text())) if cpuinfo.exists() else {}
    clock = f" at {float(facts['cpu MHz']) / 1000:.1f} GHz" if "cpu MHz" in facts else ""
    return f"Measured on {os.cpu_count()} cores of {facts.get('model name', platform.machine())}{clock}."


def versions() -> str:
    installed = {package.name.lower(): package.version for package in metadata.distributions()}
    named = [f"{name} {installed[name]}" for name in PACKAGES if name in installed]
    return f"Python {platform.python_version()}, {', '.join(named)}."


def contradictions(results: Results) -> list[str]:
    """Return where one run's bound lies above another's plan, so that one of them is wrong."""
    found = []
    for case in results.cases():
        records = [r for r in results.of(case) if r.ending == "finished" and r.run.method != "grouping"]
        found += [
            f"{case}: {one.run} proves {one.last.bound}, but {other.run} has a plan for {other.last.cost}."
            for one in records
            for other in records
            if other.last.cost is not None and one.last.bound > other.last.cost + 0.5
        ]
    return found


def table(rows: list[Row], results: Results, data: Path | None) -> str:
    """Return the table, or nothing if no row has records: the page then keeps the one that it has."""
    lines, missing = [], 0
    for row in rows:
        known, title = (
            cases.known_value(row.case, data),
            row.case.replace(":span", ", span ").replace(":", " "),
        )
        for target in row.targets:
            if cells := _cells(row, target, results, known):
                lines.append(f"| {title} | {target.text} | {' | '.join(cells)} |")
                title = ""
            else:
                missing += 1
    if not lines:
        return ""
    return "\n".join(
        [HEADER, *lines] + [f"\nRows of this suite that were not measured: {missing}."] * bool(missing)
    )


def _cells(row: Row, target: Target, results: Results, known: int | None) -> tuple[str, str, str] | None:
    """Return the figures of the median seed (the worse one of two), or None if no seed has the records."""
    verdicts: list[Verdict] = []
    caveat = ""
    for case in results.cases():
        if case != row.seeded(cases.seed_of(case)) or (target.needs_known and known is None):
            continue
        ours = [record for run in target.ours if (record := results.find(case, run))]
        found = [results.find(case, run) for run in target.peers]
        peers = [record for record in found if record and record.ending in ("finished", "killed")]
        if len(ours) == len(target.ours) and (peers or not target.peers):
            verdicts.append(target.judge(Trial(ours, peers, known)))
            failed = any(record and record.ending == "failed" for record in found)
            if failed or not all(results.answers(case, run) for run in target.peers):
                caveat = " † " + ", ".join(f"{peer.run.solver} {peer.run.limit:.3g} s" for peer in peers)
    if not verdicts:
        return None
    verdicts = [verdict for verdict in verdicts if verdict.met is not None] or verdicts
    verdicts.sort(key=lambda each: (not each.met, math.inf if math.isnan(each.ratio) else each.ratio))
    median, wins = verdicts[len(verdicts) // 2], sum(bool(verdict.met) for verdict in verdicts)
    met = "" if median.met is None else f"{'yes' if median.met else '**no**'} ({wins}/{len(verdicts)})"
    return median.ours, median.theirs + caveat, met + " †" * bool(met and caveat)


if __name__ == "__main__":
    main()
