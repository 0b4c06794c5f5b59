"""The process of one run:  python -m benchmarks.worker JOB,  with [case, run, data folder] as JSON."""

import json
import os
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

import mincover
from benchmarks import cases
from benchmarks.peers import PEERS
from benchmarks.programs import Unsuited
from benchmarks.records import MINCOVER, Run
from benchmarks.stopwatch import Stopwatch, forget_peak, whole_bound
from mincover.model.problem import Problem
from mincover.verify.certificate import make_certificate
from mincover.verify.plan import is_valid

WARM_UP_SECONDS = 0.5


def main() -> None:
    case, settings, data = json.loads(sys.argv[1])
    run, watch = Run(*settings), Stopwatch(os.fdopen(os.dup(1), "w"))
    os.dup2(2, 1)  # Whatever a solver prints stays off the channel.
    problem, seed = cases.load(case, data), cases.seed_of(case)
    if run.solver == MINCOVER and case.startswith("rail-"):
        watch.tell(load_seconds=_seconds_to_read(problem))
    forget_peak()
    try:
        (_time_mincover if run.solver == MINCOVER else _time_peer)(problem, run, seed, watch)
    except Unsuited as reason:
        watch.tell(ending="unsuited", note=str(reason))


def _time_mincover(problem: Problem, run: Run, seed: int, watch: Stopwatch) -> None:
    settings = {"method": run.method, "gap": run.gap, "threads": run.threads, "seed": seed}
    mincover.solve(cases.fresh(problem), time_limit=min(run.limit, WARM_UP_SECONDS), **settings)
    for thread in threading.enumerate():
        if thread.name.startswith("mincover"):
            thread.join()
    watch.begin()
    result = mincover.solve(problem, time_limit=run.limit, **settings)
    for moment in result.history:
        watch.tell(moment=moment[:3])
    watch.tell(ending="finished" if result.method == run.method else "failed", note=" ".join(result.notes))
    watch.tell(certified_bound=float(make_certificate(result)["bound"]))


def _time_peer(problem: Problem, run: Run, seed: int, watch: Stopwatch) -> None:
    plan, bound = PEERS[run.solver](problem, watch, run.limit, seed)
    cost, bound = None, bound if run.solver == "lp" else whole_bound(bound)
    if plan is not None:
        counts = np.rint(plan).astype(np.int64)
        if not is_valid(problem, counts):
            raise RuntimeError("the plan falls short")
        cost = problem.cost_of(counts)
    watch.tell(moment=[watch.elapsed(), cost, min(bound, cost or bound)], ending="finished")


def _seconds_to_read(problem: Problem) -> float:
    """Write a set cover as a rail file, and time reading it."""
    begin, need, _ = problem.shape.entries(None)
    heads = np.column_stack([problem.cost, np.diff(begin)]).ravel()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rail.txt")
        with open(path, "w", encoding="ascii") as file:
            print(len(problem.demand), len(problem.cost), file=file, flush=True)
            np.insert(need + 1, np.repeat(begin[:-1], 2), heads).tofile(file, " ")
            print(file=file)
        began = time.perf_counter()
        mincover.read(path)
        return time.perf_counter() - began


if __name__ == "__main__":
    main()
