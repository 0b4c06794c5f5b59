"""The search for cheaper plans: dives and walks on a core, and both again on one region of the plan."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from mincover.engine.sets.cores import standings
from mincover.engine.sets.cover import Cover, selected, tally
from mincover.engine.sets.graph import explore
from mincover.engine.sets.lagrangian import Point
from mincover.engine.sets.moves import dive, walk
from mincover.engine.sets.part import Part, Steps
from mincover.engine.sets.pricing import Relaxation
from mincover.model.arrays import Array, Ints
from mincover.runtime.chance import log_uniform

WIDTHS = (4, 25)  # The range of a core's width. Narrow cores are quick, but may lack the optimum.
WIDER = 4  # Where the plan is far from the bound, reduced costs say less, and cores are this much wider.
POOL_WIDTH = 80  # Regions take their options from a core of this width.
LINK_WIDTH = 2  # Needs count as near if an option of so narrow a core links them.
USED = 0.01  # An option with more of a share than this is in every core.
JITTER = 0.01  # Reduced costs are perturbed by up to this fraction of the cost, which breaks ties.
SHORTEST_WALK = (
    250_000  # A smaller core is walked as if it had this many entries: weights take time to learn.
)
REGION_SIZES = (10, 80)  # The fewest and the most options that a region frees,
REGION_SHARES = (0.3, 0.8)  # unless that is more than these shares of the plan.
REGION_ROUNDS = 2  # Of pricing in a region.
REGION_WORK = 15  # What cutting out a region costs, for each need and option of the pool.
CALL_WORK = 20_000  # What the Python around a few kernels costs.
WINNERS_RATE = 0.2  # The move that last found a cheaper plan is charged at this rate, until that is long ago.
WALKERS_RATE = 1 / 3  # And this is the rate of walks where costs are equal and the LP is weak.


def luby() -> Iterator[int]:
    """Yield 1, 1, 2, 1, 1, 2, 4, ...: restart lengths that give equal time to every scale (Luby et al.)."""
    for k in count(1):
        yield from (1 << power for power in range((k & -k).bit_length()))


class _Pool(NamedTuple):
    """The options of a part that the moves choose from, and what the LP says of them."""

    options: Ints
    cover: Cover
    point: Point
    standing: Ints


class Improver:
    """One thread's search on a part. A move takes the pool, and the part's plan as options of the pool."""

    def __init__(self, part: Part, rng: np.random.Generator, stop: Array) -> None:
        self.part, self.rng, self.stop = part, rng, stop
        self._dives, self._walks = luby(), luby()

    def steps(self) -> Steps:
        """Make the move that has been charged least, for ever."""
        part, standing = self.part, self._standings(self.part.relaxation)
        links = part.cover.take(np.flatnonzero(standing < LINK_WIDTH))
        moves = self._dive, self._walk, partial(self._redo_region, links)
        charged, pool = [0.0] * len(moves), self._pool(standing, part.plan)
        total = winner = won_at = 0
        equal_costs = part.costs.min() == part.costs.max()
        while True:
            turn, plan, before, spent = charged.index(min(charged)), part.plan, part.cost, 0
            if not np.isin(plan, pool.options, kind="table").all():
                pool = self._pool(standing, plan)
            for work in moves[turn](pool, np.searchsorted(pool.options, plan)):
                spent += work + CALL_WORK
                yield work + CALL_WORK
            total += spent
            if part.cost < before:
                winner, won_at = turn, total
            rate = WALKERS_RATE if moves[turn] == self._walk and equal_costs and part.far_from_proof else 1
            charged[turn] += spent * rate * (WINNERS_RATE if turn == winner and total < 2 * won_at else 1)

    def _standings(self, relaxation: Relaxation) -> Ints:
        cover = relaxation.cover
        rank = relaxation.reduced + cover.cost * self.rng.uniform(0, JITTER, len(cover.cost))
        return standings(cover, rank) * (relaxation.point.share < USED)

    def _pool(self, standing: Ints, plan: Ints) -> _Pool:
        cover, relaxation = self.part.cover, self.part.relaxation
        inside = (standing < POOL_WIDTH) & (relaxation.reduced < self.part.cost - relaxation.value)
        inside[plan] = True
        options = np.flatnonzero(inside)
        point = relaxation.point.only(np.arange(cover.need_count), options)
        return _Pool(options, cover.take(options), point, standing[options])

    def _core(self, standing: Ints, plan: Ints) -> Ints:
        """Return a core of random width, with a ragged edge, that holds the plan."""
        width = log_uniform(self.rng, *WIDTHS) * (WIDER if self.part.far_from_proof else 1)
        inside = standing * self.rng.uniform(0.5, 1.5, len(standing)) < width
        inside[plan] = True
        return np.flatnonzero(inside)

    def _dive(self, pool: _Pool, plan: Ints) -> Steps:
        """Lengths are squared: a slow dive settles into patterns that no number of quick ones finds."""
        core = self._core(pool.standing, plan)
        cover, point = pool.cover.take(core), pool.point.only(np.arange(pool.cover.need_count), core)
        for work, found in dive(cover, point, next(self._dives) ** 2, self.rng, self.stop):
            self.part.offer(pool.options[core[found]])
            yield work

    def _walk(self, pool: _Pool, plan: Ints) -> Steps:
        """Half of the walks start from the plan, and half from nothing."""
        core = self._core(pool.standing, plan)
        cover, start = (
            pool.cover.take(core),
            np.searchsorted(core, plan if self.rng.integers(2) else plan[:0]),
        )
        length = next(self._walks) * max(SHORTEST_WALK // cover.size, 1)
        for work, found in walk(cover, pool.point.price, start, length, self.rng, self.stop):
            self.part.offer(pool.options[core[found]])
            yield work

    def _redo_region(self, links: Cover, pool: _Pool, plan: Ints) -> Steps:
        """Free the plan's options near one need, and cover afresh what they leave short."""
        freed, kept = self._region(links, pool.cover, plan)
        needs = np.flatnonzero(pool.cover.served(kept) == 0)
        yield REGION_WORK * (pool.cover.need_count + len(pool.options))
        if not len(needs):
            self.part.exchange(pool.options[freed], freed[:0])
            return
        options = np.flatnonzero(tally(pool.cover.options, needs, len(pool.options)))
        relaxation = Relaxation(pool.cover.only(needs, options), pool.point.only(needs, options))
        for _ in range(REGION_ROUNDS):
            yield relaxation.improve()
            if relaxation.value > pool.cover.cost[freed].sum() - 1:
                return
        core = self._core(self._standings(relaxation), freed[:0])
        cover, point = relaxation.cover.take(core), relaxation.point.only(np.arange(len(needs)), core)
        for work, found in dive(cover, point, 1, self.rng, self.stop):
            bought = options[core[found]]
            yield work
        self.part.exchange(pool.options[freed], pool.options[bought])

    def _region(self, links: Cover, cover: Cover, plan: Ints) -> tuple[Ints, Ints]:
        """Split the plan into the options that lie mostly near a random need, and the rest."""
        rng, needs = self.rng, cover.need_count
        size = int(log_uniform(rng, *np.minimum(REGION_SIZES, np.multiply(REGION_SHARES, len(plan))))) + 1
        near, _ = explore(links, rng.integers(needs, size=size), needs * size // len(plan))
        inside = np.diff(selected(cover.needs, plan, np.flatnonzero(near), needs).begin)
        sizes = cover.needs.begin[plan + 1] - cover.needs.begin[plan]
        order = np.argsort(-(inside + rng.random(len(plan))) / (sizes + 1))
        return plan[order[:size]], plan[order[size:]]
