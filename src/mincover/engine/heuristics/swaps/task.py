"""The task of the swap search: runs in random styles, each from the best plan, a dive or a rounding."""

from collections.abc import Iterator

import numpy as np

from mincover.engine.heuristics.diving import Dives
from mincover.engine.heuristics.rounding import rounded_plan
from mincover.engine.heuristics.swaps.pool import Pool, pool_of
from mincover.engine.heuristics.swaps.search import new_state, search
from mincover.engine.part import Part
from mincover.engine.task import Resumed
from mincover.lp.matrix import narrowed
from mincover.lp.products import deliveries
from mincover.model.arrays import Ints
from mincover.model.runs import RunShape
from mincover.model.spans import Spans
from mincover.runtime.chance import generator, log_uniform

MOST_NEEDS = 4096  # A step reads whole bit sets.
SIZES = (6000, 30000)  # Of the pool. Options of higher reduced cost help, but lists then take longer to make.
POOL_RUNS = 4  # On one pool, whose lists they share.
CRITICAL = 2  # A need with less surplus than this in the LP counts for the distance of two options.
PACES = (0.08, 0.8)  # As a share of the mean price.
PATIENCES = (100, 2000)  # Steps between kicks.
AFRESH = 0.25  # The share of runs that start from a rounding.
CANDIDATE_WORK, PAUSE = 1.5e-9, 0.01  # Seconds.
IDLE_STEPS = 12_000  # A run ends after so many without a cheaper plan.
PATH_SHARE = 0.1  # Intervals and paths have no breaks to move, and their LP is nearly whole.
TIES = 1e-4  # Noise on the reduced costs, as a share of the cost.


def has_similar_options(part: Part) -> bool:
    """Whether options are long runs of few needs, and all bring the same."""
    problem = part.problem
    return (
        isinstance(problem.shape, RunShape) and part.lp.equal_supplies and len(problem.demand) <= MOST_NEEDS
    )


def is_roster(part: Part) -> bool:
    """Whether they are also shifts with breaks or days off, and demands are above 1."""
    return isinstance(part.problem.shape, Spans) and has_similar_options(part) and not part.lp.is_cover


class Swaps(Resumed):
    parallel = True

    def demand(self) -> float:
        """It waits for the simplex method, whose reduced costs are worth the wait."""
        ready = self.lp.rough and (self.lp.solved or not self.lp.exact)
        return ready * (1.0 if is_roster(self.part) else PATH_SHARE)

    def next_work(self) -> float:
        """The first step lists the near options of all that are held."""
        needs, options = len(self.part.problem.demand), min(len(self.part.problem.cost), SIZES[1])
        return 0.0 if self._running else CANDIDATE_WORK * options * needs**2 / 300

    def steps(self, worker: int) -> Iterator[float]:
        random = np.random.default_rng([self.board.seed, worker])
        while True:
            solved, dived = self.lp.solved, self.part.shared(Dives).take()
            rounding = rounded_plan(self.part, self.lp.solution) if dived is None else dived
            options, pool = self._pool(rounding, random)
            yield 1e-8 * self.part.entries * len(options) / len(rounding)
            for run in range(POOL_RUNS):
                best = self.board.counts
                fresh = random.random() < AFRESH or (run == 0 and dived is not None)
                start = rounding if best is None or fresh else best
                if solved == self.lp.solved and start[options].sum() == start.sum():
                    yield from self._run(options, pool, start, random)

    def _pool(self, rounding: Ints, random: np.random.Generator) -> tuple[Ints, Pool]:
        problem, solution, matrix = self.part.problem, self.lp.solution, self.lp.matrix
        rank = solution.losses() + TIES * random.random(len(rounding))
        rank[(rounding > 0) | (self.part.sizes == 1)] = -3
        if self.board.counts is not None:
            rank[self.board.counts > 0] = -3
        size = max(int(log_uniform(random, *SIZES)), int((rank < -1).sum()))
        options = np.sort(np.argpartition(rank, size)[:size]) if size < len(rank) else np.arange(len(rank))
        critical = deliveries(matrix, solution.counts) - problem.demand < CRITICAL * problem.supply[0]
        return options, pool_of(
            narrowed(matrix, problem.demand > 0, options),
            solution.cost[options],
            critical,
            self.part.cap_entries(options),
        )

    def _run(self, options: Ints, pool: Pool, start: Ints, random: np.random.Generator) -> Iterator[float]:
        board, problem, supply = self.board, self.part.problem, self.part.problem.supply[0]
        demand, price = -(-problem.demand // supply), self.lp.solution.price * supply
        mean = (price @ demand + self.lp.scale @ problem.demand / 100) / demand.sum() + 1e-9
        room = problem.caps.most if problem.caps else np.zeros(0, np.int64)
        style = mean * log_uniform(random, *PACES), int(log_uniform(random, *PATIENCES))
        state = new_state(pool, demand, room, start[options], np.inf, price, *style)
        totals, chance = state.totals[0], generator(int(random.integers(2**62)))
        cheapest = np.delete(pool.cost, pool.single[pool.single >= 0]).min(initial=np.inf)
        best, found_at, moving = np.inf, 0, True
        while moving and totals["step"] < found_at + IDLE_STEPS:
            moving = search(pool, state, cheapest, int(PAUSE / CANDIDATE_WORK), chance)
            if totals["best"] < best:
                best, found_at = totals["best"], totals["step"]
                counts = np.zeros_like(start)
                counts[options] = state.best
                board.offer(counts)
            yield CANDIDATE_WORK * totals["work"] + 1e-5
