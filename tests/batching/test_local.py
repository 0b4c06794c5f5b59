import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import polars as pl
import psutil
import pytest

import mincover as mc
from mincover.batching import local
from mincover.batching.folder import file_stem
from mincover.batching.job import answer, failure, pack
from mincover.cli import run

HEADER, TABLES = "name,needs,options,demand_scale,method", "needs.csv,options.csv"


@pytest.fixture
def solved(monkeypatch):
    """Solves in this process, which is quicker to start, and lists the scenarios that were solved."""
    names = []

    def answers(scenarios):
        for scenario in scenarios:
            names.append(scenario.name)
            try:
                yield scenario, answer(pack(scenario), 1)
            except mc.InputError as error:
                yield scenario, failure(error)

    monkeypatch.setattr(local, "answers", answers)
    return names


def test_each_scenario_gets_its_row_and_a_bad_one_fails_alone(table, tmp_path):
    (tmp_path / "in" / "one.txt").write_text("2 3\n4 5 7\n2 1 3\n2 2 3\n")
    (tmp_path / "in" / "bad.csv").write_text("start,end,cost\n0,2,-5\n")
    scenarios = table(
        "name,needs,options,file,demand_scale,method,time_limit,seed",
        f"007,{TABLES},,,,,",
        f"more,{TABLES},,1.1,flow,5,3",  # As floats, 10 * 1.1 is above 11.
        f"too much,{TABLES},,7,,,",
        "one file,,,one.txt,,exact,,",
        "missing,needs.csv,absent.csv,,,,,",
        "negative,needs.csv,bad.csv,,,,,",
        f"method,{TABLES},,,magic,,",
        f"scale,{TABLES},,-1,,,",
        f"seed,{TABLES},,,,,1.5",
        f"both,{TABLES},one.txt,,,,",
    )
    seen, out = [], tmp_path / "out"
    summary = mc.batch(scenarios, out, progress=lambda *counts: seen.append(counts))
    assert summary.columns == ["name", "status", "cost", "bound", "gap", "seconds", "error"]
    assert summary.select("name", "status", "cost", "bound").rows()[:4] == [
        ("007", "optimal", 30, 30),
        ("more", "optimal", 33, 33),
        ("too much", "infeasible", None, None),
        ("one file", "optimal", 7, 7),
    ]
    causes = [
        f"{tmp_path / 'in' / 'absent.csv'} cannot be read",
        f'{tmp_path / "in" / "bad.csv"}, row 2, column "cost"',
        "no method 'magic'",
        'row 9, column "demand_scale"',
        'row 10, column "seed"',
        "row 11",
    ]
    for (status, error), cause in zip(summary.select("status", "error").rows()[4:], causes, strict=True):
        assert status == "error"
        assert cause in error
    assert seen == [(done, 10) for done in range(11)]
    assert pl.read_csv(out / "summary.csv", schema=summary.schema).equals(summary)
    assert {path.stem for path in out.glob("*.csv")} == {"007", "more", "one file", "summary"}
    assert pl.read_csv(out / "more.csv").select("name", "count").rows() == [("both", 11)]


def test_a_second_run_solves_only_what_is_missing_or_changed(table, tmp_path, solved):
    rows = {name: f"{name},{TABLES},1,flow" for name in ("same", "setting", "deleted", "edited", "receipt")}
    rows |= {"input": "input,other.csv,options.csv,1,flow", "short": f"short,{TABLES},9,flow"}
    rows |= {"error": "error,late.csv,options.csv,1,flow", "spoilt": f"spoilt,{TABLES},1,flow"}
    (tmp_path / "in" / "other.csv").write_text("at,demand\n1,4\n")
    out = tmp_path / "out"
    mc.batch(table(HEADER, *rows.values()), out)
    solved.clear()
    rows |= {"setting": f"setting,{TABLES},2,flow", "spoilt": f"spoilt,{TABLES},9,flow"}
    (out / "deleted.csv").unlink()
    (out / "edited.csv").write_text("name,count\n")
    (out / ".receipts" / "receipt.json").write_text("{")
    for name in ("other.csv", "late.csv"):
        (tmp_path / "in" / name).write_text("at,demand\n1,5\n")
    summary = mc.batch(table(HEADER, *rows.values()), out)
    assert solved == ["setting", "deleted", "edited", "receipt", "input", "error", "spoilt"]
    assert summary["cost"].to_list() == [30, 60, 30, 30, 30, 15, None, 15, None]
    assert not (out / "spoilt.csv").exists()


def test_an_interrupted_run_keeps_what_was_done(table, tmp_path, solved):
    def interrupt(done, _):
        if done == 2:
            raise KeyboardInterrupt

    scenarios = table(HEADER, *(f"s{scale},{TABLES},{scale},flow" for scale in (1, 2, 3)))
    with pytest.raises(KeyboardInterrupt):
        mc.batch(scenarios, tmp_path / "out", progress=interrupt)
    assert pl.read_csv(tmp_path / "out" / "summary.csv")["cost"].to_list() == [30, 60]
    assert mc.batch(scenarios, tmp_path / "out")["cost"].to_list() == [30, 60, 90]
    assert solved == ["s1", "s2", "s3"]


def test_no_name_reaches_outside_the_folder_or_overwrites_an_input(table, tmp_path, solved):
    names = ["../up", "/top", "Summary", "=1+1", "a%2Fb", "a/b", "long" * 99, "needs"]
    scenarios = table(HEADER, *(f"{name},{TABLES},1,flow" for name in names))
    summary = mc.batch(scenarios, scenarios.parent)
    assert summary["name"].to_list() == names
    assert summary["status"].to_list() == ["optimal"] * 7 + ["error"]
    assert "never overwritten" in summary["error"][-1]
    assert (scenarios.parent / "needs.csv").read_text().startswith("at,demand")
    assert os.listdir(tmp_path) == ["in"]
    assert len({file_stem(name).lower() for name in names} - {"summary"}) == len(names)


def test_a_frame_is_a_scenario_table_and_warnings_are_passed_on(table, tmp_path, solved, caplog, monkeypatch):
    monkeypatch.chdir(tmp_path / "in")
    Path("slip.csv").write_text("start,end,costs\n0,2,0.5\n")
    frame = pl.DataFrame(
        {
            "name": [1],
            "needs": ["needs.csv"],
            "options": ["slip.csv"],
            "demand_scale": [0.25],
            "method": ["flow"],
            "time_limt": [5],
        }
    )
    assert mc.batch(frame, "out").row(0)[:3] == ("1", "optimal", 1.5)
    assert "costs" in caplog.text
    assert "time_limt" in caplog.text


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["needs,options", TABLES], 'no column "name"'),
        (["name,needs", "a,needs.csv"], '"needs" and "options", or "file"'),
        (["name,file"], "has no rows"),
        (["name,file", "a,x", ",y"], 'row 3, column "name"'),
        (["name,file", "a,x", "A,y"], 'row 3, column "name"'),
    ],
)
def test_a_bad_table_is_refused(table, tmp_path, lines, message):
    with pytest.raises(mc.InputError, match=message):
        mc.batch(table(*lines), tmp_path / "out")


def test_the_summary_never_replaces_the_table(table, tmp_path):
    scenarios = table("name,file", "a,x").rename(tmp_path / "summary.csv")
    with pytest.raises(mc.InputError, match="never overwritten"):
        mc.batch(scenarios, tmp_path)


def test_a_crashed_process_costs_one_scenario(table, tmp_path, monkeypatch):
    start, doomed = local._start, iter([True])

    def unlucky():
        process = start()
        if next(doomed, False):
            process.kill()
        return process

    monkeypatch.setattr(local, "_start", unlucky)
    summary = mc.batch(table(HEADER, *(f"s{n},{TABLES},1,flow" for n in range(3))), tmp_path / "out")
    assert sorted(summary["status"]) == ["error", "optimal", "optimal"]
    assert "ended with the status -9" in summary["error"].drop_nulls()[0]


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGTERM, 130), (signal.SIGKILL, -9)])
def test_ending_the_command_ends_its_workers(table, tmp_path, stop, status):
    from mincover.examples import write

    write("contracts", tmp_path / "in" / "year")
    scenarios = table(HEADER, "endless,year/needs.csv,year/options.csv,1,exact")
    with subprocess.Popen(
        [sys.executable, "-m", "mincover", "batch", scenarios, "--out", tmp_path / "out"]
    ) as command:
        while not (workers := psutil.Process(command.pid).children()):
            assert command.poll() is None
            time.sleep(0.05)
        time.sleep(0.3)
        command.send_signal(stop)
    assert command.returncode == status
    for _ in range(600):
        if not workers[0].is_running() or workers[0].status() == psutil.STATUS_ZOMBIE:
            return
        time.sleep(0.05)
    workers[0].kill()
    pytest.fail("The worker outlived the command.")


def test_the_example_in_the_manual_runs(tmp_path, monkeypatch, solved):
    page = (Path(__file__).parents[2] / "docs" / "batch.md").read_text()
    blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", page, re.M | re.S))
    monkeypatch.chdir(tmp_path)
    Path("scenarios.csv").write_text(blocks["csv"])
    assert [run(line.split()[1:]) for line in blocks["sh"].splitlines()] == [0, 0]
    exec(blocks["python"], names := {})
    assert names["summary"]["cost"].is_sorted()
    assert solved == ["quiet", "usual", "busy"]


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("CON", "%43ON"),
        ("nul.v2", "%6Eul.v2"),
        ("Com1 ", "%43om1 "),
        ("console", "console"),
        ("COM10", "COM10"),
    ],
)
def test_a_plan_is_never_named_like_a_device_of_windows(name, stem):
    assert file_stem(name) == stem


def test_flags_are_columns_and_a_changed_one_is_solved_again(table, tmp_path, solved):
    (tmp_path / "in" / "pairs.csv").write_text("option,need,distance\na,x,1\na,y,5\nb,y,1\n")
    (tmp_path / "in" / "mw.csv").write_text("at,MW,demand\n0,2,9\n")
    header = "name,needs,options,shortfall_cost,column,pairs,within,strict"
    rows = ["mw,mw.csv,options.csv,,demand=MW,,,", "near,,,,,pairs.csv,2,yes", f"bad,{TABLES},,,,,perhaps"]
    summary = mc.batch(table(header, f"soft,{TABLES},1,,,,", *rows), tmp_path / "out")
    assert summary.select("cost", "spend").rows() == [(20, 0), (4, None), (2, None), (None, None)]
    solved.clear()
    summary = mc.batch(table(header, f"soft,{TABLES},2,,,,", *rows), tmp_path / "out")
    assert (solved, summary["cost"].to_list()) == (["soft", "bad"], [30, 4, 2, None])


def test_a_file_may_be_a_folder_or_a_marxan_project(table, tmp_path, solved):
    data = tmp_path / "in" / "park" / "data"
    data.mkdir(parents=True)
    (data.parent / "input.dat").write_text("INPUTDIR data\nPUNAME Units.dat\n")
    (data / "units.dat").write_text("id,cost\n1,5\n2,7\n")
    (data / "spec.dat").write_text("id,prop\n1,0.5\n")
    (data / "puvspr.dat").write_text("species,pu,amount\n1,1,1\n1,2,2\n")
    scenarios = table("name,file,demand_scale", "a,park,", "b,park/input.dat,2", "c,.,")
    assert mc.batch(scenarios, tmp_path / "out")["cost"].to_list() == [7, 12, 30]
    (data / "units.dat").write_text("id,cost\n1,5\n2,8\n")
    assert mc.batch(scenarios, tmp_path / "out")["cost"].to_list() == [8, 13, 30]
    assert solved == ["a", "b", "c", "a", "b"]
