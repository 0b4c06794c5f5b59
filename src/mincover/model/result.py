"""The answer, in the user's units."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple

from mincover.model.arrays import Ints
from mincover.model.outcome import Prices
from mincover.model.problem import Problem

Number = int | float


class Shortfall(NamedTuple):
    """A need that gets less than its demand."""

    need: str
    demand: Number
    available: Number


class Excess(NamedTuple):
    """An option that is bought more often than its limit allows."""

    option: str
    bought: int
    limit: int


class Progress(NamedTuple):
    """The best cost and bound at one moment. Cost and gap are None until there is a plan."""

    seconds: float
    cost: Number | None
    bound: Number
    gap: float | None


@dataclass(frozen=True, eq=False)
class Result:
    """A verified plan, and a bound below which no plan can cost."""

    status: Literal["optimal", "feasible", "infeasible"]
    cost: Number | None
    bound: Number | None
    gap: float | None
    method: str
    guarantee: float | None
    seconds: float
    counts: Ints = field(repr=False)
    problem: Problem = field(repr=False)  # As solved: with `allow_short`, its demands are the lowered ones.
    short: tuple[Shortfall, ...] = ()
    over_limit: tuple[Excess, ...] = ()
    notes: tuple[str, ...] = ()
    history: tuple[Progress, ...] = field(default=(), repr=False)
    exact_cost: Decimal | None = field(default=None, repr=False)
    exact_bound: Decimal | None = field(default=None, repr=False)
    prices: Prices | None = field(default=None, repr=False)

    @property
    def plan(self) -> dict[str, int]:
        """How many of each chosen option to buy, by name."""
        name = self.problem.labels.option_name
        return {name(option): int(self.counts[option]) for option in self.counts.nonzero()[0]}


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds the best plan so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
