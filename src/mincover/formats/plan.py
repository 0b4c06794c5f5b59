"""Reading a plan: how many of each option are bought."""

from typing import Any

import numpy as np
import polars as pl

from mincover.formats.cells.loading import load_table
from mincover.formats.settings import Settings
from mincover.formats.table.numerals import Numerals
from mincover.formats.table.table import composed, first_repeat, index_in, names_or_numbers
from mincover.formats.wording import listed
from mincover.formats.writing.tables import unguarded
from mincover.model.arrays import Ints
from mincover.model.errors import InputError
from mincover.model.problem import Problem


def read_plan(
    given: Any, problem: Problem, *, decimal: str | None = None, encoding: str | None = None
) -> Ints:
    """Return the count of each option, from a file or frame with the columns name and count."""
    settings = Settings.checked(decimal=decimal, encoding=encoding)
    table = load_table(given, "plan", ("name", "count"), settings)
    columns = table.frame.columns
    # The user's own columns follow the first two, and may be spelled like them.
    name, count = (
        columns[:2] if columns[:2] == ["name", "count"] else (table.find("name"), table.find("count"))
    )
    if name is None or count is None:
        raise InputError(
            f'{table.origin} has no column "{"count" if name else "name"}". A plan has the columns name and '
            f"count. Its headers are {listed(columns)}."
        )
    known = composed(names_or_numbers(problem.labels.option_names, len(problem.cost)))
    names = table.names(name, "It names an option.")
    option = index_in(known, names)
    if table.separator:
        written = index_in(known, unguarded(names))
        option = np.where(written >= 0, written, option)
    table.refuse(option < 0, name, "is not the name of an option.")
    if repeat := first_repeat(pl.Series(option)):
        table.fail(repeat[1], name, f"is also in row {table.rows[repeat[0]]}. A plan lists an option once.")
    counts = np.zeros(len(known), np.int64)
    counts[option] = Numerals(table, (), settings.decimal).counts(
        count, "A count is a whole number, 0 or more."
    )
    return counts
