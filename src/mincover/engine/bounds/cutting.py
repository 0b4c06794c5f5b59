"""The task that raises the bound by adding cuts to the LP, round after round."""

import numpy as np
from scipy import sparse

from mincover.engine.bounds.cuts import LARGEST_DEMAND, violated_cuts
from mincover.engine.heuristics.beam.task import sweeps_lead
from mincover.engine.part import Part
from mincover.engine.task import Task
from mincover.lp.first_order import FirstOrder, typical_prices
from mincover.lp.matrix import RunMatrix, entry_count, narrowed, rows_of, run_matrix
from mincover.lp.products import deliveries
from mincover.model.arrays import Ints
from mincover.model.problem import Problem
from mincover.model.sets import Sets

NEAR = 0.2  # A need with less surplus than this share of its demand is cut, and stands in the LP.
MOST_ENTRIES = 2_500_000  # In the rows of those needs; the cuts take about twice as many again.
FADING = 12  # Rounds of cuts after which the task wants half of its share.
LP_ROUNDS = 3  # Between two rounds of cuts, at first.


class Cutting(Task):
    """Holds an LP of its own, whose rows are the needs that were ever nearly tight, and then the cuts."""

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        needs, options = len(part.problem.demand), len(part.problem.cost)
        self.cuts, self.demands = sparse.csr_array((0, options), dtype=np.int64), np.zeros(0, np.int64)
        self._needs = np.zeros(needs, np.bool_)
        self._method: FirstOrder | None = None
        self._rounds = self._waiting = 0
        self._ended = bool(part.problem.demand.max() >= LARGEST_DEMAND)

    def demand(self) -> float:
        if self._ended or not self.part.started or sweeps_lead(self.part):
            return 0.0
        return 1 / (1 + (self._rounds / FADING) ** 2)

    def step(self, worker: int) -> float:
        if not (self._method and self._waiting):
            return self._cut()
        self._waiting -= 1
        work = self._method.improve()
        self.board.prove(self._method.solution.bound)
        return work

    def _cut(self) -> float:
        matrix, latest = self.lp.matrix, self._method.latest if self._method else self.lp.solution
        fraction, need_price, cut_price = latest.counts, latest.price, np.zeros(0)
        if self._method:
            need_price = np.zeros(len(self._needs))
            need_price[self._needs], cut_price = np.split(latest.price, [self._needs.sum()])
        self._needs |= deliveries(matrix, fraction) < (1 + NEAR) * matrix.demand
        near = narrowed(matrix, self._needs, matrix.option)
        if not 0 < entry_count(near) <= MOST_ENTRIES:
            self._ended = True
            return 0.0
        servers = rows_of(near)
        cuts, demands = violated_cuts(servers, near.demand, matrix.limit, fraction)
        kept = (cut_price > 0) | (self.cuts @ fraction < 1.01 * self.demands)
        self.cuts = sparse.vstack([self.cuts[kept], cuts], "csr")
        self.demands = np.append(self.demands[kept], demands)
        entries = servers.supply, servers.option, servers.begin
        rows = sparse.vstack([sparse.csr_array(entries, (len(near.demand), len(fraction))), self.cuts], "csr")
        cut = self._matrix_of(rows, np.append(near.demand, self.demands))
        self._method = FirstOrder(cut, self.part.problem.caps, typical_prices(cut), self.board.clock.stop)
        price = np.concatenate([need_price[self._needs], cut_price[kept], np.zeros(len(demands))])
        self._method.resume(fraction, price, latest.cap_price)
        self._rounds += 1
        self._waiting = LP_ROUNDS + self._rounds // 3
        return 1e-3 + 1e-7 * rows.nnz + 3e-5 * len(near.demand)

    def _matrix_of(self, rows: sparse.csr_array, demand: Ints) -> RunMatrix:
        columns, problem = rows.tocsc(), self.part.problem
        shape = Sets(
            len(demand), columns.indptr.astype(np.int64), columns.indices.astype(np.int32), columns.data
        )
        return run_matrix(Problem(shape, demand, problem.cost, np.ones_like(problem.limit), problem.limit))
