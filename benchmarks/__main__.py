"""Run mincover and its peers on the same instances, and print cost, bound, seconds and peak memory."""

import argparse
from fnmatch import fnmatch
from pathlib import Path

from benchmarks import cases
from benchmarks.records import DEFAULT_FILE, GENERAL, MINCOVER, SOLVERS, Results, Run
from benchmarks.runner import THREADED, Job, run_all
from benchmarks.suites import SEEDS, SPANS, SUITES


def main(arguments: list[str] | None = None) -> None:
    options = _parser().parse_args(arguments)
    results = Results(options.results)
    jobs = _named_jobs(options) if options.names else _suite_jobs(options)
    if options.data is None and any(cases.is_public(case) for case, _ in jobs):
        print("Without --data FOLDER, the public instances and the real tables are left out.")
        jobs = [(case, run) for case, run in jobs if not cases.is_public(case)]
    jobs.sort(key=lambda job: (SOLVERS.index(job[1].solver), cases.seed_of(job[0])))
    if options.list:
        _list(
            [job for job in jobs if job[1].solver in options.again or not results.answers(*job)], options.jobs
        )
    else:
        run_all(jobs, results, options.data, options.jobs, options.again)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add(
        "names",
        nargs="*",
        metavar="NAME",
        help="run these cases, such as plain-line:200x2000, not the suites",
    )
    add("--seconds", type=float, default=10, help="the time limit on named cases (default 10)")
    add(
        "--suite",
        nargs="+",
        choices=SUITES,
        default=[*SUITES],
        metavar="SUITE",
        help="only these of: %(choices)s",
    )
    add(
        "--case",
        nargs="+",
        default=[""],
        metavar="PATTERN",
        help="only cases that contain one; * matches anything",
    )
    add(
        "--solver",
        nargs="+",
        choices=SOLVERS,
        metavar="SOLVER",
        help="only these of: %(choices)s; cpsat runs only if it is named",
    )
    add("--seeds", nargs="+", type=int, default=SEEDS, metavar="N", help="default 0 1 2")
    add("--spans", nargs="+", type=int, choices=SPANS, default=SPANS, help="where a suite tries several")
    add(
        "--peer-seconds",
        type=float,
        default=float("inf"),
        metavar="S",
        help="give no peer more time than this",
    )
    add("--data", type=Path, metavar="FOLDER", help="the public instances and real tables")
    add("--jobs", type=int, default=1, metavar="N", help="single-threaded peers to run at once")
    add("--results", type=Path, default=DEFAULT_FILE, metavar="FILE", help="runs found here are not repeated")
    add(
        "--again", nargs="+", choices=SOLVERS, default=(), metavar="SOLVER", help="repeat these solvers' runs"
    )
    add("--list", action="store_true", help="say what would run and for how long, and run nothing")
    return parser


def _named_jobs(options: argparse.Namespace) -> list[Job]:
    solvers = options.solver or (MINCOVER, *GENERAL)
    return [(name, Run(solver, options.seconds)) for name in options.names for solver in solvers]


def _suite_jobs(options: argparse.Namespace) -> list[Job]:
    """Return each of mincover's runs once, and each peer's longest run on each instance."""
    rows = [row for suite in options.suite for row in SUITES[suite] if row.span in (None, *options.spans)]
    chosen = options.solver or set(SOLVERS) - {"cpsat"}
    jobs: dict[tuple[str, Run | str], Job] = {}
    for row in rows:
        runs = [run for target in row.targets for run in target.ours + target.peers]
        runs += [run._replace(solver="cpsat") for run in runs if run.solver == "highs"]
        for case in map(row.seeded, options.seeds):
            if not any(fnmatch(case, f"*{pattern}*") for pattern in options.case):
                continue
            for run in (run for run in runs if run.solver in chosen):
                if run.solver == MINCOVER:
                    jobs[case, run] = case, run
                else:
                    longest = max(run, jobs.get((case, run.solver), (case, run))[1])
                    jobs[case, run.solver] = case, Run(run.solver, min(longest.limit, options.peer_seconds))
    return list(jobs.values())


def _list(jobs: list[Job], at_once: int) -> None:
    for case, run in jobs:
        print(f"{case:<48}{run}")
    seconds = sum(run.limit / (1 if run.solver in THREADED else at_once) for _, run in jobs)
    print(f"{len(jobs)} runs, whose time limits add up to {seconds / 60:.0f} minutes.")


if __name__ == "__main__":
    main()
