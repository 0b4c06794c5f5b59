"""Why a method of the paper does not apply to a problem, or None. These are quick, and compile nothing."""

from mincover.model.errors import InputError
from mincover.model.line import Line
from mincover.model.problem import Problem
from mincover.model.terms import lowest_terms
from mincover.model.tree import Tree


def require(obstacle: str | None) -> None:
    if obstacle:
        raise InputError(f"The method does not apply: {obstacle}.")


def flow(problem: Problem) -> str | None:
    if obstacle := _not_rooted(problem):
        return obstacle
    if problem.levels is not None:
        return "the problem has priorities"
    problem = lowest_terms(problem)
    return "the supplies are not all equal" if (problem.supply != 1).any() else flow_overflow(problem)


def flow_overflow(problem: Problem) -> str | None:
    """For a problem in lowest terms: a cycle has at most one arc for each node, and any arc can be full."""
    dearest = int(problem.cost.max(initial=0, where=problem.limit > 0)) // problem.cost_step
    if (dearest + 1) * (len(problem.demand) + 1) >= 2**63:
        return "the costs have so many digits that their totals would not fit in 64 bits"
    if problem.limit.sum(dtype=float) >= 2.0**62:
        return "the demands have so many digits that their totals would not fit in 64 bits"
    return None


def _not_rooted(problem: Problem) -> str | None:
    shape = problem.shape
    if not isinstance(shape, Line | Tree):
        return f"the problem has {shape.kind}, not a line or a tree"
    if shape.straight:
        return None
    return "an option wraps round the end of the line" if isinstance(shape, Line) else "a path bends"
