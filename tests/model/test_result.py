from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from oracles import SHAPES, random_case

import mincover as mc
from mincover.model.numbers import NO_LIMIT
from mincover.model.outcome import CoverRow, Prices


@pytest.mark.parametrize("shape", SHAPES)
def test_the_frames_agree_with_the_dense_matrix(shape):
    case = random_case(3, shape, 8, 14, demands=True, supplies=True)
    result = mc.solve(case.problem)
    needs, plan = result.needs_frame(), result.plan_frame()
    assert needs["demand"].to_list() == case.demand.tolist()
    assert needs["surplus"].to_list() == (case.matrix @ result.counts - case.demand).tolist()
    assert dict(plan.select("name", "count").rows()) == result.plan
    assert plan["total_cost"].sum() == case.cost @ result.counts


def test_prices_are_in_the_users_units():
    """A copy brings 2.5 for 0.35 at the first need and for 12 at the second."""
    problem = mc.Problem.line([0, 1], [1, 2], [0.35, 12], [7.5, 5], supply=2.5)
    assert mc.solve(problem, "flow").needs_frame()["price"].to_list() == [0.14, 4.8]


def test_prices_times_demands_add_up_to_the_bound_when_supplies_do_not_divide_them():
    result = mc.solve(mc.Problem.line([0, 1, 0], [1, 2, 2], [3, 4, 6], [11, 21], supply=10), "flow")
    needs = result.needs_frame()
    assert (needs["price"] * needs["demand"]).sum() == pytest.approx(result.bound) == 16


@pytest.mark.parametrize("seed", range(10))
def test_without_limits_no_option_earns_more_than_it_costs(seed):
    case = random_case(seed, "line", 12, 30, demands=True, supplies=False, priorities=False)
    result = mc.solve(replace(case.problem, limit=np.full(30, NO_LIMIT)), "flow")
    price = result.needs_frame()["price"].to_numpy()
    assert (price @ case.matrix <= case.cost + 1e-6).all()
    assert price @ case.demand == pytest.approx(result.cost)


def test_the_price_of_a_cover_row_belongs_to_its_need():
    result = mc.solve(mc.Problem.line([0], [2], 5))
    prices = Prices(np.array([1.0, 0.5]), (CoverRow(1, np.zeros(0, np.int64), 2.0),))
    assert replace(result, prices=prices).needs_frame()["price"].to_list() == [1, 2.5]
    assert replace(result, prices=None).needs_frame()["price"].to_list() == [None, None]


@pytest.mark.parametrize("allow_short", [False, True])
def test_a_need_that_cannot_be_met_keeps_its_demand_as_given(allow_short):
    result = mc.solve(mc.Problem.line([0], [2], 1, [2, 3.5], limit=2), allow_short=allow_short)
    assert result.needs_frame().select("demand", "supplied", "surplus").rows() == [(2, 2, 0), (3.5, 2, -1.5)]
    assert "1.5" in str(result)


def test_the_users_columns_never_take_the_place_of_ours():
    needs = pl.DataFrame({"name": ["a"], "Price": ["high"]})
    options = pl.DataFrame({"name": ["x"], "covers": ["a"], "count": [9], "count_input": [8]})
    result = mc.solve(mc.read(needs, options))
    plan = result.plan_frame().row(0, named=True)
    assert (plan["count"], plan["count_input"], plan["count_input_input"]) == (1, 8, 9)
    assert result.needs_frame()["Price_input"].to_list() == ["high"]


def test_a_long_plan_prints_its_dearest_options_and_counts_the_rest():
    result = mc.solve(mc.Problem.line(range(50), range(1, 51), range(1, 51)), "flow")
    lines = [line.split() for line in repr(result).splitlines()]
    assert "The plan costs 1275, and is proven" in repr(result)
    assert ["50", "1", "50"] in lines and ["1", "1", "1"] not in lines
    assert lines[-1] == ["...", "and", "30", "more"]


def test_a_notebook_shows_names_as_text():
    options = pl.DataFrame({"name": ["<script>"], "covers": ["a"]})
    html = mc.solve(mc.read(pl.DataFrame({"name": ["a"]}), options))._repr_html_()
    assert "<td>&lt;script&gt;</td>" in html and "<script>" not in html
