"""The table of methods: each one's name, where it applies, and its factor."""

from collections.abc import Callable
from typing import NamedTuple

from mincover.model.problem import Problem
from mincover.paper import obstacles


class Method(NamedTuple):
    """`home` is "module:function", imported only when the method runs.

    An anytime method is called with a `Board`. Any other is called as function(problem, clock=clock) on a
    feasible problem and returns an `Outcome`. `obstacle` says why the method does not apply, or None.
    """

    name: str
    applies_to: str
    factor: str
    home: str
    obstacle: Callable[[Problem], str | None] = lambda _: None
    anytime: bool = False
    may_exceed_limits: bool = False


METHODS = {
    method.name: method
    for method in (
        Method("auto", "any", "the best plan and bound in the time", "engine.auto:auto", anytime=True),
        Method("exact", "any", "1", "engine.auto:auto", anytime=True),
        Method(
            "flow", "line or tree; equal supplies, no priorities", "1", "lp.flow.network:flow", obstacles.flow
        ),
        Method(
            "primal-dual",
            "priority line",
            "2 (Theorem 3)",
            "paper.primal_dual:primal_dual",
            obstacles.primal_dual,
        ),
        Method("valleys", "priority line", "1 (Theorem 5)", "paper.valleys:valleys", obstacles.valleys),
        Method(
            "tree-paths",
            "priority tree",
            "2 (Theorem 7)",
            "paper.tree_paths:tree_paths",
            obstacles.tree_paths,
        ),
        Method(
            "tree-rounding",
            "priority tree, equal costs",
            "6 (Theorem 4)",
            "paper.tree_rounding:tree_rounding",
            obstacles.tree_rounding,
        ),
        Method(
            "knapsack-rounding",
            "any with supplies",
            "24 gamma + 8 omega (Theorem 1): 40 on a line, 72 on a tree with equal costs",
            "paper.knapsack_rounding:knapsack_rounding",
            obstacles.knapsack_rounding,
        ),
        Method(
            "grouping",
            "no supply above a demand that it serves",
            "10 gamma, buying up to 10 times each limit (Theorem 2)",
            "paper.grouping:grouping",
            obstacles.grouping,
            may_exceed_limits=True,
        ),
        Method(
            "local-ratio",
            "line with supplies",
            "4 (Bar-Noy et al.)",
            "paper.local_ratio:local_ratio",
            obstacles.local_ratio,
        ),
        Method("greedy", "any", "logarithmic (Dobson)", "engine.greedy:greedy"),
    )
}
