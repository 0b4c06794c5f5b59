"""The answer, in the user's units."""

from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Literal, NamedTuple

from mincover.model import summary
from mincover.model.arrays import Ints
from mincover.model.outcome import Prices
from mincover.model.problem import Problem

if TYPE_CHECKING:
    import polars as pl

Number = int | float


class Shortfall(NamedTuple):
    """A need that gets less than its demand."""

    need: str
    demand: Number
    available: Number

    @property
    def missing(self) -> Decimal:
        return Decimal(str(self.demand)) - Decimal(str(self.available))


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


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A verified plan, and a bound below which no plan can cost."""

    status: Literal["optimal", "feasible", "infeasible"]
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
    prices: Prices | None = None
    lacking: Ints | None = None  # For each need, the whole units of demand that no plan can supply.

    def __repr__(self) -> str:
        return summary.as_text(self)

    def _repr_html_(self) -> str:
        return summary.as_html(self)

    @property
    def plan(self) -> dict[str, int]:
        """How many of each chosen option to buy, by name."""
        chosen, names = self.counts.nonzero()[0], self.problem.labels.option_names
        named = map(str, (chosen + 1).tolist()) if names is None else names.gather(chosen).to_list()
        return dict(zip(named, self.counts[chosen].tolist(), strict=True))

    def plan_frame(self) -> "pl.DataFrame":
        """Return a row for each chosen option: name, count, the input's own columns, and total_cost."""
        from mincover.model.frames import plan_frame

        return plan_frame(self)

    def needs_frame(self) -> "pl.DataFrame":
        """Return a row for each need: need, demand, supplied, surplus, price, and the input's own columns."""
        from mincover.model.frames import needs_frame

        return needs_frame(self)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds the best plan so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
