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
        Method("flow", "line or tree; equal supplies, no priorities", "1", "paper.flow:flow", obstacles.flow),
        Method("greedy", "any", "logarithmic (Dobson)", "engine.greedy:greedy"),
    )
}
