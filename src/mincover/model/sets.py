"""Options that list their needs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mincover.model.arrays import Array, Ints, offsets, ranges
from mincover.model.errors import InputError
from mincover.model.numbers import numeric
from mincover.model.shape import Entries, Levels


@dataclass(frozen=True, eq=False)
class Sets:
    """Option j lies over need[begin[j]:begin[j + 1]], 32-bit and without repeats.

    `amount`, if there is one, is positive and multiplies the option's supply for each of those needs.
    """

    need_count: int
    begin: Ints
    need: Array
    amount: Ints | None = None
    kind = "sets"

    def size(self) -> int:
        return len(self.need)

    def spread(self, per_option: Array, levels: Levels | None) -> Array:
        begin, need, amount = self.entries(levels)
        value, total = np.repeat(per_option, np.diff(begin)), np.zeros(self.need_count, per_option.dtype)
        np.add.at(total, need, value if amount is None else value * amount)
        return total

    def gather(self, per_need: Array, levels: Levels | None) -> Array:
        begin, need, amount = self.entries(levels)
        value = per_need[need] if amount is None else per_need[need] * amount
        total, filled = np.zeros(len(begin) - 1, per_need.dtype), begin[1:] > begin[:-1]
        total[filled] = np.add.reduceat(value, begin[:-1][filled])
        return total

    def entries(self, levels: Levels | None) -> Entries:
        if levels is None:
            return Entries(self.begin, self.need, self.amount)
        return self._only(levels.need[self.need] <= np.repeat(levels.option, np.diff(self.begin)))

    def take(self, options: Array) -> "Sets":
        first = self.begin[:-1][options]
        sizes = self.begin[1:][options] - first
        at = ranges(first, sizes)
        amount = None if self.amount is None else self.amount[at]
        return Sets(self.need_count, offsets(sizes), self.need[at], amount)

    def keep(self, needs: Array) -> "Sets":
        begin, need, amount = self._only(needs[self.need])
        return Sets(int(needs.sum()), begin, offsets(needs).astype(np.int32)[need], amount)

    def with_singles(self, needs: Ints) -> "Sets":
        begin = np.append(self.begin, self.begin[-1] + 1 + np.arange(len(needs)))
        amount = None if self.amount is None else np.append(self.amount, np.ones_like(needs))
        return Sets(self.need_count, begin, np.append(self.need, needs.astype(np.int32)), amount)

    def with_amounts(self, amount: Ints) -> tuple["Sets", Ints]:
        """Return the shape and supplies that give each entry this amount; entries of 0 are dropped."""
        begin, need, _ = self._only(amount > 0)
        amount, sizes = amount[amount > 0], np.diff(begin)
        supply = np.ones(len(sizes), np.int64)
        supply[sizes > 0] = amount[begin[:-1][sizes > 0]]
        if np.array_equal(np.repeat(supply, sizes), amount):
            return Sets(self.need_count, begin, need), supply
        return Sets(self.need_count, begin, need, amount), np.ones_like(supply)

    def _only(self, kept: Array) -> Entries:
        amount = None if self.amount is None else self.amount[kept]
        return Entries(offsets(kept)[self.begin], self.need[kept], amount)


def from_matrix(matrix: Any) -> tuple[Sets, Array | None]:
    """Return the sets of a needs x options matrix, and its entries unless they are all 1."""
    from scipy import sparse

    if not sparse.issparse(matrix):
        matrix = numeric(matrix, "matrix")
    if matrix.ndim != 2:
        raise InputError(f"matrix must be needs x options, not of the shape {matrix.shape}.")
    columns = sparse.csc_array(matrix, copy=True)
    columns.sum_duplicates()
    columns.eliminate_zeros()
    values = numeric(columns.data, "matrix")
    bad = ~np.isfinite(values) | (values < 0)
    if bad.any():
        at = int(np.argmax(bad))
        place = f"{columns.indices[at]}, {np.searchsorted(columns.indptr, at, 'right') - 1}"
        raise InputError(f"matrix[{place}] is {values[at]}: an entry is a finite number, 0 or more.")
    shape = Sets(columns.shape[0], columns.indptr.astype(np.int64), columns.indices.astype(np.int32))
    return shape, None if (values == 1).all() else values
