"""Theorem 7: priority tree cover within twice the optimum."""

import numpy as np

from mincover.lp.flow.network import flow
from mincover.model.arrays import Ints
from mincover.model.outcome import Outcome
from mincover.model.problem import Problem, assemble
from mincover.model.tree import Tree
from mincover.paper.path_optima import PathOptima
from mincover.paper.unit_cover import unit_cover
from mincover.runtime.clock import Clock


def tree_paths(problem: Problem, clock: Clock | None = None) -> Outcome:
    """Return a plan x and a bound with cost(x) <= 2 * bound <= 2 * optimum.

    Prices every upward path at its cheapest priority line cover, and covers the tree with such paths exactly
    (section 4.2). By Lemma 9 they cost at most twice the optimum, so half of their cost is the bound.
    """
    cover, clock = unit_cover(problem), clock or Clock()
    optima = PathOptima(cover, clock)
    paths, node, length = _priced_paths(optima, clock)
    chosen = flow(paths, clock)
    used = np.flatnonzero(chosen.counts)
    bought = optima.options_of(zip(node[used], length[used], strict=True))
    return Outcome(cover.plan(bought), (int(chosen.bound) + 1) // 2 * cover.problem.cost_step, 2)


def _priced_paths(optima: PathOptima, clock: Clock) -> tuple[Problem, Ints, Ints]:
    """Return the plain tree cover problem of the paths, and each one's lowest node and length.

    A path is left out if one more edge would cost nothing more.
    """
    opt, parent, width = optima.opt, optima.tree.parent, optima.opt.shape[1] - 1
    node = top = np.arange(len(opt))
    found = [np.zeros((3, 0), np.int64)]
    for length in range(1, width + 1):
        clock.check()
        node, top = node[top > 0], parent[top[top > 0]]
        wanted = (top == 0) | (length == width) | (opt[node, length] < opt[node, min(length + 1, width)])
        found.append(np.stack([node, top, np.full_like(node, length)])[:, wanted])
    node, top, lengths = np.concatenate(found, axis=1)
    tree = Tree.between(parent[1:] - 1, node - 1, top - 1)
    return assemble(tree, len(node), cost=opt[node, lengths]), node, lengths
