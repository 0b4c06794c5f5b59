"""Problems whose canonical LP lies far below their optimum."""

import numbers

import numpy as np

from mincover.model.errors import InputError
from mincover.model.problem import Problem


def priority_line_gap(k: int) -> Problem:
    """Theorem 3, lower bound: a priority line with optimum k and an LP of about 2k/3.

    The edges are H_1 L_1 ... H_k L_k, every L of the lowest priority and the H rising. At cost 1 each, A_i
    spans H_i..H_(i+1) with the priority of H_(i+1), and B_i spans H_i..L_(i+1) with that of H_i.
    """
    high = np.arange(1, _at_least(k, "k", 1) + 1)
    start, need_priority = 2 * (high - 1), np.column_stack([high, np.zeros_like(high)]).ravel()
    return Problem.line(
        np.append(start, start),
        np.append(start + 3, start + 4),
        priority=np.append(high + 1, high),
        need_priority=need_priority,
    )


def knapsack_gap(demand: int) -> Problem:
    """One need, a free option that falls 1 short of it, and one that meets it for a cost of 1.

    The canonical LP buys 1/demand of the second. The cover row that holds the first asks for all of it.
    """
    demand = _at_least(demand, "demand", 2)
    return Problem.line([0, 0], [1, 1], [0, 1], [demand], supply=[demand - 1, demand], limit=1)


def _at_least(value: object, name: str, least: int) -> int:
    if not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r}. It must be a whole number, {least} or more.")
    return int(value)
