"""What the methods for min-cost flow share: a network is an array of ARC, with neighbours side by side."""

from typing import NamedTuple

from mincover.model.arrays import Ints
from mincover.runtime.records import records

UNLIMITED = 2**63 - 1
ROOT = 0
ARC = records(
    [
        ("cost", "i8"),
        ("tail", "u4"),  # Unsigned, so that an index needs no test for a sign.
        ("head", "u4"),
        ("capacity", "i8"),
        ("flow", "i8"),
        ("basic", "?"),  # The basic arcs form a spanning tree along which every node can send more to ROOT.
    ]
)


class Stage(NamedTuple):
    """The flow on each arc and the potential of each node so far, and whether they are optimal.

    `work` is what the stage took, in nodes visited: unlike seconds, that repeats from run to run.
    """

    flow: Ints
    potential: Ints
    optimal: bool
    work: int
