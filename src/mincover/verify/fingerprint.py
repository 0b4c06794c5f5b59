"""The hash that ties a certificate to its input."""

import hashlib
from fractions import Fraction

import numpy as np

from mincover.model.arrays import Array
from mincover.model.line import Line
from mincover.model.problem import Problem
from mincover.model.runs import RunShape
from mincover.model.standard import standard_form
from mincover.model.tree import Tree


def fingerprint(problem: Problem) -> str:
    """Return a hash of the problem that proofs are about. Names and notation play no part."""
    standard = standard_form(problem.relaxed)
    title, arrays = _content(standard.problem)
    if problem.rules:
        title += f" rules {standard.value(0)}"
    if standard.problem.caps:
        weight, most = standard.problem.caps
        weight = weight.sorted_indices()
        arrays += [weight.indptr, weight.indices, weight.data, most]
    digest = hashlib.sha256(title.encode())
    for array in arrays:
        digest.update(len(array).to_bytes(8, "little"))
        digest.update(np.ascontiguousarray(array, "<i8").data)
    return f"sha256:{digest.hexdigest()}"


def _content(problem: Problem) -> tuple[str, list[Array]]:
    shape, supply = problem.shape, problem.supply
    if isinstance(shape, Line):
        kind, where = "line", [shape.start, shape.end]
    elif isinstance(shape, Tree):
        kind, where = "tree", [shape.parent, shape.lower, shape.upper]
    elif isinstance(shape, RunShape):
        kind, where = "runs", list(shape.runs)
    else:
        begin, need, amount = shape.entries(None)
        option = np.repeat(np.arange(len(supply)), np.diff(begin))
        order = np.argsort(option * shape.need_count + need, kind="stable")
        kind, where = "sets", [begin, need[order]]
        supply = supply if amount is None else (supply[option] * amount)[order]
    cost_unit, cost = _reduced(problem.cost, problem.cost_digits)
    supply_unit, amounts = _reduced(np.append(problem.demand, supply), problem.supply_digits)
    title = f"{kind} {len(problem.demand)} {cost_unit} {supply_unit}"
    return title, [*where, cost, amounts, problem.limit, *(problem.levels or ())]


def _reduced(units: Array, digits: int) -> tuple[Fraction, Array]:
    """Return the largest unit that the numbers are whole multiples of, and those multiples."""
    common = int(np.gcd.reduce(units))
    return Fraction(common, 10**digits), units // (common or 1)
