"""The priced needs on the way from a node to the root, and quick ways along it."""

import numpy as np

from mincover.lp.paths.forest import Forest
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot, i64
from mincover.runtime.records import records

HIGHER, LOWER = 0, 1
INFINITE = 1 << 62  # More than any level, cost or slack.


NODE = records(
    [
        ("price", "i8"),
        ("width", "i8"),  # How far above the least slack a sweep keeps states here.
        ("level", "i4"),
        ("parent", "i4"),
        ("priced", "i4"),  # The nearest node with a price: this one or an ancestor.
        ("next_priced", "i4"),  # The same for the parent.
        ("near", "i4", 2),  # The nearest ancestor whose level is HIGHER, or LOWER.
        ("far", "i4", 2),  # Some steps of `near` at once: the skew-binary jumps of Myers (1983).
        ("steps", "i4", 2),  # The steps of `near` that lead to the root.
        ("binding", "?"),  # Whether a relaxed state made here was still the best beyond its dualised needs.
    ]
)


def node_records(forest: Forest, price: Ints) -> Array:
    """Return a NODE for each node."""
    nodes = np.zeros(len(price), NODE)
    nodes["price"], nodes["level"], nodes["parent"] = price, forest.level, forest.parent
    _link(nodes)
    return nodes


@hot
def _link(nodes: Array) -> None:
    for index in range(1, len(nodes)):
        node = nodes[index]
        node.next_priced = nodes[node.parent].priced
        node.priced = index if node.price else node.next_priced
        for way in range(2):
            node.near[way] = climb(nodes, i64(node.parent), i64(node.level), way)
            near = nodes[node.near[way]]
            far = nodes[near.far[way]]
            even = near.steps[way] - far.steps[way] == far.steps[way] - nodes[far.far[way]].steps[way]
            node.far[way] = far.far[way] if even else node.near[way]
            node.steps[way] = near.steps[way] + 1


@hot
def climb(nodes: Array, node: int, level: int, way: int) -> int:
    """Return the first node from this one up that is HIGHER, or LOWER, than `level`; or else the root."""
    sign = 1 - 2 * way
    while node and sign * (nodes[node].level - level) <= 0:
        far = nodes[node].far[way]
        node = far if far and sign * (nodes[far].level - level) <= 0 else nodes[node].near[way]
    return node
