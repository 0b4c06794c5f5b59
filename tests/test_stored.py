"""What a release wrote opens in every later one. Never rewrite a folder in stored/; add one."""

import json
import shutil
from pathlib import Path

import pytest

import mincover as mc
from mincover.cli import run

STORED = Path(__file__).parent / "stored"
RELEASES = sorted(STORED.glob("[0-9]*"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def stored(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(request.param, tmp_path / "stored"))


def test_a_stored_plan_and_certificate_still_hold(stored, capsys):
    assert (
        run(
            [
                "check",
                "needs.csv",
                "options.csv",
                "--plan",
                "plan.csv",
                "--certificate",
                "proof.json",
                "--json",
            ]
        )
        == 0
    )
    answer = json.loads(capsys.readouterr().out)
    assert (answer["valid"], answer["cost"], answer["certified_bound"]) == (True, 281, 281)


def test_a_stored_batch_is_not_solved_again(stored):
    reports = []
    summary = mc.batch("scenarios.csv", "batch", progress=lambda done, total: reports.append((done, total)))
    assert reports == [(2, 2)]
    assert summary["cost"].to_list() == [281, 471.5]


@pytest.mark.parametrize(
    ("folder", "flags", "cost", "bound"),
    [("rules", "--budget 200 --cap 2 --shortfall-cost 4", 8, 8), ("long-floats", "", 51, 48)],
)
def test_other_kinds_of_stored_certificate_still_hold(folder, flags, cost, bound, monkeypatch, capsys):
    """`rules` is of version 2. `long-floats` is of release 0.1, which priced the safely rounded numbers."""
    monkeypatch.chdir(STORED / "certificates" / folder)
    assert run(f"check . --plan plan.csv --certificate proof.json --json {flags}".split()) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["cost"], answer["certified_bound"]) == (cost, bound)
