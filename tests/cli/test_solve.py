import csv
from decimal import Decimal
from pathlib import Path

import polars as pl
import pytest

SOLVE, CHECK = "solve needs.csv options.csv", "check needs.csv options.csv"
AWKWARD = ["=1+1", "<script>alert(1)</script>", "[red]", "$x^$", "007", "a,b", '"q"', "'=2", "-3", "日本"]


def write_rows(path, *rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def add_unmet_need():
    Path("needs.csv").write_text(Path("needs.csv").read_text() + "9,4\n")


def test_json_is_one_object_with_exact_numbers(mincover):
    ran = mincover(f"{SOLVE} --json")
    answer = ran.json
    assert ran.status == 0
    assert answer.pop("seconds") >= 0
    assert answer == {
        "status": "optimal",
        "cost": Decimal("0.4"),
        "bound": Decimal("0.4"),
        "gap": 0,
        "method": "auto",
        "guarantee": None,
        "plan": {"007": 2, "late": 1},
        "spend": Decimal("0.4"),
        "short": [],
        "unmet": [],
        "over_limit": [],
        "defaults": ["supply", "priority"],
        "notes": [],
        "warnings": [],
    }


def test_json_keeps_digits_that_a_float_would_lose(mincover):
    write_rows("options.csv", ["start", "end", "cost"], [0, 3, "999999999999.000001"])
    assert mincover(f"{SOLVE} --json").json["cost"] == Decimal("2999999999997.000003")


def test_the_summary_names_the_defaults_and_a_misspelt_header_draws_a_warning(mincover):
    write_rows("options.csv", ["start", "end", "cots"], [0, 3, 5])
    ran = mincover(SOLVE)
    assert "cost 1" in ran.out
    assert "Warning" in ran.err and "cots" in ran.err
    answer = mincover(f"{SOLVE} --json").json
    assert len(answer["warnings"]) == 1 and answer["notes"] == answer["warnings"]
    assert mincover(f"{SOLVE} --json --column cost=cots").json["cost"] == 15


def test_without_a_plan_it_lists_what_falls_short_and_suggests_allow_short(mincover):
    add_unmet_need()
    ran = mincover(f"{SOLVE} --json --out plan.csv --needs-out got.csv")
    assert ran.status == 1
    assert [ran.json[field] for field in ("status", "cost", "bound", "gap")] == ["infeasible", *[None] * 3]
    assert ran.json["short"] == [{"need": "9", "demand": 4, "available": 0}]
    assert "--allow-short" in ran.err and "--allow-short" in mincover(SOLVE).out
    assert not Path("plan.csv").exists()
    assert pl.read_csv("got.csv")["surplus"].to_list() == [0, 0, 0, -4]


def test_allow_short_plans_the_rest_and_check_agrees(mincover):
    add_unmet_need()
    ran = mincover(f"{SOLVE} --allow-short --json --out plan.csv --certificate proof.json")
    assert (ran.status, ran.json["cost"], len(ran.json["short"])) == (0, Decimal("0.4"), 1)
    assert mincover(f"{CHECK} --plan plan.csv").status == 1
    assert mincover(f"{CHECK} --plan plan.csv --certificate proof.json --allow-short").status == 0


def test_the_plan_carries_the_users_columns(mincover):
    mincover(f"{SOLVE} --out plan.csv")
    assert Path("plan.csv").read_text(encoding="utf-8-sig").splitlines() == [
        "name,count,start,end,cost,limit,vendor,total_cost",
        "007,2,0,2,0.1,,Ann,0.2",
        "late,1,1,3,0.2,1,Bo,0.2",
    ]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "parquet"])
def test_check_reads_every_plan_that_solve_writes(mincover, suffix):
    write_rows("needs.csv", ["at"], *([at] for at in range(len(AWKWARD))))
    rows = ([name, at, at + 1, 9] for at, name in enumerate(AWKWARD))
    write_rows("options.csv", ["name", "start", "end", "Count"], *rows)
    shown = mincover(f"{SOLVE} --out plan.{suffix}").out
    assert all(name in shown for name in AWKWARD)
    checked = mincover(f"{CHECK} --plan plan.{suffix} --json").json
    assert (checked["valid"], checked["cost"]) == (True, len(AWKWARD))


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_an_empty_plan_is_written_and_checked(mincover, suffix):
    write_rows("needs.csv", ["at", "demand"], [0, 0])
    assert mincover(f"{SOLVE} --out plan.{suffix}").status == 0
    assert mincover(f"{CHECK} --plan plan.{suffix} --json").json["cost"] == 0


def test_check_reads_the_plan_of_an_input_in_another_encoding(mincover):
    Path("options.csv").write_text("name;start;end;cost\nŁódź;0;3;1,234\n", encoding="cp1250")
    flags = "--encoding cp1250 --decimal comma"
    mincover(f"{SOLVE} {flags} --out plan.csv")
    assert mincover(f"{CHECK} {flags} --plan plan.csv --json").json["cost"] == Decimal("3.702")


def test_grouping_lists_the_options_that_it_buys_beyond_their_limit(mincover):
    write_rows("needs.csv", ["at", "demand"], [0, 20])
    write_rows("options.csv", ["start", "end", "supply", "cost", "limit"], [0, 1, 7, 1, 1], [0, 1, 15, 9, 1])
    answer = mincover(f"{SOLVE} --method grouping --json").json
    over = [
        {"option": name, "bought": count, "limit": 1} for name, count in answer["plan"].items() if count > 1
    ]
    assert over and (answer["status"], answer["over_limit"]) == ("feasible", over)


def test_a_name_cannot_steer_the_terminal(mincover):
    write_rows("options.csv", ["name", "start", "end"], ["a\x1b[2Jb", 0, 3])
    assert r"a\x1b[2Jb" in mincover(SOLVE).out


def test_the_certified_bound_stands_apart_and_check_recomputes_it(mincover):
    solved = mincover(f"{SOLVE} --method flow --json --out plan.csv --certificate proof.json").json
    checked = mincover(f"{CHECK} --plan plan.csv --certificate proof.json --json").json
    assert solved["certified_bound"] == solved["bound"] == checked["certified_bound"] == Decimal("0.4")


def test_a_start_that_falls_short_is_repaired_and_may_be_replaced(mincover):
    write_rows("plan.csv", ["name", "count"], ["late", 1])
    assert mincover(f"{SOLVE} --start plan.csv --out plan.csv").status == 0
    assert mincover(f"{CHECK} --plan plan.csv").status == 0


def test_a_start_is_kept_when_there_is_no_time_to_search(mincover):
    write_rows("plan.csv", ["name", "count"], ["007", 2], ["late", 1])
    assert mincover(f"{SOLVE} --start plan.csv --time-limit 0 --json").json["cost"] == Decimal("0.4")


def test_polish_hands_a_named_methods_plan_on(mincover):
    answer = mincover(f"{SOLVE} --method greedy --polish --json").json
    assert (answer["method"], answer["status"]) == ("greedy", "optimal")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--out needs.csv", "never overwritten"),
        ("--report options.csv", "never overwritten"),
        ("--out nowhere/plan.csv", "does not exist"),
        ("--out plan.doc", "plan.doc"),
        ("--plot plan.gif", ".png"),
        ("--out a.csv --needs-out a.csv", "two outputs"),
        ("--start old.csv", "old.csv"),
        ("--column demand", "ROLE=HEADER"),
        ("--column cost=a --column cost=b", "twice"),
        ("--method best", "greedy"),
        ("--gap 5", "fraction"),
        ("--time-limit nan", "time limit"),
        ("--threads 0", "threads"),
    ],
)
def test_bad_usage_gets_one_message_and_writes_nothing(mincover, flags, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    ran = mincover(f"{SOLVE} --json {flags}")
    assert (ran.status, ran.out, len(ran.err.splitlines())) == (2, "", 1)
    assert message in ran.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_folders_tables_are_never_overwritten(mincover):
    assert "never overwritten" in mincover("solve . --out options.csv").err
