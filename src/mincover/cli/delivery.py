"""The files of one result. One that fails keeps neither the answer nor the others back."""

import json
import logging
import math
from decimal import Decimal
from pathlib import Path

from mincover.cli.outputs import Outputs
from mincover.cli.stopping import STOP
from mincover.formats.writing.atomic import PathLike
from mincover.model.errors import InputError
from mincover.model.result import Result
from mincover.report import contents

GRACE = 0.6  # Seconds after a signal in which files other than the plan may still be made.
SHEET_GRACE = 0.35  # The same for a workbook's second sheet; it leaves time to write the plan without it.


class Delivery:
    def __init__(self, result: Result, outputs: Outputs) -> None:
        self.result, self.outputs = result, outputs
        self.written: list[Path] = []
        self.failures: dict[Path, InputError] = {}

    @property
    def missed(self) -> list[Path]:
        return [path for path in self.outputs if path and path not in self.written]

    def write_plan(self) -> None:
        """Write the plan, however late."""
        path = self.outputs.plan
        if path is None or not self.result.has_plan:
            return
        if contents.is_workbook(path):
            self._write(contents.plan_and_needs, path, SHEET_GRACE)
        if path not in self.written and path not in self.failures:
            self._write(contents.plan, path, math.inf)

    def write_certificate(self) -> Decimal | None:
        """Return the bound that the certificate proves, if one was written."""
        bounds = []

        def certify(result: Result, _: PathLike) -> bytes:
            from mincover.verify.certificate import make_certificate

            certificate = make_certificate(result)
            bounds.append(Decimal(certificate["bound"]))
            return json.dumps(certificate).encode() + b"\n"

        if self.result.has_plan:
            self._write(certify, self.outputs.certificate)
        return bounds[0] if self.outputs.certificate in self.written else None

    def write_the_rest(self) -> None:
        logging.getLogger("matplotlib").setLevel(logging.ERROR)  # It remarks on its font cache.
        self._write(contents.needs, self.outputs.needs)
        self._write(contents.plot, self.outputs.plot)
        self._write(contents.page, self.outputs.page)

    def _write(self, make: contents.Maker, path: Path | None, grace: float = GRACE) -> None:
        if path is None:
            return
        try:
            contents.write_bytes(path, STOP.unless_asked(lambda: make(self.result, path), grace))
            self.written.append(path)
        except InputError as failure:
            self.failures[path] = failure
        except KeyboardInterrupt:
            pass
