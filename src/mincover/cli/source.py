"""The input that a command was given, and the flags that say how to read it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mincover.cli import console
from mincover.cli.stopping import STOP
from mincover.model.errors import InputError

if TYPE_CHECKING:
    from mincover.model.problem import Problem


class Source(NamedTuple):
    inputs: Sequence[Path] | None
    column: Sequence[str] | None
    format: str | None
    root: Sequence[str] | None
    pairs: Path | None
    within: str | None
    dates: str | None
    decimal: str | None
    encoding: str | None

    @property
    def paths(self) -> list[Path]:
        return [*(self.inputs or ()), *([self.pairs] if self.pairs else ())]

    def read(self) -> "Problem":
        if not self.paths:
            raise InputError("Give the input: the needs and the options, or one file. See --help.")
        return STOP.unless_asked(self._read)

    def _read(self) -> "Problem":
        from mincover.formats import read

        return read(
            *(self.inputs or ()),
            columns=self._columns(),
            format=self.format,
            root=list(self.root) if self.root else None,
            pairs=self.pairs,
            within=self.within,
            dates=self.dates,
            decimal=self.decimal,
            encoding=self.encoding,
        )

    def _columns(self) -> dict[str, str]:
        columns: dict[str, str] = {}
        for text in self.column or ():
            role, _, header = (part.strip() for part in text.partition("="))
            if not role or not header:
                raise InputError(f'--column "{text}" must have the form ROLE=HEADER, as in demand=Load.')
            if columns.setdefault(role, header) != header:
                raise InputError(f'--column gives {role} twice: "{columns[role]}" and "{header}".')
        return columns


def warn_of(problem: "Problem") -> None:
    for note in problem.labels.notes:
        console.warn(note)
