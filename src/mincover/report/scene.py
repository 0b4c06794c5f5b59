"""What the pictures and the page show: the needs' numbers, and the chosen options in colours."""

from typing import NamedTuple

import numpy as np
import polars as pl

from mincover.model.arrays import Array, Floats, Ints
from mincover.model.frames import demand_and_supplied
from mincover.model.problem import Problem
from mincover.model.result import Result
from mincover.model.text import digits_of
from mincover.report import style
from mincover.report.kinds import Kinds, by_column, by_size, sizes_of
from mincover.report.style import COLOURS, Key, label
from mincover.report.words import Words


class Scene(NamedTuple):
    """`plan`, `rows` and `counts` have the chosen options alone, which the methods number from 0."""

    problem: Problem
    plan: Problem
    rows: pl.DataFrame
    chosen: Ints
    counts: Ints
    units: tuple[Array, Array]  # Exactly: the demands, and what is supplied.
    demand: Floats
    supplied: Floats
    short: Array
    kinds: Kinds
    words: Words
    supplied_as: str

    @classmethod
    def of(cls, result: Result) -> "Scene":
        problem, chosen = result.problem, np.flatnonzero(result.counts)
        plan, rows, counts = problem.take(chosen), result.plan_frame(), result.counts[chosen]
        units, words = demand_and_supplied(result), Words.of(problem.labels, rows)
        demand, supplied = (values.astype(float) / 10.0**problem.supply_digits for values in units)
        kinds = Kinds(np.zeros(len(chosen), np.int64), [words.plural] * bool(len(chosen)))
        if len(chosen):
            kinds = by_column(problem.labels, chosen, sizes_of(plan)) or kinds
        gets = "supplied" if result.has_plan else "available"
        short = units[1] < units[0]
        return cls(problem, plan, rows, chosen, counts, units, demand, supplied, short, kinds, words, gets)

    def told_apart(self, few: int = len(COLOURS)) -> "Scene":
        """Give each of a few options a colour of its own; sort more by size, if they have no kinds."""
        if len(self.chosen) <= few:
            options = np.arange(len(self.chosen))
            return self._replace(kinds=Kinds(options, [self.name(option) for option in range(len(options))]))
        if self.kinds.header:
            return self
        return self._replace(kinds=by_size(sizes_of(self.plan), self.words.plural))

    def colours(self) -> Array:
        """Return the colour of each chosen option."""
        return np.array(COLOURS)[self.kinds.of % len(COLOURS)]

    def key(self, mark: style.Mark = style.patch) -> Key:
        return [(mark(colour), label(name)) for colour, name in zip(COLOURS, self.kinds.names, strict=False)]

    def name(self, option: int, *, brief: bool = False) -> str:
        """A `brief` name is that of the input's row, without the day, group or times that it was given."""
        labels, count, row = self.problem.labels, self.counts[option], int(self.chosen[option])
        header = labels.roles.get(("options", "rule")) or labels.roles.get(("options", "name"), "")
        table = labels.option_table if brief else None
        name = label(table[row, header] if table is not None and header in table else labels.option_name(row))
        name = f"{self.words.thing} {name}" if name.isdigit() else name
        return name if count == 1 else f"{count} \N{MULTIPLICATION SIGN} {name}"

    def header(self, side: str, role: str) -> str:
        """Return the user's own word for a role."""
        return label(self.problem.labels.roles.get((side, role), role))

    def supplied_by_kind(self) -> list[Floats]:
        plan = self.plan
        supply = plan.supply * self.counts.astype(float) / 10.0**plan.supply_digits
        kinds = range(len(self.kinds.names))
        return [plan.shape.spread(supply * (self.kinds.of == kind), plan.levels) for kind in kinds]

    @property
    def decided(self) -> Ints:
        """The copies of each chosen option that were decided on beforehand."""
        rules = self.problem.rules
        return rules.at_least[self.chosen] if rules and rules.at_least is not None else 0 * self.counts

    @property
    def penalised(self) -> bool:
        """Whether the user has put a cost on shortfall."""
        return bool(self.problem.rules and self.problem.rules.shortfall_cost is not None)

    @property
    def penalty_words(self) -> Words:
        """Under a budget, a shortfall cost is a weight, which need not be money."""
        return self.words if not self.problem.rules or self.problem.rules.budget is None else Words()

    @property
    def whole(self) -> bool:
        return self.problem.supply_digits == 0

    @property
    def has_quantities(self) -> bool:
        """Whether there is more to see than that each need is served."""
        return len(np.unique(self.demand[self.demand > 0])) > 1 or bool(self.demand.max(initial=0) > 1)

    def priority_ranks(self) -> tuple[Ints, Ints, list[str]]:
        """Return the priorities of the needs and of the chosen options as ranks, and each rank's name."""
        labels, levels = self.problem.labels, self.problem.levels
        assert levels
        need, option = (labels.need_priority, labels.priority)
        if need is None or option is None:
            need, option = levels
        values, rank = np.unique(np.concatenate([need, option[self.chosen]]), return_inverse=True)
        return rank[: len(need)], rank[len(need) :], [digits_of(value) for value in values.tolist()]
