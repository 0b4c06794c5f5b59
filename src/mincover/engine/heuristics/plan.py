"""One plan that several threads improve, each in its own region."""

import math
import threading

import numpy as np

from mincover.engine.part import Part
from mincover.lp.matrix import RunMatrix
from mincover.lp.products import supply_to
from mincover.lp.shortfall import soft_needs
from mincover.model.arrays import Floats, Ints
from mincover.model.caps import Caps

PUBLISH_WORK = 2e-7  # Seconds of search, for each option of the problem, between two offers to the board.
LEAST_STEP = 0.03  # The scale on which a cap's price moves from 0, as a share of a typical cost.
STIFFNESS = 8.0  # A cap that is broken by 1 part in so many is at once twice as dear.
DRIFT = 0.01  # And with each change tried, it gets this much dearer for good; or cheaper, if there is room.


class SharedPlan:
    """`counts` and `lack` (never above 0) may be read at any time: every change is checked again.

    Caps are priced, not enforced: their prices steer the plan to and fro across them, and the board gets the
    best plan that kept them. `shortfall` names for each need an option that fills what it lacks, or -1.
    """

    def __init__(self, part: Part, matrix: RunMatrix, counts: Ints, shortfall: Ints | None = None) -> None:
        self.board, self.matrix = part.board, matrix
        self.counts = np.zeros(len(matrix.cost), np.int64)
        self.lack = matrix.demand.copy()
        self.cost = 0
        self.best = math.inf  # The least cost at which it has kept the caps.
        self._exact_cost = part.problem.cost[matrix.option]
        self._caps = _CapPrices(part, matrix.option) if part.problem.caps else None
        self._soft, self._filler = soft_needs(shortfall)
        self._kept, self._unpublished = self.counts, 0.0
        self._lock = threading.Lock()
        self.adopt(counts)

    def adopt(self, counts: Ints) -> None:
        """Move to a plan of the part's problem, all of whose options must be in the matrix."""
        with self._lock:
            target = counts[self.matrix.option]
            options = np.flatnonzero(target != self.counts)
            self._apply(options, (target - self.counts)[options])
            self._remember()

    def snapshot(self, options: Ints) -> tuple[Ints, Ints]:
        """Return the counts of these options, and the lacks that go with them before shortfall is filled."""
        with self._lock:
            lack = self.lack.copy()
            lack[self._soft] += self.counts[self._filler]
            return self.counts[options], lack

    def charges(self, options: Ints) -> Floats:
        """Return what the caps now add to the cost of each of these options."""
        return self._caps.charges()[options] if self._caps else np.zeros(len(options))

    def caps_left(self, options: Ints, held: Ints) -> Caps | None:
        """Return the caps on these options, once the plan has given up these copies of them."""
        if self._caps is None:
            return None
        own = self._caps.rows.take(options)
        return own._replace(most=(own.used(held) + np.maximum(self._caps.room, 0)).astype(np.int64))

    def change(self, options: Ints, copies: Ints) -> None:
        """Add these copies, some negative, if every need stays met and the plan gets no dearer."""
        options, copies = options[copies != 0], copies[copies != 0]
        with self._lock:
            before, counts = self.cost, self.counts[options] + copies
            if len(options) and ((counts >= 0) & (counts <= self.matrix.limit[options])).all():
                charge = float(self.charges(options) @ copies)
                self._apply(options, copies)
                filled = self._fill()
                saving = before - self.cost
                better = saving >= charge or (saving > 0 and self._within_caps() and self.cost < self.best)
                if better and self.lack.max() <= 0:
                    self._remember()
                else:
                    self._apply(*map(np.concatenate, ((options, filled[0]), (-copies, -filled[1]))))
            if self._caps:
                self._caps.steer()

    def note(self, work: float) -> None:
        """Publish the plan if enough work has been done since the last time."""
        self._unpublished += work
        if self._unpublished >= PUBLISH_WORK * len(self.board.problem.cost):
            self.publish()

    def publish(self) -> None:
        with self._lock:
            if self.best >= self.board.cost:
                return
            counts, self._unpublished = np.zeros(len(self.board.problem.cost), np.int64), 0.0
            counts[self.matrix.option] = self._kept
        self.board.offer(counts)

    def _within_caps(self) -> bool:
        return self._caps is None or bool(self._caps.room.min() >= 0)

    def _remember(self) -> None:
        if self.cost <= self.best and self._within_caps():
            self.best, self._kept = self.cost, self.counts.copy() if self._caps else self.counts

    def _fill(self) -> tuple[Ints, Ints]:
        """Buy just the shortfall that the other options leave, and return that change."""
        held = self.counts[self._filler]
        copies = np.clip(held + self.lack[self._soft], 0, self.matrix.limit[self._filler]) - held
        change = self._filler[copies != 0], copies[copies != 0]
        if len(change[0]):
            self._apply(*change)
        return change

    def _apply(self, options: Ints, copies: Ints) -> None:
        supply_to(self.matrix, options, copies, self.lack)
        self.counts[options] += copies
        self.cost += sum(map(int.__mul__, self._exact_cost[options].tolist(), copies.tolist()))
        if self._caps:
            self._caps.count(options, copies)


class _CapPrices:
    """A proportional-integral controller for the price of each cap. Floats only steer: the board checks."""

    def __init__(self, part: Part, options: Ints) -> None:
        assert part.problem.caps
        self.rows = part.problem.caps.take(options)
        weight = self.rows.weight
        self.room, self._price = self.rows.most.astype(float), part.lp.solution.cap_price.copy()
        self._size = np.maximum(weight.sum(1), 1) / np.maximum(
            np.bincount(weight.indices, minlength=len(self.room)), 1
        )
        self._least = LEAST_STEP * part.typical_cost() / self._size
        self._by_option = weight.T.astype(float)
        self._charges: Floats | None = None

    def count(self, options: Ints, copies: Ints) -> None:
        self.room, self._charges = self.room - copies @ self._by_option[options], None

    def steer(self) -> None:
        rise = DRIFT * np.clip(-self.room / self._size + 0.25, -1, 1) * (self._price + self._least)
        self._price, self._charges = np.clip(self._price + rise, 0, 1e6 * self._least), None

    def charges(self) -> Floats:
        charges = self._charges
        if charges is None:
            over = np.clip(-STIFFNESS * self.room / (self.rows.most + STIFFNESS * self._size), -0.5, 2)
            self._charges = charges = self._by_option @ np.maximum(
                self._price + over * (self._price + self._least), 0
            )
        return charges
