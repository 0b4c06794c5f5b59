"""The third table that `convert` writes, for the rules that no need or option has a column for.

A row `cap`, `budget` or `constant` gives its value. A row `weight` counts an option under a cap.
"""

import numpy as np
import polars as pl

from mincover.formats.folders import CAPS_HEADERS
from mincover.formats.settings import Settings
from mincover.formats.table.numerals import Numerals, plain_number
from mincover.formats.table.table import Table, composed, index_in, names_or_numbers
from mincover.model.problem import Problem
from mincover.model.rules import Cap, Rules


def caps_frame(problem: Problem) -> pl.DataFrame:
    rules = problem.rules or Rules()
    given = {"budget": rules.budget, "constant": rules.constant or None}
    rows: list[tuple[str, str | None, str | None, str]] = [
        (rule, None, None, f"{value:f}") for rule, value in given.items() if value is not None
    ]
    if rules.caps:
        weight = rules.caps.weight.tocsr()
        names = names_or_numbers(problem.labels.option_names, len(problem.cost))
        for row, (cap, most) in enumerate(zip(rules.cap_names, rules.caps.most, strict=True)):
            span = slice(*weight.indptr[row : row + 2])
            members = zip(names.gather(weight.indices[span]), weight.data[span], strict=True)
            rows.append(("cap", cap, None, str(most)))
            rows += [("weight", cap, name, str(each)) for name, each in members]
    return pl.DataFrame(rows, dict.fromkeys(CAPS_HEADERS, pl.String), orient="row")


def with_caps_table(problem: Problem, table: Table, settings: Settings) -> Problem:
    if table.frame.columns != CAPS_HEADERS or not len(table):
        return problem
    rule = table.text("rule").fill_null("").to_numpy()
    kinds = ("cap", "weight", "budget", "constant")
    table.refuse(~np.isin(rule, kinds), "rule", f"is none of {', '.join(kinds)}.")
    for row in np.flatnonzero(np.isin(rule, kinds[2:])):
        value = plain_number(table.cell(int(row), "value") or "", settings.decimal or ".")
        if value is None:
            table.fail(int(row), "value", "is not a number.")
        problem = problem.with_rules(**{rule[row]: value})
    settings.notes.append(f"{table.origin} was read as rules beyond covering.")
    return problem.with_rules(cap=_caps(problem, table.only(np.isin(rule, kinds[:2])), settings))


def _caps(problem: Problem, table: Table, settings: Settings) -> list[Cap]:
    """The weights of a cap follow its own row."""
    if not len(table):
        return []
    values = Numerals(table, (), settings.decimal).counts("value", "It is a whole number, 0 or more.")
    names, opens = table.names("cap", "It names a cap."), (table.text("rule") == "cap").to_numpy()
    starts = np.flatnonzero(opens)
    own = np.maximum.accumulate(np.where(opens, np.arange(len(opens)), 0))
    table.refuse((names != names.gather(own)).to_numpy() | ~opens[own], "cap", "must follow its cap's row.")
    known = composed(names_or_numbers(problem.labels.option_names, len(problem.cost)))
    option = index_in(known, composed(table.text("option")))
    table.refuse(~opens & (option < 0), "option", "is not the name of an option.")
    return [
        Cap(names[int(start)], option[start + 1 : end], int(values[start]), values[start + 1 : end])
        for start, end in zip(starts, [*starts[1:], len(table)], strict=True)
    ]
