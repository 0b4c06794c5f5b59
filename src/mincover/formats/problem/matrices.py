"""Matrices of ticks, amounts or distances, as long tables of pairs."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from mincover.formats.problem.members import MISSING
from mincover.formats.roles.contents import names_rows
from mincover.formats.roles.forms import ticked_headers
from mincover.formats.roles.sides import Side
from mincover.formats.table.grids import stacked, ticks_as_numbers
from mincover.formats.table.numerals import SAMPLE, looks_numeric
from mincover.formats.table.table import Table, bare_key, composed, index_in
from mincover.formats.wording import listed, quoted

_NO_NAMES = {"cost", "demand", "supply", "limit", "total"}  # In a matrix, these columns are no need.


def ticked_pairs(needs: Side, options: Side, option_names: pl.Series) -> tuple[Side, Side, Side]:
    """Return the pairs of a table that has a column for each name of the other, and the two tables."""
    by_option = ticked_headers(options, needs)
    side, names = (options, by_option) if by_option else (needs, ticked_headers(needs, options))
    rows = option_names if by_option else needs.text("name")
    pairs = _long(side, rows, names, "option" if by_option else "need", "amount")
    side = side.given(**{f"tick {number}": header for number, header in enumerate(names)})
    return (pairs, needs, side) if by_option else (pairs, side, options)


def as_pairs(pairs: Side, others: Mapping[str, Side]) -> Side:
    """Return a table of pairs with its roles, and with a row for each cell if it is a matrix."""
    columns = None if pairs.has(("option", "need")) else _matrix_columns(pairs)
    if columns is None:
        return pairs.guessing("option", "need").guessing("distance", fits=looks_numeric)
    first, headers = columns
    rows = pairs.table.names(first, "Each row of a matrix has a name.")
    known = {name: _holds(side.table, rows) for name, side in others.items()}
    turned = pairs.headers.get("need") == first or (known.get("needs") and not known.get("options"))
    value = "amount" if pairs.settings.within is None else "distance"
    row_role, column_role = ("need", "option") if turned else ("option", "need")
    pairs.settings.notes.append(
        f"{pairs.table.origin} is read as a matrix of {value}s, with a row for each {row_role} and a column "
        f"for each {column_role}."
    )
    long = _long(pairs, rows, {header: header for header in headers}, row_role, value, blanks=True)
    if others_left := [header for header in pairs.unused() if header not in (first, *headers)]:
        numeric = any(looks_numeric(pairs.table.cells(header)) for header in others_left)
        found = pairs.settings.warnings if numeric else pairs.settings.notes
        found.append(f"{pairs.table.origin}: these columns are ignored: {listed(others_left)}.")
    amounts = long.text(value).filter(~long.text(value).is_in(["0", "1"]))
    if value == "amount" and len(amounts):
        pairs.settings.warnings.append(
            f"{pairs.table.origin}: numbers such as {quoted(amounts[0])} are read as amounts of supply. If "
            "they are distances, give --within. If they are amounts, list them under the headers option, "
            "need and amount."
        )
    return long


def _matrix_columns(pairs: Side) -> tuple[str, list[str]] | None:
    """Return the column of names and those of values, if the table is a matrix."""
    table, ignored = pairs.table, set(pairs.table.frame.columns) - {*pairs.unused(), *pairs.headers.values()}
    headers = [header for header in table.frame.columns if header not in ignored]
    values = [header for header in headers if _holds_values(table.text(header))]
    if len(headers) < 2 or not {headers[0], headers[1]} & set(values):
        return None
    names = next((header for header in headers if header not in values), headers[0])
    values = [each for each in values if each != names and bare_key(each) not in _NO_NAMES]
    return (names, values) if values and names_rows(table.cells(names)) else None


def _holds_values(text: pl.Series) -> bool:
    text = text.drop_nulls().head(SAMPLE)
    text = text.filter(~text.str.contains(MISSING))
    return not len(text) or looks_numeric(ticks_as_numbers(text))


def _holds(table: Table, names: pl.Series) -> bool:
    """Whether some column of text has all these names."""
    texts = (
        composed(cells.alias("").drop_nulls()).unique() for cells in table.frame if cells.dtype == pl.String
    )
    return any((index_in(known, names) >= 0).all() for known in texts)


def _long(
    side: Side, rows: pl.Series, names: Mapping[str, str], row_role: str, value: str, blanks: bool = False
) -> Side:
    """Return a row for each cell. With `blanks`, the blank cells stay, so that every name occurs."""
    own, label, cell, other = " row", " header", " cell", " name"  # No header begins with a space.
    matrix = pl.DataFrame([rows.alias(own), *(side.table.frame[header] for header in names)])
    table = stacked(replace(side.table, frame=matrix), list(names), label, cell, blanks)
    cells = table.cells(cell)
    table = table.holding(other, table.cells(label).replace_strict(names))
    table = table.holding(cell, ticks_as_numbers(cells).fill_null("0") if value == "amount" else cells)
    roles = {row_role: own, "need" if row_role == "option" else "option": other, value: cell, "header": label}
    return Side("pairs", replace(table, stacked=(label, cell, other, own)), roles, side.settings)
