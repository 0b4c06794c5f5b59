"""Dives and walks on a core of a cover, and both again on one region of its plan."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mincover.engine.heuristics.cover.annealing import anneal
from mincover.engine.heuristics.cover.graph import explore
from mincover.engine.heuristics.cover.incumbent import Incumbent
from mincover.engine.heuristics.cover.moves import dive, walk
from mincover.engine.part import Part
from mincover.engine.task import Resumed
from mincover.lp.cover.cores import standings
from mincover.lp.cover.lagrangian import Point
from mincover.lp.cover.matrix import ENTRY_WORK, Cover, selected, tally
from mincover.lp.cover.multipliers import Multipliers
from mincover.model.arrays import Floats, Ints
from mincover.runtime.chance import log_uniform, luby

WIDTHS = (4, 25)  # The range of a core's width. Narrow cores are quick, but may lack the optimum.
WIDER = 4  # Where the plan is far from the bound, reduced costs say less, and cores are this much wider.
POOL_WIDTH = 80  # Regions take their options from a core of this width.
LINK_WIDTHS = (2, 5)  # Needs count as near if an option of so narrow a core links them.
USED = 0.01  # An option with more of a share than this is in every core.
JITTER = 0.01  # Reduced costs are perturbed by up to this fraction of the cost, which breaks ties.
SHORTEST_WALK = 250_000  # A smaller core is walked as if it had this many entries: weights are slow to learn.
ANNEALED = (6, 14)  # Options for each need that annealing chooses from.
REGION_SIZES = (10, 80)  # The fewest and the most options that a region frees,
REGION_SHARES = (0.3, 0.8)  # unless that is more than these shares of the plan.
REGION_ROUNDS = 2  # Of pricing in a region.
REGION_WORK = 15  # What cutting out a region costs, for each need and option of the pool.
CALL_WORK = 5e-5  # Seconds that the Python around a few kernels costs.
FAR = 0.85  # A bound below this fraction of the cost is unlikely to reach it soon.
FIRST_DIVE_SHARE = 8.0  # The first dive gains most of all, but only at its end.
WALKERS_SHARE = 3.0  # Walks want this many times their share where costs are equal and the LP is weak.


class _Pool(NamedTuple):
    """The options of a part that the moves choose from, and what the LP says of them."""

    options: Ints
    cover: Cover
    point: Point
    standing: Ints


class _Move(Resumed):
    """A move takes a pool, and the incumbent as options of the pool. It yields the entries read."""

    parallel = True

    def move(self, pool: _Pool, plan: Ints, random: np.random.Generator, length: int) -> Iterator[float]:
        raise NotImplementedError

    def steps(self, worker: int) -> Iterator[float]:
        random = np.random.default_rng([self.board.seed, worker, *type(self).__name__.encode()])
        incumbent, pool, priced = self.part.shared(Incumbent), None, 0
        for length in luby():
            plan = incumbent.current()
            stale = self.lp.rounds > 2 * priced
            if pool is None or stale or not np.isin(plan, pool.options, kind="table").all():
                pool, priced = self._pool(plan, random), self.lp.rounds
                yield 10 * ENTRY_WORK * self.part.entries
            for work in self.move(pool, np.searchsorted(pool.options, plan), random, length):
                yield ENTRY_WORK * work + CALL_WORK

    def _far_from_proof(self) -> bool:
        return self.board.bound < FAR * self.board.cost

    def _pool(self, plan: Ints, random: np.random.Generator) -> _Pool:
        cover, solution, point = self.lp.cover, self.lp.solution, self.lp.point
        reduced = solution.cost - solution.earned
        standing = _standings(cover, reduced, point, random)
        inside = (standing < POOL_WIDTH) & (reduced < self.board.cost - solution.bound)
        inside[plan] = True
        options = np.flatnonzero(inside)
        return _Pool(
            options, cover.take(options), point.only(np.arange(cover.need_count), options), standing[options]
        )

    def _core(self, standing: Ints, plan: Ints, random: np.random.Generator) -> Ints:
        """Return a core of random width, with a ragged edge, that holds the plan."""
        width = log_uniform(random, *WIDTHS) * (WIDER if self._far_from_proof() else 1)
        inside = standing * random.uniform(0.5, 1.5, len(standing)) < width
        inside[plan] = True
        return np.flatnonzero(inside)


class CoverDive(_Move):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._dived = False

    def demand(self) -> float:
        return self.part.started * (1.0 if self._dived else FIRST_DIVE_SHARE)

    def move(self, pool: _Pool, plan: Ints, random: np.random.Generator, length: int) -> Iterator[float]:
        """Lengths are squared: a slow dive settles into patterns that no number of quick ones finds."""
        core = self._core(pool.standing, plan, random)
        cover, point = pool.cover.take(core), pool.point.only(np.arange(pool.cover.need_count), core)
        for work, found in dive(cover, point, length**2, random, self.board.clock.stop):
            self.part.shared(Incumbent).offer(pool.options[core[found]])
            yield work
        self._dived = True


class CoverWalk(_Move):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._equal_costs = part.problem.cost.max() == 1

    def demand(self) -> float:
        return self.part.started * (WALKERS_SHARE if self._equal_costs and self._far_from_proof() else 1.0)

    def move(self, pool: _Pool, plan: Ints, random: np.random.Generator, length: int) -> Iterator[float]:
        """Half of the walks start from the plan, and half from nothing."""
        core = self._core(pool.standing, plan, random)
        cover, start = pool.cover.take(core), np.searchsorted(core, plan if random.integers(2) else plan[:0])
        length *= max(SHORTEST_WALK // cover.size, 1)
        for work, found in walk(cover, pool.point.price, start, length, random, self.board.clock.stop):
            self.part.shared(Incumbent).offer(pool.options[core[found]])
            yield work


class CoverAnnealing(_Move):
    def move(self, pool: _Pool, plan: Ints, random: np.random.Generator, length: int) -> Iterator[float]:
        needs, solution = pool.cover.need_count, self.lp.solution
        reduced = (solution.cost - solution.earned)[pool.options]
        size = min(int(needs * log_uniform(random, *ANNEALED)), len(reduced) - 1)
        inside = (reduced <= np.partition(reduced, size)[size]) | (pool.standing < WIDTHS[0])
        inside[plan] = True
        core, unit = np.flatnonzero(inside), max(self.board.cost - solution.bound, 1) / len(plan)
        start = np.searchsorted(core, plan)
        for work, found in anneal(pool.cover.take(core), solution.price, start, unit, length, random):
            self.part.shared(Incumbent).offer(pool.options[core[found]])
            yield work


class CoverRegion(_Move):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._links: list[Cover] = []

    def move(self, pool: _Pool, plan: Ints, random: np.random.Generator, length: int) -> Iterator[float]:
        """Free the plan's options near one need, and cover afresh what they leave short."""
        incumbent, (freed, kept) = self.part.shared(Incumbent), self._region(pool, plan, random)
        needs = np.flatnonzero(pool.cover.served(kept) == 0)
        yield REGION_WORK * (pool.cover.need_count + len(pool.options))
        if not len(needs):
            incumbent.exchange(pool.options[freed], freed[:0])
            return
        options = np.flatnonzero(tally(pool.cover.options, needs, len(pool.options)))
        lp = Multipliers(pool.cover.only(needs, options), pool.point.only(needs, options))
        for _ in range(REGION_ROUNDS):
            yield lp.improve() / ENTRY_WORK
            if lp.value > pool.cover.cost[freed].sum() - 1:
                return
        core = self._core(_standings(lp.cover, lp.reduced, lp.point, random), freed[:0], random)
        cover, point = lp.cover.take(core), lp.point.only(np.arange(len(needs)), core)
        for work, found in dive(cover, point, 1, random, self.board.clock.stop):
            bought = options[core[found]]
            yield work
        incumbent.exchange(pool.options[freed], pool.options[bought])

    def _region(self, pool: _Pool, plan: Ints, random: np.random.Generator) -> tuple[Ints, Ints]:
        """Split the plan into the options that lie mostly near a random need, and the rest."""
        cover, needs = pool.cover, pool.cover.need_count
        self._links = self._links or [
            cover.take(np.flatnonzero(pool.standing < width)) for width in LINK_WIDTHS
        ]
        size = int(log_uniform(random, *np.minimum(REGION_SIZES, np.multiply(REGION_SHARES, len(plan))))) + 1
        near = explore(
            self._links[random.integers(len(LINK_WIDTHS))],
            random.integers(needs, size=size),
            needs * size // len(plan),
        )
        inside = np.diff(selected(cover.needs, plan, near, needs).begin)
        sizes = cover.needs.begin[plan + 1] - cover.needs.begin[plan]
        order = np.argsort(-(inside + random.random(len(plan))) / (sizes + 1))
        return plan[order[:size]], plan[order[size:]]


def _standings(cover: Cover, reduced: Floats, point: Point, random: np.random.Generator) -> Ints:
    rank = reduced + cover.cost * random.uniform(0, JITTER, len(cover.cost))
    return standings(cover, rank) * (point.share < USED)
