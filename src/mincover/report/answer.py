"""The answer for someone who has not seen the input: a headline, what is proven, and a few figures."""

from typing import NamedTuple

from mincover.model.numbers import as_decimal
from mincover.model.result import Result
from mincover.model.text import counted, digits_of, percent
from mincover.model.verdict import verdict
from mincover.report.scene import Scene
from mincover.report.words import Words

BADGES = {"optimal": "proven best", "feasible": "best found", "infeasible": "no plan", "unknown": "undecided"}


class Figure(NamedTuple):
    name: str
    value: str
    remark: str = ""


class Answer(NamedTuple):
    badge: str
    headline: str
    explanation: str
    figures: list[Figure]


def answer_to(result: Result, scene: Scene) -> Answer:
    if not result.has_plan:
        return Answer(BADGES[result.status], verdict(result), _remedy(result), [])
    explanation = f"{_reach(result, scene)} {_proof(result, scene)}"
    return Answer(BADGES[result.status], _headline(result, scene), explanation, _figures(result, scene))


def title_of(result: Result, scene: Scene) -> str:
    """Return the answer in one line, to stand above a picture."""
    if not result.has_plan or result.over_limit:
        return verdict(result)
    proof = "proven best" if result.status == "optimal" else f"a gap of {percent(result.gap or 0)}"
    return f"{_headline(result, scene)}: {proof}"


def _headline(result: Result, scene: Scene) -> str:
    headline = scene.words.things(sum(scene.counts.tolist()))
    if scene.words.priced and result.exact_spend is not None:
        link = "at a cost of" if scene.words.currency == Words().currency else "for"
        headline += f" {link} {scene.words.money(result.exact_spend)}"
    if short := int(scene.short.sum()):
        headline += f", leaving {short:,} of {counted(len(scene.short), 'need')} short"
    return headline


def _reach(result: Result, scene: Scene) -> str:
    if not scene.short.any():
        return "Every demand is met."
    if result.short:
        beyond = counted(len(result.short), "need")
        return f"{_share_met(scene)} of the demand is met; no plan can meet {beyond}."
    return f"{_share_met(scene)} of the demand is met."


def _share_met(scene: Scene) -> str:
    """Rounded down, so that a plan that falls short never reads as 100%."""
    share = scene.supplied.clip(max=scene.demand).sum() / scene.demand.sum()
    return f"{min(int(1000 * share + 1e-9), 999) / 10:g}%"


def _proof(result: Result, scene: Scene) -> str:
    words = scene.words
    assert result.exact_bound is not None and result.gap is not None
    if result.over_limit:
        return f"The plan goes over the limit of {counted(len(result.over_limit), 'option')}."
    penalised, gap = scene.penalised, f"a gap of {percent(result.gap)}"
    bound = words.at_least(result.exact_bound)
    if result.budget is not None:
        plan = f"plan within the budget of {words.money(result.budget)}"
        less = "has a shortfall that costs less" if penalised else "leaves less demand unmet"
        bound = Words().at_least(result.exact_bound)
    else:
        plan = "plan within the caps" if result.caps else "plan"
        less = "costs less" if words.priced or penalised else f"has fewer {words.plural}"
        plan = f"{plan}, with the cost of its shortfall," if penalised else plan
    if result.status == "optimal" and result.budget is not None and not result.unmet:
        return f"The budget of {words.money(result.budget)} is enough; a cheaper plan may exist."
    if result.status == "optimal":
        return f"It is proven that no {plan} {less}."
    return f"A better plan may exist, but no {plan} {less} than {bound}: {gap}."


def _remedy(result: Result) -> str:
    if result.status == "unknown":
        return "Allow more time with --time-limit, or loosen the caps or the budget."
    if result.short and not result.conflict:
        return "Add options or raise limits where supply falls short, or plan the rest with --allow-short."
    return "Loosen the caps or the budget, or let needs fall short with --shortfall-cost."


def _figures(result: Result, scene: Scene) -> list[Figure]:
    words, budget, rules = scene.words, result.budget, result.problem.rules
    cost, spend, constant = result.exact_cost, result.exact_spend, rules.constant if rules else None
    assert cost is not None and spend is not None
    copies, decided = sum(scene.counts.tolist()), sum(scene.decided.tolist())
    figures = [
        Figure(words.plural.capitalize(), f"{copies:,}", f"{decided:,} already decided" * bool(decided))
    ]
    if words.priced:
        remark = "" if budget is None else f"of a budget of {words.money(budget)}"
        figures.append(
            Figure("Cost" if cost == spend and budget is None else "Spend", words.money(spend), remark)
        )
    if scene.penalised and result.exact_shortfall_cost is not None:
        figures.append(
            Figure("Cost of the shortfall", scene.penalty_words.money(result.exact_shortfall_cost))
        )
    if cost != spend and budget is None:
        remark = f"with a constant of {words.money(constant)}" if constant else ""
        figures.append(Figure("Cost in all", words.money(cost), remark))
    size, short = len(scene.short), int(scene.short.sum())
    lack = as_decimal(
        sum((scene.units[0] - scene.units[1])[scene.short].tolist()), scene.problem.supply_digits
    )
    remark = f"short by {digits_of(lack, grouped=True)} in all" * bool(short)
    return [*figures, Figure("Needs met", f"{size - short:,} of {size:,}", remark)]
