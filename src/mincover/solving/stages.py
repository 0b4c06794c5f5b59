"""The problems that a method is given in turn. Nearly always there is one: the user's, in standard form."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from mincover.methods import Method
from mincover.model.arrays import Array, Ints
from mincover.model.errors import InputError
from mincover.model.outcome import Prices
from mincover.model.problem import Problem
from mincover.model.standard import Standard, standard_form
from mincover.runtime.board import Board
from mincover.runtime.clock import Clock
from mincover.verify.plan import ample_plan, is_valid


class Stage(NamedTuple):
    """`proves` says that the user's plans are all among this problem's, so that its bounds are true."""

    standard: Standard
    proves: bool = True


def stages(problem: Problem) -> Iterator[Stage]:
    """Yield the next stage once a plan of the last has fallen short of the numbers as given.

    Where those were rounded, a relaxation comes first, and then the tightest one that 64 bits hold. Last
    comes the problem that is rounded to be safe, which gives plans but no proof.
    """
    yield Stage(standard_form(problem.relaxed))
    if problem.given is None:
        return
    if not problem.may_fall_short.any():  # The cost of a shortfall depends on the unit.
        yield Stage(standard_form(problem.with_quantities(problem.given.finest(), 0)))
    most = np.where(problem.may_fall_short, problem.demand, ample_plan(problem)[1])
    safe = problem.with_quantities((problem.shape, most, problem.supply), problem.supply_digits)
    with suppress(InputError):  # The cost of its shortfall may have too many digits.
        yield Stage(standard_form(safe), proves=False)


def obstacle(method: Method, standard: Standard) -> str | None:
    """Return why the method does not apply, or None."""
    problem, shortfall = standard.problem, len(standard.shortfall_need) > 0
    if problem.caps and not method.anytime:
        return "it cannot keep to a cap or a budget"
    if shortfall and method.may_exceed_limits:
        return "it buys beyond limits, and a shortfall cannot go beyond its demand"
    found = method.obstacle(problem)
    if found and shortfall and not method.obstacle(problem.take(np.arange(len(standard.at_least)))):
        return f"{found}, once each need's shortfall counts as an option"
    return found


class GuardedBoard(Board):
    """Ends its stage at the first plan that holds for the stage's numbers but not for the given ones."""

    def __init__(
        self, problem: Problem, clock: Clock, holds: Callable[[Ints], bool], **settings: Any
    ) -> None:
        super().__init__(problem, clock, **settings)
        self.holds, self.refused = holds, False

    def offer(self, counts: Array) -> bool:
        counts = np.array(counts, np.int64)
        if (
            self.problem.cost_of(counts) < self.cost
            and is_valid(self.problem, counts)
            and not self.holds(counts)
        ):
            self.refused = True
            self.clock.halt()
            return False
        return super().offer(counts)

    def prove(self, bound: float, prices: Prices | None = None) -> None:
        if not self.refused:  # The method may take the best plan's cost for that of the refused one.
            super().prove(bound, prices)
