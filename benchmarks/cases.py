"""Every instance by its name.

capacity-line:2000x20000:span12:seed1    a family; the span is 48 and the seed 0 unless given
coordinates:100000x10000:span100         points and sites, read from their coordinates
drawn:seed7                              an assorted mid-size problem
load-year, tours, tours-rules, bus_c2    one of TABLES, on real data
scp41, steiner81, exact_096, tasmania    a public file or Marxan project
multicover-scp41:seed1                   the same with demands of 2 to 5 and limit 1
tours:shortfall:cap300:seed1             any of them with some of RULES
"""

import csv
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import mincover
from benchmarks import assorted, families, real, rosters, sites
from benchmarks.geometry import Random
from benchmarks.rules import RULES
from mincover.model.problem import Problem

TABLES: dict[str, Callable[[Path, Random], Problem]] = {
    "load-year": real.load_year,
    "bank-calls": real.bank_calls,
    "bank-teams": partial(real.bank_calls, teams=(7, 12, 20)),
    "grid": real.grid,
    "stores": real.stores,
    **{name: partial(real.duties, name) for name in ("X-n469-k138", "bus_c2", "bus_r3")},
    **{name: partial(rosters.as_matrix, model) for name, model in rosters.MODELS.items()},
    **{f"{name}-rules": partial(rosters.as_rules, model) for name, model in rosters.MODELS.items()},
    **{name: partial(rosters.as_rules, model) for name, model in rosters.TOO_LARGE_TO_LIST.items()},
}
FOLDERS = ("orlib", "steiner", "pace", "marxan", "mps")


class Name(NamedTuple):
    stem: str
    size: tuple[int, int] | None
    span: int
    seed: int
    rules: dict[str, int]


def load(name: str, data_folder: Path | str | None = None) -> Problem:
    """Return the instance of this name. Only those that `is_public` need the data folder."""
    parts = _parsed(name)
    if data_folder is None and is_public(name):
        raise mincover.InputError(f"The case {parts.stem} needs the folder of public data.")
    rng = np.random.default_rng(parts.seed)
    problem = _without_rules(parts, Path(data_folder or ""), rng)
    for rule, number in parts.rules.items():
        problem = RULES[rule](problem, rng, number)
    return fresh(problem)


def seed_of(name: str) -> int:
    """Return the seed of the instance, which is the solvers' seed too."""
    return _parsed(name).seed


def is_public(name: str) -> bool:
    """Whether the case needs the data folder."""
    stem, *rest = name.split(":")
    return stem != "drawn" and not any(re.fullmatch(r"\d+x\d+", part) for part in rest)


def fresh(problem: Problem) -> Problem:
    """Return the same problem without what earlier work has cached on it."""
    return replace(problem, shape=replace(problem.shape))


def public_file(stem: str, data: Path) -> Path:
    for folder in FOLDERS:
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
    return values.get(name.split(":seed")[0])


def _without_rules(name: Name, data: Path, rng: Random) -> Problem:
    if name.size and name.stem == "coordinates":
        return sites.coordinates(rng, *name.size, name.span)
    if name.size:
        return families.make(name.stem, *name.size, name.span, name.seed)
    if name.stem == "drawn":
        return assorted.draw(name.seed).problem
    if name.stem in TABLES:
        return TABLES[name.stem](data, rng)
    problem = mincover.read(public_file(name.stem.removeprefix("multicover-"), data))
    if not name.stem.startswith("multicover-"):
        return problem
    once = np.ones_like(problem.limit)
    demand = np.minimum(rng.integers(2, 6, len(problem.demand)), problem.supplied(once))
    return replace(problem, demand=demand, limit=once)


def _parsed(name: str) -> Name:
    (stem, *rest), size, numbers = name.split(":"), None, {}
    for part in rest:
        if found := re.fullmatch(r"(\d+)x(\d+)", part):
            size = int(found[1]), int(found[2])
        elif (found := re.fullmatch(r"([a-z-]+)(\d*)", part)) and found[1] in (*RULES, "span", "seed"):
            numbers[found[1]] = int(found[2] or 0)
        else:
            raise mincover.InputError(f"{name!r} is not the name of a case, such as plain-line:200x2000.")
    return Name(stem, size, numbers.pop("span", 48), numbers.pop("seed", 0), numbers)


def _stem(path: Path) -> str:
    return path.name.replace("data.", "steiner").split(".")[0]
