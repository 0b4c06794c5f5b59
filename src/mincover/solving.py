"""`solve`: run a method, verify its plan, and report in the user's units."""

import math
import numbers
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from mincover.methods import METHODS, Method
from mincover.model.arrays import Ints
from mincover.model.errors import InputError
from mincover.model.numbers import as_decimal, plain, refuse, sized, whole
from mincover.model.outcome import Outcome
from mincover.model.problem import Problem
from mincover.model.result import Interrupted, Progress, Result
from mincover.runtime.board import Board
from mincover.runtime.clock import Clock, OutOfTime
from mincover.runtime.setup import load
from mincover.runtime.watch import watch
from mincover.verify.plan import ample_plan, excesses, shortfalls

AUTO_SECONDS = 10.0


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
    chosen = _checked(problem, method, time_limit, gap, threads, seed)
    start = _checked_start(problem, start, chosen.anytime or polish)
    clock = Clock(time_limit if time_limit is not None else AUTO_SECONDS if method == "auto" else math.inf)
    ample, most = ample_plan(problem)
    short, lacking = shortfalls(problem, most), problem.demand - most
    if short and not allow_short:
        nothing = np.zeros(len(problem.cost), np.int64)
        unsolved = Result("infeasible", None, None, None, method, None, clock.elapsed(), nothing, problem)
        return replace(unsolved, short=short, lacking=lacking)
    problem = replace(problem, demand=most) if short else problem
    if obstacle := chosen.obstacle(problem):
        others = ", ".join(name for name, other in METHODS.items() if not other.obstacle(problem))
        raise InputError(f"The method {method} does not apply: {obstacle}. These do: {others}.")
    board = Board(problem, clock, gap=gap, threads=int(threads or cores()), seed=int(seed))
    run = _Run(chosen, board, start, polish)
    interrupted = watch(run.work, clock, progress and (lambda: progress(_progress(problem, *board.now()))))
    result = replace(run.result(ample), short=short, lacking=lacking)
    if interrupted:
        raise Interrupted(result)
    return result


class _Run:
    """One call of a method. `work` runs in a thread of its own; `result` may be asked for at any moment."""

    def __init__(self, method: Method, board: Board, start: Ints | None, polish: bool) -> None:
        self.method, self.board, self.start, self.polish = method, board, start, polish
        self.outcome: Outcome | None = None
        if start is not None:
            board.offer(start)

    def work(self) -> None:
        board, start = self.board, self.start
        if self.method.anytime:
            load(self.method.home)(board, start)
            return
        try:
            self.outcome = outcome = load(self.method.home)(board.problem, clock=board.clock)
        except OutOfTime:
            return
        board.prove(outcome.bound, outcome.prices)
        board.offer(outcome.counts)
        if self.polish and not board.done():
            if math.isinf(board.clock.time_limit):
                board.clock.time_limit = board.clock.elapsed() + AUTO_SECONDS
            load(METHODS["auto"].home)(board, outcome.counts if start is None else start)

    def result(self, ample: Ints) -> Result:
        board, problem, outcome, name = self.board, self.board.problem, self.outcome, self.method.name
        notes = []
        if outcome is None and not self.method.anytime:
            notes.append(f"{name} was stopped before it had a plan; this is a quick plan in its place.")
            name = "fallback"
        if outcome and not (self.polish and board.counts is not None):
            counts = np.array(outcome.counts, np.int64)
        elif board.counts is None:
            counts = load("engine.fallback:last_resort")(problem, ample)
        else:
            counts = board.counts
        bound, cost, over_limit = board.bound, problem.cost_of(counts), excesses(problem, counts)
        if (counts < 0).any() or (problem.supplied(counts) < problem.demand).any():
            raise RuntimeError(f"{name} gave a plan that falls short. This is a fault in mincover.")
        if (over_limit and not self.method.may_exceed_limits) or (bound > cost and not over_limit):
            raise RuntimeError(f"{name} gave a wrong bound or broke a limit. This is a fault in mincover.")
        proven = bound == cost and not over_limit
        guarantee = outcome.guarantee if outcome else 1 if name == "exact" and proven else None
        last = _progress(problem, board.clock.elapsed(), cost, min(bound, cost))
        return Result(
            "optimal" if proven else "feasible",
            last.cost,
            last.bound,
            last.gap,
            name,
            guarantee,
            last.seconds,
            counts,
            problem,
            over_limit=over_limit,
            notes=tuple(notes),
            history=(*(_progress(problem, *moment) for moment in board.history[:]), last),
            exact_cost=as_decimal(cost, problem.cost_digits),
            exact_bound=as_decimal(min(bound, cost), problem.cost_digits),
            prices=board.prices,
        )


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _progress(problem: Problem, seconds: float, cost: float, bound: int) -> Progress:
    shown = plain(bound, problem.cost_digits)
    if math.isinf(cost):
        return Progress(seconds, None, shown, None)
    return Progress(seconds, plain(int(cost), problem.cost_digits), shown, (cost - bound) / (cost or 1))


def _checked(problem: Any, method: Any, time_limit: Any, gap: Any, threads: Any, seed: Any) -> Method:
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a Problem, not {type(problem).__name__}. Make one with mincover.read.")
    if problem.rules:
        raise InputError("Rules beyond covering cannot be solved yet.")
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
    return METHODS[method]


def _checked_start(problem: Problem, start: Any, searches: bool) -> Ints | None:
    if start is None:
        return None
    if not searches:
        raise InputError("A start is used only by auto, by exact, and when polishing.")
    counts = whole(sized(start, len(problem.cost), "start"), "start")
    refuse(counts < 0, counts, "start", "a count is 0 or more")
    return np.minimum(counts, problem.limit)
