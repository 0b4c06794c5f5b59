"""`solve`: check the arguments, search, and explain it if there is no plan."""

import math
import numbers
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from mincover.methods import METHODS
from mincover.model.arrays import Ints
from mincover.model.errors import InputError
from mincover.model.numbers import refuse, sized, whole
from mincover.model.problem import Problem
from mincover.model.result import Interrupted, Result
from mincover.model.solution import Progress
from mincover.runtime.clock import Clock
from mincover.solving.conflict import explained
from mincover.solving.run import AUTO_SECONDS, Settings
from mincover.solving.search import planless, search
from mincover.verify.plan import available, shortfalls


def solve(
    problem: Problem,
    method: str = "auto",
    time_limit: float | None = None,
    gap: float = 0,
    threads: int | None = None,
    seed: int = 0,
    *,
    start: Any = None,
    polish: bool = False,
    allow_short: bool = False,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Return the cheapest plan found, with a proven bound.

    `time_limit` is in seconds: by default 10 for `auto` and for `polish`, and none otherwise. The search also
    ends once (cost - bound) / cost <= `gap`. `start` is a count for each option to carry on from; it is
    repaired if it falls short. `polish` hands a named method's plan on to `auto`. `allow_short` lowers
    demands that cannot be met. `progress` is called about ten times a second in the calling thread, and
    stops the search by returning True. Ctrl-C raises `Interrupted`, which holds the best result so far.
    """
    settings = checked_settings(problem, method, time_limit, gap, threads, seed)
    settings = settings._replace(polish=polish, progress=progress)
    start = _checked_start(problem, start, settings.method.anytime or polish)
    clock = Clock(time_limit if time_limit is not None else AUTO_SECONDS if method == "auto" else math.inf)
    most = available(problem)
    short, lacking = shortfalls(problem, most), problem.demand - most
    if short and not allow_short:
        return replace(planless(problem, method, clock.elapsed()), short=short, lacking=lacking)
    problem = problem.lowered(most)
    try:
        result = replace(search(problem, settings, clock, start), short=short, lacking=lacking)
    except Interrupted as interruption:
        raise Interrupted(replace(interruption.result, short=short, lacking=lacking)) from None
    return explained(result, settings, clock) if result.status == "infeasible" else result


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def checked_settings(
    problem: Any, method: Any, time_limit: Any, gap: Any, threads: Any, seed: Any
) -> Settings:
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a Problem, not {type(problem).__name__}. Make one with mincover.read.")
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"There is no method {method!r}. The methods are: {', '.join(METHODS)}.")
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and float(time_limit) >= 0):
        raise InputError(f"The time limit is {time_limit!r}. It must be a number of seconds, 0 or more.")
    if not (isinstance(gap, numbers.Real) and 0 <= float(gap) <= 1):
        raise InputError(f"The gap is {gap!r}. It must be a fraction from 0 to 1, such as 0.01 for 1%.")
    if threads is not None and not (isinstance(threads, numbers.Integral) and int(threads) >= 1):
        raise InputError(f"The number of threads is {threads!r}. It must be a whole number, 1 or more.")
    if not (isinstance(seed, numbers.Integral) and int(seed) >= 0):
        raise InputError(f"The seed is {seed!r}. It must be a whole number, 0 or more.")
    return Settings(METHODS[method], float(gap), int(threads or cores()), int(seed))


def _checked_start(problem: Problem, start: Any, searches: bool) -> Ints | None:
    if start is None:
        return None
    if not searches:
        raise InputError("A start is used only by auto, by exact, and when polishing.")
    counts = whole(sized(start, len(problem.cost), "start"), "start")
    refuse(counts < 0, counts, "start", "a count is 0 or more")
    return np.minimum(counts, problem.limit)
