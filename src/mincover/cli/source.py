"""The input that a command was given, and the flags that say how to read it."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Argument, Option

from mincover.cli import console
from mincover.cli.flags import flag
from mincover.cli.stopping import STOP
from mincover.model.errors import InputError

if TYPE_CHECKING:
    from mincover.model.arrays import Ints
    from mincover.model.problem import Problem


class Source(NamedTuple):
    """Each field is a flag of every command that reads a problem."""

    inputs: Annotated[
        list[Path] | None,
        Argument(metavar="INPUT", help="The needs and the options, or one workbook, folder or file."),
    ] = None
    column: Annotated[list[str] | None, flag("ROLE=HEADER", "Which header plays a part. Repeatable.")] = None
    format: Annotated[
        str | None,
        flag("NAME", "scp, rail, steiner, pace, mps, lp, marxan, csv, tsv, xlsx or parquet.", "--format"),
    ] = None
    root: Annotated[list[str] | None, flag("NAME", "A tree's root; its edges may then point either way.")] = (
        None
    )
    pairs: Annotated[Path | None, flag("FILE", "A long table of option, need, distance and amount.")] = None
    within: Annotated[str | None, flag("D", "A site's reach, as in 5km; or the pairs' longest distance.")] = (
        None
    )
    dates: Annotated[str | None, flag("dmy|mdy", "How to read a date such as 03/04/2026.")] = None
    decimal: Annotated[str | None, flag("point|comma", "The decimal mark of a number such as 1,234.")] = None
    encoding: Annotated[str | None, flag("NAME", "The encoding of text files, such as cp1252.")] = None
    ignore: Annotated[list[str] | None, flag("HEADER", "This column plays no part. Repeatable.")] = None
    match: Annotated[
        list[str] | None, flag("HEADER", "An option serves only the needs with its value here. Repeatable.")
    ] = None
    ends: Annotated[
        str | None, flag("inclusive|exclusive", "Whether an option serves the need at its end.")
    ] = None
    strict: Annotated[bool, Option("--strict", help="Make every warning about the input an error.")] = False
    shortfall_cost: Annotated[str | None, flag("C", "The cost of each unit of demand left unmet.")] = None
    cap: Annotated[
        list[str] | None, flag("[HEADER=VALUE:]N", "At most N copies, in all or with that value. Repeatable.")
    ] = None
    budget: Annotated[str | None, flag("B", "Spend at most B, and make the shortfall's cost least.")] = None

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
            ignore=self.ignore,
            match=self.match,
            ends=self.ends,
            strict=self.strict,
            shortfall_cost=self.shortfall_cost,
            cap=self.cap,
            budget=self.budget,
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
    for note in problem.labels.remarks:
        console.tell(f"Note: {note}")
    for warning in problem.labels.warnings:
        console.warn(warning)
