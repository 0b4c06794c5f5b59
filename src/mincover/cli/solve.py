"""`mincover solve`: read, search, and hand over the best plan whatever ends the search."""

import json
import logging
import os
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from mincover.cli import console, progress
from mincover.cli.source import Source, warn_of
from mincover.cli.status import DONE, INTERRUPTED, NO_PLAN
from mincover.cli.stopping import STOP
from mincover.model.errors import InputError
from mincover.model.text import money, printable

if TYPE_CHECKING:
    from mincover.model.arrays import Ints
    from mincover.model.problem import Problem
    from mincover.model.result import Progress, Result

GRACE = 0.6  # Seconds after a signal in which a certificate or picture may still be made.


class Search(NamedTuple):
    """The keyword arguments of `mincover.solve`."""

    method: str
    time_limit: float | None
    gap: float
    threads: int | None
    seed: int
    polish: bool
    allow_short: bool


class Outputs(NamedTuple):
    plan: Path | None
    needs: Path | None
    certificate: Path | None
    plot: Path | None
    page: Path | None


def run(source: Source, search: Search, start: Path | None, outputs: Outputs, as_json: bool) -> int:
    STOP.defer()
    try:
        problem, counts = _prepare(source, start, outputs)
    except KeyboardInterrupt:
        console.tell("Interrupted before there was a plan.")
        return INTERRUPTED
    result = _search(problem, search, counts)
    delivery = _Delivery(result, outputs)
    delivery.write_plan()
    certified = delivery.write_certificate()
    if as_json:
        console.say_json(_fields(result, certified))
    else:
        console.say(_summary(result, certified))
    delivery.write_the_rest()
    delivery.conclude(quietly=as_json)
    return INTERRUPTED if STOP.asked else NO_PLAN if result.status == "infeasible" else DONE


def _prepare(source: Source, start: Path | None, outputs: Outputs) -> "tuple[Problem, Ints | None]":
    """Do all that can fail or take long before the search, so that little is left to do after a signal."""
    console.status("Reading...")
    STOP.unless_asked(partial(_check_outputs, outputs, source.paths, start))
    problem = source.read()
    _check_outputs(outputs, list(problem.labels.sources), start)  # A folder's files are known only now.

    def read_start() -> "Ints | None":
        import_module("mincover.solving")
        if outputs.plan or outputs.needs:
            import_module("mincover.model.frames")
        if start is None:
            return None
        from mincover.formats import read_plan

        return read_plan(start, problem, decimal=source.decimal, encoding=source.encoding)

    counts = STOP.unless_asked(read_start)
    STOP.defer()
    warn_of(problem)
    return problem, counts


def _check_outputs(outputs: Outputs, inputs: list[Path], start: Path | None) -> None:
    """The plan may replace the start, which it carries on; no other input is ever overwritten."""
    if not any(outputs):
        return
    from mincover import formats, report
    from mincover.formats.atomic import check_writable

    places = set()
    for kind, path in outputs._asdict().items():
        if path is None:
            continue
        check_writable(path, [*inputs, start] if start and kind != "plan" else inputs)
        if kind in ("plan", "needs"):
            formats.check_table_name(path)
        if kind == "plot":
            report.picture_format(path)
        if os.path.realpath(path) in places:
            raise InputError(f"{path} is named for two outputs. Give each a name of its own.")
        places.add(os.path.realpath(path))


def _search(problem: "Problem", search: Search, start: "Ints | None") -> "Result":
    from mincover.model.result import Interrupted
    from mincover.solving import solve

    def show(moment: "Progress") -> bool:
        progress.show(moment)
        return STOP.asked

    with progress.announcing():
        try:
            return solve(problem, **search._asdict(), start=start, progress=show)
        except Interrupted as interruption:
            return interruption.result


class _Delivery:
    """Writes the files of one result. A file that fails keeps neither the answer nor the others back."""

    def __init__(self, result: "Result", outputs: Outputs) -> None:
        self.result, self.outputs = result, outputs
        self.written: list[Path] = []
        self.failures: list[InputError] = []

    def write_plan(self) -> None:
        from mincover import report

        if self.result.status != "infeasible":
            self._attempt(self.outputs.plan, partial(report.write_plan, self.result))

    def write_certificate(self) -> Decimal | None:
        """Return the bound that the certificate proves, if there is one."""
        result, proven = self.result, []

        def certify() -> bytes:
            from mincover.verify.certificate import make_certificate

            certificate = make_certificate(result)
            proven.append(Decimal(certificate["bound"]))
            return json.dumps(certificate).encode() + b"\n"

        if result.status != "infeasible":
            self._render(self.outputs.certificate, certify)
        return proven[0] if self.outputs.certificate in self.written else None

    def write_the_rest(self) -> None:
        from mincover import report

        result, plot = self.result, self.outputs.plot
        logging.getLogger("matplotlib").setLevel(logging.ERROR)  # It remarks on its font cache.
        self._attempt(self.outputs.needs, partial(report.write_needs, result))
        self._render(plot, lambda: report.plot_bytes(result, report.picture_format(plot or "")))
        self._render(self.outputs.page, partial(report.page_bytes, result))

    def conclude(self, *, quietly: bool) -> None:
        if self.failures:
            raise self.failures[0]
        if self.written and not quietly:
            console.say("\n" + printable(f"Wrote {', '.join(map(str, self.written))}."))
        missed = ", ".join(str(path) for path in self.outputs if path and path not in self.written)
        missed = f" Not written: {missed}." if missed else ""
        if self.result.status == "infeasible":
            advice = f"No plan exists.{missed} Add --allow-short to plan all that can be met."
            (console.tell if quietly else console.say)(advice if quietly else "\n" + printable(advice))
        elif STOP.asked:
            console.tell(f"Interrupted: this is the best plan so far.{missed}")

    def _render(self, path: Path | None, content: Callable[[], bytes]) -> None:
        """Make the content in memory first: that can be abandoned, and leaves no file behind."""
        from mincover.report import write_bytes

        self._attempt(path, lambda path: write_bytes(path, STOP.unless_asked(content, GRACE)))

    def _attempt(self, path: Path | None, write: Callable[[Path], None]) -> None:
        if path is None:
            return
        try:
            write(path)
            self.written.append(path)
        except InputError as failure:
            self.failures.append(failure)
        except KeyboardInterrupt:
            pass


def _fields(result: "Result", certified: Decimal | None) -> dict[str, Any]:
    labels = result.problem.labels
    return {
        "status": result.status,
        "cost": result.exact_cost,
        "bound": result.exact_bound,
        **({} if certified is None else {"certified_bound": certified}),
        "gap": result.gap,
        "method": result.method,
        "guarantee": result.guarantee,
        "seconds": round(result.seconds, 6),
        "plan": result.plan,
        "short": [need._asdict() for need in result.short],
        "over_limit": [option._asdict() for option in result.over_limit],
        "defaults": labels.defaults,
        "notes": [*labels.notes, *result.notes],
    }


def _summary(result: "Result", certified: Decimal | None) -> str:
    if certified is None:
        return str(result)
    searched = "" if certified == result.exact_bound else " The rest of the bound was proven by the search."
    return f"{result}\n\nThe certified bound is {money(certified)}.{searched}"
