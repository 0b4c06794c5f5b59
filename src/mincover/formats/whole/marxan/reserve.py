"""The minimum set problem of a Marxan project: planning units are options, and features are needs."""

import math
import re
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.sparse import csc_array

from mincover.formats.cells.loading import load_table
from mincover.formats.settings import Settings
from mincover.formats.source import Source, open_source
from mincover.formats.table.numerals import Numerals
from mincover.formats.table.table import Table, first_repeat, index_in
from mincover.formats.whole.marxan.project import Project, project_of
from mincover.formats.wording import listed, quoted
from mincover.model.arrays import Floats
from mincover.model.errors import InputError
from mincover.model.labels import Labels, Places
from mincover.model.problem import Problem, assemble
from mincover.model.sets import Sets

LOCKED_IN, LOCKED_OUT = 2, 3
_UNIT = ("pu", "puid", "unit", "planningunit")
_FEATURE = ("species", "feature", "spec", "specid", "speciesid", "featureid", "spid")
_TARGET = ("target", "amount", "targ")
_COLUMNS_LEFT_OUT = {
    "target2": "clump sizes",
    "targetocc": "occurrence targets",
    "sepnum": "separation targets",
    "ptarget1d": "probability targets",
    "ptarget2d": "probability targets",
}


class _File(NamedTuple):
    table: Table
    mark: str | None

    def find(self, *names: str) -> str | None:
        return next(filter(None, map(self.table.find, names)), None)

    def require(self, *names: str) -> str:
        if header := self.find(*names):
            return header
        headers = listed(self.table.frame.columns)
        raise InputError(f'{self.table.origin} has no column "{names[0]}". Its headers are {headers}.')

    def ids(self, header: str) -> pl.Series:
        """Marxan's ids are numbers, so 7, 007 and 7.0 are one id, and so are R's 1e+05 and 100000."""
        text = self.table.names(header, "An id is never blank.")
        number = text.cast(pl.Float64, strict=False)
        whole = ((number == number.floor()) & (number.abs() < 2**53)).fill_null(False)
        return number.cast(pl.Int64, strict=False).cast(pl.String).zip_with(whole, text)

    def own_ids(self, header: str) -> pl.Series:
        ids = self.ids(header)
        if repeat := first_repeat(ids):
            self.table.fail(
                repeat[1], header, f"is also in row {self.table.rows[repeat[0]]}. Ids are unique."
            )
        return ids

    def numbers(self, header: str | None, blank: float = 0) -> Floats:
        values = np.full(len(self.table), blank, float)
        if header:
            filled = (self.table.text(header).fill_null("NA") != "NA").to_numpy()
            if filled.any():
                values[filled] = Numerals(self.table.only(filled), (), self.mark).signed(
                    header, "It is a number."
                )
        return values


def read_marxan(source: Source, settings: Settings) -> Problem:
    project = project_of(source, settings)
    units = _load(project.units, ("id", "cost", "status"), settings)
    features = _load(project.features, ("id", "prop", "target", "spf"), settings)
    amounts = _load(project.amounts, ("species", "pu", "amount"), settings)
    name, cost = units.require("id", *_UNIT), units.find("cost")
    unit_ids, feature_ids = units.own_ids(name), features.own_ids(features.require("id", *_FEATURE))
    matrix = _matrix(amounts, feature_ids, unit_ids, project, settings)
    status = _status(units)
    roles = {("options", "name"): name} | ({("options", "cost"): cost} if cost else {})
    labels = Labels(
        need_names=_feature_names(features, feature_ids),
        option_names=unit_ids,
        need_table=features.table.frame,
        option_table=units.table.frame,
        roles=roles,
        defaults=() if cost else ("cost",),
        places=_places(units),
        warnings=_left_out(project, features),
        sources=project.files,
    )
    if not project.input_file:
        settings.notes.append(
            f"{source.path} has no input.dat, so BLM is taken to be 0: boundaries cost nothing."
        )
    if not cost:
        settings.warnings.append(f'{project.units} has no column "cost", so each unit costs 1.')
    return assemble(
        Sets(len(feature_ids), matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)),
        len(unit_ids),
        cost=Numerals(units.table, (), units.mark).decimals(cost, "cost", "nearest") if cost else 1,
        demand=_targets(features, matrix),
        limit=(status != LOCKED_OUT).astype(np.int64),
        amount=matrix.data,
        labels=labels,
        at_least=(status == LOCKED_IN).astype(np.int64),
    )


def _load(path: Path, wanted: tuple[str, ...], settings: Settings) -> _File:
    source = open_source(path, settings)
    head, _, body = source.data.strip().partition(b"\n")
    if not any(mark in head and mark in body[:1000] for mark in (b",", b";", b"\t")):
        source = source._replace(data=_with_tabs(source.data))
    table = load_table(source._replace(format="csv"), path.stem, wanted, settings)
    return _File(table, settings.decimal or (None if table.separator == ";" else "."))


def _with_tabs(text: bytes) -> bytes:
    """Marxan also splits at spaces, and at a mix of separators. Words beyond the last column belong to it."""
    lines = [re.findall(rb'"[^"]*"|[^\s,;]+', line) for line in text.split(b"\n")]
    last = len(next(filter(None, lines), [b""])) - 1
    return b"\n".join(b"\t".join([*words[:last], b" ".join(words[last:])]) for words in lines)


def _status(units: _File) -> Floats:
    status = units.numbers(header := units.find("status"))
    rule = "is no status: 0 or 1 (free), 2 (locked in) or 3 (locked out)."
    units.table.refuse(~np.isin(status, range(4)), header or "", rule)
    return status


def _matrix(
    amounts: _File, features: pl.Series, units: pl.Series, project: Project, settings: Settings
) -> csc_array:
    """Return features x units. A row holds one amount, or all the amounts of one unit."""
    table = amounts.table
    headers = [cells.name for cells in table.frame if cells.null_count() < len(cells) or not len(cells)]
    wide = len(headers) > 1 and all(header.isdigit() for header in headers[1:])
    unit_header = headers[0] if wide and not headers[0].isdigit() else amounts.require(*_UNIT)
    unit = index_in(units, amounts.ids(unit_header))
    table.refuse(unit < 0, unit_header, f"is not an id in {project.units}.")
    if wide:
        named = pl.Series([str(int(header)) for header in headers[1:]]).repeat_by(len(table)).explode()
        unit, columns = np.tile(unit, len(headers) - 1), headers[1:]
    else:
        named, columns = amounts.ids(amounts.require(*_FEATURE)), [amounts.require("amount")]
    values = np.concatenate([_amounts(amounts, header) for header in columns])
    feature = index_in(features, named)
    if (feature < 0).any():
        strays = named.filter(feature < 0).unique(maintain_order=True).to_list()
        settings.notes.append(
            f"{table.origin} has features that are not in {project.features}, and so have no target: "
            f"{listed(strays, 5)}."
        )
    kept = (feature >= 0) & (values > 0)
    matrix = csc_array((values[kept], (feature[kept], unit[kept])), (len(features), len(units)))
    if matrix.nnz < kept.sum():
        settings.warnings.append(f"{table.origin} has a feature twice in one unit. The amounts were added.")
    return matrix


def _amounts(file: _File, header: str) -> Floats:
    values = file.numbers(header)
    file.table.refuse(values < 0, header, "is negative. An amount is 0 or more.")
    return values


def _targets(features: _File, matrix: csc_array) -> Floats:
    """A `prop` above 0 wins. It is a share of all that there is, locked-out units included."""
    table, prop, target = features.table, features.find("prop"), features.find(*_TARGET)
    features.require(*_TARGET, "prop")
    share, amount = features.numbers(prop), features.numbers(target)
    table.refuse(share > 1, prop or "", "is above 1. A prop is a share, such as 0.3 for 30%.")
    rule = "is negative. Block definitions are not read: give the feature its own target or prop."
    table.refuse((share <= 0) & (amount < 0), target or "", rule)
    table.refuse((share < 0) & (amount <= 0), prop or "", rule)
    rows = matrix.tocsr()
    totals = np.array([math.fsum(rows.data[start:end]) for start, end in pairwise(rows.indptr)])
    return np.where(share > 0, share * totals, amount)


def _feature_names(features: _File, ids: pl.Series) -> pl.Series:
    header = features.find("name")
    names = features.table.text(header).fill_null(ids) if header else ids
    return (names + " (" + ids + ")").zip_with(names.is_duplicated(), names)


def _places(units: _File) -> Places | None:
    """Marxan names no projection. Decimals in the range of longitudes and latitudes are taken for them."""
    points = np.column_stack([units.numbers(units.find(name), np.nan) for name in ("xloc", "yloc")])
    if not len(points) or np.isnan(points).any() or (len(points) > 1 and not np.ptp(points, axis=0).any()):
        return None
    return Places(points, geographic=bool((np.abs(points) <= (180, 90)).all() and (points % 0.5).any()))


def _left_out(project: Project, features: _File) -> tuple[str, ...]:
    """Return the one warning about all that Marxan would weigh and the minimum set problem does not."""
    parameters = project.parameters
    parts = [
        f"{words} ({name} {value:g})"
        for name, words in (("BLM", "boundary lengths"), ("COSTTHRESH", "the cost threshold"))
        if (value := _parameter(project, name)) > 0
    ]
    if "BLOCKDEFNAME" in parameters:
        parts.append("block definitions (BLOCKDEFNAME)")
    for column, words in _COLUMNS_LEFT_OUT.items():
        if (features.numbers(features.find(column)) > (column == "sepnum")).any():
            parts.append(f"{words} ({column})")
    if not parts:
        return ()
    return (
        "This is the minimum set problem: the cheapest units that meet every target. "
        f"It leaves out the project's {' and '.join(parts)}.",
    )


def _parameter(project: Project, name: str) -> float:
    text = project.parameters.get(name, "0")
    try:
        return float(text.split()[0].replace(",", "."))
    except (ValueError, IndexError):
        raise InputError(f"{project.input_file}: {name} is {quoted(text)}, which is not a number.") from None
