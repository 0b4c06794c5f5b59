"""A cover under search, with its best plan and bound."""

import math
import threading
from collections.abc import Iterator

import numpy as np

from mincover.engine.sets.pricing import Relaxation
from mincover.model.arrays import Ints, widened

CERTIFIED = 4e-3  # Prices come this near the LP's value before the gap may close.
FAR = 0.85  # A bound below this fraction of the cost is unlikely to reach it soon.

Steps = Iterator[
    int
]  # A job that pauses now and then, and yields its work: about one unit for each entry read.


class Part:
    """Plans are arrays of options, and costs exact numbers of cost steps. Threads may share a part.

    `best` is the first plan found at the least cost. `plan` costs the same, but drifts.
    """

    def __init__(self, relaxation: Relaxation, costs: Ints, plan: Ints) -> None:
        self.relaxation, self.cover, self.costs = relaxation, relaxation.cover, costs
        self._exact = widened(costs, self.cover.cost.sum())
        self.best = self.plan = plan
        self.cost, self.bound = self.cost_of(plan), 0
        self._lock = threading.RLock()
        self.prove(relaxation.value)

    @property
    def closed(self) -> bool:
        return self.bound >= self.cost

    @property
    def certified(self) -> bool:
        """Whether the prices are known to prove nearly all that prices can."""
        return self.relaxation.value >= (1 - CERTIFIED) * min(self.relaxation.ceiling, self.cost)

    @property
    def far_from_proof(self) -> bool:
        return self.bound < FAR * self.cost

    def cost_of(self, plan: Ints) -> int:
        return int(self._exact[plan].sum())

    def offer(self, plan: Ints) -> None:
        """Take a valid plan, unless it is dearer than the best."""
        cost = self.cost_of(plan)
        with self._lock:
            if cost < self.cost:
                self.best, self.cost = plan, cost
            if cost == self.cost:
                self.plan = plan

    def exchange(self, dropped: Ints, bought: Ints) -> None:
        """Offer the plan with this change, if that is valid: another thread may have moved it meanwhile."""
        with self._lock:
            held = np.zeros(len(self.costs), np.bool_)
            held[self.plan], held[dropped], held[bought] = True, False, True
            plan = np.flatnonzero(held)
            if self.cover.served(plan).all():
                self.offer(plan)

    def prove(self, bound: float) -> None:
        """Record that no plan cheaper than the best costs less than `bound`, in which no error is left."""
        with self._lock:
            self.bound = max(self.bound, math.ceil(min(bound, self.cost)))
