"""Rows that hold a plan down, where needs push it up."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints, offsets, widened

if TYPE_CHECKING:
    from scipy.sparse import csc_array


class Caps(NamedTuple):
    """weight @ counts <= most. `weight` is rows x options, of 64-bit whole numbers, 0 or more."""

    weight: "csc_array"
    most: Ints

    @staticmethod
    def of(rows: Sequence[tuple[Ints, Ints, int]], option_count: int) -> "Caps":
        """Return the caps of these rows, each given as (options, their weights, most)."""
        from scipy.sparse import csr_array

        options, weights, most = zip(*rows, strict=True)
        begin = offsets(np.array([len(each) for each in options]))
        entries = np.concatenate(weights).astype(np.int64), np.concatenate(options), begin
        weight = csr_array(entries, (len(rows), option_count)).tocsc()
        weight.sum_duplicates()
        weight.eliminate_zeros()
        return Caps(weight, np.array(most, np.int64))

    def used(self, counts: Ints) -> Array:
        """Return weight @ counts exactly, as Python integers if 64 bits are too few."""
        chosen = np.flatnonzero(counts)
        part = self.weight[:, chosen]
        copies = np.repeat(counts[chosen], np.diff(part.indptr))
        load = widened(part.data, (part.data * copies.astype(float)).sum()) * copies
        total = np.zeros(len(self.most), load.dtype)
        np.add.at(total, part.indices, load)
        return total

    def hold(self, counts: Ints) -> bool:
        return bool((self.used(counts) <= self.most).all())

    def take(self, options: Array) -> "Caps":
        return Caps(self.weight[:, options], self.most)

    def keep(self, rows: Array) -> "Caps":
        return Caps(self.weight[rows, :], self.most[rows])

    def above(self, other: "Caps") -> "Caps":
        """Return these rows, and then the other's."""
        from scipy.sparse import vstack

        return Caps(vstack([self.weight, other.weight], format="csc"), np.append(self.most, other.most))

    def padded(self, extra: int) -> "Caps":
        """Return the caps with this many more options, which count against none of them."""
        from scipy.sparse import csc_array

        weight = self.weight
        entries = weight.data, weight.indices, np.pad(weight.indptr, (0, extra), "edge")
        return Caps(csc_array(entries, (weight.shape[0], weight.shape[1] + extra)), self.most)
