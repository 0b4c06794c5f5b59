"""Certificates: prices that prove a bound, written as JSON and tied to the input's content."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from mincover.model.arrays import Array
from mincover.model.errors import InputError
from mincover.model.numbers import decimal_of
from mincover.model.outcome import Prices
from mincover.model.problem import Problem
from mincover.model.solution import Solution
from mincover.model.standard import Standard, standard_form
from mincover.model.terms import lowest_terms
from mincover.verify.certificate_bound import Cover, capped_bound
from mincover.verify.fingerprint import fingerprint
from mincover.verify.plan import ample_plan, available

FORMAT = "mincover certificate"
PLAIN, WITH_RULES = 1, 2  # The versions.
LARGEST = 2**512  # Far above any number that we write; it keeps the arithmetic quick.
SPARE_BITS = 24  # Rounding the prices down costs the bound less than 2**-24 of a cost's last digit.


def make_certificate(result: Solution) -> dict[str, Any]:
    """Return the proof of what the result's prices show, ready for `json.dump`.

    Its "bound" is the certified bound. That is below `result.bound` where a search has proven more.
    """
    if result.status == "infeasible":
        raise InputError("No plan exists, so there is no bound to certify.")
    problem = result.problem
    standard = standard_form(problem.relaxed)
    proof = whole_prices(standard.problem, result.prices)
    if not problem.rules:
        del proof["caps"]
    version, bound = WITH_RULES if problem.rules else PLAIN, f"{_bound(problem, standard, proof):f}"
    return {"format": FORMAT, "version": version, "input": fingerprint(problem), "bound": bound, **proof}


def certified_bound(problem: Problem, certificate: Any) -> Decimal:
    """Return the cost below which the certificate proves that there is no plan. Its own "bound" is ignored.

    Demands that cannot be met are lowered to what is available, as `allow_short` does. A certificate that
    is malformed, or for another input, raises `InputError`.
    """
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise InputError(f'This is not a certificate: it lacks "format": "{FORMAT}".')
    version = certificate.get("version")
    if type(version) is not int or version not in (PLAIN, WITH_RULES):
        raise InputError(f"The certificate's version is {_shown(version)}, but only 1 and 2 can be read.")
    solved = problem.lowered(available(problem))
    standard = standard_form(solved.relaxed)
    if version != (WITH_RULES if problem.rules else PLAIN):
        rules = "with" if problem.rules else "without"
        raise InputError(
            f"The certificate's version is {version}: it is for another input than one {rules} rules."
        )
    if certificate.get("input") == fingerprint(solved):
        return _bound(solved, standard, certificate)
    if problem.given and not problem.rules:  # Those of release 0.1 are about the numbers rounded to be safe.
        safe = problem.with_quantities(
            (problem.shape, ample_plan(problem)[1], problem.supply), problem.supply_digits
        )
        if certificate.get("input") == fingerprint(safe):
            return _bound(solved, standard, certificate, priced=safe)
    raise InputError(
        "The certificate is for another input: the needs, options or rules differ, or their order."
    )


def whole_prices(problem: Problem, prices: Prices | None) -> dict[str, Any]:
    """Return the prices on a problem in standard form as whole numbers over one denominator."""
    prices = prices or Prices(np.zeros(len(problem.demand)))
    demand, caps = problem.demand.tolist(), problem.caps
    total = sum(demand) + sum(demand[row.need] for row in prices.covers)
    cap_price: list[float] = []
    if caps:
        total += int((caps.weight @ lowest_terms(problem).limit.astype(float)).sum())
        cap_price = [0.0] * len(caps.most) if prices.cap is None else prices.cap.tolist()
    scale = 2 ** (SPARE_BITS + total.bit_length())
    groups = prices.need.tolist(), [row.price for row in prices.covers], cap_price
    whole = [[int(price * scale) if 0 < price < math.inf else 0 for price in group] for group in groups]
    common = math.gcd(scale * problem.cost_step, *(price for group in whole for price in group))
    of_needs, of_covers, of_caps = ([price // common for price in group] for group in whole)
    return {
        "denominator": scale * problem.cost_step // common,
        "prices": of_needs,
        "covers": [
            {"need": int(row.need), "held": row.held.tolist(), "price": price}
            for row, price in zip(prices.covers, of_covers, strict=True)
            if price
        ],
        "caps": of_caps,
    }


def proven_steps(problem: Problem, proof: dict[str, Any], priced: Problem | None = None) -> Fraction:
    """Return the bound on a problem in standard form, in its cost steps.

    `priced` is a problem with the same needs in other units, if the prices are for that.
    """
    needs, options, lowest = len(problem.demand), len(problem.cost), lowest_terms(problem)
    denominator = _whole(proof.get("denominator"), "denominator", 1, LARGEST)
    price = _prices(proof, "prices", needs, "needs")
    cap_price = _prices(proof, "caps", len(problem.caps.most), "caps") if problem.caps else price[:0]
    covers = []
    for index, row in enumerate(_typed(proof.get("covers"), "covers", list)):
        name = f"covers[{index}]"
        need = _whole(_typed(row, name, dict).get("need"), f"{name}.need", 0, needs)
        held = np.array(_wholes(row.get("held"), f"{name}.held", options), np.int64)
        covers.append(Cover(need, held, _whole(row.get("price"), f"{name}.price", 0, LARGEST)))
    if priced is not None:
        factor = (lowest_terms(priced).demand.astype(object) << 128) // np.maximum(lowest.demand, 1)
        price, denominator = price * factor, denominator << 128
        covers = [cover._replace(price=cover.price * factor[cover.need]) for cover in covers]
    cost = (problem.cost // problem.cost_step).astype(object) * denominator
    return Fraction(capped_bound(lowest, cost, price, covers, cap_price), denominator)


def _bound(
    problem: Problem, standard: Standard, proof: dict[str, Any], priced: Problem | None = None
) -> Decimal:
    steps = max(math.ceil(proven_steps(standard.problem, proof, priced)), 0)
    return decimal_of(standard.value(steps * standard.problem.cost_step), problem.objective_digits)


def _prices(proof: dict[str, Any], key: str, count: int, noun: str) -> Array:
    price = np.array(_wholes(proof.get(key), key, LARGEST), object)
    if len(price) != count:
        raise InputError(f"The certificate has {len(price):,} prices, but there are {count:,} {noun}.")
    return price


def _typed(value: Any, name: str, kind: type) -> Any:
    if not isinstance(value, kind):
        wanted = "a list" if kind is list else "an object"
        raise InputError(f"In the certificate, {name} is {_shown(value)}. It must be {wanted}.")
    return value


def _whole(value: Any, name: str, low: int, end: int) -> int:
    if type(value) is not int or not low <= value < end:
        wanted = f"a whole number of at least {low} and below {'2**512' if end == LARGEST else end}"
        raise InputError(f"In the certificate, {name} is {_shown(value)}. It must be {wanted}.")
    return value


def _wholes(values: Any, name: str, end: int) -> list[int]:
    for index, value in enumerate(_typed(values, name, list)):
        if type(value) is not int or not 0 <= value < end:
            _whole(value, f"{name}[{index}]", 0, end)
    return values


def _shown(value: Any) -> str:
    if isinstance(value, int) and abs(value) >= LARGEST:
        return "too large"
    return "missing" if value is None else f"{value!r:.40}"
