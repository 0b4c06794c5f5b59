from decimal import Decimal

import polars as pl
import pytest

from mincover.model.labels import Labels
from mincover.report.words import Words


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("cost", "$5", "$1,234.50"),
        ("cost", "5,00 €", "1,234.50 €"),
        ("cost", "CHF 5", "CHF 1,234.50"),
        ("cost", "R$5", "R$1,234.50"),
        ("Cost (EUR)", "5", "EUR 1,234.50"),
        ("cost_£", "5", "£1,234.50"),
        ("AUDIT COST", "5", "1,234.50"),
    ],
)
def test_the_currency_is_that_of_the_costs_or_their_header(header, cell, expected):
    labels = Labels(option_table=pl.DataFrame({header: [cell]}), roles={("options", "cost"): header})
    money = Words.of(labels, pl.DataFrame({"name": ["a"]})).money(Decimal("1234.50"))
    assert money.replace("\N{NO-BREAK SPACE}", " ") == expected


def test_a_bound_is_never_rounded_up():
    assert Words().at_least(Decimal("1234.5699")) == "1,234.56"
