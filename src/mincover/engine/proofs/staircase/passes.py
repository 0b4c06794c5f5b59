"""Sets up sweeps under one set of prices, and reads their results."""

from typing import NamedTuple

import numpy as np

from mincover.engine.proofs.staircase.buckets import BUCKET
from mincover.engine.proofs.staircase.nodes import INFINITE, node_records
from mincover.engine.proofs.staircase.pool import new_pool, trace_plan
from mincover.engine.proofs.staircase.relaxed import too_narrow
from mincover.engine.proofs.staircase.subtree import OPTION, SUBTREE, Candidates, option_records
from mincover.engine.proofs.staircase.sweep import SETTINGS, Instance, sweep
from mincover.lp.paths.forest import Forest, Paths, rising
from mincover.lp.paths.sums import earned
from mincover.model.arrays import Array, Ints, offsets

STATES = 1 << 19  # 120 MB if all are used.
LINKS, LINKS_EACH = 1 << 22, 4  # 50 MB, and for each need enough that a whole plan fits.


class Pass(NamedTuple):
    """The options of a plan, if one was found, and a bound. `narrow` marks where relaxed states won."""

    plan: Ints | None
    bound: int
    work: int
    overflowed: bool
    narrow: Array


class Sweeper:
    """Costs are multiples of `unit`, no option earns more than it costs, and fallback[v] serves need v."""

    def __init__(
        self, forest: Forest, paths: Paths, cost: Ints, price: Ints, fallback: Ints, unit: int
    ) -> None:
        order, slot = rising(paths.bottom), np.empty(len(cost), np.int64)
        slot[order] = np.arange(len(cost))
        options = option_records(order, cost, cost - earned(forest, paths, price), paths.level, paths.upper)
        begin = offsets(np.bincount(paths.bottom, minlength=len(price)))
        self.instance = Instance(node_records(forest, price), options, begin, slot[fallback], _chains(forest))
        self.unit, self.paid = unit, int(price.sum())
        self._candidates = Candidates(np.empty(len(cost), OPTION), np.empty(len(cost), OPTION))

    def beam(self, width: int, most: int, stop: Array) -> Ints | None:
        """Return the options of a good plan, unless stopped."""
        return self._run(width, (False, INFINITE, most, INFINITE), stop).plan

    def exact(self, width: int | Ints, most: int, known: int, work: int, stop: Array) -> Pass:
        """Bound the plans that cost less than `known`, and find the best of them if `width` is enough."""
        return self._run(width, (True, known - self.unit - self.paid + 1, most, work), stop)

    def _run(self, width: int | Ints, settings: tuple[int, ...], stop: Array) -> Pass:
        instance, count = self.instance, len(self.instance.nodes)
        instance.nodes["width"], instance.nodes["binding"] = width, False
        pool = new_pool(count, STATES, LINKS + LINKS_EACH * count, stop)
        buckets, trees = np.empty(count, BUCKET), np.zeros(count.bit_length() + 2, SUBTREE)
        ended = sweep(instance, pool, self._candidates, buckets, trees, np.array([settings], SETTINGS)[0])
        counters, whole, plan = pool.counters[0], trees[0], None
        if ended and whole.states:
            best = pool.states[whole.states]
            instance.nodes[best.relaxed].binding = True
            if not best.relaxed:
                bought = np.zeros(len(instance.options), bool)
                trace_plan(pool.links, int(best.plan), bought)
                plan = np.flatnonzero(bought)
        narrow = too_narrow(instance.nodes, pool.dualised)
        return Pass(
            plan,
            self.paid + int(whole.bound),
            int(counters.work),
            bool(counters.overflowed) or not ended,
            narrow,
        )


def _chains(forest: Forest) -> Ints:
    """Return the bottom and top of each stretch without a junction, in the order of a sweep."""
    children = np.bincount(forest.parent[1:], minlength=len(forest.parent))
    bottom = np.flatnonzero(children[1:] != 1) + 1
    top = np.append(1, bottom[:-1] + 1)
    return np.column_stack([bottom, top])[np.lexsort((-top, top + forest.size[top]))]
