"""A real Dask scheduler and two workers, all on the loopback address."""

import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

import mincover as mc
from mincover.batching import cluster

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_for(condition):
    for _ in range(3000):
        if answer := condition():
            return answer
        time.sleep(0.02)
    pytest.fail("The cluster did not get there in time.")


@pytest.fixture
def dask(tmp_path):
    """Starts a Dask process in an empty folder, where no relative path leads to an input."""
    (tmp_path / "far").mkdir()
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path / "far"))
            stack.callback(process.kill)
            return process

        yield start


def test_a_batch_outlives_a_worker_and_reports_a_lost_scheduler(dask, table, tmp_path, monkeypatch):
    contact = tmp_path / "scheduler.json"
    scheduler = dask("scheduler", "--port", "0", "--scheduler-file", contact)
    wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
    address = json.loads(contact.read_text())["address"]
    workers = [dask("worker", address, "--nthreads", "1", "--no-nanny", "--name", name) for name in "01"]
    rows = [f"s{scale},needs.csv,options.csv,{scale / 10},flow" for scale in range(1, 41)]
    table("name,needs,options,demand_scale,method", *rows, "bad,needs.csv,needs.csv,1,flow")
    monkeypatch.chdir(tmp_path / "in")

    with distributed.Client(address, set_as_default=False) as observer:
        observer.wait_for_workers(2)
        names = {at: int(facts["name"]) for at, facts in observer.scheduler_info()["workers"].items()}
        killed = []

        def kill_a_busy_worker(done, _):
            busy = [at for at, tasks in observer.processing().items() if tasks]
            if done and busy and not killed:
                killed.append(done)
                workers[names[busy[0]]].kill()

        summary = mc.batch("scenarios.csv", "out", scheduler=address, progress=kill_a_busy_worker)
        assert len(killed) == len(observer.nthreads()) == 1
    assert summary["cost"].to_list() == [*range(3, 121, 3), None]
    assert summary["error"][-1].startswith("needs.csv")
    assert (tmp_path / "in" / "out" / "s40.csv").read_text().splitlines()[1].startswith("both,40")

    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    with pytest.raises(mc.InputError, match="was lost"):
        mc.batch(
            "scenarios.csv", "again", scheduler=address, progress=lambda done, _: done and scheduler.kill()
        )
    assert "optimal" in (tmp_path / "in" / "again" / "summary.csv").read_text()


def test_an_address_without_a_scheduler_is_an_error(table, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(mc.InputError, match="No Dask scheduler answers"):
            mc.batch(table("name,file", "a,x"), tmp_path, scheduler=f"127.0.0.1:{deaf.getsockname()[1]}")


def test_without_dask_the_message_names_the_extra(table, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(mc.InputError, match="extra, cluster"):
        mc.batch(table("name,file", "a,x"), tmp_path, scheduler="")
