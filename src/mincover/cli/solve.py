"""`mincover solve`: read, search, and hand over the best plan whatever ends the search."""

from decimal import Decimal
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from mincover.cli import console, progress
from mincover.cli.outputs import Outputs
from mincover.cli.source import Source, warn_of
from mincover.cli.status import DONE, INTERRUPTED, without_plan
from mincover.cli.stopping import STOP
from mincover.model.text import money, printable

if TYPE_CHECKING:
    from mincover.model.arrays import Ints
    from mincover.model.problem import Problem
    from mincover.model.result import Progress, Result


class Search(NamedTuple):
    """The keyword arguments of `mincover.solve`."""

    method: str
    time_limit: float | None
    gap: float
    threads: int | None
    seed: int
    polish: bool
    allow_short: bool


def run(source: Source, search: Search, start: Path | None, outputs: Outputs, as_json: bool) -> int:
    STOP.defer()
    try:
        problem, counts = _prepare(source, start, outputs)
    except KeyboardInterrupt:
        console.tell("Interrupted before there was a plan.")
        return INTERRUPTED
    return _hand_over(_search(problem, search, counts), outputs, as_json)


def _prepare(source: Source, start: Path | None, outputs: Outputs) -> "tuple[Problem, Ints | None]":
    """Do all that can fail or take long before the search, so that little is left to do after a signal."""
    console.status("Reading...")
    STOP.unless_asked(lambda: outputs.check(source.paths, start))
    problem = source.read()

    def get_ready() -> "Ints | None":
        outputs.check(problem.labels.sources, start, problem)  # A folder's files are known only now.
        outputs.load_writers()
        import_module("mincover.cli.delivery")
        import_module("mincover.solving")
        return source.read_plan(start, problem) if start else None

    counts = STOP.unless_asked(get_ready)
    STOP.defer()
    warn_of(problem)
    return problem, counts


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


def _hand_over(result: "Result", outputs: Outputs, as_json: bool) -> int:
    from mincover.cli.delivery import Delivery
    from mincover.model.verdict import verdict

    delivery = Delivery(result, outputs)
    delivery.write_plan()
    certified = delivery.write_certificate()
    if as_json:
        console.say_json(_fields(result, certified))
    else:
        console.say(_summary(result, certified))
    delivery.write_the_rest()
    if delivery.failures:
        raise next(iter(delivery.failures.values()))
    if delivery.written and not as_json:
        console.say(f"\nWrote {_listed(delivery.written)}.")
    missed = f" Not written: {_listed(delivery.missed)}." if delivery.missed else ""
    if not result.has_plan:
        if as_json:
            console.tell(f"{verdict(result)} {_advice(result)}{missed}")
        else:
            console.say(f"\n{_advice(result)}{missed}")
    elif STOP.asked:
        console.tell(f"Interrupted: this is the best plan so far.{missed}")
    return INTERRUPTED if STOP.asked else DONE if result.has_plan else without_plan(result.status)


def _advice(result: "Result") -> str:
    if result.status == "unknown":
        return "Give it a longer --time-limit, or let needs fall short with --shortfall-cost."
    if result.short and not result.conflict:
        return "Add --allow-short to plan all that can be met."
    return "Raise what is at fault, or let needs fall short with --shortfall-cost."


def _listed(paths: list[Path]) -> str:
    return printable(", ".join(map(str, paths)))


def _fields(result: "Result", certified: Decimal | None) -> dict[str, Any]:
    from mincover.model.verdict import verdict

    labels = result.problem.labels
    return {
        "status": result.status,
        "cost": result.exact_cost,
        "bound": result.exact_bound,
        **({} if certified is None else {"certified_bound": certified}),
        "gap": result.gap,
        "spend": result.exact_spend,
        "method": result.method,
        "guarantee": result.guarantee,
        "seconds": round(result.seconds, 6),
        "plan": result.plan,
        "short": [need._asdict() for need in result.short],
        "unmet": [need._asdict() for need in result.unmet],
        **({"caps": [cap._asdict() for cap in result.caps]} if result.caps else {}),
        **({"conflict": [cap._asdict() for cap in result.conflict]} if result.conflict else {}),
        "over_limit": [option._asdict() for option in result.over_limit],
        "defaults": labels.defaults,
        "notes": [
            *labels.notes,
            *result.notes,
            *([verdict(result)] if result.conflict else []),
        ],
        "warnings": labels.warnings,
    }


def _summary(result: "Result", certified: Decimal | None) -> str:
    if certified is None:
        return str(result)
    searched = "" if certified == result.exact_bound else " The rest of the bound was proven by the search."
    return f"{result}\n\nThe certified bound is {money(certified)}.{searched}"
