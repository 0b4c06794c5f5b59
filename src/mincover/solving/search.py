"""Run a method through the stages, verify its plan, and report in the user's units."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from mincover.engine.heuristics.quick import last_resort
from mincover.methods import METHODS
from mincover.model.arrays import Ints
from mincover.model.errors import InputError
from mincover.model.numbers import decimal_of, number_of
from mincover.model.outcome import Prices
from mincover.model.problem import Problem
from mincover.model.result import Interrupted, Result
from mincover.model.solution import Progress
from mincover.runtime.clock import Clock
from mincover.runtime.watch import watch
from mincover.solving.run import Run, Settings
from mincover.solving.stages import Stage, obstacle, stages
from mincover.solving.trimming import trimmed
from mincover.verify.audit import Audit, audit
from mincover.verify.plan import ample_plan

TRIM_SECONDS = 0.2  # What trimming a plan may take once the time is up.


def search(
    problem: Problem,
    settings: Settings,
    clock: Clock,
    start: Ints | None = None,
    prices: Prices | None = None,
) -> Result:
    """Solve a problem whose needs could all be met without its caps. Ctrl-C raises `Interrupted`."""
    running = _Search(problem, settings, clock)
    interrupted = running.go(start, prices)
    result = running.result()
    if interrupted:
        raise Interrupted(result)
    return result


def planless(problem: Problem, method: str, seconds: float) -> Result:
    """Return the result that no plan exists."""
    nothing = np.zeros(len(problem.cost), np.int64)
    return Result("infeasible", None, None, None, method, None, seconds, nothing, problem)


def moment(seconds: float, cost: Fraction | None, bound: Fraction) -> Progress:
    if cost is None:
        return Progress(seconds, None, number_of(bound), None)
    return Progress(
        seconds, number_of(cost), number_of(bound), float((cost - bound) / (abs(cost or bound) or 1))
    )


class _Search:
    def __init__(self, problem: Problem, settings: Settings, clock: Clock) -> None:
        self.problem, self.settings, self.clock = problem, settings, clock
        self.runs: list[Run] = []
        self.impossible = self.stopped = False

    def go(self, start: Ints | None, prices: Prices | None) -> bool:
        """Return whether Ctrl-C came."""
        for stage in stages(self.problem):
            if self._is_barred(stage):
                continue
            standard, began = stage.standard, self.clock.elapsed() if self.runs else 0
            if standard.problem.caps and (standard.problem.caps.most < 0).any():
                self.impossible = True
                break
            clock = Clock(max(self.clock.time_limit - began, 0)) if self.runs else self.clock
            self.runs.append(run := Run(self.problem, stage, self.settings, clock, began))
            counts = None if start is None else standard.completed(start)
            if counts is not None:
                run.board.offer(counts)
            if watch(partial(run.work, counts, prices), clock, self.settings.progress and self._tick):
                self.stopped = True
                return True
            if not run.refused:
                self.impossible = stage.proves and run.board.infeasible
                break
            if self.stopped or self.clock.elapsed() >= self.clock.time_limit:
                break
            if (plan := run.plan) is not None:
                start = plan
            prices = None
        return False

    def result(self) -> Result:
        problem, method = self.problem, self.settings.method
        if self.impossible:
            return planless(problem, method.name, self.clock.elapsed())
        first, last = self.runs[0], self.runs[-1]
        own = None if last.refused else last.outcome
        stopped = not method.anytime and own is None
        found, bound = self._best_plan(), self._bound(self.runs)
        seconds, history = self.clock.elapsed(), tuple(self._history())
        if found is None:
            exact = decimal_of(bound, problem.objective_digits)
            nothing = np.zeros(len(problem.cost), np.int64)
            figures = None, number_of(bound), None, method.name, None, seconds
            return Result("unknown", *figures, nothing, problem, history=history, exact_bound=exact)
        counts, verdict = found
        cost = Fraction(verdict.cost)
        if bound > cost and not verdict.over_limit:
            raise RuntimeError(f"{method.name} gave a wrong bound. This is a fault in mincover.")
        proven, bound = bound == cost and not verdict.over_limit, min(bound, cost)
        guarantee: float | None = 1 if method.name == "exact" and proven else None
        if own and last.stage.proves and (own.guarantee == 1 or last.stage.standard.offset >= 0):
            guarantee = own.guarantee
        note = f"{method.name} was stopped before it had a plan; this is a quick plan in its place."
        now = moment(seconds, cost, bound)
        return Result(
            "optimal" if proven else "feasible",
            now.cost,
            now.bound,
            now.gap,
            "fallback" if stopped else method.name,
            guarantee,
            seconds,
            counts,
            problem,
            over_limit=verdict.over_limit,
            notes=(note,) if stopped else (),
            history=(*history, now),
            exact_cost=verdict.cost,
            exact_bound=decimal_of(bound, problem.objective_digits),
            prices=first.board.prices,
            exact_spend=verdict.spend,
            exact_shortfall_cost=verdict.shortfall_cost,
            caps=verdict.caps,
        )

    def _is_barred(self, stage: Stage) -> bool:
        """A method that does not apply to the first stage is the user's error."""
        found = obstacle(self.settings.method, stage.standard)
        if found and not self.runs:
            others = ", ".join(name for name, other in METHODS.items() if not obstacle(other, stage.standard))
            raise InputError(
                f"The method {self.settings.method.name} does not apply: {found}. These do: {others}."
            )
        return bool(found)

    def _best_plan(self) -> tuple[Ints, Audit] | None:
        method = self.settings.method
        found = [
            self._finished(plan, run.board.cost == run.board.bound)
            for run in self.runs
            if (plan := run.plan) is not None
        ]
        for _, verdict in found:
            if not (verdict.valid_but_for_limits if method.may_exceed_limits else verdict.valid):
                raise RuntimeError(
                    f"{method.name} gave a plan that does not hold. This is a fault in mincover."
                )
        if found:
            return min(found, key=lambda each: each[1].cost)
        return next((each for each in map(self._finished, self._quick_plans()) if each[1].valid), None)

    def _finished(self, plan: Ints, cheapest: bool = False) -> tuple[Ints, Audit]:
        """Return the plan and its audit. A search's plan first loses the copies that it can do without."""
        problem, settings = self.problem, self.settings
        lean_already = cheapest and not (problem.rules or problem.given) and problem.cost[plan != 0].all()
        if lean_already or not (settings.method.anytime or settings.polish):
            return plan, audit(problem, plan)
        left = 0 if self.stopped else self.clock.time_limit - self.clock.elapsed()
        clock = Clock(max(left, TRIM_SECONDS))
        for numbers in (problem.relaxed, problem) if problem.given else (problem,):
            lean = trimmed(numbers, plan, clock)
            if not (verdict := audit(problem, lean)).short:
                return lean, verdict
        return plan, audit(problem, plan)

    def _quick_plans(self) -> Iterator[Ints]:
        """Yield plans that take next to no time. Without caps, one of them is valid."""
        standard = self.runs[0].stage.standard
        if standard.problem.caps:
            yield standard.at_least
        plain = standard.problem.without_caps()
        yield standard.lifted(last_resort(plain, ample_plan(plain)[0]))
        if self.problem.given:
            yield np.maximum(self.problem.given.ample(self.problem.limit), standard.at_least)

    def _tick(self) -> bool:
        assert self.settings.progress
        last = self.runs[-1]
        self.stopped |= bool(self.settings.progress(self._moment(len(self.runs) - 1, *last.board.now())))
        return self.stopped

    def _history(self) -> Iterator[Progress]:
        for index, run in enumerate(self.runs):
            yield from (self._moment(index, *then) for then in run.board.history[:])

    def _moment(self, index: int, seconds: float, cost: float, bound: int) -> Progress:
        """Return a moment of one run, with what the runs before it had found."""
        run, before = self.runs[index], self.runs[:index]
        costs = [(run, cost), *((each, each.board.cost) for each in before)]
        values = [each.stage.standard.value(int(cost)) for each, cost in costs if cost != math.inf]
        bounds = [run.stage.standard.value(bound)] * run.stage.proves + (
            [self._bound(before)] if before else []
        )
        return moment(run.began + seconds, min(values, default=None), max(bounds))

    @staticmethod
    def _bound(runs: list[Run]) -> Fraction:
        return max(run.stage.standard.value(run.board.bound) for run in runs if run.stage.proves)
