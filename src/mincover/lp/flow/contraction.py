"""A shortcut for the flow under long options, where nearly all needs are met in passing.

All edges start contracted, and one is opened only when it falls short: this is row generation.
"""

from collections.abc import Iterator

import numpy as np

from mincover.lp.flow.arcs import ARC, Stage
from mincover.lp.flow.simplex import stages
from mincover.model.arrays import Array, Ints
from mincover.model.rooted import Rooted
from mincover.runtime.jit import hot

LONG = 128  # Under options of a lower mean length, too many needs bind for contraction to pay.
FIRST_NEEDS = 8  # Needs opened at first under an option of mean length; each later pass allows twice as many.
MOST_OPEN = 0.25  # With more than this part of the edges open, the whole network is hardly harder.
LAST_PASSES = 8  # Passes that open every short edge. Where that is not enough, ties make them go on and on.


class Contraction:
    """A flow of its own through these arcs, which may fall short on the edges that are still contracted."""

    def __init__(self, tree: Rooted, demand: Ints, arcs: Array, shortage_arc: Ints) -> None:
        self.parent, self.demand, self.arcs, self.shortage_arc = tree.parent, demand, arcs, shortage_arc
        length = _total_length(tree, np.zeros_like(tree.parent)) // max(len(tree.lower), 1)
        self.pays, self.stretch = length >= LONG, length // FIRST_NEEDS
        self.opened, self.node = np.zeros(len(demand), np.bool_), np.zeros_like(demand)
        self.flow, self.basic = np.zeros(len(arcs) * self.pays, np.int64), np.zeros(len(arcs), np.bool_)

    def stages(self, stop: Array) -> Iterator[Stage]:
        """Yield stages for as long as contraction pays. A later call goes on from there, at the new costs."""
        flow, basic, opened, node = self.flow, self.basic, self.opened, self.node
        part, kept, potential = np.empty(len(flow), ARC), np.empty_like(flow), None
        for _ in range(self.pays * (self.stretch.bit_length() + LAST_PASSES)):
            lack = np.zeros_like(self.demand)
            _find_lack(self.arcs, flow, self.parent, self.demand, lack)
            short = _most_lacking(np.maximum(lack, 0) * ~opened, max(self.stretch, 1))
            if potential is not None and not len(short):
                yield Stage(flow, potential, True, 0)
            opened[short] = basic[self.shortage_arc[short]] = True
            flow[self.shortage_arc[short]], self.stretch = lack[short], self.stretch // 2
            if opened.mean() > MOST_OPEN:
                break
            size = _contract(self.arcs, flow, basic, self.parent, opened, node, part, kept)
            for stage in stages(part[:size], int(opened.sum()) + 1, stop):
                flow[kept[:size]], basic[kept[:size]] = stage.flow, part["basic"][:size]
                potential = stage.potential[node]
                yield Stage(flow, potential, False, stage.work)
                if stage.optimal:
                    break
        self.pays = False


@hot
def _total_length(tree: Rooted, depth: Ints) -> int:
    total = 0
    for node in range(1, len(depth)):
        depth[node] = depth[tree.parent[node]] + 1
    for option in range(len(tree.lower)):
        total += depth[tree.lower[option]] - depth[tree.upper[option]]
    return total


@hot
def _find_lack(arcs: Array, flow: Ints, parent: Ints, demand: Ints, total: Ints) -> None:
    """Turn zeros into demand minus the flow up through the edge above each node."""
    for index, amount in enumerate(flow):
        if amount:
            total[arcs[index].tail] += amount
            total[arcs[index].head] -= amount
    for node in range(len(demand) - 1, 0, -1):
        total[parent[node]] += total[node]
        total[node] = demand[node] - total[node]


def _most_lacking(lack: Ints, stretch: int) -> Ints:
    """Return, from each stretch of nodes, the one that lacks the most, if it lacks anything."""
    rows = np.append(lack, np.zeros(-len(lack) % stretch, np.int64)).reshape(-1, stretch)
    most = rows.argmax(1) + np.arange(0, len(lack), stretch)
    return most[lack[most] > 0]


@hot
def _contract(
    arcs: Array, flow: Ints, basic: Array, parent: Ints, opened: Array, node: Ints, part: Array, kept: Ints
) -> int:
    """Contract all edges but the opened ones, and return how many arcs are left without the idle loops.

    `node` gets each node's new number, `part` those arcs, and `kept` their old numbers.
    """
    count = size = 0
    for old in range(1, len(parent)):
        count += opened[old]
        node[old] = count if opened[old] else node[parent[old]]
    for index, arc in enumerate(arcs):
        part[size], kept[size] = arc, index
        new = part[size]
        new.tail, new.head, new.flow, new.basic = node[arc.tail], node[arc.head], flow[index], basic[index]
        size += (new.tail != new.head) | (new.cost < 0) | (new.flow != 0)
    return size
