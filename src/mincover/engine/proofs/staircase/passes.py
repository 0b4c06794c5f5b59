"""Sets up sweeps under one set of prices, and reads their results."""

from typing import NamedTuple

import numpy as np

from mincover.engine.proofs.staircase.beds import BED
from mincover.engine.proofs.staircase.forest import Forest, Paths, rising
from mincover.engine.proofs.staircase.ghosts import haunts
from mincover.engine.proofs.staircase.pool import follow, new_pool
from mincover.engine.proofs.staircase.subtree import OPTION, SUBTREE, Shelves, option_records
from mincover.engine.proofs.staircase.sums import earned
from mincover.engine.proofs.staircase.sweep import RULES, Ground, sweep
from mincover.engine.proofs.staircase.terrain import NEVER, survey
from mincover.model.arrays import Array, Ints, offsets

STATES = 1 << 19  # 120 MB if all are used.
CELLS = 1 << 22  # 50 MB, and some more for each need.


class Finding(NamedTuple):
    """What a sweep found: the options of a plan, if any, and a bound. `narrow` marks where ghosts won."""

    plan: Ints | None
    bound: int
    work: int
    crowded: bool
    narrow: Array


class Sweeper:
    """Costs are multiples of `unit`, no option earns more than it costs, and rescue[v] serves need v."""

    def __init__(
        self, forest: Forest, paths: Paths, cost: Ints, price: Ints, rescue: Ints, unit: int
    ) -> None:
        order, slot = rising(paths.bottom), np.empty(len(cost), np.int64)
        slot[order] = np.arange(len(cost))
        options = option_records(order, cost, cost - earned(forest, paths, price), paths.level, paths.upper)
        begin = offsets(np.bincount(paths.bottom, minlength=len(price)))
        self.ground = Ground(survey(forest, price), options, begin, slot[rescue], _chains(forest))
        self.unit, self.paid = unit, int(price.sum())
        self.room = STATES, CELLS + 4 * len(price)
        self._shelves = Shelves(np.empty(len(cost), OPTION), np.empty(len(cost), OPTION))

    def beam(self, width: int, most: int, stop: Array) -> Ints | None:
        """Return the options of a good plan, unless stopped."""
        return self._run(width, (False, NEVER, most, NEVER), stop).plan

    def exact(self, width: int | Ints, most: int, known: int, work: int, stop: Array) -> Finding:
        """Bound the plans that cost less than `known`, and find the best of them if `width` is enough."""
        return self._run(width, (True, known - self.unit - self.paid + 1, most, work), stop)

    def _run(self, width: int | Ints, rules: tuple[int, ...], stop: Array) -> Finding:
        ground, count = self.ground, len(self.ground.nodes)
        ground.nodes["width"], ground.nodes["haunted"] = width, False
        pool = new_pool(count, *self.room, stop)
        beds, trees = np.empty(count, BED), np.zeros(count.bit_length() + 2, SUBTREE)
        ended = sweep(ground, pool, self._shelves, beds, trees, np.array([rules], RULES)[0])
        tally, whole, plan = pool.tally[0], trees[0], None
        if ended and whole.states:
            best = pool.states[whole.states]
            ground.nodes[best.ghost].haunted = True
            if not best.ghost:
                bought = np.zeros(len(ground.options), bool)
                follow(pool.cells, int(best.trail), bought)
                plan = np.flatnonzero(bought)
        narrow = haunts(ground.nodes, pool.graces)
        return Finding(
            plan, self.paid + int(whole.floor), int(tally.work), bool(tally.crowded) or not ended, narrow
        )


def _chains(forest: Forest) -> Ints:
    """Return the bottom and top of each stretch without a junction, in the order of a sweep."""
    children = np.bincount(forest.parent[1:], minlength=len(forest.parent))
    bottom = np.flatnonzero(children[1:] != 1) + 1
    top = np.append(1, bottom[:-1] + 1)
    return np.column_stack([bottom, top])[np.lexsort((-top, top + forest.size[top]))]
