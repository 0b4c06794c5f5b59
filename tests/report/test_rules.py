import re

import polars as pl

import mincover as mc
from mincover.report.page import as_html


def solved(**rules):
    needs = pl.DataFrame({"name": ["north", "south", "east"], "demand": [3, 1, 2]})
    options = {"name": ["Store N", "Store S", "Store E"], "covers": ["north", "south", "east"]}
    problem = mc.read(needs, pl.DataFrame(options | {"cost": ["$10", "$50", "$20"]}))
    return mc.solve(problem.with_rules(**rules))


def figures(html):
    return dict(re.findall("<div><dt>(.*?)</dt><dd>([^<]*)", html))


def test_spend_and_shortfall_add_up_to_the_cost(sections):
    html = as_html(solved(shortfall_cost=15, at_least=[0, 0, 1]))
    assert "<h1>4 stores for $50, leaving 2 of 3 needs short</h1>" in html and "1 already decided" in html
    costs = {"Spend": "$50", "Cost of the shortfall": "$30", "Cost in all": "$80"}
    assert figures(html) == {"Stores": "4", **costs, "Needs met": "1 of 3"}
    assert sections(html)["short"] == ["south", "1", "0", "1", "$15", "east", "2", "1", "1", "$15"]
    assert "drivers" not in sections(html)
