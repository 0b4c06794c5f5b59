"""Seeded families of any size. A family is NUMBERS-GEOMETRY, such as capacity-line or priority-bent."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from benchmarks import geometry
from benchmarks.geometry import Geometry, Random
from mincover.model.arrays import Array, Ints
from mincover.model.problem import Problem, assemble

LEVELS = 64
STANDARD_SIZES = (25, 60, 150, 400)

Numbers = dict[str, Any]


def make(family: str, needs: int, options: int, span: int = 48, seed: int = 0) -> Problem:
    """Return a feasible problem: no demand is more than its share of what all options can bring."""
    numbers, where = family.rsplit("-", 1)
    rng = np.random.default_rng(seed)
    drawn = GEOMETRIES[where](rng, needs, options, span)
    columns = NUMBERS[numbers](rng, drawn, span)
    share = columns.pop("share", 1)
    problem = assemble(drawn.shape, options, **columns)
    most = problem.supplied(np.minimum(problem.limit, problem.demand.max())) // share
    return replace(problem, demand=np.minimum(problem.demand, most).astype(np.int64))


def price(rng: Random, size: Array, length: Array) -> Ints:
    """Bigger and longer is cheaper per unit, give or take 15%."""
    return np.ceil(10 * size**0.9 * length**0.9 * rng.uniform(0.85, 1.15, len(size))).astype(np.int64)


def _cover(rng: Random, drawn: Geometry, span: int) -> Numbers:
    """Weighted set cover."""
    return {"cost": price(rng, np.ones_like(drawn.length), drawn.length), "limit": 1}


def _rail(rng: Random, drawn: Geometry, span: int) -> Numbers:
    """Set cover in which a short option may cost 1, and the others cost 2."""
    cheap = (drawn.length < drawn.length.mean()) & (rng.random(len(drawn.length)) < 0.1)
    return {"cost": np.where(cheap, 1, 2), "limit": 1}


def _plain(rng: Random, drawn: Geometry, span: int) -> Numbers:
    """Unit supplies and several copies of each option, as in shift scheduling."""
    limit = rng.integers(1, 9, len(drawn.length))
    demand = _load(rng, drawn.shape.need_count) // 10
    return _cover(rng, drawn, span) | {"limit": limit, "demand": demand}


def _priority(rng: Random, drawn: Geometry, span: int) -> Numbers:
    level = rng.integers(1, LEVELS + 1, len(drawn.length))
    level[: drawn.tiles] = LEVELS
    cost = price(rng, 1 + (level / 8) ** 2, drawn.length)
    terrain = _terrain(rng, drawn.shape.need_count, span)
    return {"cost": cost, "limit": 1, "priority": level, "need_priority": terrain}


def _demand_priority(rng: Random, drawn: Geometry, span: int) -> Numbers:
    """Priorities with demands from 1 to 5."""
    demand, limit = rng.integers(1, 6, drawn.shape.need_count), rng.integers(1, 4, len(drawn.length))
    return _priority(rng, drawn, span) | {"demand": demand, "limit": limit}


def _tied_priority(rng: Random, drawn: Geometry, span: int) -> Numbers:
    """Priorities with equal costs."""
    return _priority(rng, drawn, span) | {"cost": 1}


def _capacity(rng: Random, drawn: Geometry, span: int, sizes: tuple[int, ...] = ()) -> Numbers:
    """Supplies, drawn from `sizes` if there are any, and one copy of each option."""
    needs, options, kind = drawn.shape.need_count, len(drawn.length), drawn.shape.kind
    supply = rng.choice(sizes, options) if sizes else rng.lognormal(np.log(60), 0.9, options)
    supply = np.clip(supply, 1, 1000).astype(np.int64)
    demand = _load(rng, needs) if kind in ("line", "tree") else rng.integers(50, 400, needs)
    cost = price(rng, supply, drawn.length)
    return {"cost": cost, "demand": demand, "supply": supply, "limit": 1, "share": 3 if kind == "tree" else 2}


def _capacity_priority(rng: Random, drawn: Geometry, span: int) -> Numbers:
    numbers, ranked = _capacity(rng, drawn, span), _priority(rng, drawn, span)
    cost = price(rng, numbers["supply"] * (1 + (ranked["priority"] / 32) ** 2), drawn.length)
    return ranked | numbers | {"cost": cost}


def _unlimited(rng: Random, drawn: Geometry, span: int) -> Numbers:
    """Supplies without limits."""
    return _capacity(rng, drawn, span) | {"limit": None}


def _large_limits(rng: Random, drawn: Geometry, span: int) -> Numbers:
    """Supplies with limits up to 50, and ten times the demand."""
    numbers = _capacity(rng, drawn, span)
    return numbers | {"limit": rng.integers(1, 51, len(drawn.length)), "demand": 10 * numbers["demand"]}


def _tied_capacity(rng: Random, drawn: Geometry, span: int) -> Numbers:
    """Supplies with costs that are powers of 2."""
    numbers = _capacity(rng, drawn, span)
    return numbers | {"cost": 2 ** np.rint(np.log2(numbers["cost"])).astype(np.int64)}


def _terrain(rng: Random, needs: int, span: int) -> Ints:
    at = np.arange(needs)
    waves = sum(np.sin(at * 6.28 / (span * period) + rng.uniform(0, 6.28)) for period in (0.23, 0.71, 2.9))
    return np.clip(LEVELS * (0.42 + 0.11 * waves + rng.normal(0, 0.1, needs)), 1, LEVELS).astype(np.int64)


def _load(rng: Random, needs: int) -> Ints:
    """An hourly load curve: days, weeks, seasons and noise."""
    turn = np.arange(needs) * 6.283
    curve = 1 + 0.3 * np.sin(turn / 24) + 0.15 * np.sin(turn / 168) + 0.2 * np.sin(turn / 4380)
    return np.maximum(600 * curve * rng.normal(1, 0.05, needs), 1).astype(np.int64)


GEOMETRIES: dict[str, Callable[[Random, int, int, int], Geometry]] = {
    "line": geometry.line,
    "overnight": geometry.overnight,
    "halves": geometry.halves,
    "tree": geometry.tree,
    "bent": geometry.bent,
    "star": geometry.star,
    "path": geometry.path,
    "sets": geometry.sets,
    "boxes2d": partial(geometry.boxes, axes=2),
    "boxes3d": partial(geometry.boxes, axes=3),
    "duties": geometry.duties,
}

NUMBERS: dict[str, Callable[[Random, Geometry, int], Numbers]] = {
    "cover": _cover,
    "rail": _rail,
    "plain": _plain,
    "priority": _priority,
    "demand-priority": _demand_priority,
    "tied-priority": _tied_priority,
    "capacity": _capacity,
    "capacity-priority": _capacity_priority,
    "unlimited": _unlimited,
    "large-limits": _large_limits,
    "few-supplies": partial(_capacity, sizes=STANDARD_SIZES),
    "tied-capacity": _tied_capacity,
}
