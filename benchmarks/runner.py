"""Run each job in a process of its own, and keep its record."""

import json
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.records import MINCOVER, Moment, Record, Results, Run
from benchmarks.words import amount

Job = tuple[str, Run]

SET_UP_SECONDS = 600  # For making the instance and the model, and for compiling.
OVERRUN = (1.1, 2)  # A peer is killed after this multiple of its limit and these seconds more.
RESOLUTION = 1.01  # Of moments within this ratio in time, a history keeps the last.


def run_all(jobs: list[Job], results: Results, data: Path | None, at_once: int, again: Iterable[str]) -> None:
    """Run the jobs that the results do not answer yet, and those of the solvers in `again`.

    A job that takes every core runs alone, and the others `at_once` at a time.
    """
    lock = threading.Lock()

    def attempt(job: Job) -> None:
        case, run = job
        with lock:
            if run.solver not in again and results.answers(case, run):
                return
            run = results.worth_running(case, run)
        record = measure(case, run, data)
        with lock:
            results.add(record)
            if record.ending != "unsuited":
                print(describe(record), flush=True)

    print(f"{'case':<48}{'solver':<26}{'cost':>16}{'bound':>16}{'seconds':>9}{'MB':>7}", flush=True)
    for job in jobs:
        if job[1].takes_every_core:
            attempt(job)
    with ThreadPoolExecutor(at_once) as pool:
        list(pool.map(attempt, [job for job in jobs if not job[1].takes_every_core]))


def longest_seconds(jobs: list[Job], at_once: int) -> float:
    """Return how long the jobs take if each runs to its limit, without their setting up."""
    return sum(run.limit / (1 if run.takes_every_core else at_once) for _, run in jobs)


def measure(case: str, run: Run, data: Path | None) -> Record:
    record = Record(case, run)
    command = [
        sys.executable,
        "-m",
        "benchmarks.worker",
        json.dumps([case, run, data and str(data.resolve())]),
    ]
    with (
        tempfile.TemporaryFile("w+", errors="replace") as log,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=log, text=True, cwd=Path(__file__).parents[1]
        ) as worker,
    ):
        _listen(worker, record)
        if worker.wait() == -2:
            raise KeyboardInterrupt
        log.seek(0)
        if record.ending == "failed" and not record.note:
            record.note = (log.read().strip() or f"exit status {worker.returncode}").splitlines()[-1]
    return record


def describe(record: Record) -> str:
    seconds, cost, bound = record.last
    line = f"{record.case:<47} {record.run!s:<26}{amount(cost):>16}{amount(bound):>16}"
    line += f"{seconds:>9.3f}{record.peak_mb:>7}"
    return line if record.ending == "finished" else f"{line}  {record.ending} {record.note}"


def _listen(worker: "subprocess.Popen[str]", record: Record) -> None:
    """Fill the record from what the worker says, and kill the worker if it overruns."""

    def kill() -> None:
        record.ending = "killed" if record.ending == "failed" else record.ending
        worker.kill()

    def alarm(seconds: float) -> threading.Timer:
        timer = threading.Timer(seconds, kill)
        timer.start()
        return timer

    timer = alarm(SET_UP_SECONDS)
    try:
        for message in map(json.loads, worker.stdout or ()):
            if message.pop("began", False) and record.run.solver != MINCOVER:
                timer.cancel()
                timer = alarm(record.run.limit * OVERRUN[0] + OVERRUN[1])
            if moment := message.pop("moment", None):
                _remember(record.history, Moment(round(moment[0], 4), *moment[1:]))
            if record.ending == "finished":
                del message["peak_mb"]  # What follows the run, such as its certificate, is not part of it.
            record.facts |= message.pop("facts", {})
            vars(record).update(message)
    finally:
        timer.cancel()


def _remember(history: list[Moment], moment: Moment) -> None:
    if len(history) > 1 and moment.seconds <= history[-2].seconds * RESOLUTION:
        history.pop()
    history.append(moment)
