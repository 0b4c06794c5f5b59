"""The answer that `solve` returns."""

from typing import TYPE_CHECKING

from mincover.model import summary
from mincover.model.numbers import Number
from mincover.model.solution import Progress, Solution

if TYPE_CHECKING:
    import polars as pl

__all__ = ["Interrupted", "Number", "Progress", "Result"]


class Result(Solution):
    """A verified plan, and a bound below which no plan can cost."""

    def __repr__(self) -> str:
        return summary.as_text(self)

    def _repr_html_(self) -> str:
        return summary.as_html(self)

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
