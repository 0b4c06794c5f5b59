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


def by_column(labels: Labels, chosen: Ints, sizes: Ints) -> Kinds | None:
    """Kinds of larger options come first, and otherwise they keep the order of the input."""
    column = _kind_column(labels, chosen)
    if column is None:
        return None
    words = column.cast(pl.String).fill_null("other").to_numpy()
    names, first, kind = np.unique(words, return_index=True, return_inverse=True)
    order = np.lexsort((first, -np.bincount(kind, sizes) / np.bincount(kind)))
    return Kinds(np.argsort(order)[kind], names[order].tolist(), column.name)


def _kind_column(labels: Labels, chosen: Ints) -> pl.Series | None:
    """Try the rule, a column such as `type`, the name of what is offered anew each day, and any few words."""
    if labels.option_table is None:
        return None
    table, roles = labels.option_table[chosen], labels.roles
    if rule := roles.get(("options", "rule")):
        return table[rule]
    parts = {header for (side, _), header in roles.items() if side == "options"} | {"day"}
    free = [column for column in table if column.name not in parts and _holds_words(column)]
    tried = [(column, MOST_KINDS) for column in free if KIND_HEADERS.search(column.name)]
    if (name := roles.get(("options", "name"), "")) in table:
        tried.append((table[name], min(2 * MOST_KINDS, len(table) - 1)))
    tried += [(column, min(MOST_KINDS, len(table) // 2)) for column in free]
    return next((column for column, most in tried if 1 < column.n_unique() <= most), None)


def _holds_words(column: pl.Series) -> bool:
    if column.dtype not in (pl.String, pl.Categorical, pl.Enum) or 2 * column.null_count() >= len(column):
        return False
    words = column.cast(pl.String).drop_nulls().unique()
    return bool(((words.str.len_chars() <= LONGEST_NAME) & words.str.contains(r"\p{L}")).all())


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
