"""Why a method of the paper does not apply to a problem, or None. These are quick, and compile nothing."""

from collections.abc import Callable

import numpy as np

from mincover.lp.flow.overflow import costs_overflow, flow_overflow
from mincover.model.errors import InputError
from mincover.model.line import Line
from mincover.model.problem import Problem, rank_priorities
from mincover.model.terms import lowest_terms
from mincover.model.tree import Tree, depths
from mincover.paper.memory import too_much_memory
from mincover.verify.plan import ample_plan, shortfalls

LP_BYTES = 100  # For each entry of the matrix: its copies by row and by column, and HiGHS's part.
TABLE_BYTES = 8  # For each stretch in the table of `path_optima`.
PATH_BYTES = 200  # For each path that `tree_paths` hands to the flow.
SERVING_BYTES = 4  # For each entry of the matrix, in `path_optima`.
LARGEST_SCALED = 2**53  # Grouping and scaling multiplies demands by up to 24, in floats.


def require(obstacle: str | None) -> None:
    if obstacle:
        raise InputError(f"This does not apply: {obstacle}.")


def require_solvable(problem: Problem, obstacle: Callable[[Problem], str | None]) -> None:
    """The checks that `solve` makes, for the functions that are called without it."""
    require_problem(problem)
    for short in shortfalls(problem, ample_plan(problem)[1])[:1]:
        raise InputError(
            f"No plan exists: need {short.need} has a demand of {short.demand}, and all options together "
            f"bring {short.available}."
        )
    require(obstacle(problem))


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"A Problem is needed, not {type(problem).__name__}. Make one with mincover.read.")
    if problem.rules:
        raise InputError("This takes plain covering: no at_least, shortfall_cost, cap or budget.")


def flow(problem: Problem) -> str | None:
    if obstacle := not_straight(problem, "line", "tree") or _has_priorities(problem):
        return obstacle
    problem = lowest_terms(problem)
    return "the supplies are not all equal" if (problem.supply != 1).any() else flow_overflow(problem)


def primal_dual(problem: Problem) -> str | None:
    return not_straight(problem, "line") or _not_unit_cover(problem)


def valleys(problem: Problem) -> str | None:
    return primal_dual(problem) or costs_overflow(problem) or _table_too_large(problem, TABLE_BYTES)


def tree_paths(problem: Problem) -> str | None:
    return (
        not_straight(problem, "tree")
        or _not_unit_cover(problem)
        or costs_overflow(problem, _longest(problem))
        or _table_too_large(problem, TABLE_BYTES + PATH_BYTES)
    )


def tree_rounding(problem: Problem) -> str | None:
    if obstacle := not_straight(problem, "tree") or _not_unit_cover(problem):
        return obstacle
    return relaxation(problem) if has_equal_costs(problem) else "the costs are not all equal"


def knapsack_rounding(problem: Problem) -> str | None:
    lowest = lowest_terms(problem)
    if lowest.amount is not None:
        return "an option brings different amounts to different needs"
    if lowest.demand.max(initial=0) > LARGEST_SCALED:
        return "the demands have too many digits to be scaled up exactly"
    return relaxation(problem)


def grouping(problem: Problem) -> str | None:
    return knapsack_rounding(problem) or _supply_above_demand(problem)


def local_ratio(problem: Problem) -> str | None:
    return not_straight(problem, "line") or _has_priorities(problem)


def relaxation(problem: Problem) -> str | None:
    return too_much_memory(LP_BYTES * problem.shape.size())


def has_equal_costs(problem: Problem) -> bool:
    cost = problem.cost[(problem.limit > 0) & (problem.supply > 0)]
    return bool((cost == cost[:1]).all())


def not_straight(problem: Problem, *kinds: str) -> str | None:
    """The paper's lines have no overnight options, and its paths run from a node to an ancestor."""
    shape = problem.shape
    if shape.kind not in kinds or not isinstance(shape, Line | Tree):
        return f"the shape is {shape.kind}, not {' or '.join(kinds)}"
    if shape.straight:
        return None
    if isinstance(shape, Line):
        return "an option wraps round the end of the line, as an overnight shift does"
    return "a path bends, where it must run from a node up to an ancestor"


def _has_priorities(problem: Problem) -> str | None:
    return None if problem.levels is None else "the problem has priorities"


def _not_unit_cover(problem: Problem) -> str | None:
    if lowest_terms(problem).demand.max(initial=0) > 1:
        return "a demand is above an option's supply, where one copy must be enough"
    return None


def _longest(problem: Problem) -> int:
    shape = problem.shape
    if isinstance(shape, Line):
        return int((shape.end - shape.start).max(initial=0))
    assert isinstance(shape, Tree)
    depth = np.append(depths(shape.parent), 0)
    return int((depth[shape.lower] - depth[shape.upper]).max(initial=0))


def _table_too_large(problem: Problem, stretch_bytes: int) -> str | None:
    stretches = len(problem.demand) * _longest(problem)
    return too_much_memory(stretch_bytes * stretches + SERVING_BYTES * problem.shape.size())


def _supply_above_demand(problem: Problem) -> str | None:
    """Needs without demand, and options that may not be bought, play no part."""
    wanted = problem.demand > 0
    if problem.levels is None and problem.amount is None:
        below = rank_priorities(problem.demand, problem.supply - 1)
        above = problem.shape.gather(wanted.astype(np.int64), below) > 0
    else:
        begin, need, amount = problem.shape.entries(problem.levels)
        option = np.repeat(np.arange(len(problem.cost)), np.diff(begin))
        brought = problem.supply[option] * (1 if amount is None else amount)
        above = (
            np.bincount(option[wanted[need] & (brought > problem.demand[need])], minlength=len(begin) - 1) > 0
        )
    for found in np.flatnonzero(above & (problem.limit > 0))[:1].tolist():
        return f"the supply of option {problem.labels.option_name(found)} is above a demand that it serves"
    return None
