"""The task that solves the LP, and the plans that are rounded from it."""

from contextlib import suppress

import numpy as np

from mincover.engine.fallback import quick_plan
from mincover.engine.general.crew import Task
from mincover.engine.general.ranges import Ranges
from mincover.engine.general.relaxation import LONG_PASS, Relaxation
from mincover.engine.general.strips import Strips, entries_each, entry_count, narrowed
from mincover.engine.general.sums import earnings, pass_work, supply_to
from mincover.engine.greedy import completed, drop_spare
from mincover.lp import relaxation as simplex
from mincover.model.arrays import Floats, Ints
from mincover.model.errors import InputError
from mincover.model.outcome import Prices
from mincover.runtime.board import Board
from mincover.runtime.clock import OutOfTime

ROUGH = 0.004  # The LP's error at which the searches start.
FINE = 3e-4  # And at which its prices are left alone: beyond it the steps gain little.
SIMPLEX_ENTRIES = 2_000_000  # Up to here the simplex method solves a line or tree within a second or so.
ROUND_PASSES = 20  # A round takes about as long as this many passes over all options.
ROUNDING = 0.4  # A fraction of at least 1 - this is rounded up.
GREEDY_ENTRIES = 200_000_000  # Greedy reads each entry a few times; more would take it seconds.
BETWEEN_CHECKS = 40  # Enough for HiGHS to settle the few counts that the simplex method leaves fractional.
LIKELY = 0.02  # The loss up to which an option is tried first when a rounded plan falls short.


class Pricing(Task):
    """Its prices rule options out and make the certificate.

    Where the LP is `tight`, their last decimals decide the proof, so the simplex method ends the job.
    """

    enough, first_share = FINE, 0.5

    def __init__(self, board: Board, relaxation: Relaxation, *, tight: bool) -> None:
        self.board, self.relaxation, strips = board, relaxation, relaxation.strips
        self.simplex_due = tight and not strips.listed and entry_count(strips) <= SIMPLEX_ENTRIES
        self._round_work = ROUND_PASSES * min(pass_work(strips), LONG_PASS)

    def next_work(self) -> float:
        return 0.0 if self.simplex_due else self._round_work

    def step(self, worker: int) -> float:
        if not self.simplex_due:
            return self.improve()
        strips = self.relaxation.strips
        with suppress(InputError, OutOfTime):  # An LP that HiGHS cannot solve is left to the steps.
            solution = simplex.Relaxation(self.board.problem, self.board.clock).solve()
            self.relaxation.resume(solution.fraction[strips.option], solution.prices.need[strips.need])
            self._report()
            offer_rounded(self.board, self.relaxation)
            _search_between(self.board, solution.fraction)
        self.simplex_due = False
        self._report()
        return 0.0

    def improve(self) -> float:
        work = self.relaxation.improve(self.board.clock.stop)
        self._report()
        return work

    def _report(self) -> None:
        relaxation, price = self.relaxation, np.empty(len(self.relaxation.price))
        price[relaxation.strips.need] = relaxation.price
        self.board.prove(relaxation.bound, Prices(price))
        settled = relaxation.error() < self.enough and not self.simplex_due
        self.share = 0 if settled else self.first_share / (1 + (relaxation.rounds / 50) ** 2)


def offer_rounded(board: Board, relaxation: Relaxation, start: Ints | None = None) -> None:
    """Round the LP, or take `start`; complete that with the LP's options if they do, else with all."""
    strips, stop = relaxation.strips, board.clock.stop
    weight, losses = relaxation.price + relaxation.scale / 2 + 1e-9, relaxation.losses()
    counts = np.floor(relaxation.counts + ROUNDING).astype(np.int64) if start is None else start.copy()
    in_use = (relaxation.counts > 0) | (counts > 0)
    sizes, lack = entries_each(strips), strips.demand
    likely = in_use | (losses < LIKELY)
    chosen = likely if sizes[likely].sum() <= GREEDY_ENTRIES else in_use
    for _ in range(2):
        if lack.max() > 0 and sizes[chosen].sum() <= GREEDY_ENTRIES:
            options = np.flatnonzero(chosen)
            part = narrowed(strips, np.ones(len(weight), np.bool_), options)
            counts[options], lack = completed(part, counts[options], weight, stop)
        if lack.max() > 0:
            chosen = (counts > 0) | (
                earnings(strips._replace(whole=strips.whole | True), (lack > 0).astype(float)) > 0
            )
    if lack.max() > 0 and not board.done():
        counts, lack = _quickly_completed(board, strips, counts)
    used = np.flatnonzero(counts)
    drop_spare(strips, used[np.argsort((relaxation.counts - counts)[used], kind="stable")], counts, lack)
    plan = np.empty_like(counts)
    plan[strips.option] = counts
    board.offer(plan)


def _search_between(board: Board, fraction: Floats) -> None:
    """Search the counts between the LP's and the best plan's (Danna, Rothberg and Le Pape 2005)."""
    if not board.done() and board.counts is not None:
        least, most = np.floor(fraction + 1e-6).astype(np.int64), np.ceil(fraction - 1e-6).astype(np.int64)
        ranges = Ranges(board, board.counts, np.maximum(least, 0), np.minimum(most, board.problem.limit))
        ranges.search(checks=BETWEEN_CHECKS)


def _quickly_completed(board: Board, strips: Strips, counts: Ints) -> tuple[Ints, Ints]:
    plan, lack = np.empty_like(counts), strips.demand.copy()
    plan[strips.option] = counts
    counts = quick_plan(board.problem, plan)[strips.option]
    supply_to(strips, np.flatnonzero(counts), counts[counts > 0], lack)
    return counts, lack
