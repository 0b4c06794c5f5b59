"""Array types, and the index arithmetic that several shapes need."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


def offsets(sizes: Array) -> Array:
    """Return 0 and the running totals of `sizes`."""
    total = np.zeros(len(sizes) + 1, dtype=np.result_type(sizes.dtype, np.int64))
    np.cumsum(sizes, out=total[1:])
    return total


def ranges(first: Array, sizes: Array) -> Ints:
    """Return first[k], first[k] + 1, ... for sizes[k] steps, for each k in turn."""
    begin = offsets(sizes)
    return np.repeat(first - begin[:-1], sizes) + np.arange(begin[-1])


def widened(values: Array, largest_total: float) -> Array:
    """Return `values` as Python integers if a total of this size could overflow 64 bits."""
    return values.astype(object) if largest_total >= 2.0**62 else values


def exact_dot(left: Ints, right: Ints) -> int:
    """Return the inner product of two non-negative integer arrays, however large."""
    used = np.flatnonzero(right != 0)
    left, right = left[used], right[used]
    return int((widened(left, (left * right.astype(float)).sum()) * right).sum())


def inverse(order: Ints) -> Ints:
    """Return each number's place in a permutation."""
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    return place
