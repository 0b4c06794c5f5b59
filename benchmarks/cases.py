"""Every instance by its name.

capacity-line:2000x20000:span12:seed1    a family; the span is 48 and the seed 0 unless given
load-year:seed1                          a real table: load-year, bank-calls, bank-teams or grid
scp41, rail507, steiner81, exact_096     a public file
multicover-scp41:seed1                   the same with demands of 2 to 5 and limit 1
"""

import csv
import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import mincover
from benchmarks import assorted, families, real
from mincover.model.problem import Problem

TABLES = {
    "load-year": real.load_year,
    "bank-calls": real.bank_calls,
    "bank-teams": partial(real.bank_calls, teams=(7, 12, 20)),
    "grid": real.grid,
}
NAME = re.compile(r"([\w-]+)(?::(\d+)x(\d+))?(?::span(\d+))?(?::seed(\d+))?")


def load(name: str, data_folder: Path | str | None = None) -> Problem:
    """Return the instance of this name. Only real tables and public files need the data folder."""
    stem, needs, options, span, seed = _parts(name)
    if needs:
        return fresh(families.make(stem, int(needs), int(options), int(span or 48), int(seed or 0)))
    if stem == "drawn":
        return assorted.draw(int(seed or 0)).problem
    if data_folder is None:
        raise mincover.InputError(f"The case {stem} needs the folder of public data.")
    data, rng = Path(data_folder), np.random.default_rng(int(seed or 0))
    if stem in TABLES:
        return TABLES[stem](data, rng)
    problem = mincover.read(public_file(stem.removeprefix("multicover-"), data))
    if not stem.startswith("multicover-"):
        return problem
    once = np.ones_like(problem.limit)
    demand = np.minimum(rng.integers(2, 6, len(problem.demand)), problem.supplied(once))
    return replace(problem, demand=demand, limit=once)


def seed_of(name: str) -> int:
    """Return the seed of the instance, which is the solvers' seed too."""
    return int(_parts(name)[4] or 0)


def is_public(name: str) -> bool:
    """Whether the case needs the data folder."""
    stem, needs, *_ = _parts(name)
    return needs is None and stem != "drawn"


def fresh(problem: Problem) -> Problem:
    """Return the same problem without what earlier work has cached on it."""
    return replace(problem, shape=replace(problem.shape))


def public_file(stem: str, data: Path) -> Path:
    for folder in ("orlib", "steiner", "pace"):
        for path in (data / folder).glob("*"):
            if _stem(path) == stem:
                return path
    raise mincover.InputError(f"{data} holds no instance named {stem}.")


def known_value(name: str, data: Path | None) -> int | None:
    """Return the best published cost of a public file, if the data folder lists one."""
    if data is None or not (data / "known_values.csv").exists():
        return None
    with open(data / "known_values.csv", newline="", encoding="utf-8") as file:
        values = {_stem(Path(row["file"])): int(row["value"]) for row in csv.DictReader(file)}
    return values.get(name.split(":")[0])


def _parts(name: str) -> tuple[Any, ...]:
    if not (parts := NAME.fullmatch(name)):
        raise mincover.InputError(f"{name!r} is not the name of a case, such as plain-line:200x2000.")
    return parts.groups()


def _stem(path: Path) -> str:
    return path.name.replace("data.", "steiner").split(".")[0]
