"""A shortcut for the flow under long options, where nearly all needs are met in passing.

All edges start contracted, and one is opened only when it falls short: this is row generation.
"""

from collections.abc import Iterator

import numpy as np

from mincover.lp.flow.arcs import Stage
from mincover.lp.flow.simplex import stages
from mincover.model.arrays import Array, Ints
from mincover.model.rooted import Rooted
from mincover.runtime.jit import hot

LONG = 128  # Under options of a lower mean length, too many needs bind for contraction to pay.
FIRST_NEEDS = 8  # Needs opened at first under an option of mean length; each later pass allows twice as many.
MOST_OPEN = 0.25  # With more than this part of the edges open, the whole network is hardly harder.
LAST_PASSES = 8  # Passes that open every short edge. Where that is not enough, ties make them go on and on.


def contracted_stages(
    tree: Rooted, demand: Ints, arcs: Array, option_arc: Ints, shortage_arc: Ints, stop: Array
) -> Iterator[Stage]:
    """Yield stages of a flow of its own, which may fall short, for as long as contraction pays."""
    length = _mean_length(tree)
    if length < LONG:
        return
    flow, basic, part = np.zeros(len(arcs), np.int64), np.zeros(len(arcs), np.bool_), np.empty_like(arcs)
    opened, potential = np.zeros(len(demand), np.bool_), np.zeros(len(demand), np.int64)
    stretch, kept, node = length // FIRST_NEEDS, np.empty_like(flow), np.zeros_like(potential)
    for halved in range(stretch.bit_length() + LAST_PASSES):
        lack = np.zeros_like(demand)
        _find_lack(tree, demand, flow[option_arc], lack)
        short = _most_lacking(np.maximum(lack, 0) * ~opened, max(stretch >> halved, 1))
        if not len(short):
            yield Stage(flow, potential, True, 0)
        opened[short] = basic[shortage_arc[short]] = True
        flow[shortage_arc[short]] = lack[short]
        if opened.mean() > MOST_OPEN:
            return
        size = _contract(arcs, flow, basic, tree.parent, opened, node, part, kept)
        for stage in stages(part[:size], int(opened.sum()) + 1, stop):
            flow[kept[:size]], basic[kept[:size]] = stage.flow, part["basic"][:size]
            potential = stage.potential[node]
            yield Stage(flow, potential, False, stage.work)
            if stage.optimal:
                break


def _mean_length(tree: Rooted) -> int:
    depth = np.zeros_like(tree.parent)
    return _total_length(tree, depth) // max(len(tree.lower), 1)


@hot
def _total_length(tree: Rooted, depth: Ints) -> int:
    total = 0
    for node in range(1, len(depth)):
        depth[node] = depth[tree.parent[node]] + 1
    for option in range(len(tree.lower)):
        total += depth[tree.lower[option]] - depth[tree.upper[option]]
    return total


@hot
def _find_lack(tree: Rooted, demand: Ints, counts: Ints, total: Ints) -> None:
    """Turn zeros into demand minus supply on the edge above each node."""
    for option in range(len(counts)):
        if counts[option]:
            total[tree.lower[option]] += counts[option]
            total[tree.upper[option]] -= counts[option]
    for node in range(len(demand) - 1, 0, -1):
        total[tree.parent[node]] += total[node]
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
    """Contract all edges but the opened ones, and return how many arcs are not loops then.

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
        size += new.tail != new.head
    return size
