"""Find the options that lie over a need of a line, without writing out the matrix."""

from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Ints
from mincover.model.line import Line
from mincover.model.shape import Shape
from mincover.runtime.jit import hot


class Intervals(NamedTuple):
    """The options by the bit length of their size, then by start, so a class is searched in one slice.

    Those of class c that start at need i or later begin at first[c, i]. `option` is the number as given.
    """

    option: Ints
    start: Ints
    end: Ints
    first: Ints


def intervals(line: Shape) -> Intervals:
    assert isinstance(line, Line)
    size_class, width = np.frexp(line.end - line.start)[1].astype(np.int64), line.need_count + 1
    key = size_class * width + line.start
    option = np.argsort(key, kind="stable")
    sizes = np.bincount(key, minlength=(size_class.max(initial=0) + 1) * width)
    return Intervals(
        option, line.start[option], line.end[option], (sizes.cumsum() - sizes).reshape(-1, width)
    )


@hot
def lying_over(index: Intervals, need: int, found: Ints) -> int:
    """List the places in `index` of the options over this need, and return how many they are."""
    count = 0
    for size_class in range(1, len(index.first)):
        earliest = max(need - (1 << size_class) + 1, 0)
        for at in range(index.first[size_class, earliest], index.first[size_class, need + 1]):
            found[count] = at
            count += index.end[at] > need
    return count
