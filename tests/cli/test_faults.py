"""The command as a process: signals, terminals, pipes and disks."""

import json
import math
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from mincover.cli.stopping import STOP
from mincover.solving import solve

pty, resource = pytest.importorskip("pty"), pytest.importorskip("resource")

SOLVE = [sys.executable, "-m", "mincover", "solve", "needs.csv", "options.csv"]
PATIENCE = 120  # Seconds after which a process counts as hung.

pytestmark = pytest.mark.usefixtures("mincover")


def write_hard_problem():
    rng = np.random.default_rng(0)
    start, supply, length = rng.integers(0, 300, 3000), rng.integers(5, 100, 3000), rng.integers(1, 13, 3000)
    cost = supply * length + rng.integers(0, 200, 3000)
    tables = {
        "needs.csv": ("at,demand", np.arange(300), rng.integers(100, 400, 300)),
        "options.csv": ("start,end,supply,cost", start - 3, start + length, supply, cost),
    }
    for path, (header, *columns) in tables.items():
        np.savetxt(path, np.column_stack(columns), "%d", ",", header=header, comments="")


def finished(*flags, **how):
    how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | how
    return subprocess.run([*SOLVE, *flags], text=True, timeout=PATIENCE, **how)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_search_with_the_best_plan_printed_and_written(mincover, number):
    write_hard_problem()
    screen, terminal = pty.openpty()
    command = [*SOLVE, "--method", "exact", "--json", "--out", "plan.csv"]
    process = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    )
    os.close(terminal)
    try:
        shown = b""
        while b"bound" not in shown:  # The progress line: the search has begun.
            shown += os.read(screen, 1000)
        process.send_signal(number)
        process.send_signal(number)
        answer = json.loads(process.communicate(timeout=PATIENCE)[0])
    finally:
        process.kill()
        os.close(screen)
    assert (process.returncode, answer["status"]) == (130, "feasible")
    checked = mincover("check needs.csv options.csv --plan plan.csv --json").json
    assert (checked["valid"], checked["cost"]) == (True, answer["cost"])


def test_after_a_signal_the_plan_is_written_however_late_and_slow_files_are_left_out(mincover, monkeypatch):
    def solve_then_signal(*arguments, **settings):
        result = solve(*arguments, **settings)
        monkeypatch.setattr(STOP, "_asked_at", time.monotonic() - 1)
        return result

    monkeypatch.setattr("mincover.solving.solve", solve_then_signal)
    ran = mincover("solve needs.csv options.csv --json --out plan.xlsx --report plan.html")
    monkeypatch.setattr(STOP, "_asked_at", math.inf)
    assert ran.status == 130 and "Not written: plan.html." in ran.err
    assert sorted(os.listdir()) == ["needs.csv", "options.csv", "plan.xlsx"]
    assert mincover("check needs.csv options.csv --plan plan.xlsx").status == 0


def test_a_signal_ends_reading_that_would_never_end():
    os.unlink("needs.csv")
    os.mkfifo("needs.csv")
    process = subprocess.Popen([*SOLVE, "--out", "plan.csv"], stderr=subprocess.PIPE, text=True)
    with open("needs.csv", "w"):  # Opens only once the command reads.
        process.terminate()
        message = process.communicate(timeout=PATIENCE)[1]
    assert (process.returncode, message) == (130, "Interrupted before there was a plan.\n")
    assert sorted(os.listdir()) == ["needs.csv", "options.csv"]


def test_a_closed_pipe_is_no_error_and_the_plan_is_still_written():
    reader, writer = os.pipe()
    os.close(reader)
    ran = finished("--out", "plan.csv", stdout=writer)
    os.close(writer)
    assert ran.returncode == 0
    assert ran.stderr == ""
    assert "late" in Path("plan.csv").read_text()


def test_a_full_disk_keeps_the_old_plan_and_still_prints_the_answer():
    Path("plan.csv").write_text("old")
    small_files = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))  # noqa: E731
    quiet = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    ran = finished("--json", "--out", "plan.csv", preexec_fn=small_files, env=quiet)
    assert (ran.returncode, json.loads(ran.stdout)["cost"]) == (2, 0.4)
    assert "plan.csv cannot be written" in ran.stderr and "Traceback" not in ran.stderr
    assert Path("plan.csv").read_text() == "old"
    assert sorted(os.listdir()) == ["needs.csv", "options.csv", "plan.csv"]


def test_it_draws_without_a_home_or_a_unicode_terminal():
    Path("options.csv").write_text("name,start,end\n日本,0,3\n", encoding="utf-8")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("XDG", "MPL"))}
    bare = kept | {"HOME": str(Path("needs.csv", "home").absolute()), "PYTHONIOENCODING": "ascii"}
    ran = finished("--plot", "plan.png", env=bare)
    assert ran.returncode == 0 and r"\u65e5" in ran.stdout
    assert ran.stderr == ""
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")
