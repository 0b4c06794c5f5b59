"""Textbook shift models over a real bank's calls, as a matrix or as rules. The seed picks the days."""

import math
from datetime import datetime, timedelta
from itertools import combinations, count, product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from scipy import sparse

import mincover
from benchmarks.geometry import Random
from mincover.model.arrays import Ints
from mincover.model.problem import Problem

OPEN_MINUTES = 14 * 60
FIRST_MORNING = datetime(2003, 3, 3, 7)  # A Monday.
SLOT_MINUTES, SLOTS_A_DAY = 5, 169  # As the bank recorded them. The last slot is after closing.
CALL_SECONDS, ANSWER_SECONDS, ANSWERED = 240, 20, 0.8
WORKING_DAYS = 5


class Break(NamedTuple):
    """In minutes. Its earliest and latest start count from the shift's."""

    length: int
    earliest: int
    latest: int


class Kind(NamedTuple):
    minutes: int
    cost: int
    breaks: tuple[Break, ...] = ()


class Model(NamedTuple):
    """`step` and `every` are the minutes between needs and between starts.

    The team takes `share` of the calls. With `days_off`, any or together, an option is a weekly tour.
    """

    kinds: tuple[Kind, ...]
    days: int
    step: int
    every: int
    share: float
    days_off: str | None = None
    weekend_cost: int = 0


_FULL = Kind(540, 170, (Break(15, 90, 165), Break(30, 225, 300), Break(15, 390, 465)))
_QUARTERS = _FULL, Kind(360, 122, (Break(30, 135, 210),)), Kind(240, 85, (Break(15, 90, 135),))
_FIVES = (
    Kind(540, 170, (Break(15, 100, 155), Break(30, 230, 295), Break(15, 400, 455))),
    Kind(360, 122, (Break(30, 135, 210),)),
    Kind(240, 85, (Break(15, 90, 140),)),
)
_LUNCHES = Kind(540, 850, (Break(30, 210, 300),)), Kind(360, 610, (Break(30, 150, 210),)), Kind(240, 425)
_LOOSE = Kind(540, 170, (Break(15, 60, 180), Break(30, 195, 325), Break(15, 360, 480))), *_FIVES[1:]
_LATER_LUNCH = Kind(540, 170, (Break(15, 100, 155), Break(30, 230, 305), Break(15, 400, 455))), *_FIVES[1:]


def _weekly(kinds: tuple[Kind, ...]) -> tuple[Kind, ...]:
    return tuple(kind._replace(cost=WORKING_DAYS * kind.cost) for kind in kinds)


MODELS = {
    "breaks": Model(_QUARTERS, days=1, step=15, every=15, share=1),
    "fine-breaks": Model(_FIVES, days=1, step=5, every=15, share=0.25),
    "month": Model(_QUARTERS, days=20, step=15, every=30, share=0.25),
    "tours": Model(_LUNCHES, days=7, step=30, every=30, share=0.5, days_off="any", weekend_cost=15),
    "tour-breaks": Model(_weekly(_QUARTERS), days=7, step=15, every=15, share=0.25, days_off="together"),
    "heads": Model((_FULL._replace(cost=1),), days=7, step=15, every=30, share=0.1, days_off="together"),
}
TOO_LARGE_TO_LIST = {
    "million-shifts": Model(_LOOSE, days=1, step=5, every=5, share=1),
    "million-tours": Model(_weekly(_LATER_LUNCH), days=7, step=5, every=15, share=1, days_off="any"),
}


def as_matrix(model: Model, data: Path, rng: Random) -> Problem:
    periods, demand = OPEN_MINUTES // model.step, _demand(model, data, rng)
    shifts = [(worked, kind.cost) for kind in model.kinds for worked in _shifts(model, kind)]
    if model.days_off is None:
        options = [(shift, (day,)) for day in range(model.days) for shift in shifts]
    elif model.days_off == "any":
        options = list(product(shifts, combinations(range(7), WORKING_DAYS)))
    else:
        options = list(product(shifts, [(first + np.arange(WORKING_DAYS)) % 7 for first in range(7)]))
    members = [np.add.outer(periods * np.sort(days), worked).ravel() for (worked, _), days in options]
    cost = [cost + model.weekend_cost * sum(day in (5, 6) for day in days) for (_, cost), days in options]
    need, begin = np.concatenate(members), np.cumsum([0, *map(len, members)])
    matrix = sparse.csc_array((np.ones_like(need), need, begin), (len(demand), len(options)))
    return Problem.sets(matrix, cost, demand, limit=demand.max())


def as_rules(model: Model, data: Path, rng: Random) -> Problem:
    label = {1: "%H:%M", 7: "%a %H:%M"}.get(model.days, "%Y-%m-%d %H:%M")
    times = [
        (FIRST_MORNING + timedelta(days=day, minutes=minute)).strftime(label)
        for day, minute in product(range(model.days), range(0, OPEN_MINUTES, model.step))
    ]
    needs = pl.DataFrame({"at": times, "demand": _demand(model, data, rng)})
    return mincover.read(needs, pl.DataFrame([_rule(model, kind) for kind in model.kinds]))


def agents_needed(load: float) -> int:
    """Return the fewest agents that answer enough calls in time, by Erlang's C formula."""
    blocking = 1.0
    for agents in count(1):
        blocking *= load / (agents + load * blocking)
        if agents > load:
            waiting = agents * blocking / (agents - load * (1 - blocking))
            if waiting * math.exp((load - agents) * ANSWER_SECONDS / CALL_SECONDS) <= 1 - ANSWERED:
                break
    return agents


def _demand(model: Model, data: Path, rng: Random) -> Ints:
    calls = pl.read_csv(data / "line/bank_calls.csv.gz")["Calls"].to_numpy().reshape(-1, SLOTS_A_DAY)
    first = rng.integers(len(calls) - model.days)
    calls = calls[first : first + model.days, :-1].reshape(-1, model.step // SLOT_MINUTES).sum(1)
    return np.array([agents_needed(load) for load in calls * model.share * CALL_SECONDS / (60 * model.step)])


def _shifts(model: Model, kind: Kind) -> list[Ints]:
    """Return the periods of a day that each shift of this kind works."""
    minutes, shifts = np.arange(0, kind.minutes, model.step), []
    for placing in product(*(range(each.earliest, each.latest + 1, model.step) for each in kind.breaks)):
        worked = minutes
        for start, each in zip(placing, kind.breaks, strict=True):
            worked = worked[(worked < start) | (worked >= start + each.length)]
        starts = range(0, OPEN_MINUTES - kind.minutes + 1, model.every)
        shifts += [(start + worked) // model.step for start in starts]
    return shifts


def _rule(model: Model, kind: Kind) -> dict[str, Any]:
    minutes = {"length": kind.minutes, "every": model.every}
    for number, each in enumerate(kind.breaks, 1):
        minutes |= zip((f"break{number}{part}" for part in ("", "_earliest", "_latest")), each, strict=True)
    rule: dict[str, Any] = {"name": f"{kind.minutes // 60} hours", "cost": kind.cost}
    if model.days_off:
        rule |= {"days": WORKING_DAYS, "days_off": model.days_off, "weekend_cost": model.weekend_cost}
    return rule | {header: f"{value} min" for header, value in minutes.items()}
