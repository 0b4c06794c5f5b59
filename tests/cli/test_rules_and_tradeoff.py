import csv
import json
from decimal import Decimal
from itertools import combinations
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from oracles import public
from test_rules import random_rules

import mincover as mc
from mincover.runtime.clock import Clock
from mincover.solving import checked_settings
from mincover.solving.tradeoff import tradeoff

INPUT = "needs.csv options.csv"


def test_shortfall_is_bought_where_it_is_cheaper(mincover):
    answer = mincover(f"solve {INPUT} --shortfall-cost 0.08 --json").json
    assert (answer["cost"], answer["spend"], answer["short"]) == (Decimal("0.36"), Decimal("0.2"), [])
    assert answer["unmet"] == [
        {"need": "1", "demand": 3, "supplied": 2},
        {"need": "2", "demand": 1, "supplied": 0},
    ]
    assert "of which 0.16 is for shortfall" in mincover(f"solve {INPUT} --shortfall-cost 0.08").out


def test_a_plan_under_a_budget_is_checked_with_its_certificate(mincover):
    given = f"{INPUT} --budget 0.25 --cap vendor=Ann:2"
    solved = mincover(f"solve {given} --out plan.csv --certificate proof.json --report plan.html --json").json
    assert (solved["cost"], solved["caps"]) == (2, [{"cap": "vendor=Ann:2", "used": 2, "most": 2}])
    assert json.loads(Path("proof.json").read_text())["version"] == 2
    checked = mincover(f"check {given} --plan plan.csv --certificate proof.json --json").json
    assert (checked["valid"], checked["cost"], checked["certified_bound"]) == (True, 2, 2)
    for other in (
        INPUT,
        f"{INPUT} --budget 0.3 --cap vendor=Ann:2",
        f"{INPUT} --budget 0.25 --cap vendor=Ann:3",
    ):
        ran = mincover(f"check {other} --plan plan.csv --certificate proof.json")
        assert ran.status == 2 and "another input" in ran.err


def test_check_names_each_rule_that_is_broken(mincover):
    Path("options.csv").write_text("name,start,end,cost\na,0,3,1\nb,0,1,1\n")
    Path("plan.csv").write_text("name,count\na,3\nb,1\n")
    line = f"check {INPUT} --plan plan.csv --cap 3 --budget 3.5"
    answer = mincover(f"{line} --json").json
    assert (answer["valid"], answer["over_budget"], answer["spend"]) == (False, True, 4)
    assert answer["over_cap"] == [{"cap": "3", "used": 4, "most": 3}]
    ran = mincover(line)
    assert ran.status == 1 and "above the budget of 3.5" in ran.out and "Over a cap" in ran.out


def test_the_cap_at_fault_is_named_with_the_least_value(mincover):
    line = f"solve {INPUT} --cap 2 --cap vendor=Cy:5 --out plan.csv --needs-out left.csv"
    ran = mincover(line)
    assert ran.status == 1 and not Path("plan.csv").exists()
    assert 'the cap "2" is too low. It would have to be 3' in ran.out
    assert mincover(f"{line} --json").json["conflict"] == [{"cap": "2", "most": 2, "least": 3, "enough": 3}]


def test_without_a_plan_or_a_proof_the_status_is_unknown(mincover, monkeypatch):
    monkeypatch.setattr("mincover.solving.run.Run.work", lambda *_: None)
    ran = mincover(f"solve {INPUT} --cap 2 --json --out plan.csv --report plan.html")
    assert (ran.status, ran.json["status"], ran.json["cost"], ran.json["plan"]) == (3, "unknown", None, {})
    assert "--time-limit" in ran.err and not Path("plan.csv").exists()


def test_tradeoff_prints_and_writes_the_curve(mincover):
    points = mincover(f"tradeoff {INPUT} --json --out curve.csv --plot curve.png").json["points"]
    curve = [(float(point["budget"]), point["cost"], point["bound"]) for point in points]
    assert curve == [(0, 6, 6), (0.1, 4, 4), (0.2, 2, 2), (0.3, 1, 1), (0.4, 0, 0)]
    assert [point["marginal_spend"] for point in points[:2]] == [None, Decimal("0.05")]
    assert points[-1]["plan"] == {"007": 2, "late": 1}
    with open("curve.csv", encoding="utf-8-sig") as file:
        assert [row["cost"] for row in csv.DictReader(file)] == ["6", "4", "2", "1", "0"]
    assert Path("curve.png").read_bytes().startswith(b"\x89PNG")
    assert "marginal spend" in mincover(f"tradeoff {INPUT} --points 3 --out curve.xlsx").out
    assert mincover(f"tradeoff {INPUT} --points 1").status == 2


@pytest.mark.parametrize("gap", [0, 0.5])
def test_each_point_of_a_curve_holds_against_an_independent_model(gap):
    for seed in range(30):
        ruled = random_rules(seed)
        problem = ruled.problem
        points = tradeoff(problem, 4, checked_settings(problem, "auto", None, gap, 1, 0), Clock(60))
        if isinstance(points, mc.Result):
            ruled.budget = 1e6 if ruled.budget is None else ruled.budget
            assert points.status == "infeasible" and ruled.optimum() is None, seed
            continue
        for budget, result in points:
            ruled.budget = float(budget)
            assert result.bound <= ruled.optimum() <= ruled.cost(result.counts) == result.cost, seed
            assert result.gap <= gap, seed
        ruled.budget = float(points[0].budget) - 1
        assert gap or ruled.budget < 0 or ruled.optimum() is None, seed


def test_each_budget_of_stores_in_san_francisco_is_proven():
    pairs = pl.read_csv(
        public("sets/SF_network_distance_candidateStore_16_censusTract_205_new.csv"),
        schema_overrides={"DestinationName": pl.String},
    ).sort("DestinationName", "name")
    near, people = pairs["distance"].to_numpy().reshape(205, 16) <= 5000, pairs["demand"].to_numpy()[::16]
    for stores in range(1, 9):
        least = min(people[~near[:, chosen].any(1)].sum() for chosen in combinations(np.arange(16), stores))
        result = mc.solve(mc.Problem.sets(near, shortfall_cost=people, budget=stores))
        assert (result.status, result.cost) == ("optimal", least)


def test_warm_reports_what_it_compiled(mincover, monkeypatch):
    monkeypatch.setattr("mincover.cli.warm.warm", lambda show: show(0, 3) or 3)
    assert mincover("warm") == (0, "Compiled 3 kernels.\n", "Compiling. This takes about half a minute.\n")
