"""`read`: from files or frames of any format to a problem."""

import os
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mincover.formats.folders import TABLE_FORMATS, holds_project, tables_in, with_stored_caps
from mincover.formats.settings import Settings
from mincover.formats.source import Source, is_path, open_source
from mincover.model.errors import InputError
from mincover.model.problem import Problem
from mincover.model.text import printable


def read(
    *inputs: Any,
    columns: Mapping[str, str] | None = None,
    format: str | None = None,
    root: str | int | Iterable[str] | None = None,
    pairs: Any = None,
    within: float | str | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    ignore: str | Iterable[str] | None = None,
    match: str | Iterable[str] | None = None,
    ends: str | None = None,
    strict: bool = False,
    shortfall_cost: float | str | None = None,
    cap: int | str | Iterable[int | str] | None = None,
    budget: float | str | None = None,
) -> Problem:
    """Read a problem from the tables of needs and options, or from one file or folder that holds it.

    A table is a path or a pandas or Polars frame. `problem.labels.notes` says how the input was read, and
    `problem.labels.warnings` what was not read and could change the answer.

    Args:
        columns: Which header plays a role, as in {"demand": "PJME_MW"}.
        format: One of `mincover.formats.FORMATS`, if the content does not tell.
        root: The root or roots of a tree whose edges point either way.
        pairs: A table of option, need, and perhaps distance and amount, in place of `covers`.
        within: The reach of a site, as in "5km"; or the longest distance among the pairs that count.
        dates: "dmy" or "mdy", for dates such as 03/04/2026.
        decimal: "point" or "comma", for numbers such as 1,234.
        encoding: The code page of text that is neither UTF-8 nor UTF-16.
        ignore: Headers that play no part, and draw no warning.
        match: Headers under which an option and the needs that it serves have the same value.
        ends: "inclusive" if an option also lies over the need at its end, or "exclusive".
        strict: Raise an `InputError` in place of any warning.
        shortfall_cost: The cost of a unit of unmet demand, for every need that has none of its own.
        cap: The most copies in all, as in 40, or among the options with a value, as in "kind=part:8".
        budget: Spend at most this, and make the cost of the shortfall least.
    """
    settings = Settings.checked(
        columns=columns,
        format=format,
        root=root,
        within=within,
        dates=dates,
        decimal=decimal,
        encoding=encoding,
        ignore=ignore,
        match=match,
        ends=ends,
        shortfall_cost=shortfall_cost,
        cap=cap,
        budget=budget,
    )
    folder = Path(inputs[0]) if len(inputs) == 1 and is_path(inputs[0]) and os.path.isdir(inputs[0]) else None
    if folder and not holds_project(folder, settings):
        inputs = tables_in(folder)
    if len(inputs) > 2 or (not inputs and pairs is None):
        raise InputError(f"Give the two tables of needs and options, or one file, not {len(inputs)} inputs.")
    opened = [open_source(Path(given), settings) if is_path(given) else given for given in inputs]
    if len(opened) == 1 and isinstance(opened[0], Source) and opened[0].format not in TABLE_FORMATS:
        for flag, given in (
            ("--column", columns),
            ("--root", settings.roots),
            ("--within", within is not None),
            ("--ignore", settings.ignore),
            ("--match", settings.match),
            ("--ends", ends),
            ("--pairs", pairs is not None),
        ):
            if given:
                raise InputError(f"{flag} is for tables, but {opened[0].path} holds a whole problem.")
        problem = _read_whole(opened[0], settings)
    else:
        from mincover.formats.problem.tables import read_tables

        problem = read_tables(opened, pairs, replace(settings, command=_command(inputs, pairs, settings)))
    problem = with_stored_caps(problem, opened, folder, settings)
    if settings.caps or budget is not None or shortfall_cost is not None:
        from mincover.formats.rules import with_flags

        problem = with_flags(problem, settings)
    warnings = tuple(dict.fromkeys((*settings.warnings, *problem.labels.warnings)))
    if strict and warnings:
        raise InputError(f"{' '.join(warnings)} With --strict, a warning is an error.")
    notes = tuple(dict.fromkeys((*settings.notes, *problem.labels.notes)))
    paths = (*inputs, pairs, *problem.labels.sources)
    sources = tuple(dict.fromkeys(Path(given).absolute() for given in paths if is_path(given)))
    return replace(problem, labels=replace(problem.labels, notes=notes, warnings=warnings, sources=sources))


def _command(inputs: Sequence[Any], pairs: Any, settings: Settings) -> str:
    """Return the command that reads these files, or nothing for frames."""
    if not all(is_path(given) for given in (*inputs, *([] if pairs is None else [pairs]))):
        return ""
    words = ["mincover", "solve", *map(str, inputs), *([] if pairs is None else ["--pairs", str(pairs)])]
    for role, header in settings.columns.items():
        words += ["--column", f"{role}={header}"]
    return printable(shlex.join(words))


def _read_whole(source: Source, settings: Settings) -> Problem:
    if source.format in ("mps", "lp"):
        from mincover.formats.whole.programs import read_program

        return read_program(source, settings)
    if source.format == "marxan":
        from mincover.formats.whole.marxan.reserve import read_marxan

        return read_marxan(source, settings)
    if source.format == "pace":
        from mincover.formats.whole.pace import read_pace

        return read_pace(source)
    from mincover.formats.whole.orlib import read_orlib

    return read_orlib(source, settings)
