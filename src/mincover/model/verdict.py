"""The answer in a sentence or two."""

from mincover.model.solution import Conflict, Solution
from mincover.model.text import counted, digits_of, money, percent, printable

SHOWN_CAPS = 5
NAME_WIDTH = 60


def verdict(result: Solution) -> str:
    if not result.has_plan:
        return _why_no_plan(result)
    if result.budget is None:
        outcome, left = _outcome(result), len(result.short) + len(result.unmet)
    else:
        outcome, left = _outcome_under_budget(result), len(result.short)
    more = "more " if result.budget is not None and result.unmet else ""
    return outcome + (f" It leaves {counted(left, more + 'need')} short." if left else "")


def _outcome(result: Solution) -> str:
    assert result.exact_cost is not None and result.exact_bound is not None and result.gap is not None
    cost, bound = money(result.exact_cost), money(result.exact_bound)
    if result.exact_shortfall_cost:
        cost += f", of which {money(result.exact_shortfall_cost)} is for shortfall"
    if result.over_limit:
        return (
            f"The plan costs {cost}, but goes over the limit of {counted(len(result.over_limit), 'option')}."
        )
    if result.status == "optimal":
        return f"The plan costs {cost}, and is proven to be the cheapest."
    return f"The plan costs {cost}. No plan costs less than {bound}, a gap of {percent(result.gap)}."


def _outcome_under_budget(result: Solution) -> str:
    """A shortfall cost is then a weight, which need not be money."""
    assert result.exact_spend is not None and result.budget is not None
    spends = f"The plan spends {money(result.exact_spend)} of the budget of {money(result.budget)}"
    if not result.unmet:
        return f"{spends}, and meets {'all that can be met' if result.short else 'every need'}."
    cost, bound = (digits_of(number or 0) for number in (result.exact_cost, result.exact_bound))
    leaves = f"{spends}, and leaves {counted(len(result.unmet), 'need')} short. The shortfall costs {cost}"
    if result.status == "optimal":
        return f"{leaves}, which is proven to be the least."
    return f"{leaves}, and cannot go below {bound}: a gap of {percent(result.gap or 0)}."


def _why_no_plan(result: Solution) -> str:
    if result.status == "unknown":
        return "No plan within the caps or the budget was found in the time, and no proof that there is none."
    if not result.conflict:
        if not result.short:
            return "No plan exists within the caps or the budget."
        return f"No plan exists: all options together cannot meet {counted(len(result.short), 'need')}."
    faults = [_in_words(each) for each in result.conflict[:SHOWN_CAPS]]
    names = [name for name, _ in faults]
    if more := len(result.conflict) - len(faults):
        names.append(counted(more, "other cap"))
    if len(names) == 1:
        return f"No plan exists: {names[0]} is too low." + (f" It {faults[0][1]}." if faults[0][1] else "")
    remedies = [f" If it alone is raised, {name} {remedy}." for name, remedy in faults if remedy]
    return f"No plan exists: {', '.join(names[:-1])} and {names[-1]} cannot hold together.{''.join(remedies)}"


def _in_words(conflict: Conflict) -> tuple[str, str | None]:
    """Return the name of a cap that is at fault, and what would mend it."""
    if conflict.cap is None:
        name = f"the budget of {digits_of(conflict.most)}"
    else:
        name = f'the cap "{printable(conflict.cap, NAME_WIDTH)}"'
    if conflict.least is None:
        return name, None
    if conflict.enough == conflict.least:
        return name, f"would have to be {digits_of(conflict.least)}, which is the least that has a plan"
    enough = "" if conflict.enough is None else f", and {digits_of(conflict.enough)} would do"
    return name, f"would have to be at least {digits_of(conflict.least)}{enough}"
