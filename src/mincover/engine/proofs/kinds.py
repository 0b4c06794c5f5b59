"""Branch and bound on how many copies are bought of each kind: the many options that share one cost.

Branching on one shift of a roster gains nothing, since the LP turns to a like one. But it cannot buy 88.5
full-time shifts in all. Once the total of each kind is whole, the bound is a cost that a plan could have.
"""

import heapq
import itertools
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from mincover.engine.task import Resumed
from mincover.lp.simplex import Simplex
from mincover.model.arrays import Ints
from mincover.model.caps import Caps

FEWEST_OPTIONS = 10  # In a kind.
MOST_KINDS = 12
WHOLE = 1e-5  # A total this near to a whole number is one.
FADING = 40  # Nodes after which the task wants half of its share.


class KindBranching(Resumed):
    """A node gives each kind two caps: one on its total, and one on the total's negative."""

    _nodes, _ended = 0, False

    def demand(self) -> float:
        """Whole totals add about one copy's cost at most, so they matter only in a gap of a few."""
        if self._ended or not (self.part.started and self.lp.solved_by_simplex and self._kinds):
            return 0.0
        gap = min(self.board.cost - self.board.bound, self.board.bound) / (self.part.typical_cost() * 2)
        return 1 / (1 + gap**2) / (1 + self._nodes / FADING)

    def next_work(self) -> float:
        """The first node is a whole LP."""
        return 0.0 if self._running else self.lp.work / 2

    @cached_property
    def _kinds(self) -> list[Ints]:
        """The options of each kind, dearest first; none unless a few kinds hold all that the LP buys."""
        cost, bought = self.part.problem.cost, self.part.without_shortfall(self.lp.solution.counts) > 0
        costs = np.unique(cost[bought & (cost > 0)])[::-1]
        kinds = [np.flatnonzero(cost == each) for each in costs[: MOST_KINDS + 1]]
        return [kind for kind in kinds if len(kind) >= FEWEST_OPTIONS] if len(kinds) <= MOST_KINDS else []

    def steps(self, worker: int) -> Iterator[float]:
        board, problem, kinds = self.board, self.part.problem, self._kinds
        rows = [(kind, np.ones_like(kind), int(problem.limit[kind].sum())) for kind in kinds]
        caps = Caps.of(rows + [(kind, -np.ones_like(kind), 0) for kind in kinds], len(problem.cost))
        caps = caps.above(problem.caps) if problem.caps else caps
        assert self.part.plan is not None
        simplex, order = self.lp.new_simplex(self.part.plan, caps), itertools.count(1)
        # A bound, the order of arrival, the caps' values, and the totals in its LP once that is solved.
        nodes: list[tuple[float, int, Ints, list[float]]] = [(0.0, 0, caps.most, [])]
        while True:
            bound, _, most, totals = heapq.heappop(nodes)
            board.prove(min(bound, board.cost))
            if not totals:
                simplex.move_caps(most)
                while not simplex.ended and _bound(simplex) < board.cost:
                    yield simplex.improve()
                totals, self._nodes = [simplex.solution.counts[kind].sum() for kind in kinds], self._nodes + 1
                heapq.heappush(nodes, (max(bound, _bound(simplex)), -next(order), most, totals))
            elif bound < board.cost and (children := _children(most, totals)):
                for child in children:
                    heapq.heappush(nodes, (bound, -next(order), child, []))
            else:
                self._ended = True
                return


def _bound(simplex: Simplex) -> float:
    """Less the rounding error in charges of both signs, which may cancel a cost."""
    problem, solution = simplex.problem, simplex.solution
    assert problem.caps
    size = solution.cap_price @ (
        abs(problem.caps.weight) @ problem.limit.astype(float) + abs(problem.caps.most)
    )
    return solution.bound - 1e-13 * size


def _children(most: Ints, totals: list[float]) -> list[Ints]:
    """Split at the first total that is fractional, if any."""
    for kind, total in enumerate(totals):
        floor = len(totals) + kind
        if abs(total - round(total)) > WHOLE and -most[floor] < total < most[kind]:
            fewer, more = most.copy(), most.copy()
            fewer[kind], more[floor] = int(total), -int(total) - 1
            return [fewer, more]
    return []
