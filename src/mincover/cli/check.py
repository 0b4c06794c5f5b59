"""`mincover check`: does a plan hold, and what bound does a certificate prove?"""

import json
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from mincover.cli import console
from mincover.cli.source import Source, warn_of
from mincover.cli.status import DONE, NO_PLAN
from mincover.cli.stopping import STOP
from mincover.model.errors import InputError
from mincover.model.numbers import as_decimal
from mincover.model.problem import Problem
from mincover.model.result import Excess, Shortfall
from mincover.model.summary import excess_listing, short_listing
from mincover.model.text import money, percent
from mincover.verify.plan import available, excesses, is_valid, shortfalls


class Finding(NamedTuple):
    valid: bool
    cost: Decimal
    certified_bound: Decimal | None
    short: tuple[Shortfall, ...]
    over_limit: tuple[Excess, ...]


def run(source: Source, plan: Path, certificate: Path | None, allow_short: bool, as_json: bool) -> int:
    problem = source.read()

    def examine() -> Finding:
        counts = source.read_plan(plan, problem)
        solved = replace(problem, demand=available(problem)) if allow_short else problem
        return Finding(
            is_valid(solved, counts),
            as_decimal(problem.cost_of(counts), problem.cost_digits),
            _certified(problem, certificate) if certificate else None,
            shortfalls(problem, problem.supplied(counts)),
            excesses(problem, counts),
        )

    finding = STOP.unless_asked(examine)
    warn_of(problem)
    if as_json:
        short = [need._asdict() for need in finding.short]
        over_limit = [option._asdict() for option in finding.over_limit]
        console.say_json(finding._asdict() | {"short": short, "over_limit": over_limit})
    else:
        console.say(_in_words(finding))
    return DONE if finding.valid else NO_PLAN


def _certified(problem: Problem, path: Path) -> Decimal:
    from mincover.verify.certificate import certified_bound

    try:
        return certified_bound(problem, json.loads(path.read_bytes()))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a certificate: it is not valid JSON ({error}).") from None


def _in_words(finding: Finding) -> str:
    valid, cost, bound, short, over_limit = finding
    parts = [f"The plan is {'valid' if valid else 'not valid'}. It costs {money(cost)}."]
    if bound is not None:
        parts[0] += f"\nThe certificate proves that no plan costs less than {money(bound)}"
        if valid:
            parts[0] += (
                ": the plan is optimal" if bound == cost else f", a gap of {percent(float(1 - bound / cost))}"
            )
        parts[0] += "."
    if short:
        parts.append(short_listing("Needs that fall short", short, "supplied").as_text())
    if over_limit:
        parts.append(excess_listing(over_limit).as_text())
    return "\n\n".join(parts)
