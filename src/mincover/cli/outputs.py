"""The files that `solve` was asked for."""

import os
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mincover import formats
from mincover.formats.writing.atomic import check_writable
from mincover.model.errors import InputError

if TYPE_CHECKING:
    from mincover.model.problem import Problem


class Outputs(NamedTuple):
    plan: Path | None
    needs: Path | None
    certificate: Path | None
    plot: Path | None
    page: Path | None

    def check(self, inputs: Sequence[Path], start: Path | None, problem: "Problem | None" = None) -> None:
        """The plan may replace the start, which it carries on; no other input is ever overwritten."""
        from mincover.report.contents import picture_format

        places = set()
        for kind, path in self._asdict().items():
            if path is None:
                continue
            check_writable(path, [*inputs, start] if start and kind != "plan" else inputs)
            if kind == "plan":
                formats.check_plan_name(path, problem)
            if kind == "needs":
                formats.check_table_name(path)
            if kind == "plot":
                picture_format(path)
            if os.path.realpath(path) in places:
                raise InputError(f"{path} is named for two outputs. Give each a name of its own.")
            places.add(os.path.realpath(path))

    def load_writers(self) -> None:
        """Import now what must be quick after a signal."""
        if self.plan:
            import_module("mincover.model.frames")
        if self.plan and self.plan.suffix.lower() == ".xlsx":
            import_module("xlsxwriter")
        if self.certificate:
            import_module("mincover.verify.certificate")
