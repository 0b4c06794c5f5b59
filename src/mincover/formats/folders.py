"""A folder as input: the two tables and perhaps their caps, or a Marxan project."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mincover.formats.settings import Settings
from mincover.formats.source import Source, open_source
from mincover.formats.whole.marxan.project import is_project, project_of
from mincover.model.errors import InputError
from mincover.model.problem import Problem

TABLE_FORMATS = ("csv", "tsv", "xlsx", "parquet")
CAPS = "caps"  # The name of the table that `caps_table.py` describes, as a file or a sheet.
CAPS_HEADERS = ["rule", "cap", "option", "value"]


def holds_project(folder: Path, settings: Settings) -> bool:
    return settings.format == "marxan" or (not _named(folder, "needs") and is_project(folder))


def tables_in(folder: Path) -> tuple[Path, ...]:
    found = {name: _named(folder, name) for name in ("needs", "options")}
    for name, paths in found.items():
        if len(paths) != 1:
            count = "several files such as" if paths else "no"
            raise InputError(f"{folder} is a folder with {count} {name}.csv. Name the files to read.")
    return tuple(paths[0] for paths in found.values())


def caps_file_in(folder: Path) -> Path | None:
    """A user's own file of that name has other headers, and is neither read nor overwritten."""
    path = folder / f"{CAPS}.csv"
    try:
        with path.open("rb") as file:
            head = file.readline(100).decode("utf-8-sig", "replace")
    except OSError:
        return None
    return path if head.strip().replace(";", ",").replace('"', "").split(",") == CAPS_HEADERS else None


def files_of(path: Path, settings: Settings) -> tuple[Path, ...]:
    """Return every file that is read when this one input is given. If it is a file, it comes first."""
    if os.path.isdir(path) and not holds_project(path, settings):
        return (*tables_in(path), *filter(None, [caps_file_in(path)]))
    if os.path.isdir(path) or path.suffix.lower() == ".dat" or settings.format == "marxan":
        source = open_source(path, settings)
        if source.format == "marxan":
            return project_of(source, settings).files
    return (path,)


def with_stored_caps(
    problem: Problem, opened: Sequence[Any], folder: Path | None, settings: Settings
) -> Problem:
    """Return the problem under the caps that stand in its folder or workbook."""
    if not opened or not isinstance(first := opened[0], Source) or first.format not in TABLE_FORMATS:
        return problem
    from mincover.formats.caps_table import with_caps_table
    from mincover.formats.cells.loading import load_table

    if len(opened) == 1 and first.format == "xlsx":
        from mincover.formats.cells.workbook import Workbook

        found = Workbook(first).sheet(CAPS) and load_table(first, CAPS, CAPS_HEADERS, settings)
        return with_caps_table(problem, found, settings) if found else problem
    path = caps_file_in(first.path.parent)
    if path is None or not len(table := load_table(path, CAPS, CAPS_HEADERS, settings)):
        return problem
    if folder:
        problem = replace(problem, labels=replace(problem.labels, sources=(path,)))
        return with_caps_table(problem, table, settings)
    if first.path.name == "needs.csv":
        settings.warnings.append(f"{path} was not read. To keep its rules, give the folder as the input.")
    return problem


def _named(folder: Path, name: str) -> list[Path]:
    paths = [folder / f"{name}.{suffix}{packed}" for suffix in TABLE_FORMATS for packed in ("", ".gz")]
    return [path for path in paths if os.path.exists(path)]
