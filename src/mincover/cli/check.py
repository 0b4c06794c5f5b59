"""`mincover check`: does a plan hold, and what bound does a certificate prove?"""

import json
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from mincover.cli import console
from mincover.cli.source import Source, warn_of
from mincover.cli.status import DONE, NO_PLAN
from mincover.cli.stopping import STOP
from mincover.model.errors import InputError
from mincover.model.problem import Problem
from mincover.model.solution import Unmet, needs_below
from mincover.model.summary import SHOWN_ROWS, Listing, cap_listing, excess_listing, short_listing
from mincover.model.text import money, percent
from mincover.verify.audit import Audit, audit
from mincover.verify.plan import available


class Finding(NamedTuple):
    valid: bool
    audit: Audit
    unmet: list[Unmet]
    certified_bound: Decimal | None


def run(source: Source, plan: Path, certificate: Path | None, allow_short: bool, as_json: bool) -> int:
    problem = source.read()

    def examine() -> Finding:
        counts = source.read_plan(plan, problem)
        found = audit(problem, counts)
        return Finding(
            (audit(problem.lowered(available(problem)), counts) if allow_short else found).valid,
            found,
            list(map(Unmet._make, needs_below(problem, found.supplied, problem.may_fall_short))),
            _certified(problem, certificate) if certificate else None,
        )

    finding = STOP.unless_asked(examine)
    warn_of(problem)
    if as_json:
        console.say_json(_fields(problem, finding))
    else:
        console.say(_in_words(problem, finding))
    return DONE if finding.valid else NO_PLAN


def _fields(problem: Problem, finding: Finding) -> dict[str, Any]:
    valid, found, unmet, bound = finding

    def listed(**lists: Any) -> dict[str, Any]:
        return {name: [each._asdict() for each in rows] for name, rows in lists.items()}

    fields = {"valid": valid, "cost": found.cost, "certified_bound": bound}
    fields |= listed(short=found.short, over_limit=found.over_limit)
    if problem.rules:
        fields |= {"spend": found.spend, "over_budget": found.over_budget}
        fields |= listed(unmet=unmet, too_few=found.too_few, over_cap=found.over_cap)
    return fields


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


def _in_words(problem: Problem, finding: Finding) -> str:
    valid, found, unmet, bound = finding
    text, cost = f"The plan is {'valid' if valid else 'not valid'}. ", found.cost
    if problem.rules and (budget := problem.rules.budget) is not None:
        of = ", above" if found.over_budget else " of"
        text += f"It spends {money(found.spend)}{of} the budget of {money(budget)}. "
        text += f"Its shortfall costs {money(cost)}."
    elif found.shortfall_cost:
        text += f"It costs {money(cost)}, of which {money(found.shortfall_cost)} is for shortfall."
    else:
        text += f"It costs {money(cost)}."
    if bound is not None:
        text += f"\nThe certificate proves that no plan costs less than {money(bound)}"
        if valid and bound == cost:
            text += ": the plan is optimal"
        elif valid:
            text += f", a gap of {percent(float((cost - bound) / abs(cost or bound)))}"
        text += "."
    too_few: list[tuple[str, ...]] = [tuple(map(str, each)) for each in found.too_few[:SHOWN_ROWS]]
    listings = (
        short_listing("Needs that fall short", found.short, "supplied"),
        excess_listing(found.over_limit),
        Listing("Fewer than were decided on", ("name", "count", "at least"), too_few, len(found.too_few)),
        cap_listing("Over a cap", found.over_cap),
        short_listing("Needs that are left short, at a cost", unmet, "supplied"),
    )
    return "\n\n".join([text, *(listing.as_text() for listing in listings if listing.size)])
