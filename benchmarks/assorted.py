"""The cases drawn:seedN: mid-size problems whose shape, size, amounts and costs all come from the seed.

They test what nobody tuned for, so change this file only to make it more like planners' problems.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from benchmarks import geometry
from benchmarks.geometry import Random
from mincover.model.arrays import Array, Ints
from mincover.model.problem import Problem, assemble
from mincover.model.sets import from_matrix
from mincover.model.shape import Shape

MOST_ENTRIES = 300_000


class Drawn(NamedTuple):
    kind: str
    problem: Problem


def draw(seed: int) -> Drawn:
    """Return a feasible problem, and a few words on what it is."""
    rng = np.random.default_rng(seed)
    layout = [*LAYOUTS][seed % len(LAYOUTS)]
    needs, options = _between(rng, 30, 1500), _between(rng, 100, 10_000)
    shape = LAYOUTS[layout](rng, needs, options)
    while len(shape.entries(None)[1]) > MOST_ENTRIES:
        options = options * 2 // 3
        shape = LAYOUTS[layout](rng, needs, options)
    begin, need, _ = shape.entries(None)
    needs, options, length = shape.need_count, len(begin) - 1, np.maximum(np.diff(begin), 1)

    amounts = ["cover", "multicover", "demands", "supplies", "sizes"] + ["amounts"] * 2 * (
        shape.kind == "sets"
    )
    quantity = "amounts" if layout == "features" else str(rng.choice(amounts))
    supply, amount, worth = np.ones(options, np.int64), None, length * 1.0
    if quantity == "amounts":
        amount = np.ceil(rng.lognormal(3, rng.uniform(0.3, 1.5), len(need))).astype(np.int64)
        worth = np.bincount(np.repeat(np.arange(options), np.diff(begin)), amount, options) + 1
    elif quantity == "supplies":
        supply = np.ceil(rng.lognormal(3.5, rng.uniform(0.3, 1.1), options)).astype(np.int64)
    elif quantity == "sizes":
        supply = rng.choice(rng.integers(2, 60, rng.integers(2, 5)), options)
    limits = str(rng.choice(["once", "few", "unlimited"], p=[0.45, 0.25, 0.3]))
    limit = {"once": 1, "few": rng.integers(1, 7, options), "unlimited": None}[limits]

    priority = need_priority = None
    if rng.random() < 0.15:
        levels = _between(rng, 2, 40)
        priority, need_priority = rng.integers(0, levels, options), rng.integers(0, levels, (2, needs)).min(0)
        worth = worth * (1 + priority / levels)
    costs = str(rng.choice([*COSTS], p=[0.15, 0.15, 0.15, 0.3, 0.1, 0.15]))
    cost = np.ceil(COSTS[costs](rng, worth * supply))

    make = partial(assemble, shape, options, cost, supply=supply, amount=amount)
    make = partial(make, limit=limit, priority=priority, need_priority=need_priority)
    problem = make(demand=1)
    available = problem.supplied(np.minimum(problem.limit, 50)).astype(np.int64)
    typical = np.mean(supply if amount is None else amount)
    demand = np.minimum(
        _demand(rng, quantity, typical, available), np.ceil(available * rng.uniform(0.3, 0.7))
    )
    words = [layout, quantity, limits, f"{costs}-costs"] + ["priorities"] * (priority is not None)
    return Drawn(" ".join(words), make(demand=demand))


def _demand(rng: Random, quantity: str, typical: float, available: Ints) -> Array:
    needs = len(available)
    if quantity == "cover":
        return np.ones(needs)
    if quantity == "multicover":
        return rng.integers(1, rng.integers(3, 7), needs)
    if quantity == "amounts" and rng.random() < 0.5:
        return np.ceil(np.minimum(available * rng.uniform(0.05, 0.4), 500 * typical))
    wave = 1 + rng.uniform(0, 0.7) * np.sin(np.arange(needs) * 2 * np.pi / _between(rng, 12, 200))
    noise = rng.lognormal(0, rng.uniform(0.02, 0.4), needs)
    return np.ceil(typical * _between(rng, 2, 60) * wave * noise)


def _between(rng: Random, low: int, high: int) -> int:
    """Draw a size, with each order of magnitude as likely as another."""
    return round(low * (high / low) ** rng.random())


def _family(name: str, rng: Random, needs: int, options: int) -> Shape:
    span = _between(rng, 3, min(needs // 4, 100))
    return getattr(geometry, name)(rng, needs, max(options, needs + 50), span).shape  # type: ignore[no-any-return]


def _columns(needs: int, members: list[Array]) -> Shape:
    need, begin = np.concatenate(members), np.cumsum([0, *map(len, members)])
    matrix = sparse.csc_array((np.ones(len(need)), need, begin), (needs, len(members)))
    return from_matrix((matrix > 0) * 1)[0]


def _shifts(rng: Random, needs: int, options: int) -> Shape:
    """A few shift lengths with a break or two, on one day or repeated on several days of a week."""
    days = int(rng.choice([1, 7]))
    periods = int(np.clip(needs // days, 24, 168))
    lengths, members = (periods * rng.uniform(0.2, 0.6, rng.integers(1, 5))).astype(int), []
    for length in rng.choice(lengths, options):
        pauses = (length * rng.uniform([0.2, 0.55], [0.45, 0.8])).astype(int)[: 1 + (length > periods / 3)]
        worked = np.delete(np.arange(length), np.add.outer(pauses, np.arange(1 + length // 20)).ravel())
        worked += rng.integers(periods - length + 1)
        members.append(np.add.outer(periods * rng.permutation(days)[:5], worked).ravel())
    return _columns(days * periods, members)


def _random(rng: Random, needs: int, options: int) -> Shape:
    """Sets with no geometry. Some needs may be far more popular than others."""
    popularity = rng.lognormal(0, rng.choice([0, 1]), needs)
    sizes = 1 + rng.poisson(_between(rng, 2, min(needs // 4, 60)), options)
    chosen = rng.choice(needs, sizes.sum(), p=popularity / popularity.sum())
    return _columns(needs, np.split(chosen, sizes.cumsum()[:-1]))


def _towns(rng: Random, needs: int, options: int) -> Shape:
    """Customers and sites that cluster in towns, with one radius for all."""
    towns = rng.random((_between(rng, 3, 30), 2))
    points, sites = (rng.normal(rng.choice(towns, count), 0.08) for count in (needs, options))
    distance = np.hypot(*(points[:, None] - sites).transpose(2, 0, 1))
    return from_matrix((distance <= np.quantile(distance, _between(rng, 3, 40) / max(needs, 160))) * 1)[0]


def _blocks(rng: Random, needs: int, options: int) -> Shape:
    """Regions of their own, which a few options may join."""
    blocks, joining = _between(rng, 2, needs // 12), rng.choice([0, 0.02])
    size = needs // blocks
    counts = 1 + rng.poisson(_between(rng, 2, max(size // 4, 3)), options)
    return _columns(
        blocks * size,
        [
            size * rng.integers(blocks, size=count if rng.random() < joining else 1)
            + rng.integers(size, size=count)
            for count in counts
        ],
    )


def _features(rng: Random, needs: int, options: int) -> Shape:
    """Few needs and many options, as in reserve selection: each feature lives on a patch of the map."""
    units, homes = rng.random((max(options, 500), 2)), rng.random((_between(rng, 8, 120), 1, 2))
    near = np.linalg.norm(units - homes, axis=2) < rng.uniform(0.1, 0.6, (len(homes), 1))
    return from_matrix((near & (rng.random(near.shape) < rng.uniform(0.2, 0.9))) * 1)[0]


def _tall(rng: Random, needs: int, options: int) -> Shape:
    """Many needs and few options, as in choosing tests or sensors: each need has a few that would do."""
    needs, options = max(needs, 600), _between(rng, 100, 300)
    return from_matrix((rng.random((needs, options)) < _between(rng, 3, 25) / options) * 1)[0]


LAYOUTS: dict[str, Callable[[Random, int, int], Shape]] = {
    **{name: partial(_family, name) for name in ("line", "overnight", "tree", "bent", "sets", "duties")},
    "shifts": _shifts,
    "random": _random,
    "towns": _towns,
    "blocks": _blocks,
    "features": _features,
    "tall": _tall,
}

COSTS: dict[str, Callable[[Random, Array], Array]] = {
    "equal": lambda rng, worth: np.ones(len(worth)),
    "tied": lambda rng, worth: 1 + np.searchsorted(np.quantile(worth, [0.3, 0.7]), worth),
    "pro-rata": lambda rng, worth: 5 * worth + rng.integers(0, 2) * np.median(worth),
    "discounted": lambda rng, worth: (
        10 * worth ** rng.uniform(0.6, 0.95) * rng.uniform(0.85, 1.15, len(worth))
    ),
    "random": lambda rng, worth: rng.integers(1, 101, len(worth)),
    "wide": lambda rng, worth: worth * rng.lognormal(3, 2, len(worth)),
}
