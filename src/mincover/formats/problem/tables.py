"""The problem that the tables of needs, options and pairs describe."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from mincover.formats.problem.boxes import read_boxes
from mincover.formats.problem.groups import matched
from mincover.formats.problem.inputs import load_sides
from mincover.formats.problem.lines import read_line
from mincover.formats.problem.listed import without_blank_days_off
from mincover.formats.problem.matrices import ticked_pairs
from mincover.formats.problem.members import read_covers, read_pairs
from mincover.formats.problem.shaped import Shaped
from mincover.formats.problem.sites import places_beside, read_sites
from mincover.formats.problem.trees import read_tree, without_root_rows
from mincover.formats.problem.values import assembled
from mincover.formats.review import Reading, review
from mincover.formats.roles.forms import form_of, paired_form
from mincover.formats.roles.names import COORDINATES
from mincover.formats.roles.sides import Side
from mincover.formats.settings import Settings
from mincover.formats.table.table import UNSTORED, names_or_numbers
from mincover.model.errors import InputError
from mincover.model.problem import Problem


def read_tables(inputs: Sequence[Any], given_pairs: Any, settings: Settings) -> Problem:
    """Return the problem of up to two tables, or one workbook, and perhaps a table of pairs."""
    needs, options, pairs = load_sides(inputs, given_pairs, settings)
    kind, needs, options = paired_form(needs, options, pairs) if pairs else form_of(needs, options)
    _refuse_stray_flags(kind, settings)
    for side in (needs, options, *([pairs] if pairs else [])):
        _refuse_unstored(side)
    options = without_blank_days_off(options)
    names = _option_names(options)
    known = names_or_numbers(names, len(options.table)) if kind in ("ticks", "pairs") else pl.Series()
    if kind == "ticks":
        pairs, needs, options = ticked_pairs(needs, options, known)
    if kind == "line":
        shaped = read_line(needs, options)
        assert shaped.timeline
        needs, options = shaped.timeline.positions.needs, shaped.timeline.positions.options
    elif kind == "tree":
        needs, roots = without_root_rows(needs)
        shaped = matched(needs, options, ("node", "parent"), lambda needs: read_tree(needs, options, roots))
    elif kind in ("boxes", "sites"):
        read = read_boxes if kind == "boxes" else read_sites
        shaped = matched(needs, options, ("name", *COORDINATES), lambda needs: read(needs, options))
    else:
        shaped = matched(needs, options, ("name",), lambda needs: _read_sets(needs, options, pairs, known))
    problem = assembled(needs, options, shaped, names)
    review(Reading(kind, needs, options, pairs, shaped, problem))
    return problem


def _read_sets(needs: Side, options: Side, pairs: Side | None, option_names: pl.Series) -> Shaped:
    shaped = read_pairs(needs, options, pairs, option_names) if pairs else read_covers(needs, options)
    return shaped._replace(labels=replace(shaped.labels, places=places_beside(needs, options)))


def _refuse_stray_flags(kind: str, settings: Settings) -> None:
    shape = kind if kind in ("line", "tree", "boxes") else "sets"
    if settings.roots and kind != "tree":
        raise InputError(f"--root is for trees, but these tables have the shape {shape}.")
    if settings.ends and kind != "line":
        raise InputError(f"--ends is for lines, but these tables have the shape {shape}.")
    if settings.within is not None and kind not in ("sites", "pairs"):
        raise InputError(
            "--within applies to coordinates, or to the distances of a table of pairs. "
            "Give both tables lat and lon, or x and y; or give --pairs."
        )


def _refuse_unstored(side: Side) -> None:
    for role in side.headers:
        if side.cells(role).dtype == pl.String:
            side.refuse(side.cells(role) == UNSTORED, role, "")


def _option_names(options: Side) -> pl.Series | None:
    """Return the names as they were written, once they are known to differ. Each day may use a name again."""
    if "name" not in options:
        return None
    header, names = options.headers["name"], options.text("name")
    if names.has_nulls() or names.hash().n_unique() < len(names):
        apart = [options.headers.get("day"), *(options.table.find(name) for name in options.settings.match)]
        for other in filter(None, apart):
            names = names + (" " + options.table.text(other)).fill_null("")
    options.table.holding(header, names).unique_names(header, "option")
    return names
