"""Rules beyond covering, as the user gave them. `standard.py` turns them into what methods solve."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

import numpy as np

from mincover.model import numbers
from mincover.model.arrays import Ints
from mincover.model.caps import Caps
from mincover.model.errors import InputError
from mincover.model.labels import Labels
from mincover.model.numbers import LARGEST, Decimals

MUST_BE_MET = -1  # The shortfall cost of a need that may not fall short.


class Cap(NamedTuple):
    """At most `most` copies among `options`, which are indices. A copy counts for its `weight`, or for 1."""

    name: str
    options: Ints
    most: int
    weight: Ints | None = None


@dataclass(frozen=True, eq=False)
class Rules:
    """A field is None where the user gave no such rule."""

    at_least: Ints | None = None
    shortfall_cost: Decimals | None = None  # For each need and unit of demand, or MUST_BE_MET.
    caps: Caps | None = None
    cap_names: tuple[str, ...] = ()
    budget: Decimal | None = None
    constant: Decimal = Decimal(0)  # It is added to the cost of every plan, and may be negative.

    def __bool__(self) -> bool:
        given = (self.at_least, self.shortfall_cost, self.caps, self.budget)
        return any(rule is not None for rule in given) or bool(self.constant)

    def penalties(self, need_count: int) -> Decimals:
        """Return the shortfall costs that are in force: under a budget each is 1, if none was given."""
        if self.shortfall_cost is not None:
            return self.shortfall_cost
        return Decimals(np.full(need_count, MUST_BE_MET if self.budget is None else 1), 0)

    def with_at_least(self, given: Any, limit: Ints, labels: Labels) -> "Rules":
        array = numbers.sized(given, len(limit), "at_least")
        numbers.refuse(array < 0, array, "at_least", "it must be 0 or more")
        least = numbers.whole(np.where(np.isnan(array), 0, array), "at_least")
        for option in np.flatnonzero(least > limit)[:1]:
            raise InputError(
                f'The option "{labels.option_name(option)}" has at_least {least[option]}, which is above its '
                f"limit of {limit[option]}."
            )
        least = least if self.at_least is None else np.maximum(least, self.at_least)
        return replace(self, at_least=least) if least.any() else self

    def with_shortfall_cost(self, given: Any, need_count: int) -> "Rules":
        """Needs that have a shortfall cost already keep it."""
        new, old = _shortfall_costs(given, need_count), self.shortfall_cost
        if old is not None:
            digits = max(new.digits, old.digits)
            own, other = (
                numbers.rescaled(side, digits, "shortfall_cost", "nearest").units for side in (old, new)
            )
            units = np.maximum(np.where(own < 0, other, own), MUST_BE_MET)
            new = Decimals(units, digits, new.rounded or old.rounded)
        return replace(self, shortfall_cost=new) if (new.units >= 0).any() else self

    def with_caps(self, given: Any, option_count: int) -> "Rules":
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError("cap must be a list of pairs: (a mask over the options, the most copies).")
        first = len(self.cap_names) + 1
        named = [_cap(each, f"cap {number}", option_count) for number, each in enumerate(given, first)]
        if not named:
            return self
        rows = [
            (cap.options, np.ones_like(cap.options) if cap.weight is None else cap.weight, cap.most)
            for cap in named
        ]
        caps = Caps.of(rows, option_count)
        names = (*self.cap_names, *(cap.name for cap in named))
        return replace(self, caps=self.caps.above(caps) if self.caps else caps, cap_names=names)

    def with_budget(self, given: Any) -> "Rules":
        """Of two budgets, the lower holds."""
        budget = _number(given, "The budget")
        if budget < 0:
            raise InputError(f"The budget is {given}. It must be 0 or more.")
        return replace(self, budget=budget if self.budget is None else min(budget, self.budget))

    def with_constant(self, given: Any) -> "Rules":
        return replace(self, constant=self.constant + _number(given, "The constant"))


def _shortfall_costs(given: Any, need_count: int) -> Decimals:
    if isinstance(given, Decimals):
        return given
    array = numbers.sized(given, need_count, "shortfall_cost")
    none = np.isnan(array) | (array == np.inf)
    costs = numbers.decimals(np.where(none, 0, array), need_count, "shortfall_cost", "nearest")
    return Decimals(np.where(none, MUST_BE_MET, costs.units), costs.digits, costs.rounded)


def _cap(given: Any, name: str, option_count: int) -> Cap:
    if not isinstance(given, Cap):
        if not (isinstance(given, tuple | list) and len(given) == 2):
            raise InputError(f"In cap, {name} must be a pair: (a mask over the options, the most copies).")
        mask = numbers.sized(given[0], option_count, f"The mask of {name}")
        numbers.refuse((mask != 0) & (mask != 1), mask, f"The mask of {name}", "a mask holds True or False")
        given = Cap(name, np.flatnonzero(mask), given[1])
    most = _number(given.most, f'The cap "{given.name}"')
    if most < 0 or most != int(most):
        raise InputError(f'The cap "{given.name}" is {given.most}. A cap is a whole number, 0 or more.')
    return given._replace(options=np.asarray(given.options, np.int64), most=int(most))


def _number(given: Any, name: str) -> Decimal:
    """Return one number exactly. A float that is within noise of a short decimal is that decimal."""
    text = f"{given:.{numbers.FLOAT_DIGITS}g}" if isinstance(given, float) and given % 1 else str(given)
    try:
        number = Decimal(text)
    except InvalidOperation:
        number = Decimal("nan")
    if not number.is_finite() or number.copy_abs() >= LARGEST:
        raise InputError(f"{name} is {given!r:.40}. It must be a number below 4.6e18.")
    if number and number.adjusted() < -numbers.MOST_DIGITS:
        raise InputError(f"{name} is {given!r:.40}. It must have at most {numbers.MOST_DIGITS} decimals.")
    return number
