"""The chosen options sorted into a few kinds, for colours and subtotals."""

import re
from typing import NamedTuple

import numpy as np
import polars as pl

from mincover.model.arrays import Ints
from mincover.model.labels import Labels
from mincover.model.problem import Problem

MOST_KINDS = 8  # A column with more values than this does not sort the options into kinds.
LONGEST_NAME = 40  # Longer texts are remarks.
SIZE_CLASSES = 4
KIND_HEADERS = re.compile(r"(?i)(?<![a-z])(rule|kind|type|contract|category|class|product|role|grade)\b")


class Kinds(NamedTuple):
    """Chosen option j is of the kind names[of[j]]. `header` is the user's column, if one was used."""

    of: Ints
    names: list[str]
    header: str | None = None


def by_column(labels: Labels, plan: pl.DataFrame, sizes: Ints) -> Kinds | None:
    """Use the rule, or a column that holds a few words. Kinds of larger options come first."""
    parts = {header for (side, _), header in labels.roles.items() if side == "options"}
    columns = [column for column in plan.drop("name") if column.name == "rule" or column.name not in parts]
    for column in sorted(columns, key=lambda each: (each.name != "rule", not KIND_HEADERS.search(each.name))):
        if column.name == "rule" or _holds_kinds(column):
            words = column.cast(pl.String).fill_null("other")
            names, kind = np.unique(words.to_numpy(), return_inverse=True)
            order = np.argsort(-np.bincount(kind, sizes) / np.bincount(kind), stable=True)
            return Kinds(np.argsort(order)[kind], names[order].tolist(), column.name)
    return None


def _holds_kinds(column: pl.Series) -> bool:
    if column.dtype not in (pl.String, pl.Categorical, pl.Enum) or 2 * column.null_count() >= len(column):
        return False
    words = column.cast(pl.String).drop_nulls().unique()
    most = MOST_KINDS if KIND_HEADERS.search(column.name) else min(MOST_KINDS, len(column) // 2)
    short = (words.str.len_chars() <= LONGEST_NAME).all()
    return 1 < column.n_unique() <= most and short and bool(words.str.contains(r"\p{L}").all())


def by_size(sizes: Ints, things: str) -> Kinds:
    """Sort the options into a few classes by how many needs they lie over, the largest first."""
    scale = np.log1p(sizes.max()) - np.log1p(sizes)
    classes = np.minimum(scale / (scale.max() or 1) * SIZE_CLASSES, SIZE_CLASSES - 1).astype(np.int64)
    kind = np.unique(classes, return_inverse=True)[1]
    ends = [(sizes[kind == each].min(), sizes[kind == each].max()) for each in range(kind.max() + 1)]
    spans = [f"{low:,}" if low == high else f"{low:,} to {high:,}" for low, high in ends]
    return Kinds(kind, [f"{things} over {span} need{'' if span == '1' else 's'}" for span in spans])


def sizes_of(plan: Problem) -> Ints:
    """Return how many needs each option lies over."""
    if plan.amount is None:
        return plan.shape.gather(np.ones(len(plan.demand), np.int64), None)
    return np.diff(plan.shape.entries(None).begin)
