"""Choose afresh among the lots of a route, with the rest of the plan held as it is."""

import numpy as np
from numpy.random import Generator

from mincover.engine.bounds.totals import program
from mincover.engine.bounds.totals.program import STEP_COST, Steps
from mincover.engine.bounds.totals.route import CLOSE, JOIN, OPEN, Route
from mincover.engine.heuristics.beam import search, states
from mincover.model.arrays import Array, Ints

SPARE_LOTS = 8  # A state may hold this many more open lots than the plan ever does.


class Replanner:
    """One thread's beam search. It keeps its largest table, since fresh memory costs more than filling it."""

    def __init__(self, penalty: Ints, unit: float, stop: Array) -> None:
        self.penalty, self.unit, self.stop = penalty, unit, stop
        self._table = np.empty(0, np.int32)

    def replan(
        self, route: Route, steps: Steps, cells: int, cost: Ints, held: Array, width: int, random: Generator
    ) -> Array:
        """Return a mask of the route's lots that meets its needs, and costs no more than `held` does."""
        ahead = self._look_ahead(route, steps, cells, random.uniform(0.5, 3))
        beam = self._new_beam(route, cost, held, width, random.integers(2**62, size=len(cost)))
        search.sum_slopes(steps, np.empty(len(route.kind)), beam.rest)
        if not search.sweep(beam, route, steps, ahead, self.stop):
            return held
        bought = np.zeros(len(cost), np.bool_)
        states.read_trail(beam, np.empty(len(route.kind), np.int64), bought)
        return bought

    def _look_ahead(self, route: Route, steps: Steps, cells: int, caution: float) -> Array:
        """Fill the table, then charge each start for an awkward end, which the table is free to skip."""
        length = len(route.kind)
        if len(self._table) < length * cells:
            self._table = np.empty(length * cells * 5 // 4, np.int32)
        ahead = self._table[: length * cells].reshape(length, cells)
        aside, before, resume = np.empty((3, int((route.kind == OPEN).sum()), cells), np.int32)
        rows, regret = np.empty((2, cells), np.int32), np.zeros(length, np.int64)
        if (route.kind == JOIN).any():
            program.rows_at_joins(steps, rows, aside, before)
        program.look_ahead(steps, before, aside, resume, ahead)
        program.end_regrets(steps, rows, aside, ahead, regret)
        early = (np.clip(regret[route.end], 0, STEP_COST) * caution).astype(np.int32)
        steps.cost[route.start] += early
        steps.cost[route.end] -= early
        return ahead

    def _new_beam(self, route: Route, cost: Ints, held: Array, width: int, key: Ints) -> states.Beam:
        change = np.zeros(len(route.kind), np.int64)
        change[route.start[held]], change[route.end[held]] = 1, -1
        depth = int(np.cumsum((route.kind == OPEN) * 1 - (route.kind == JOIN) - (route.kind == CLOSE)).max())
        columns = states.ENDS + change.cumsum().max() + SPARE_LOTS
        return states.Beam(
            width=width,
            cost=cost,
            penalty=self.penalty,
            unit=self.unit,
            held=held,
            key=key,
            states=np.empty(((depth + 2) * (width + 4), columns), np.int64),
            trail=np.empty(((width + 4) * (len(route.kind) + 2), 2), np.int32),
            rank=np.empty(2 * width + 8, np.int64),
            table=np.empty(4 * width + 32, np.int64),
            bins=np.empty(states.BINS + 1, np.int64),
            floors=np.empty(depth, np.int64),
            opened=np.empty(depth, np.int64),
            rest=np.empty(len(route.kind)),
            recent=np.empty((search.RECENT, 4), np.int64),
            tally=np.array([1, 1024, 0]),
        )
