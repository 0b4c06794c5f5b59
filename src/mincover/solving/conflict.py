"""When caps or a budget leave no plan: which of them are at fault, and the least value that would do."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from mincover.methods import METHODS
from mincover.model.arrays import Ints
from mincover.model.caps import Caps
from mincover.model.numbers import Decimals, number_of
from mincover.model.problem import Problem
from mincover.model.result import Interrupted, Result
from mincover.model.rules import Rules
from mincover.model.solution import Conflict, Progress
from mincover.model.standard import caps_and_budget
from mincover.runtime.clock import Clock
from mincover.solving.run import AUTO_SECONDS, Settings
from mincover.solving.search import search

SHARE = 0.4  # Of the time that is left, for one question.


def explained(result: Result, settings: Settings, clock: Clock) -> Result:
    """Add to a result the caps that together leave no plan. Given the time, each of them is needed."""
    inquiry = _Inquiry(result.problem, settings, clock)
    rows = list(range(len(inquiry.caps.most)))
    try:
        guilty = inquiry.needed([], rows)
        conflict = tuple(inquiry.least_value(row, rows, guilty) for row in guilty)
    except KeyboardInterrupt:
        raise Interrupted(result) from None
    return replace(result, conflict=conflict, seconds=clock.elapsed())


def least_spend(problem: Problem) -> Problem:
    """Return the problem of spending least on the needs that must be met, within the caps."""
    rules = problem.rules or Rules()
    free = Decimals(np.minimum(rules.penalties(len(problem.demand)).units, 0), 0)
    return replace(problem, rules=Rules(rules.at_least, free, rules.caps, rules.cap_names))


class _Inquiry:
    def __init__(self, problem: Problem, settings: Settings, clock: Clock) -> None:
        caps = caps_and_budget(problem)
        assert problem.rules and caps
        self.caps: Caps = caps
        self.rules, self.problem = problem.rules, least_spend(problem)
        self.clock = Clock(min(max(clock.time_limit - clock.elapsed(), 0), AUTO_SECONDS))
        self.settings = settings._replace(method=METHODS["auto"], gap=0, polish=False)
        self.began = clock.elapsed()

    def needed(self, kept: list[int], rows: list[int]) -> list[int]:
        """Return a few of `rows` that leave no plan beside `kept`, as all do (Junker's QuickXplain)."""
        if len(rows) == 1 or self.clock.expired():
            return rows
        first, second = rows[: len(rows) // 2], rows[len(rows) // 2 :]
        for half in (first, second):
            if self._solved(np.zeros_like(self.problem.cost), kept + half).status == "infeasible":
                return self.needed(kept, half)
        first = self.needed(kept + second, first)
        return first + self.needed(kept + first, second)

    def least_value(self, row: int, rows: list[int], guilty: list[int]) -> Conflict:
        """Minimise what the row counts: beside all other caps or, if those have no plan, the guilty ones."""
        if row < len(self.rules.cap_names):
            found, unit = Conflict(self.rules.cap_names[row], int(self.caps.most[row])), Fraction(1)
        else:
            assert self.rules.budget is not None
            found = Conflict(None, number_of(self.rules.budget))
            unit = Fraction(self.problem.cost_step, 10**self.problem.cost_digits)
        for others in (rows, guilty) if len(guilty) < len(rows) else (rows,):
            if self.clock.expired():
                break
            result = self._solved(self.caps.weight[[row], :].toarray()[0], [r for r in others if r != row])
            if result.exact_bound is not None:
                least = max(int(result.exact_bound), int(self.caps.most[row]) + 1)
                enough = (
                    number_of(int(result.exact_cost or 0) * unit)
                    if others is rows and result.has_plan
                    else None
                )
                return found._replace(least=number_of(least * unit), enough=enough)
        return found

    def _solved(self, cost: Ints, rows: list[int]) -> Result:
        assert self.problem.rules
        caps = self.caps.keep(np.array(rows)) if rows else None
        rules = replace(self.problem.rules, caps=caps, cap_names=("",) * len(rows))
        problem = replace(self.problem, cost=cost, cost_digits=0, rules=rules)
        return search(
            problem, self.settings._replace(progress=self._tick), Clock(self.clock.remaining() * SHARE)
        )

    def _tick(self, _: Progress) -> bool:
        """The caller hears only of the time, and may stop the inquiry."""
        progress = self.settings.progress
        if progress and progress(Progress(self.began + self.clock.elapsed(), None, 0, None)):
            self.clock.halt()
        return self.clock.expired()
