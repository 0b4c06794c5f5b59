import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from mincover import __version__
from mincover.methods import METHODS

CHECK = "check needs.csv options.csv --plan plan.csv"


def test_check_names_the_needs_that_fall_short_and_the_limits_that_are_broken(mincover):
    Path("plan.csv").write_text("name,count\nlate,3\n")
    ran = mincover(f"{CHECK} --json")
    assert ran.status == 1
    assert ran.json == {
        "valid": False,
        "cost": Decimal("0.6"),
        "certified_bound": None,
        "short": [{"need": "0", "demand": 2, "available": 0}],
        "over_limit": [{"option": "late", "bought": 3, "limit": 1}],
    }
    assert re.search(r"not valid.*fall short.*Over the limit", mincover(CHECK).out, re.DOTALL)


@pytest.mark.parametrize(
    "content", [b"", b"{", b"[]", b"null", b"\xff\xfe\xfd", b"[" * 100_000], ids=range(6)
)
def test_check_refuses_what_is_no_certificate(mincover, content):
    Path("plan.csv").write_text("name,count\nall,3\n")
    Path("proof.json").write_bytes(content)
    ran = mincover(f"{CHECK} --certificate proof.json")
    assert (ran.status, ran.out) == (2, "")
    assert "proof.json" in ran.err


def test_methods_lists_them_all_and_says_why_one_does_not_apply(mincover):
    assert [line.split()[0] for line in mincover("methods").out.splitlines()[1:]] == list(METHODS)
    Path("options.csv").write_text("start,end,supply\n0,3,2\n0,2,3\n")
    applying, others = mincover("methods needs.csv options.csv").out.split("does not apply")
    assert "greedy" in applying and re.search("flow .*suppl", others)
    rows = mincover("methods needs.csv options.csv --json").json["methods"]
    assert {row["name"]: row["applies"] for row in rows}.items() >= {"auto": True, "flow": False}.items()


@pytest.mark.parametrize("target", ["model.mps", "book.xlsx", "tables"])
def test_convert_keeps_the_optimum(mincover, target):
    assert mincover(f"convert needs.csv options.csv --to {target}").status == 0
    assert mincover(f"solve {target} --json").json["cost"] == Decimal("0.4")


def test_example_prints_a_command_that_solves_it(mincover):
    command = mincover("example shifts demo").out.splitlines()[-1].removeprefix("  mincover ")
    assert mincover(f"{command} --json").json["status"] == "optimal"


def test_example_leaves_the_users_tables_alone(mincover):
    before = Path("needs.csv").read_text()
    assert mincover("example shifts .").status == 2
    assert Path("needs.csv").read_text() == before
    assert "shifts, contracts" in mincover("example rota demo").err


def test_batch_reports_each_scenario_and_a_bad_one_fails_alone(mincover):
    Path("runs.csv").write_text("name,needs,options\ngood,needs.csv,options.csv\nbad,gone.csv,options.csv\n")
    ran = mincover("batch runs.csv --out results")
    assert re.search(r"good +optimal +0\.4", ran.out) and re.search("bad +error", ran.out)
    assert "gone.csv" in ran.err
    assert ran.status == 1


@pytest.mark.parametrize(
    "line", ["solve", "solve --fast", "check needs.csv options.csv", "fly", "solve gone.csv"]
)
def test_bad_usage_exits_with_2(mincover, line):
    ran = mincover(line)
    assert (ran.status, ran.out, ran.err.count("Error")) == (2, "", 1)


def test_a_fault_is_not_mistaken_for_an_infeasible_problem(mincover, monkeypatch):
    monkeypatch.setattr("mincover.solving.solve", lambda *_, **__: 1 / 0)
    ran = mincover("solve needs.csv options.csv")
    assert ran.status == 70 and "ZeroDivisionError" in ran.err


def test_version(mincover):
    assert mincover("--version") == (0, f"mincover {__version__}\n", "")


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "mincover", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert "solve" in ran.stdout and "typer" in loaded
    assert not loaded & {"numpy", "polars", "numba", "matplotlib", "highspy"}


def test_every_flag_is_in_the_reference(mincover):
    reference = (Path(__file__).parents[2] / "docs" / "command.md").read_text()
    for command in ("solve", "check", "methods", "convert", "example", "batch"):
        flags = set(re.findall(r"--[a-z-]+", mincover(f"{command} --help").out))
        assert flags and {flag for flag in flags if flag not in reference} == set()
