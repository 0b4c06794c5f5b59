"""The task that raises the bound by adding cuts to the LP, round after round."""

import numpy as np
from scipy import sparse

from mincover.engine.general.crew import Task
from mincover.engine.general.cuts import LARGEST_DEMAND, violated_cuts
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.strips import Strips, entry_count, narrowed, servers_of, strips_of
from mincover.engine.general.sums import deliveries
from mincover.model.arrays import Ints
from mincover.model.problem import Problem
from mincover.model.sets import Sets
from mincover.runtime.board import Board

NEAR = 0.2  # A need with less surplus than this share of its demand is cut, and stands in the LP.
MOST_ENTRIES = 2_500_000  # In the rows of those needs; the cuts take about twice as many again.
LP_ROUNDS = 3  # Between two rounds of cuts, at first.


class Cutting(Task):
    """Holds an LP of its own, whose rows are the needs that were ever nearly tight, and then the cuts."""

    share = 0.6

    def __init__(self, board: Board, relaxation: Relaxation) -> None:
        self.board, self.strips, self.lp = board, relaxation.strips, relaxation
        self.needs = np.zeros(len(self.strips.demand), np.bool_)
        self.cuts, self.demands = (
            sparse.csr_array((0, len(self.strips.cost)), dtype=np.int64),
            np.zeros(0, np.int64),
        )
        self._need_price, self._fraction = relaxation.price, relaxation.counts
        self._cut_price = np.zeros(0)
        self._rounds = self._waiting = 0

    def step(self, worker: int) -> float:
        if not self._waiting:
            return self._cut()
        self._waiting -= 1
        work = self.lp.improve(self.board.clock.stop)
        self.board.prove(self.lp.bound)
        self._fraction[self.lp.strips.option] = self.lp.counts
        self._need_price[self.needs], self._cut_price = np.split(self.lp.latest_price, [self.needs.sum()])
        return work

    def _cut(self) -> float:
        if not self._rounds:
            self._need_price, self._fraction = self.lp.price.copy(), self.lp.counts.copy()
        strips, fraction = self.strips, self._fraction
        self.needs |= deliveries(strips, fraction) < (1 + NEAR) * strips.demand
        near = narrowed(strips, self.needs, np.arange(len(strips.cost)))
        if not 0 < entry_count(near) <= MOST_ENTRIES or strips.demand.max() >= LARGEST_DEMAND:
            self.share = 0
            return 0.0
        servers = servers_of(near)
        cuts, demands = violated_cuts(servers, near.demand, strips.limit, fraction)
        kept = (self._cut_price > 0) | (self.cuts @ fraction < 1.01 * self.demands)
        self.cuts = sparse.vstack([self.cuts[kept], cuts], "csr")
        self.demands = np.append(self.demands[kept], demands)
        self._cut_price = np.append(self._cut_price[kept], np.zeros(len(demands)))
        rows = sparse.csr_array(
            (servers.supply, servers.option, servers.begin), (len(near.demand), len(fraction))
        )
        rows = sparse.vstack([rows, self.cuts], "csr")
        self.lp = Relaxation(self._strips_of(rows, np.append(near.demand, self.demands)))
        self.lp.resume(
            fraction[self.lp.strips.option], np.append(self._need_price[self.needs], self._cut_price)
        )
        self._rounds += 1
        self._waiting, self.share = (
            LP_ROUNDS + self._rounds // 3,
            Cutting.share / (1 + (self._rounds / 12) ** 2),
        )
        return 1e-3 + 1e-7 * rows.nnz + 3e-5 * len(near.demand)

    def _strips_of(self, rows: sparse.csr_array, demand: Ints) -> Strips:
        columns, limit, cost = rows.tocsc(), self.strips.limit, self.board.problem.cost[self.strips.option]
        shape = Sets(
            len(demand), columns.indptr.astype(np.int64), columns.indices.astype(np.int32), columns.data
        )
        return strips_of(Problem(shape, demand, cost, np.ones_like(limit), limit))
