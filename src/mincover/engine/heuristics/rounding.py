"""Round the LP, and complete that greedily: the first plan, and a better one whenever the LP has come far."""

import numpy as np

from mincover.engine.heuristics.cover.moves import completed as completed_cover
from mincover.engine.heuristics.cover.moves import rounded
from mincover.engine.heuristics.greedy import completed, drop_spare
from mincover.engine.heuristics.quick import quick_plan
from mincover.engine.part import Part
from mincover.engine.task import Task
from mincover.lp.cover.matrix import ENTRY_WORK
from mincover.lp.matrix import narrowed
from mincover.lp.products import earnings, supply_to
from mincover.lp.solution import Solution
from mincover.model.arrays import Floats, Ints

FIRST_ROUND = 2  # Of the LP. Before it, the counts say nothing.
COVER_ROUNDS = 4  # A cover is rounded again after so many, as that costs little.
ROUND_UP = 0.4  # A fraction of at least 1 - this is rounded up.
GREEDY_ENTRIES = 200_000_000  # Greedy reads each entry a few times; more would take it seconds.
LIKELY = 0.02  # The loss up to which an option is tried first when a rounded plan falls short.
MOST_LIKELY = 20  # For each need.


class Rounding(Task):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._done: tuple[object, ...] = ()

    def demand(self) -> float:
        return float((self.lp.rounds >= FIRST_ROUND or self.lp.rough) and self._stage() != self._done)

    def step(self, worker: int) -> float:
        start, self._done = None if self._done else self.part.start, self._stage()
        counts = rounded_plan(self.part, self.lp.solution, start)
        self.part.offer(counts)
        if (caps := self.part.problem.caps) and not caps.hold(counts):
            self.board.offer(_refilled(self.part, within_caps(self.part, counts)))
        if start is not None:
            self._done = ("start",)
        return 2e-4 + 3 * ENTRY_WORK * min(self.part.entries, GREEDY_ENTRIES)

    def _stage(self) -> tuple[object, ...]:
        lp = self.lp
        return (
            lp.rough,
            lp.solved and lp.exact,
            lp.is_cover and not lp.rough and (lp.rounds + 2) // COVER_ROUNDS,
        )


def rounded_plan(part: Part, solution: Solution, start: Ints | None = None) -> Ints:
    """Round the counts, or take `start`; complete that with the LP's options if they do, else with all."""
    if part.lp.is_cover:
        return _rounded_cover(part, start)
    matrix, stop = part.lp.matrix._replace(cost=solution.cost), part.board.clock.stop
    weight = _weights(part, solution)
    counts = np.floor(solution.counts + ROUND_UP).astype(np.int64) if start is None else start.copy()
    counts = np.minimum(counts, matrix.limit)
    in_use = (solution.counts > 0) | (counts > 0)
    sizes, lack = part.sizes, matrix.demand
    losses, most = solution.losses(), min(MOST_LIKELY * len(weight), len(counts) - 1)
    likely = in_use | (losses < min(LIKELY, np.partition(losses, most)[most]))
    chosen = likely if sizes[likely].sum() <= GREEDY_ENTRIES else in_use
    for _ in range(2):
        if lack.max() > 0 and sizes[chosen].sum() <= GREEDY_ENTRIES:
            options = np.flatnonzero(chosen)
            core = narrowed(matrix, np.ones(len(weight), np.bool_), options)
            counts[options], lack = completed(core, counts[options], weight, stop)
        if lack.max() > 0:
            reach = earnings(matrix._replace(whole=matrix.whole | True), (lack > 0).astype(float))
            chosen = (counts > 0) | (reach > 0)
    if lack.max() > 0 and not part.board.done():
        counts, lack = quick_plan(part.problem, counts), matrix.demand.copy()
        supply_to(matrix, np.flatnonzero(counts), counts[counts > 0], lack)
    used = np.flatnonzero(counts)
    drop_spare(matrix, used[np.argsort((solution.counts - counts)[used], kind="stable")], counts, lack)
    return counts


def within_caps(part: Part, counts: Ints) -> Ints:
    """Return the counts less the copies that break a cap. Those that the LP buys whole are the last to go."""
    caps, solution, used = part.problem.caps, part.lp.solution, np.flatnonzero(counts)
    if caps is None or caps.hold(counts):
        return counts
    used = used[
        np.argsort((solution.cost - solution.earned)[used] / (solution.earned[used] + 1e-9), kind="stable")
    ]
    whole = np.minimum(counts[used], solution.counts[used] + 1e-6).astype(np.int64)
    by_share = np.argsort(whole - solution.counts[used], kind="stable")
    options, copies = np.append(used, used[by_share]), np.append(whole, (counts[used] - whole)[by_share])
    rows = caps.weight[:, options].tocsr().sorted_indices()
    for row in np.flatnonzero(caps.used(counts) > caps.most):
        under, weight = (each[rows.indptr[row] : rows.indptr[row + 1]] for each in (rows.indices, rows.data))
        load = weight * copies[under].astype(float)
        copies[under] = np.clip((caps.most[row] - (load.cumsum() - load)) // weight, 0, copies[under])
    kept = np.zeros_like(counts)
    np.add.at(kept, options, copies)
    return kept


def _refilled(part: Part, counts: Ints) -> Ints:
    """Complete the counts, as far as can be, with the options that no cap counts, such as shortfall."""
    matrix, caps, solution = part.lp.matrix, part.problem.caps, part.lp.solution
    assert caps
    free = np.diff(caps.weight.indptr) == 0
    if not free.any() or part.sizes[free].sum() > GREEDY_ENTRIES:
        return counts
    matrix = matrix._replace(limit=np.where(free, matrix.limit, counts))
    options, weight = np.flatnonzero(matrix.limit), _weights(part, solution)
    core = narrowed(matrix, np.ones(len(weight), np.bool_), options)
    counts[options] = completed(core, counts[options], weight, part.board.clock.stop)[0]
    return counts


def _weights(part: Part, solution: Solution) -> Floats:
    """Return what a unit of each demand is worth to the greedy algorithm."""
    return solution.price + part.lp.scale / 2 + 1e-9


def _rounded_cover(part: Part, start: Ints | None) -> Ints:
    cover, point, counts = part.lp.cover, part.lp.point, np.zeros(len(part.problem.cost), np.int64)
    counts[
        rounded(cover, point) if start is None else completed_cover(cover, np.flatnonzero(start), point.price)
    ] = 1
    return counts
