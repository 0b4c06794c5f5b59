"""Certificates: prices that prove a bound, written as JSON and tied to the input's content."""

import hashlib
import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from mincover.model.arrays import Array
from mincover.model.errors import InputError
from mincover.model.line import Line
from mincover.model.numbers import as_decimal
from mincover.model.outcome import Prices
from mincover.model.problem import Problem
from mincover.model.result import Result
from mincover.model.terms import lowest_terms
from mincover.model.tree import Tree
from mincover.verify.certificate_bound import Cover, priced_bound
from mincover.verify.plan import available

FORMAT, VERSION = "mincover certificate", 1
LARGEST = 2**512  # Far above any number that we write; it keeps the arithmetic quick.
SPARE_BITS = 24  # Rounding the prices down costs the bound less than 2**-24 of a cost's last digit.


def make_certificate(result: Result) -> dict[str, Any]:
    """Return the proof of what the result's prices show, ready for `json.dump`.

    Its "bound" is the certified bound. That is below `result.bound` where a search has proven more.
    """
    if result.status == "infeasible":
        raise InputError("No plan exists, so there is no bound to certify.")
    problem = result.problem
    prices = result.prices or Prices(np.zeros(len(problem.demand)))
    demand = problem.demand.tolist()
    scale = 2 ** (SPARE_BITS + (sum(demand) + sum(demand[row.need] for row in prices.covers)).bit_length())
    given = [*prices.need.tolist(), *(row.price for row in prices.covers)]
    whole = [int(price * scale) if 0 < price < math.inf else 0 for price in given]
    common = math.gcd(scale * problem.cost_step, *whole)
    whole = [price // common for price in whole]
    proof = {
        "denominator": scale * problem.cost_step // common,
        "prices": whole[: len(demand)],
        "covers": [
            {"need": int(row.need), "held": row.held.tolist(), "price": price}
            for row, price in zip(prices.covers, whole[len(demand) :], strict=True)
            if price
        ],
    }
    bound = f"{_recomputed(problem, proof):f}"
    return {"format": FORMAT, "version": VERSION, "input": fingerprint(problem), "bound": bound, **proof}


def certified_bound(problem: Problem, certificate: Any) -> Decimal:
    """Return the cost below which the certificate proves that there is no plan. Its own "bound" is ignored.

    Demands that cannot be met are lowered to what is available, as `allow_short` does. A certificate that
    is malformed, or for another input, raises `InputError`.
    """
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise InputError(f'This is not a certificate: it lacks "format": "{FORMAT}".')
    version = certificate.get("version")
    if type(version) is not int or version != VERSION:
        raise InputError(f"The certificate's version is {_shown(version)}, but only {VERSION} can be read.")
    problem = replace(problem, demand=available(problem))
    if certificate.get("input") != fingerprint(problem):
        raise InputError("The certificate is for another input: the needs or options differ, or their order.")
    return _recomputed(problem, certificate)


def fingerprint(problem: Problem) -> str:
    """Return a hash of the shape and the numbers. Names, and the way numbers are written, play no part."""
    shape, supply = problem.shape, problem.supply
    if isinstance(shape, Line):
        kind, where = "line", [shape.start, shape.end]
    elif isinstance(shape, Tree):
        kind, where = "tree", [shape.parent, shape.lower, shape.upper]
    else:
        begin, need, amount = shape.entries(None)
        option = np.repeat(np.arange(len(supply)), np.diff(begin))
        order = np.argsort(option * shape.need_count + need, kind="stable")
        kind, where = "sets", [begin, need[order]]
        supply = supply if amount is None else (supply[option] * amount)[order]
    cost_unit, cost = _reduced(problem.cost, problem.cost_digits)
    supply_unit, amounts = _reduced(np.append(problem.demand, supply), problem.supply_digits)
    digest = hashlib.sha256(f"{kind} {shape.need_count} {cost_unit} {supply_unit}".encode())
    for array in (*where, cost, amounts, problem.limit, *(problem.levels or ())):
        digest.update(len(array).to_bytes(8, "little"))
        digest.update(np.ascontiguousarray(array, "<i8").data)
    return f"sha256:{digest.hexdigest()}"


def _reduced(units: Array, digits: int) -> tuple[Fraction, Array]:
    """Return the largest unit that the numbers are whole multiples of, and those multiples."""
    common = int(np.gcd.reduce(units))
    return Fraction(common, 10**digits), units // (common or 1)


def _recomputed(problem: Problem, proof: dict[str, Any]) -> Decimal:
    needs, options, step = len(problem.demand), len(problem.cost), problem.cost_step
    denominator = _whole(proof.get("denominator"), "denominator", 1, LARGEST)
    price = np.array(_wholes(proof.get("prices"), "prices", LARGEST), object)
    if len(price) != needs:
        raise InputError(f"The certificate has {len(price):,} prices, but there are {needs:,} needs.")
    covers = []
    for index, row in enumerate(_typed(proof.get("covers"), "covers", list)):
        name = f"covers[{index}]"
        need = _whole(_typed(row, name, dict).get("need"), f"{name}.need", 0, needs)
        held = np.array(_wholes(row.get("held"), f"{name}.held", options), np.int64)
        covers.append(Cover(need, held, _whole(row.get("price"), f"{name}.price", 0, LARGEST)))
    cost = (problem.cost // step).astype(object) * denominator
    steps = -(-priced_bound(lowest_terms(problem), cost, price, covers) // denominator)
    return as_decimal(max(steps, 0) * step, problem.cost_digits)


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
