"""The process of one run:  python -m benchmarks.worker JOB,  with [case, run, data folder] as JSON."""

import json
import math
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import mincover
from benchmarks import cases, general, rules, set_cover
from benchmarks.general import Answer, Budget
from benchmarks.priced import priced
from benchmarks.programs import Unsuited, checked_cost, cost_step, covering, objective, running_totals
from benchmarks.records import MINCOVER, Run
from benchmarks.stopwatch import Stopwatch, forget_peak, peak_mb
from mincover.model.problem import Problem
from mincover.runtime.clock import Clock
from mincover.runtime.memory import release_freed_memory
from mincover.solving import checked_settings, cores
from mincover.solving.tradeoff import tradeoff
from mincover.verify.certificate import make_certificate

WARM_UP_SECONDS = 0.3
ROOMY_MB = 1000  # What a warm-up has freed stays with the process, unless it took more than this.
CURVE_POINTS = 12
MOST_TO_STUDY = 100_000  # Options. No target asks for the certificate or the copies of a larger plan.

PEERS: dict[str, Callable[[Problem, Stopwatch, Budget], Answer]] = {
    "highs": lambda problem, *rest: general.highs(covering(problem), *rest),
    "highs-flow": lambda problem, *rest: general.highs(running_totals(problem), *rest),
    "scip": lambda problem, *rest: general.scip(covering(problem), *rest),
    "scip-flow": lambda problem, *rest: general.scip(running_totals(problem), *rest),
    "cpsat": lambda problem, *rest: general.cpsat(covering(problem), *rest),
    "lp": lambda problem, *rest: general.relaxation(covering(problem), *rest),
    "priced": priced,
    "accft": set_cover.accft,
    "ortools": set_cover.ortools,
}


def main() -> None:
    case, settings, data = json.loads(sys.argv[1])
    run, channel, seed = Run(*settings), os.fdopen(os.dup(1), "w"), cases.seed_of(case)
    os.dup2(2, 1)  # Whatever a solver prints stays off the channel.
    began = time.perf_counter()
    problem = cases.load(case, data)
    facts = {"read_seconds": time.perf_counter() - began, "read_mb": peak_mb()}
    if run.solver == MINCOVER and case.startswith("rail-"):
        facts["read_seconds"] = _seconds_to_read(problem)
    watch = Stopwatch(channel, cost_step(problem))
    watch.tell(facts=facts | {"needs": len(problem.demand), "options": len(problem.cost)})
    forget_peak()
    timed = _time_peer if run.solver != MINCOVER else _time_curve if run.method == "tradeoff" else _time_solve
    try:
        timed(problem, run, seed, watch)
    except Unsuited as reason:
        watch.tell(ending="unsuited", note=str(reason))


def _time_solve(problem: Problem, run: Run, seed: int, watch: Stopwatch) -> None:
    _warm_up(problem, run.method)
    result = mincover.solve(problem, run.method, run.limit, run.gap, run.threads, seed)
    for moment in result.history:
        watch.tell(moment=moment[:3])
    watch.tell(moment=[result.seconds, result.cost, result.bound or 0])
    watch.tell(ending="finished" if result.method == run.method else "failed", note=" ".join(result.notes))
    if result.has_plan and len(problem.cost) <= MOST_TO_STUDY:
        facts = {cap: int(result.counts[mask].sum()) for cap, mask in rules.capped(problem).items()}
        demand = problem.demand[problem.may_fall_short] / 10**problem.supply_digits
        weight = objective(problem)[len(problem.cost) :] @ demand
        watch.tell(facts=facts | {"weight": weight, "certified": float(make_certificate(result)["bound"])})


def _time_curve(problem: Problem, run: Run, seed: int, watch: Stopwatch) -> None:
    """The record holds the point with the widest gap."""
    _warm_up(problem, "auto")
    settings, clock = (
        checked_settings(problem, "auto", run.limit, run.gap, run.threads, seed),
        Clock(run.limit),
    )
    points = tradeoff(problem, CURVE_POINTS, settings, clock)
    assert isinstance(points, list)
    widest = max((point.result for point in points), key=lambda result: result.gap or 0)
    watch.tell(moment=[clock.elapsed(), widest.cost, widest.bound], ending="finished")


def _warm_up(problem: Problem, method: str) -> None:
    """Its threads wind down first, or their time and memory would count for the run that follows."""
    mincover.solve(cases.fresh(problem), method, WARM_UP_SECONDS)
    for thread in threading.enumerate():
        if thread.name.startswith("mincover"):
            thread.join()
    if peak_mb() > ROOMY_MB:
        release_freed_memory()
    forget_peak()


def _time_peer(problem: Problem, run: Run, seed: int, watch: Stopwatch) -> None:
    plan, bound = PEERS[run.solver](
        problem, watch, Budget(run.limit, cores() if run.takes_every_core else 1, seed)
    )
    cost = math.inf if plan is None else checked_cost(problem, np.rint(plan).astype(np.int64))
    cost, bound = watch.rounded(cost, bound)
    watch.tell(moment=[watch.elapsed(), None if plan is None else cost, bound], ending="finished")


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
