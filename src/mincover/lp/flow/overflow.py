"""Why a problem's numbers are too large for sums along a line or tree in 64 bits, or None."""

from mincover.model.errors import InputError
from mincover.model.problem import Problem


def require_fit(problem: Problem) -> None:
    if reason := flow_overflow(problem):
        raise InputError(f"This does not apply: {reason}.")


def flow_overflow(problem: Problem) -> str | None:
    """For a problem in lowest terms. Every option can be at its limit on the way to the optimum."""
    if problem.limit.sum(dtype=float) >= 2.0**62:
        return "the demands have so many digits that their totals would not fit in 64 bits"
    return costs_overflow(problem)


def costs_overflow(problem: Problem, bundle: int = 1) -> str | None:
    """A total has at most one term for each node, and a term is the cost of up to `bundle` options."""
    dearest = int(problem.cost.max(initial=0, where=problem.limit > 0)) // problem.cost_step
    if (dearest * bundle + 1) * (len(problem.demand) + 1) >= 2**63:
        return "the costs have so many digits that their totals would not fit in 64 bits"
    return None
