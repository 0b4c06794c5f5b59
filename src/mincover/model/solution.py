"""What a run found, in the user's units. `Result` adds the ways to show it."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.model.numbers import Number, number_of, plain
from mincover.model.outcome import Prices
from mincover.model.problem import Problem


class Shortfall(NamedTuple):
    """A need that must be met, and gets less than its demand."""

    need: str
    demand: Number
    available: Number


class Unmet(NamedTuple):
    """A need that a plan leaves short, at its shortfall cost."""

    need: str
    demand: Number
    supplied: Number


class Excess(NamedTuple):
    """An option that is bought more often than its limit allows."""

    option: str
    bought: int
    limit: int


class CapUse(NamedTuple):
    """How much of a cap a plan takes."""

    cap: str
    used: int
    most: int


class Conflict(NamedTuple):
    """One of the caps that together leave no plan. `cap` is None for the budget.

    With the others as they are, no value below `least` has a plan; `enough` is one that has.
    """

    cap: str | None
    most: Number
    least: Number | None = None
    enough: Number | None = None


class Progress(NamedTuple):
    """The best cost and bound at one moment. Cost and gap are None until there is a plan."""

    seconds: float
    cost: Number | None
    bound: Number
    gap: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    cost: Number | None
    bound: Number | None
    gap: float | None
    method: str
    guarantee: float | None
    seconds: float
    counts: Ints
    problem: Problem  # As solved: with `allow_short`, its demands are the lowered ones.
    short: tuple[Shortfall, ...] = ()
    over_limit: tuple[Excess, ...] = ()
    notes: tuple[str, ...] = ()
    history: tuple[Progress, ...] = ()
    exact_cost: Decimal | None = None
    exact_bound: Decimal | None = None
    prices: Prices | None = None  # They refer to the standard form of `problem.relaxed`.
    lacking: Ints | None = None  # For each need, the whole units of demand that no plan can supply.
    exact_spend: Decimal | None = None
    exact_shortfall_cost: Decimal | None = None
    caps: tuple[CapUse, ...] = ()
    conflict: tuple[Conflict, ...] = ()

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def plan(self) -> dict[str, int]:
        """How many of each chosen option to buy, by name."""
        chosen, names = self.counts.nonzero()[0], self.problem.labels.option_names
        named = map(str, (chosen + 1).tolist()) if names is None else names.gather(chosen).to_list()
        return dict(zip(named, self.counts[chosen].tolist(), strict=True))

    @property
    def spend(self) -> Number | None:
        """The cost of the options alone."""
        return None if self.exact_spend is None else number_of(self.exact_spend)

    @property
    def budget(self) -> Decimal | None:
        return self.problem.rules.budget if self.problem.rules else None

    @cached_property
    def unmet(self) -> tuple[Unmet, ...]:
        """The needs that the plan leaves short, at their shortfall cost."""
        if not (self.has_plan and self.problem.may_fall_short.any()):
            return ()
        return tuple(map(Unmet._make, needs_below(self.problem, self.problem.credited(self.counts))))


def needs_below(
    problem: Problem, supplied: Array, among: Array | bool = True
) -> list[tuple[str, Number, Number]]:
    """Return the name, demand and supply of each need that gets less than its demand."""
    needs, names = np.flatnonzero((supplied < problem.demand) & among), problem.labels.need_names
    named = map(str, (needs + 1).tolist()) if names is None else names.gather(needs).to_list()
    return [
        (name, plain(demand, problem.supply_digits), plain(gets, problem.supply_digits))
        for name, demand, gets in zip(
            named, problem.demand[needs].tolist(), supplied[needs].tolist(), strict=True
        )
    ]
