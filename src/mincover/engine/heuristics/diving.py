"""Diving in the simplex method's LP, with pricing on the way: round a few counts up, solve again, repeat."""

from collections.abc import Iterator

import numpy as np

from mincover.engine.heuristics.beam.task import sweeps_lead
from mincover.engine.task import Resumed
from mincover.lp.simplex import Simplex
from mincover.runtime.chance import log_uniform

FIRST_BATCH = 10  # At once, one count is rounded up for every so many fractional ones.
BATCHES = (6, 40)  # Later dives draw that number from this range.
NOISE = 0.2  # On the fractions, so that later dives differ.
ROUNDS = 2  # Of the simplex method after each rounding; all but the first follow a pricing.


class Diving(Resumed):
    def demand(self) -> float:
        return float(self.part.started and self.lp.solved and self.lp.exact and not sweeps_lead(self.part))

    def steps(self, worker: int) -> Iterator[float]:
        random = np.random.default_rng(self.board.seed)
        yield from self._dive(FIRST_BATCH, 0.0, random)
        while True:
            yield from self._dive(log_uniform(random, *BATCHES), NOISE, random)

    def _dive(self, batch: float, noise: float, random: np.random.Generator) -> Iterator[float]:
        board, lp = self.board, self.lp
        plan = self.part.plan
        assert plan is not None
        simplex = Simplex(
            board.problem,
            lp.first_columns(plan),
            lp.earnings,
            board.clock,
        )
        yield simplex.improve()
        while simplex.feasible:
            counts = simplex.latest.counts
            options = np.flatnonzero(np.abs(counts - np.rint(counts)) > 1e-6)
            if not len(options):
                board.offer(np.rint(counts))
                return
            order = np.argsort(-(counts[options] % 1 + noise * random.random(len(options))))
            chosen = options[order[: 1 + int(len(options) / batch)]]
            simplex.hold(chosen, np.ceil(counts[chosen]))
            for _ in range(ROUNDS):
                if not simplex.ended:
                    yield simplex.improve()
            if simplex.ended and simplex.latest.counts @ board.problem.cost > board.cost - 1 + 1e-6:
                return
