"""The table of methods: each one's name, where it applies, and its factor."""

from collections.abc import Callable
from typing import Any, NamedTuple

from mincover.engine.auto import auto
from mincover.engine.heuristics.greedy import greedy
from mincover.lp.flow.network import flow
from mincover.model.problem import Problem
from mincover.paper import obstacles
from mincover.paper.grouping import grouping
from mincover.paper.knapsack_rounding import knapsack_rounding
from mincover.paper.local_ratio import local_ratio
from mincover.paper.primal_dual import primal_dual
from mincover.paper.tree_paths import tree_paths
from mincover.paper.tree_rounding import tree_rounding
from mincover.paper.valleys import valleys


class Method(NamedTuple):
    """An anytime method is run with a `Board`. Any other is run as run(problem, clock=clock) on a feasible
    problem, and returns an `Outcome`. `obstacle` says why the method does not apply, or None.
    """

    name: str
    applies_to: str
    factor: str
    run: Callable[..., Any]
    obstacle: Callable[[Problem], str | None] = lambda _: None
    anytime: bool = False
    may_exceed_limits: bool = False


METHODS = {
    method.name: method
    for method in (
        Method("auto", "any", "the best plan and bound in the time", auto, anytime=True),
        Method("exact", "any", "1", auto, anytime=True),
        Method("flow", "line or tree; equal supplies, no priorities", "1", flow, obstacles.flow),
        Method("primal-dual", "priority line", "2 (Theorem 3)", primal_dual, obstacles.primal_dual),
        Method("valleys", "priority line", "1 (Theorem 5)", valleys, obstacles.valleys),
        Method("tree-paths", "priority tree", "2 (Theorem 7)", tree_paths, obstacles.tree_paths),
        Method(
            "tree-rounding",
            "priority tree, equal costs",
            "6 (Theorem 4)",
            tree_rounding,
            obstacles.tree_rounding,
        ),
        Method(
            "knapsack-rounding",
            "any with supplies",
            "24 gamma + 8 omega (Theorem 1): 40 on a line, 72 on a tree with equal costs",
            knapsack_rounding,
            obstacles.knapsack_rounding,
        ),
        Method(
            "grouping",
            "no supply above a demand that it serves",
            "10 gamma, buying up to 10 times each limit (Theorem 2)",
            grouping,
            obstacles.grouping,
            may_exceed_limits=True,
        ),
        Method("local-ratio", "line with supplies", "4 (Bar-Noy et al.)", local_ratio, obstacles.local_ratio),
        Method("greedy", "any", "logarithmic (Dobson)", greedy),
    )
}
