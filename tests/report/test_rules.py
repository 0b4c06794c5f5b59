import re
from dataclasses import replace

import polars as pl
import pytest

import mincover as mc
from mincover import report
from mincover.report import contents, style
from mincover.report.curves import draw_tradeoff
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


def test_the_budget_and_the_caps_are_listed_with_their_use(sections):
    html = as_html(solved(budget=65, cap=[([1, 0, 0], 2)]))
    assert sections(html)["allowances"] == ["budget", "$65", "$60", "cap 1", "2", "2"]
    assert "It is proven that no plan within the budget of $65 leaves less demand unmet." in html


def test_a_cap_that_leaves_no_plan_is_named(sections):
    html = as_html(solved(cap=[([1, 1, 1], 4)]))
    assert re.search("<h1>No plan exists: the cap .*cap 1.* 6", html)
    assert list(sections(html)) == ["run"]


def test_an_undecided_run_claims_nothing(sections, tmp_path):
    result = replace(solved(cap=[([1, 1, 1], 4)]), status="unknown", conflict=())
    html = as_html(result)
    assert "no proof that there is none" in html and not figures(html) and "plan" not in sections(html)
    assert report.figure(result).get_suptitle().startswith("No plan within the caps")
    with pytest.raises(mc.InputError, match="no plan was found"):
        report.write_plan(result, tmp_path / "plan.csv")


def test_the_curve_has_plans_at_their_spend_and_bounds_at_their_budget():
    points = [(budget, solved(budget=budget)) for budget in (0, 35, 120)]
    plans, bounds = style.sheet(lambda figure: draw_tradeoff(figure, points)).axes[0].lines
    assert plans.get_xydata().tolist() == [[0, 6], [30, 3], [120, 0]]
    assert bounds.get_xydata().tolist() == [[0, 6], [35, 3], [120, 0]]
    assert b"$100" in contents.curve(points, "curve.svg")
