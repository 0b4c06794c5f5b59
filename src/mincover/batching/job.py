"""One scenario as it travels: the files' content goes out and the plan's comes back, so no disk is shared."""

import hashlib
import os
import tempfile
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal, NamedTuple

import mincover
from mincover.model.errors import InputError
from mincover.model.problem import Problem
from mincover.model.result import Number


class Settings(NamedTuple):
    demand_scale: Fraction = Fraction(1)
    method: str = "auto"
    time_limit: float | None = None
    seed: int = 0


class Reading(NamedTuple):
    """How the files are read. `flags` are keywords of `read`; with `pairs`, the last file holds them."""

    flags: tuple[tuple[str, Any], ...] = ()
    pairs: bool = False
    entry: Literal["files", "first", "folder"] = "files"  # What `read` is given; the last two share a folder.


class Scenario(NamedTuple):
    """A row of the scenario table. `fault` says what is wrong with the row, if anything is."""

    name: str
    inputs: tuple[Path, ...] = ()
    settings: Settings = Settings()
    fault: str | None = None
    reading: Reading = Reading()


class Job(NamedTuple):
    """`files` holds each input's path, for messages, and its content."""

    files: tuple[tuple[str, bytes], ...]
    settings: Settings
    version: str
    reading: Reading = Reading()


class Answer(NamedTuple):
    """A row of the summary without its name, then the plan as CSV, the warnings, and the job's key."""

    status: str
    cost: Number | None = None
    bound: Number | None = None
    gap: float | None = None
    seconds: float | None = None
    error: str | None = None
    plan: bytes | None = None
    notes: tuple[str, ...] = ()
    key: str | None = None
    spend: Number | None = None  # Only under rules that set it apart from the cost.


def failure(error: BaseException | str) -> Answer:
    expected = isinstance(error, str | InputError)
    return Answer("error", error=str(error) if expected else f"{type(error).__name__}: {error}")


def pack(scenario: Scenario) -> Job:
    """Return the scenario's job, or raise `InputError` if its row is bad or a file cannot be read."""
    if scenario.fault:
        raise InputError(scenario.fault)
    files = []
    for path in scenario.inputs:
        try:
            files.append((str(path), path.read_bytes()))
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    return Job(tuple(files), scenario.settings, mincover.__version__, scenario.reading)


def key_of(settings: Settings, reading: Reading, digests: Iterable[bytes]) -> str:
    """Return what stays the same for as long as a scenario's answer holds, given its files' SHA-256."""
    flags = [] if reading == Reading() else [reading]  # Keys from before there were flags still hold.
    return hashlib.sha256(repr((mincover.__version__, settings, *flags, *digests)).encode()).hexdigest()


def answer(job: Job, threads: int) -> Answer:
    """Solve the job. Whatever goes wrong becomes an answer with the status "error"."""
    if job.version != mincover.__version__:
        return failure(f"The worker runs mincover {mincover.__version__}, not {job.version}.")
    with tempfile.TemporaryDirectory(prefix="mincover-") as scratch:
        apart = job.reading.entry == "files"
        places = [
            Path(scratch, str(index * apart), Path(path).name) for index, (path, _) in enumerate(job.files)
        ]
        try:
            found = _solved(job, threads, places, Path(scratch, "plan.csv"))
        except Exception as error:
            found = failure(error)

    def as_given(message: str) -> str:
        for place, (path, _) in zip(places, job.files, strict=True):
            message = message.replace(os.fspath(place), path)
        return message.replace(os.fspath(places[0].parent), os.fspath(Path(job.files[0][0]).parent))

    return found._replace(
        error=found.error and as_given(found.error), notes=tuple(map(as_given, found.notes))
    )


def _solved(job: Job, threads: int, places: list[Path], plan_path: Path) -> Answer:
    from mincover.report import write_plan

    for place, (_, content) in zip(places, job.files, strict=True):
        place.parent.mkdir(exist_ok=True)
        place.write_bytes(content)
    scale, method, time_limit, seed = job.settings
    problem = _read(job.reading, places).scaled(scale)
    result, plan = mincover.solve(problem, method, time_limit, threads=threads, seed=seed), None
    if result.has_plan:
        write_plan(result, plan_path)
        plan = plan_path.read_bytes()
    key = key_of(job.settings, job.reading, (hashlib.sha256(content).digest() for _, content in job.files))
    figures = result.cost, result.bound, result.gap, round(result.seconds, 6)
    notes = (*problem.labels.notes, *result.notes)
    spend = result.spend if problem.rules else None
    return Answer(result.status, *figures, None, plan, tuple(dict.fromkeys(notes)), key, spend)


def _read(reading: Reading, places: list[Path]) -> Problem:
    flags = dict(reading.flags)
    if reading.pairs:
        *places, flags["pairs"] = places
    if reading.entry != "files":
        places = [places[0].parent if reading.entry == "folder" else places[0]]
    return mincover.read(*places, **flags)
