"""Theorem 6: vertex cover as priority tree cover with equal costs, which is therefore APX-hard."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from mincover.model.errors import InputError
from mincover.model.numbers import sized, whole
from mincover.model.problem import Problem
from mincover.verify.plan import is_valid

Edges = Iterable[tuple[Hashable, Hashable]]


def vertex_cover_to_tree(edges: Edges) -> Problem:
    """Return the broom of section 4.1, whose optimum is m + k for m edges and a least cover of k vertices.

    Needs 0..m-1 are the handle, and the bristles follow. Options 2i and 2i + 1 are the segments of edge i.
    The vertex segments come last, in the order in which the vertices first occur.
    """
    pairs = _pairs(edges)
    size = len(pairs)
    parent, need_priority = list(range(-1, size - 1)), list(range(size))
    bottom, top = [0] * (2 * size), [end // 2 for end in range(2 * size)]
    priority = top.copy()
    for ends in _ends_at_each_vertex(pairs).values():
        top.append(len(parent))
        for end in reversed(ends):
            bottom[end] = len(parent)
            parent.append(size - 1 if end == ends[-1] else len(parent) - 1)
            need_priority.append(end // 2)
        bottom.append(len(parent) - 1)
        priority.append(size)
    return Problem.tree(parent, bottom, top, priority=priority, need_priority=need_priority)


def plan_to_vertex_cover(edges: Edges, counts: Any) -> set[Hashable]:
    """Lemma 8: turn a plan for the broom that costs m + k into a vertex cover of at most k vertices."""
    pairs = _pairs(edges)
    broom = vertex_cover_to_tree(pairs)
    counts = whole(sized(counts, len(broom.cost), "counts"), "counts")
    if not is_valid(broom, counts):
        raise InputError("The counts are not a plan for the tree of these edges.")
    vertices = list(_ends_at_each_vertex(pairs))
    cover = {vertices[at] for at in np.flatnonzero(counts[2 * len(pairs) :])}
    for one, other in pairs:
        if one not in cover and other not in cover:  # Both of its edge segments were bought; swap one.
            cover.add(one)
    return cover


def _pairs(edges: Edges) -> list[tuple[Hashable, Hashable]]:
    try:
        pairs = [(one, other) for one, other in edges]
    except (TypeError, ValueError):
        raise InputError("edges must be pairs of vertices.") from None
    for at, (one, other) in enumerate(pairs):
        if one == other:
            raise InputError(f"edges[{at}] joins {one!r} to itself. An edge joins two vertices.")
    return pairs


def _ends_at_each_vertex(pairs: list[tuple[Hashable, Hashable]]) -> dict[Hashable, list[int]]:
    """Edge i has the ends 2i and 2i + 1."""
    ends: dict[Hashable, list[int]] = {}
    for end, vertex in enumerate(vertex for pair in pairs for vertex in pair):
        ends.setdefault(vertex, []).append(end)
    return ends
