"""The files of a Marxan project, wherever its `input.dat` or custom puts them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mincover.formats.settings import Settings
from mincover.formats.source import Source, open_source
from mincover.formats.wording import quoted
from mincover.model.errors import InputError

# Each table's parameter in input.dat, and its usual names.
TABLES = {
    "PUNAME": ("pu",),
    "SPECNAME": ("spec", "species", "feat"),
    "PUVSPRNAME": ("puvspr", "puvspr2", "puvsp", "puvfeat"),
}


class Project(NamedTuple):
    units: Path
    features: Path
    amounts: Path
    parameters: dict[str, str]
    input_file: Path | None = None

    @property
    def files(self) -> tuple[Path, ...]:
        return (*([self.input_file] if self.input_file else []), self.units, self.features, self.amounts)


def is_project(folder: Path) -> bool:
    return bool(_input_file(folder) or _table(folder, "PUNAME", {}))


def project_of(source: Source, settings: Settings) -> Project:
    """`source` is the project's folder, or its file of parameters."""
    if source.path.is_dir():
        if not (input_file := _input_file(source.path)):
            return _located(source.path, {}, None)
        source = open_source(input_file, settings)
    lines = re.findall(r"(?m)^[ \t]*([A-Z][A-Z0-9_]+)[ \t]+(\S.*)", source.data.decode(errors="replace"))
    parameters = {
        name: value.strip().strip('"') for name, value in reversed(lines)
    }  # Marxan takes the first.
    if "ZONESNAME" in parameters:
        raise InputError(f"{source.path} is a project of Marxan with Zones, which is not a covering problem.")
    return _located(source.path.parent, parameters, source.path)


def _input_file(folder: Path) -> Path | None:
    path = _at(folder, ["input.dat"])
    return path if path and path.is_file() else None


def _located(folder: Path, parameters: dict[str, str], input_file: Path | None) -> Project:
    paths = []
    for table, stems in TABLES.items():
        path = _table(folder, table, parameters)
        if path is None and table in parameters:
            raise InputError(
                f"{input_file} has {table} {quoted(parameters[table])} and INPUTDIR "
                f"{quoted(parameters.get('INPUTDIR', ''))}, but there is no such file."
            )
        if path is None:
            raise InputError(f"{folder} is a Marxan project without {stems[0]}.dat.")
        paths.append(path)
    return Project(paths[0], paths[1], paths[2], parameters, input_file)


def _table(folder: Path, table: str, parameters: dict[str, str]) -> Path | None:
    usual = [f"{stem}.{suffix}" for suffix in ("dat", "csv", "txt") for stem in TABLES[table]]
    for name in [parameters[table]] if table in parameters else usual:
        for path in _readings(folder, parameters.get("INPUTDIR", "input"), name):
            if path and path.is_file():
                return path
    return None


def _readings(folder: Path, input_folder: str, name: str) -> Iterator[Path | None]:
    """Projects get moved from where they were saved, so try ever shorter ends of the path that it names."""
    written = f"{input_folder}/{name}".replace("\\", "/")
    parts = [part for part in written.split("/") if part not in ("", ".")]
    if Path(written).is_absolute():
        yield _at(Path(Path(written).anchor), Path(written).parts[1:])
    yield from (_at(folder, parts[first:]) for first in range(len(parts)))
    yield _at(folder, ["input", *parts[-1:]])


def _at(folder: Path, parts: Iterable[str]) -> Path | None:
    """Return the path in its own letter case, or in another, as Windows would find it."""
    with suppress(OSError, ValueError, StopIteration):
        for part in parts:
            if not (folder / part).exists():
                part = next(
                    each.name for each in sorted(folder.iterdir()) if each.name.lower() == part.lower()
                )
            folder = folder / part
        return folder
    return None
