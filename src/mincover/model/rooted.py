"""Lines and trees in one form: a line is a tree that is one path, with its root at the start."""

from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Ints
from mincover.model.line import Line
from mincover.model.shape import Shape
from mincover.model.tree import Tree, depths


class Rooted(NamedTuple):
    """Nodes in depth-first order, the root being 0. The edge from node v > 0 to parent[v] is need[v - 1].

    Option j lies over the edges from the node lower[j] up to its ancestor upper[j].
    """

    parent: Ints
    need: Ints
    lower: Ints
    upper: Ints

    def depths(self) -> Ints:
        """Return the number of edges above each node."""
        return np.append(0, depths(self.parent[1:] - 1))


def rooted(shape: Shape) -> Rooted:
    """Return a line without overnight options, or a tree without bent paths, in this form."""
    if isinstance(shape, Line):
        need = np.arange(shape.need_count)
        return Rooted(np.append(0, need), need, shape.end, shape.start)
    assert isinstance(shape, Tree)
    need, node = shape.layout.order, shape.layout.place + 1
    return Rooted(np.append(0, node[shape.parent[need]]), need, node[shape.lower], node[shape.upper])
