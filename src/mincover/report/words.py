"""The user's own currency, and their word for what is bought."""

import re
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal
from typing import NamedTuple

import polars as pl

from mincover.formats.table.numerals import CURRENCY
from mincover.model.labels import Labels
from mincover.model.text import counted, money

THINGS = """shift duty tour site store depot warehouse station clinic facility location tower sensor camera
contract circuit route vehicle supplier course test"""
WEEK = r"^\p{L}{3}\W+\p{L}{3}"  # The days of a tour: "Mon Tue Wed".
MIXED = "tour or shift"
CENT = Decimal("0.01")


class Words(NamedTuple):
    currency: str = "{}"  # With braces where the number goes.
    thing: str = "option"
    priced: bool = True  # Without costs, a plan is judged by its copies.

    @classmethod
    def of(cls, labels: Labels, plan: pl.DataFrame) -> "Words":
        return cls(_currency(labels), _thing(labels, plan), "cost" not in labels.defaults)

    def money(self, amount: Decimal, rounding: str = ROUND_HALF_UP) -> str:
        """A large sum is rounded to cents."""
        long = int(amount.as_tuple().exponent) < -2 and 100 <= amount < 10**20
        return self.currency.format(money(amount.quantize(CENT, rounding) if long else amount, grouped=True))

    def at_least(self, amount: Decimal) -> str:
        return self.money(amount, ROUND_FLOOR)

    def things(self, count: int) -> str:
        return counted(count, self.thing) if count == 1 else f"{count:,} {self.plural}"

    @property
    def plural(self) -> str:
        return "tours and shifts" if self.thing == MIXED else re.sub("y$", "ie", self.thing) + "s"


def _currency(labels: Labels) -> str:
    """Take the sign from the first costs as they were written, or else from their header."""
    roles, table = labels.roles, labels.option_table
    header = roles.get(("options", "cost")) or roles.get(("options", "rate"), "")
    cells = table[header].head(100).cast(pl.String) if table is not None and header in table else pl.Series()
    texts = pl.Series([*cells, re.sub(r"_|\bper\b", " ", header)], dtype=pl.String)
    signs = texts.str.extract(rf"(?:^|[^\p{{L}}])({CURRENCY})(?:[^\p{{L}}]|$)")
    for text, sign in zip(texts, signs, strict=True):
        if sign and text != texts[-1] and text.strip().endswith(sign):
            return f"{{}}\N{NO-BREAK SPACE}{sign}"
        if sign:
            return f"{sign}\N{NO-BREAK SPACE}{{}}" if sign.rstrip(".").isalpha() else f"{sign}{{}}"
    return "{}"


def _thing(labels: Labels, plan: pl.DataFrame) -> str:
    """Look at the header of the names, and then for a word that every name has."""
    if "rule" in plan and "days" in plan and plan["days"].cast(pl.String).str.contains(WEEK).any():
        return "weekly tour" if plan["days"].cast(pl.String).fill_null("").str.contains(WEEK).all() else MIXED
    for texts in ([labels.roles.get(("options", "name"), "")], plan["name"].head(100).to_list()):
        words = [set(re.findall("[a-z]+", text.lower())) for text in texts]
        if words and (shared := set(THINGS.split()).intersection(*words)):
            return min(shared)
    if labels.places:
        return "planning unit" if labels.places.needs is None else "site"
    daily = labels.axis in ("day", "week") or (labels.axis == "date" and "day" in plan)
    return "shift" if daily or ("options", "rule") in labels.roles else "option"
