"""Needs that are points, and options that are axis-parallel boxes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mincover.model.arrays import Array, Floats, Ints, offsets, ranges
from mincover.model.errors import InputError
from mincover.model.numbers import numeric, refuse
from mincover.model.sets import Sets

BLOCK = 2048  # Boxes handled at once; it caps the memory that their candidates take.


@dataclass(frozen=True, eq=False)
class Boxes(Sets):
    """Option j lies over the points with low[j] <= point <= high[j]. Parts of it are plain sets."""

    points: Floats = field(kw_only=True)
    low: Floats = field(kw_only=True)
    high: Floats = field(kw_only=True)
    kind = "boxes"

    @classmethod
    def checked(cls, points: Any, low: Any, high: Any) -> "Boxes":
        """Return the boxes of a caller's arrays. A side may be infinite."""
        named = {"points": points, "low": low, "high": high}
        arrays = {name: numeric(values, name).astype(float) for name, values in named.items()}
        axes = next((array.shape[1] for array in arrays.values() if array.ndim == 2), 2)
        for name, array in arrays.items():
            if array.size == 0 and array.ndim == 1:
                arrays[name] = array.reshape(0, axes)
            elif array.ndim != 2 or array.shape[1] != axes or axes == 0:
                raise InputError(
                    f"{name} must have {axes or 2} numbers in each row, not the shape {array.shape}."
                )
            refuse(np.isnan(array), array, name, "it must be a number")
        points, low, high = arrays.values()
        if len(low) != len(high):
            raise InputError(f"low has {len(low)} rows, but high has {len(high)}.")
        refuse(np.isinf(points), points, "points", "it must be a finite number")
        refuse(high < low, high, "high", "it must not lie below low")
        return cls(len(points), *_incidence(points, low, high), points=points, low=low, high=high)


def _incidence(points: Floats, low: Floats, high: Floats) -> tuple[Ints, Array]:
    """Cut the points into slabs along x, sort each along y, and test only the stretch that a box spans."""
    count, y = len(points), min(1, points.shape[1] - 1)
    width = max(int(count**0.5), 1)
    by_x, by_y = np.argsort(points[:, 0]), np.argsort(points[:, y])
    key = np.argsort(by_x) // width * count + np.argsort(by_y)
    order = np.argsort(key)
    key, xs, ys, sorted_points = key[order], points[by_x, 0], points[by_y, y], points[order].T.copy()
    first = np.searchsorted(xs, low[:, 0]) // width
    slabs = np.maximum((np.searchsorted(xs, high[:, 0], "right") + width - 1) // width - first, 0)
    bottom, top = np.searchsorted(ys, low[:, y]), np.searchsorted(ys, high[:, y], "right")
    sizes, found = np.zeros(len(low), np.int64), [np.zeros(0, np.int32)]
    for block in range(0, len(low), BLOCK):
        part = np.arange(block, min(block + BLOCK, len(low)))
        box, slab = np.repeat(part, slabs[part]), ranges(first[part], slabs[part]) * count
        begin = np.searchsorted(key, slab + bottom[box])
        lengths = np.searchsorted(key, slab + top[box]) - begin
        box, at = np.repeat(box, lengths), ranges(begin, lengths)
        for axis in sorted({*range(points.shape[1])} - {y} | {0}):
            value = sorted_points[axis][at]
            inside = (low[box, axis] <= value) & (value <= high[box, axis])
            box, at = box[inside], at[inside]
        sizes[part] = np.bincount(box - block, minlength=len(part))
        found.append((np.sort(box * count + order[at]) % max(count, 1)).astype(np.int32))
    return offsets(sizes), np.concatenate(found)
