"""A result as two data frames: the plan, and what each need gets."""

import numpy as np
import polars as pl

from mincover.model.arrays import Array, widened
from mincover.model.numbers import LARGEST
from mincover.model.prices import need_prices
from mincover.model.solution import Solution

TEXT_ROLES = ("name", "node", "parent", "from", "to", "covers", "rule", "day", "days", "breaks")


def plan_frame(result: Solution) -> pl.DataFrame:
    problem, chosen = result.problem, np.flatnonzero(result.counts)
    labels, counts, cost = problem.labels, result.counts[chosen], problem.cost[chosen]
    total = widened(cost, (cost * counts.astype(float)).max(initial=0)) * counts
    own = _own_columns(result, "options", chosen)
    costs = pl.Series(labels.roles.get(("options", "cost"), "cost"), in_units(cost, problem.cost_digits))
    if costs.name not in own or ("options", "cost") in labels.roles:
        own[costs.name] = costs
    first = [_names("name", labels.option_names, chosen), pl.Series("count", counts)]
    last = [pl.Series("total_cost", in_units(total, problem.cost_digits))]
    return _joined(first, own, last, labels.roles.get(("options", "name")))


def needs_frame(result: Solution) -> pl.DataFrame:
    labels, digits = result.problem.labels, result.problem.supply_digits
    demand, supplied = demand_and_supplied(result)
    needs = np.arange(len(demand))
    prices = need_prices(result.problem, result.prices) if result.prices else [None] * len(needs)
    first = [
        _names("need", labels.need_names, needs),
        pl.Series("demand", in_units(demand, digits)),
        pl.Series("supplied", in_units(supplied, digits)),
        pl.Series("surplus", in_units(supplied - demand, digits)),
        pl.Series("price", prices, pl.Float64),
    ]
    own = _own_columns(result, "needs", needs)
    if (name := labels.roles.get(("needs", "name"), "")).lower() == "need":
        del own[name]
    return _joined(first, own, [], labels.roles.get(("needs", "demand")))


def demand_and_supplied(result: Solution) -> tuple[Array, Array]:
    """Return the demands as given, and what the plan supplies; without a plan, what all options could."""
    problem, lacking = result.problem, 0 if result.lacking is None else result.lacking
    if result.has_plan:
        return problem.demand + lacking, problem.credited(result.counts)
    most = np.minimum(
        problem.supplied(np.minimum(problem.limit, problem.demand.max(initial=0))), problem.demand
    )
    if result.status == "infeasible" and not result.conflict:
        return problem.demand, np.where(problem.may_fall_short, most, problem.demand - lacking)
    return problem.demand + lacking, np.where(problem.may_fall_short, most, problem.demand)


def in_units(units: Array, digits: int) -> Array:
    """Return whole units as the user's numbers: integers if the input had no decimals, else floats."""
    if digits == 0 and np.abs(units).max(initial=0) < LARGEST:
        return units.astype(np.int64)
    return units.astype(float) / 10.0**digits


def _names(header: str, names: pl.Series | None, rows: Array) -> pl.Series:
    return (pl.Series(rows + 1) if names is None else names.gather(rows)).cast(pl.String).alias(header)


def _own_columns(result: Solution, side: str, rows: Array) -> dict[str, pl.Series]:
    """Return the user's columns. Those that play a part as numbers become numbers if no character changes."""
    labels = result.problem.labels
    table = labels.option_table if side == "options" else labels.need_table
    numeric = {header for (of, role), header in labels.roles.items() if of == side and role not in TEXT_ROLES}
    columns = [] if table is None else table[rows].get_columns()
    return {column.name: _typed(column) if column.name in numeric else column for column in columns}


def _typed(column: pl.Series) -> pl.Series:
    if column.dtype == pl.String:
        for kind in (pl.Int64, pl.Float64):
            typed = column.cast(kind, strict=False)
            if typed.cast(pl.String).equals(column):
                return typed
    return column


def _joined(
    first: list[pl.Series], own: dict[str, pl.Series], last: list[pl.Series], repeated: str | None
) -> pl.DataFrame:
    """A user's column under one of our headers is renamed, or left out if it is the `repeated` one."""
    ours = {column.name for column in first + last}
    taken, kept = ours | {header.lower() for header in own}, []
    for header, column in own.items():
        if header.strip().lower() in ours:
            if header == repeated:
                continue
            while header.strip().lower() in taken:
                header += "_input"
            taken.add(header.strip().lower())
        kept.append(column.alias(header))
    return pl.DataFrame(first + kept + last)
