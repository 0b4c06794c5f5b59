"""What every picture draws: the needs' numbers, and the chosen options in colours."""

from typing import NamedTuple

import numpy as np
import polars as pl

from mincover.model.arrays import Array, Floats, Ints
from mincover.model.frames import demand_and_supplied
from mincover.model.problem import Problem
from mincover.model.result import Result
from mincover.model.text import digits_of
from mincover.report.style import COLOURS, label

MOST_KINDS = 8  # A column with more values than this does not sort the options into kinds.
STACKED_ALONE = 8  # A stack of more options than this is calmer when coloured by kind.
SIZE_CLASSES = 4


class Scene(NamedTuple):
    """`plan` has the chosen options alone; option j is drawn in `colour(j)`, as one of `kinds`."""

    problem: Problem
    plan: Problem
    chosen: Ints
    counts: Ints
    demand: Floats
    supplied: Floats
    short: Array
    kind: Ints
    kinds: list[str]
    supplied_as: str

    @classmethod
    def of(cls, result: Result) -> "Scene":
        problem, chosen = result.problem, np.flatnonzero(result.counts)
        plan, counts = problem.take(chosen), result.counts[chosen]
        whole_units = demand_and_supplied(result)
        demand, supplied = (values.astype(float) / 10.0**problem.supply_digits for values in whole_units)
        short, (kind, kinds) = (
            whole_units[1] < whole_units[0],
            _sorted_into_kinds(problem, plan, chosen, counts),
        )
        supplied_as = "available" if result.status == "infeasible" else "supplied"
        return cls(problem, plan, chosen, counts, demand, supplied, short, kind, kinds, supplied_as)

    def colour(self, option: int) -> str:
        return COLOURS[self.kind[option]]

    def name(self, option: int) -> str:
        return _named(self.problem, self.chosen[option], self.counts[option])

    def header(self, side: str, role: str) -> str:
        """Return the user's own word for a role."""
        return label(self.problem.labels.roles.get((side, role), role))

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


def _named(problem: Problem, option: int, count: int) -> str:
    name = label(problem.labels.option_name(option))
    name = f"option {name}" if name.isdigit() else name
    return name if count == 1 else f"{count} \N{MULTIPLICATION SIGN} {name}"


def _sorted_into_kinds(problem: Problem, plan: Problem, chosen: Ints, counts: Ints) -> tuple[Ints, list[str]]:
    """Return each option's kind, and the names of the kinds. A few options are each a kind of their own."""
    few = STACKED_ALONE if problem.shape.kind == "line" and not problem.levels else len(COLOURS)
    if len(chosen) > few and (kinds := _by_column(problem, plan, chosen)):
        return kinds
    if len(chosen) > len(COLOURS):
        return _by_size(plan)
    return np.arange(len(chosen)), [_named(problem, *each) for each in zip(chosen, counts, strict=True)]


def _by_column(problem: Problem, plan: Problem, chosen: Ints) -> tuple[Ints, list[str]] | None:
    """Use a column of the user's own that holds a few words, such as the type of contract."""
    labels = problem.labels
    parts = {header for (side, _), header in labels.roles.items() if side == "options"}
    for column in () if labels.option_table is None else labels.option_table[chosen]:
        if column.name in parts or column.dtype not in (pl.String, pl.Categorical, pl.Enum):
            continue
        words = column.alias("kind").cast(pl.String).fill_null("other")
        if 1 < words.n_unique() <= MOST_KINDS and words.cast(pl.Float64, strict=False).is_null().all():
            names, kind = np.unique(words.to_numpy(), return_inverse=True)
            order = np.argsort(-np.bincount(kind, _sizes(plan)) / np.bincount(kind), stable=True)
            return np.argsort(order)[kind], [label(name) for name in names[order]]
    return None


def _by_size(plan: Problem) -> tuple[Ints, list[str]]:
    """Sort the options into a few classes by how many needs they lie over, the largest first."""
    sizes = _sizes(plan)
    scale = np.log1p(sizes.max()) - np.log1p(sizes)
    classes = np.minimum(scale / (scale.max() or 1) * SIZE_CLASSES, SIZE_CLASSES - 1).astype(np.int64)
    kind = np.unique(classes, return_inverse=True)[1]
    ends = [(sizes[kind == each].min(), sizes[kind == each].max()) for each in range(kind.max() + 1)]
    spans = [f"{low:,}" if low == high else f"{low:,} to {high:,}" for low, high in ends]
    return kind, [f"options over {span} need{'' if span == '1' else 's'}" for span in spans]


def _sizes(plan: Problem) -> Ints:
    ones = np.ones(len(plan.demand), np.int64)
    if plan.amount is None:
        return plan.shape.gather(ones, None)
    return np.diff(plan.shape.entries(None).begin)
