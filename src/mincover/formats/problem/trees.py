"""A tree, from its tables of edges and paths."""

from typing import NamedTuple

import numpy as np
import polars as pl

from mincover.formats.problem.shaped import Shaped
from mincover.formats.roles.sides import Side
from mincover.formats.table.table import composed, first_repeat, index_in
from mincover.formats.wording import listed, quoted
from mincover.model.arrays import Array, Ints
from mincover.model.errors import InputError
from mincover.model.labels import Labels
from mincover.model.tree import Tree


class _Edges(NamedTuple):
    """Need k is the edge from the node lower[k] up to the node upper[k]."""

    names: pl.Series
    lower: Ints
    upper: Ints


def without_root_rows(needs: Side) -> tuple[Side, pl.Series]:
    """Split off the rows that only name a root: a node without parent or demand."""
    table, headers = needs.table, needs.headers
    rootless = table.frame[headers["parent"]].is_null()
    if "demand" in headers and rootless.any():
        asks = ~table.text(headers["demand"]).fill_null("0").str.contains(r"^0(?:[.,]0*)?$")
        rule = "A demand belongs to the edge from a node to its parent; a root has neither."
        table.refuse(rootless & asks, headers["parent"], rule)
    roots = table.only(rootless.to_numpy()).names(headers["node"], "Every node has a name.")
    if len(roots):
        needs.settings.notes.append(
            f"{table.origin}: no parent, so read as a root: {listed(roots.to_list(), 3)}."
        )
    return Side(needs.name, table.only(~rootless.to_numpy()), headers, needs.settings), roots


def read_tree(needs: Side, options: Side, roots: pl.Series) -> Shaped:
    node, parent, one, other = _node_names(needs, options)
    names = pl.concat([node, parent, roots]).unique(maintain_order=True)
    edges = _Edges(names, index_in(names, node), index_in(names, parent))
    if needs.settings.roots:
        edges = _oriented(needs, edges)
    else:
        _refuse_two_parents(needs, node, parent)
    root = _roots(needs, edges)
    ends = [index_in(names, one), index_in(names, other)]
    for role, end in zip(("from", "to"), ends, strict=True):
        options.table.refuse(end < 0, options.headers[role], f"is not a node of {needs.table.origin}.")
    if (apart := root[ends[0]] != root[ends[1]]).any():
        row = int(np.argmax(apart))
        tops = " and ".join(quoted(names[int(root[end[row]])]) for end in ends)
        cause = f"and {quoted(one[row])} lie in different trees, so no path joins them. The roots are {tops}."
        options.table.fail(row, options.headers["to"], cause)
    need = np.full(len(names), -1)
    need[edges.lower] = np.arange(len(edges.lower))
    labels = Labels(need_names=names.gather(edges.lower), parent_names=names.gather(edges.upper))
    return Shaped(Tree.between(need[edges.upper], need[ends[0]], need[ends[1]]), labels)


def _node_names(needs: Side, options: Side) -> list[pl.Series]:
    """Return the columns node, parent, from and to. Where nodes are numbered, 7.0 is the node 7."""
    cells = ((needs, "node"), (needs, "parent"), (options, "from"), (options, "to"))
    columns = [side.table.names(side.headers[role], "It names a node.") for side, role in cells]
    if all(names.str.contains(r"^-?[0-9]+(?:\.0)?$").all() for names in columns):
        return [names.str.strip_suffix(".0") for names in columns]
    return columns


def _refuse_two_parents(needs: Side, node: pl.Series, parent: pl.Series) -> None:
    if repeat := first_repeat(node):
        first, again = repeat
        earlier = f"{quoted(parent[first])} in row {needs.table.rows[first]}"
        cause = (
            f"already has the parent {earlier}. List each edge once."
            if parent[first] == parent[again]
            else f"has two parents: {earlier} and {quoted(parent[again])} here. "
            "If the edges point either way, name the root with --root."
        )
        needs.table.fail(again, needs.headers["node"], cause)


def _roots(needs: Side, edges: _Edges) -> Ints:
    """Return the root above each node, or refuse a cycle."""
    above = np.arange(len(edges.names))
    above[edges.lower] = edges.upper
    for _ in range(len(above).bit_length()):
        above = above[above]
    if (on_cycle := np.isin(edges.lower, above)).any():
        row = int(np.flatnonzero(on_cycle)[-1])
        node = quoted(edges.names[int(edges.lower[row])])
        cause = f"closes a cycle: from there, the parents lead back to {node}. A tree has no cycle."
        needs.table.fail(row, needs.headers["parent"], cause)
    return above


def _oriented(needs: Side, edges: _Edges) -> _Edges:
    """Turn every edge to point at its root. A tree without a named root gets its first parent."""
    given = composed(pl.Series(needs.settings.roots).str.strip_chars()).unique(maintain_order=True)
    roots = index_in(edges.names, given)
    if (roots < 0).any():
        raise InputError(
            f"--root {quoted(given[int(roots.argmin())])} is not a node of {needs.table.origin}."
        )
    tree = _trees(needs, edges)
    if repeat := first_repeat(pl.Series(tree[roots])):
        raise InputError(
            f"--root names {listed([given[at] for at in repeat])} in one tree, which has one root."
        )
    tops = edges.upper[np.unique(tree[edges.upper], return_index=True)[1]]
    tops = tops[~np.isin(tree[tops], tree[roots])]
    if len(tops):
        apart = listed(edges.names.gather(tops).to_list(), 3)
        needs.settings.warnings.append(
            f"{needs.table.origin}: no edges join --root to the nodes around {apart}."
        )
    depth = _depths(edges, [*roots.tolist(), *tops.tolist()])
    turn = depth[edges.lower] < depth[edges.upper]
    return _Edges(
        edges.names, np.where(turn, edges.upper, edges.lower), np.where(turn, edges.lower, edges.upper)
    )


def _trees(needs: Side, edges: _Edges) -> Array:
    """Return for each node one that stands for its tree, or refuse the first edge that closes a cycle."""
    leader = list(range(len(edges.names)))

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for row, (lower, upper) in enumerate(zip(edges.lower.tolist(), edges.upper.tolist(), strict=True)):
        if find(lower) == find(upper):
            cause = f"is already joined to {quoted(edges.names[lower])}, so this edge closes a cycle."
            needs.table.fail(row, needs.headers["parent"], cause)
        leader[find(lower)] = find(upper)
    return np.array([find(node) for node in range(len(leader))])


def _depths(edges: _Edges, roots: list[int]) -> Array:
    neighbours: list[list[int]] = [[] for _ in range(len(edges.names))]
    for lower, upper in zip(edges.lower.tolist(), edges.upper.tolist(), strict=True):
        neighbours[lower].append(upper)
        neighbours[upper].append(lower)
    depth, queue = [0] * len(neighbours), list(roots)
    for root in roots:
        depth[root] = 1
    for node in queue:
        for other in neighbours[node]:
            if not depth[other]:
                depth[other] = depth[node] + 1
                queue.append(other)
    return np.array(depth)
