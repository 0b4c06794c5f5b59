"""Run mincover and its peers on the same instances, and say which targets are met."""

import argparse
import math
import re
from fnmatch import fnmatch
from pathlib import Path

from benchmarks import cases, verdicts
from benchmarks.records import DEFAULT_FILE, GENERAL, MINCOVER, SOLVERS, Results, Run
from benchmarks.runner import Job, longest_seconds, run_all
from benchmarks.suites import SUITES, Row

PERCENT_CAP = re.compile(r":([\w-]*cap)(\d+)%")
UNCAPPED = Run(MINCOVER, 10)


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    results, rows = Results(options.results), [] if options.names else _rows(options)

    def run(jobs: list[Job]) -> None:
        run_all(jobs, results, options.data, options.jobs, options.again)

    if not options.list and (capped := [row.case for row in rows if PERCENT_CAP.search(row.case)]):
        run([(PERCENT_CAP.sub("", case), UNCAPPED) for case in capped])
    rows = [row._replace(case=_with_counted_cap(row.case, results)) for row in rows]
    named = options.solver or (MINCOVER, *GENERAL)
    jobs = [(name, Run(solver, options.seconds)) for name in options.names for solver in named]
    jobs = sorted(jobs + _jobs(rows, options), key=lambda job: SOLVERS.index(job[1].solver))
    if options.list:
        jobs = [job for job in jobs if job[1].solver in options.again or not results.answers(*job)]
        for case, each in jobs:
            print(f"{case:<47} {each}")
        print(f"{len(jobs)} runs, of {longest_seconds(jobs, options.jobs) / 60:.0f} minutes at most.")
        return 0
    run(jobs)
    if wrong := results.contradictions():
        raise SystemExit("\n".join(wrong))
    return int(bool(rows) and not verdicts.report(rows, results, options.data))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    add, any_of = parser.add_argument, "only these of: %(choices)s"
    add(
        "names",
        nargs="*",
        metavar="NAME",
        help="run these cases, such as plain-line:200x2000, not the suites",
    )
    add("--seconds", type=float, default=10, help="the time limit on named cases (default 10)")
    add("--suite", nargs="+", choices=SUITES, default=[*SUITES], metavar="SUITE", help=any_of)
    add(
        "--case",
        nargs="+",
        default=[""],
        metavar="PATTERN",
        help="only cases that contain one, as line*span12",
    )
    add("--solver", nargs="+", choices=SOLVERS, metavar="SOLVER", help=any_of)
    add("--seeds", nargs="+", type=int, default=(0, 1, 2), metavar="N", help="default 0 1 2")
    add("--peer-seconds", type=float, default=math.inf, metavar="S", help="give no peer more time than this")
    add("--data", type=Path, metavar="FOLDER", help="the public instances and real tables")
    add("--jobs", type=int, default=1, metavar="N", help="single-threaded peers to run at once")
    add("--results", type=Path, default=DEFAULT_FILE, metavar="FILE", help="runs found here are not repeated")
    add(
        "--again", nargs="+", choices=SOLVERS, default=(), metavar="SOLVER", help="repeat these solvers' runs"
    )
    add("--list", action="store_true", help="say what would run and for how long, and run nothing")
    return parser


def _rows(options: argparse.Namespace) -> list[Row]:
    rows = [
        Row(f"{case}:seed{seed}", targets)
        for suite in options.suite
        for case, targets in SUITES[suite]
        for seed in options.seeds
    ]
    rows = [row for row in rows if any(fnmatch(row.case, f"*{pattern}*") for pattern in options.case)]
    if options.data is None and any(cases.is_public(row.case) for row in rows):
        print("Without --data FOLDER, the public instances and the real tables are left out.")
        return [row for row in rows if not cases.is_public(row.case)]
    return rows


def _with_counted_cap(case: str, results: Results) -> str:
    """Turn a cap in percent into a number of copies, once the case has been solved without it."""
    found, record = PERCENT_CAP.search(case), results.find(PERCENT_CAP.sub("", case), UNCAPPED)
    if not (found and record and found[1] in record.facts):
        return case
    return PERCENT_CAP.sub(f":{found[1]}{record.facts[found[1]] * int(found[2]) // 100}", case)


def _jobs(rows: list[Row], options: argparse.Namespace) -> list[Job]:
    """Return each of mincover's runs once, and each peer's longest run on each instance."""
    jobs: dict[tuple[str, Run | str], Job] = {}
    for case, targets in rows:
        for run in (run for target in targets for run in target.ours + target.peers):
            if run.solver == MINCOVER:
                jobs[case, run] = case, run
            else:
                longest = max(run, jobs.get((case, run.solver), (case, run))[1])
                jobs[case, run.solver] = case, Run(run.solver, min(longest.limit, options.peer_seconds))
    return [job for job in jobs.values() if job[1].solver in (options.solver or SOLVERS)]


if __name__ == "__main__":
    raise SystemExit(main())
