"""A problem as an MPS or LP file. Shortfall becomes continuous columns, and caps and a budget become rows."""

from pathlib import Path

import numpy as np
import polars as pl
from scipy import sparse

from mincover.formats import limits
from mincover.formats.table.table import names_or_numbers
from mincover.formats.writing.atomic import replacing
from mincover.formats.writing.exporting import entries_as_given
from mincover.lp.files import SMALLEST, FileFault, Program, save_program
from mincover.model.arrays import Array, Floats, Ints
from mincover.model.errors import InputError
from mincover.model.numbers import FLOAT_DIGITS, NO_LIMIT
from mincover.model.problem import Problem
from mincover.model.rules import Rules

# What no solver takes for a number, a section, an objective row or a sign.
_RESERVED = (
    "min(?:imi[sz]e|imum)?|max(?:imi[sz]e|imum)?|st|s\\.t\\.?|subject|such|bounds?|gen(?:erals?)?|bin(?:ary|aries)?"
    "|int(?:egers?)?|semis?|sos[12]?|s[12]|end|endata|free|obj|objsense|noobj|name|rows|columns|rhs|rhs_v|ranges"
    "|qsection|qmatrix|quadobj|qcmatrix|csection|delayedrows|modelcuts|usercuts|indicators|sets|gencons|pwl\\w*"
)
_UNSAFE_START = {".lp": f"(?i)^(?:[0-9.]|e[0-9]|inf|nan|(?:{_RESERVED})$)", ".mps": f"(?i)^(?:{_RESERVED})$"}
LONGEST_NAME = 200  # LP files allow 255 characters.


class _TooLong(Exception):
    """The message names the kind of number that the format cannot hold."""


def write_program(problem: Problem, target: Path) -> None:
    limits.check_size("The problem, written out,", problem.shape.size(), limits.MOST_ENTRIES, "entries")
    try:
        program = _as_program(problem, target.suffix.lower())
        if (program.matrix.data <= SMALLEST).any():
            raise FileFault(f"solvers drop a supply of {SMALLEST:g} or less.")
        with replacing(target) as temporary:
            save_program(program, temporary)
    except _TooLong as role:
        raise InputError(
            f"{target} cannot be written: a {role} has more than the {FLOAT_DIGITS} digits that this format "
            "keeps. Convert to a folder instead."
        ) from None
    except FileFault as fault:
        raise InputError(f"{target} cannot be written: {fault}") from None


def _as_program(problem: Problem, suffix: str) -> Program:
    labels, rules = problem.labels, problem.rules or Rules()
    need_count, option_count = len(problem.demand), len(problem.cost)
    needs = names_or_numbers(labels.need_names, need_count)
    cost = _floats(problem.cost, problem.cost_digits, "cost")
    penalty = rules.penalties(need_count)
    soft = np.flatnonzero(penalty.units >= 0)
    cap_names, weight, most = _caps(rules, cost)
    slack = sparse.csc_array((np.ones(len(soft)), (soft, np.arange(len(soft)))), (need_count, len(soft)))
    columns = [names_or_numbers(labels.option_names, option_count), "short_" + needs.gather(soft)]
    demand = (
        problem.given.demand if problem.given else _floats(problem.demand, problem.supply_digits, "demand")
    )
    least = np.zeros(option_count) if rules.at_least is None else rules.at_least
    return Program(
        row_names=_safe_names(pl.concat([needs, pl.Series(cap_names, dtype=pl.String)]), "need_", suffix),
        row_lower=np.append(demand, [-np.inf] * len(most)),
        row_upper=np.append(np.full(need_count, np.inf), most),
        column_names=_safe_names(pl.concat(columns), "option_", suffix),
        cost=np.append(
            cost * (rules.budget is None), _floats(penalty.units[soft], penalty.digits, "shortfall cost")
        ),
        lower=np.append(least, np.zeros(len(soft))),
        upper=np.append(np.where(problem.limit < NO_LIMIT, problem.limit, np.inf), [np.inf] * len(soft)),
        integer=np.arange(option_count + len(soft)) < option_count,
        matrix=sparse.block_array([[_supplies(problem), slack], [weight, None]], format="csc"),
        offset=float(rules.constant),
    )


def _supplies(problem: Problem) -> sparse.csc_array:
    begin, need, amount = entries_as_given(problem, problem.levels)
    supply: Array = np.repeat((problem.given or problem).supply, np.diff(begin))
    supply = supply if amount is None else supply * amount
    values = supply if problem.given else _floats(supply, problem.supply_digits, "supply")
    matrix = sparse.csc_array((values, need.copy(), begin.copy()), (len(problem.demand), len(problem.cost)))
    matrix.eliminate_zeros()
    return matrix


def _caps(rules: Rules, cost: Floats) -> tuple[list[str], sparse.csc_array, list[float]]:
    """Return the names, weights and upper sides of the rows that hold a plan down."""
    names, rows, most = [f"cap_{name}" for name in rules.cap_names], [sparse.csc_array((0, len(cost)))], []
    if rules.caps:
        rows.append(rules.caps.weight.astype(float))
        most += _floats(rules.caps.most, 0, "cap").tolist()
        _floats(rules.caps.weight.data, 0, "cap")
    if rules.budget is not None:
        if len(rules.budget.normalize().as_tuple().digits) > FLOAT_DIGITS:
            raise _TooLong("budget")
        names.append("budget")
        rows.append(sparse.csc_array(cost[None]))
        most.append(float(rules.budget))
    return names, sparse.vstack(rows, format="csc"), most


def _floats(units: Ints, digits: int, role: str) -> Floats:
    long = np.unique(units[units >= 10**FLOAT_DIGITS]).tolist()
    if any(len(str(value).rstrip("0")) > FLOAT_DIGITS for value in long):
        raise _TooLong(role)
    return units / 10.0**digits


def _safe_names(given: pl.Series, prefix: str, suffix: str) -> list[str]:
    """Return distinct names that any solver reads, as near to the user's as the format allows."""
    names = given.str.replace_all("[^A-Za-z0-9_.]", "_").str.slice(0, LONGEST_NAME)
    names = (prefix + names).zip_with(names.str.contains(_UNSAFE_START[suffix]), names)
    if names.n_unique() < len(names):
        names = names + "_" + names_or_numbers(None, len(names))
    return names.to_list()
