"""A shortcut for the flow under long options, where nearly all needs are met in passing.

All edges start contracted, and one is opened only when it falls short.
"""

from collections.abc import Iterator

import numpy as np

from mincover.lp.flow.simplex import Network, empty_network
from mincover.lp.flow.windows import Stage, stages
from mincover.model.arrays import Array, Ints
from mincover.model.rooted import Rooted
from mincover.runtime.jit import kernel

LONG = 128  # Under options of a lower mean length, too many needs bind for contraction to pay.
FIRST_NEEDS = 8  # Needs opened at first under an option of mean length; each later pass allows twice as many.
MOST_OPEN = 0.25  # With more than this part of the edges open, the whole network is hardly harder.
LAST_PASSES = 8  # Passes that open every short edge. Where that is not enough, ties make them go on and on.


def contracted_stages(
    tree: Rooted, demand: Ints, network: Network, option_arc: Ints, shortage_arc: Ints, stop: Array
) -> Iterator[Stage]:
    """Yield stages of a flow of its own, which may fall short, for as long as contraction pays."""
    length = _mean_length(tree)
    if length < LONG:
        return
    network = network._replace(flow=np.zeros_like(network.flow), basic=np.zeros_like(network.basic))
    opened, potential = np.zeros(len(demand), np.bool_), np.zeros(len(demand), np.int64)
    stretch = length // FIRST_NEEDS
    for halved in range(stretch.bit_length() + LAST_PASSES):
        lack = _lack(tree, demand, network.flow[option_arc])
        short = _most_lacking(lack, opened, max(stretch >> halved, 1))
        if not len(short):
            yield Stage(network.flow, potential, True)
        opened[short] = network.basic[shortage_arc[short]] = True
        network.flow[shortage_arc[short]] = lack[short]
        if opened.mean() > MOST_OPEN:
            return
        node = _merged_nodes(tree.parent, opened)
        part, kept = _contracted(network, node)
        for stage in stages(part, int(opened.sum()) + 1, stop):
            network.flow[kept], network.basic[kept], potential = part.flow, part.basic, stage.potential[node]
            yield Stage(network.flow, potential, False)
            if stage.cheapest:
                break


@kernel
def _mean_length(tree: Rooted) -> int:
    depth, total = np.zeros(len(tree.parent), np.int64), 0
    for node in range(1, len(depth)):
        depth[node] = depth[tree.parent[node]] + 1
    for option in range(len(tree.lower)):
        total += depth[tree.lower[option]] - depth[tree.upper[option]]
    return total // max(len(tree.lower), 1)


@kernel
def _lack(tree: Rooted, demand: Ints, counts: Ints) -> Ints:
    """Return demand minus supply on the edge above each node, and 0 for the root."""
    total = np.zeros(len(demand), np.int64)
    for option in range(len(counts)):
        if counts[option]:
            total[tree.lower[option]] += counts[option]
            total[tree.upper[option]] -= counts[option]
    for node in range(len(demand) - 1, 0, -1):
        total[tree.parent[node]] += total[node]
        total[node] = demand[node] - total[node]
    return total


@kernel
def _most_lacking(lack: Ints, opened: Array, stretch: int) -> Ints:
    """Return, from each stretch of nodes, the one whose edge is still contracted and lacks the most."""
    found, count = np.zeros(len(lack), np.int64), 0
    for first in range(1, len(lack), stretch):
        best = 0
        for node in range(first, min(first + stretch, len(lack))):
            if lack[node] > lack[best] and not opened[node]:
                best = node
        found[count] = best
        count += best > 0
    return found[:count]


@kernel
def _merged_nodes(parent: Ints, opened: Array) -> Array:
    """Return each node's number once all edges but the opened ones are contracted."""
    node, count = np.zeros(len(parent), np.uint32), 0
    for old in range(1, len(parent)):
        count += opened[old]
        node[old] = count if opened[old] else node[parent[old]]
    return node


@kernel
def _contracted(network: Network, node: Array) -> tuple[Network, Ints]:
    """Return the network on the merged nodes, without its loops, and which arcs it kept."""
    kept, count = np.zeros(len(network.tail), np.int64), 0
    for arc in range(len(kept)):
        kept[count] = arc
        count += node[network.tail[arc]] != node[network.head[arc]]
    part = empty_network(count)
    for at in range(count):
        arc = kept[at]
        part.tail[at], part.head[at] = node[network.tail[arc]], node[network.head[arc]]
        part.cost[at], part.capacity[at] = network.cost[arc], network.capacity[arc]
        part.flow[at], part.basic[at] = network.flow[arc], network.basic[arc]
    return part, kept[:count]
