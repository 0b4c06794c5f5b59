"""The input that a command was given, and the flags that say how to read it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mincover.cli import console
from mincover.cli.stopping import STOP
from mincover.model.errors import InputError

if TYPE_CHECKING:
    from mincover.model.arrays import Ints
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

    def read_plan(self, path: Path, problem: "Problem") -> "Ints":
        """The flags describe the input. A plan that mincover wrote is UTF-8 whatever they say."""
        from mincover.formats import read_plan

        try:
            return read_plan(path, problem)
        except InputError:
            if not (self.decimal or self.encoding):
                raise
        return read_plan(path, problem, decimal=self.decimal, encoding=self.encoding)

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
