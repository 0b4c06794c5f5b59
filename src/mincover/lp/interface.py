"""One interface to the LP: it picks a method by measure, and changes over when one stalls."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Protocol

import numpy as np

from mincover.lp.cover.lagrangian import Point
from mincover.lp.cover.matrix import Cover, cover_of
from mincover.lp.cover.multipliers import Multipliers
from mincover.lp.first_order import LONG_PASS, FirstOrder, typical_prices
from mincover.lp.flow.capped import Flows
from mincover.lp.flow.overflow import flow_overflow
from mincover.lp.matrix import RunMatrix, run_matrix, uncut
from mincover.lp.products import cut_work, earnings, pass_work
from mincover.lp.ranked import ranked_work
from mincover.lp.shortfall import shortfall_options
from mincover.lp.simplex import Simplex
from mincover.lp.solution import Solution
from mincover.model.arrays import Array, Floats, Ints
from mincover.model.caps import Caps
from mincover.model.line import Line
from mincover.model.outcome import Prices
from mincover.model.problem import Problem
from mincover.model.runs import RunShape
from mincover.model.tree import Tree
from mincover.runtime.clock import Clock

ROUGH = 0.004  # The error at which prices are good enough to steer a search.
FINE = 1e-4  # And at which a first-order method has little more to give.
PATIENCE = 0.5  # Seconds of work. After each such span, a rougher LP is good enough.
ROUGH_ROUNDS, COVER_ROUNDS = 26, 14  # After so many, any is.
SECOND_LP = 0.002  # Seconds for a pass. Above it, the searches do not wait for the LP with cut supplies.
STALL_ROUNDS = 8  # A method has stalled if so many rounds have not halved its error.
SIMPLEX_WORK = 1e-6  # Seconds, times the square of the needs: about what the simplex method takes.
SIMPLEX_RISK = 10  # It takes over from a stalled method once that has had 1 part in so many of this.
WIDE, FEW_NEEDS = 10, 600  # With this many options for each of so few needs, first-order methods stall.
SEED_ROUNDS = 3  # So they only choose its first columns, in this many rounds.
NEARLY_WHOLE = 2_000_000  # Entries. With equal supplies on runs, the last decimals decide the proof.
FIRST_COLUMNS = 2  # For each need, beside those of a plan.
RANKED_GAIN = 3  # Sums by rank must be so many times as fast, since the simplex method never follows them.
WRITTEN_OUT = 20_000_000  # Entries. A line or tree with more stays as runs.


class Method(Protocol):
    @property
    def solution(self) -> Solution: ...

    def improve(self) -> float:
        """Do one round, and return the work in estimated seconds."""


class LP:
    """The needs must stand in the order of the shape's runs. One thread improves it, and any may read it.

    `solution` has the latest counts, and the prices that have proven the highest bound.
    """

    def __init__(self, problem: Problem, clock: Clock, prices: Prices | None = None) -> None:
        self.problem, self.clock, self._given = problem, clock, prices
        self.solution = Solution.empty(len(problem.demand), problem.cost, problem.caps)
        self.uncut: Solution | None = None  # That of the LP whose supplies are not cut down to each demand.
        self.rough = self.solved = False
        self.rounds, self.work = 0, 0.0
        self._errors: list[float] = []
        self._method: Method | None = None
        self._simplex_failed = False

    @cached_property
    def is_cover(self) -> bool:
        """Whether one copy of any option meets a need, and nothing is capped or free."""
        problem = self.problem
        return bool(
            problem.demand.max() == problem.limit.max() == 1
            and problem.caps is None
            and problem.cost.all()
            and writable(problem)
        )

    @cached_property
    def equal_supplies(self) -> bool:
        return self.problem.amount is None and bool(self.problem.supply.min() == self.problem.supply.max())

    @cached_property
    def matrix(self) -> RunMatrix:
        return run_matrix(self.problem)

    @cached_property
    def shortfall(self) -> Ints:
        return shortfall_options(self.problem)

    @cached_property
    def cover(self) -> Cover:
        return cover_of(self.problem)

    @cached_property
    def scale(self) -> Floats:
        """A typical price of each need."""
        return typical_prices(self.matrix)

    @property
    def point(self) -> Point:
        """The solution as the kernels for a cover take it."""
        if isinstance(self._method, Multipliers):
            return self._method.point
        return Point(np.minimum(self.solution.counts, 1), self.solution.price, 1.0)

    @property
    def exact(self) -> bool:
        """Whether the counts are a vertex, or will be."""
        return isinstance(self._method, Simplex | Flows)

    @property
    def solved_by_simplex(self) -> bool:
        return self.solved and isinstance(self._method, Simplex)

    def new_simplex(self, plan: Ints, caps: Caps | None) -> Simplex:
        """Return a simplex method under these caps, for a search that changes the LP as it goes."""
        return Simplex(replace(self.problem, caps=caps), self._first_columns(plan), self.earnings, self.clock)

    def improve(self, plan: Ints | None) -> float:
        """Do a round, and return its work. The simplex method waits for a `plan` that meets every demand."""
        self._method = method = self._method or self._first_method()
        work = method.improve()
        self.rounds, self.work, found = self.rounds + 1, self.work + work, method.solution
        if found.bound < self.solution.bound > 0:
            gained = (self.solution.bound - found.bound) / self.solution.bound * (1 - found.error)
            error = max(found.error - gained, 0) if self.exact else found.error
            found = self.solution._replace(counts=found.counts, error=error)
        if not self.exact or found.error <= self.solution.error or found.bound > self.solution.bound:
            self.solution = found
        self._errors.append(self.solution.error)
        self._change_over(method, plan)
        return work

    def earnings(self, price: Floats) -> Floats:
        return earnings(self.matrix, price)

    def _first_columns(self, plan: Ints) -> Ints:
        """Return the options of this plan, and those that come nearest to paying for themselves."""
        losses, size = self.solution.losses(), FIRST_COLUMNS * len(self.problem.demand)
        losses -= self.solution.counts
        best = np.argpartition(losses, size)[:size] if size < len(losses) else np.arange(len(losses))
        return np.union1d(best, np.flatnonzero(plan))

    def _first_method(self) -> Method:
        problem, given = self.problem, self._given
        if is_flow(problem.without_caps()) and not (problem.caps and len(problem.caps.most) > 1):
            return Flows(problem, float(self._cap_prices(problem.limit > 0).sum()), self.clock)
        if self.is_cover:
            point = Point(self.solution.counts, given.need, 1.0) if given else None
            return Multipliers(self.cover, point)
        whole_first = isinstance(problem.shape, RunShape) and (
            self._has_long_runs() if problem.levels else not self.equal_supplies
        )
        method = self._first_order(uncut(self.matrix, problem) if whole_first else self.matrix)
        if given or problem.caps:
            price = given.need if given else self.scale / 2
            method.resume(self.solution.counts, price, self._cap_prices(problem.cost == 0))
        return method

    def _has_long_runs(self) -> bool:
        """Whether to sum by rank. That counts supplies in full, which loses nothing if they are equal."""
        enough = RANKED_GAIN * ranked_work(self.matrix) if self.equal_supplies else math.inf
        return cut_work(self.matrix) > min(max(enough, SECOND_LP), LONG_PASS)

    def _cap_prices(self, counted: Array) -> Floats:
        """Return the prices given, or else those at which the caps charge these options half their worth."""
        caps, given = self.problem.caps, self._given
        if caps is None:
            return np.zeros(0)
        if given and given.cap is not None and given.cap.any():
            return given.cap
        worth = (caps.weight > 0) @ (self.earnings(self.scale) * counted)
        return worth / np.maximum(caps.weight @ (counted * 1.0), 1) / 2

    def _first_order(self, matrix: RunMatrix) -> FirstOrder:
        return FirstOrder(matrix, self.problem.caps, self.scale, self.clock.stop, self.shortfall)

    def _change_over(self, method: Method, plan: Ints | None) -> None:
        solution, rounds = self.solution, len(self._errors)
        error = min(solution.error, method.roughness) if isinstance(method, FirstOrder) else solution.error
        rough = error < ROUGH * (1 + self.work / PATIENCE) or rounds >= (
            COVER_ROUNDS if self.is_cover else ROUGH_ROUNDS
        )
        if isinstance(method, FirstOrder) and method.matrix.uncut:
            if self.problem.levels:  # Its runs are too long to be cut need by need.
                self.rough, self.solved = self.rough or rough, solution.error < FINE
            elif rough:
                self.uncut, self.rough = solution, pass_work(self.matrix) >= SECOND_LP
                self._resume_first_order()
        elif isinstance(method, Simplex | Flows):
            self.rough |= method.ended or solution.error < ROUGH
            if method.ended and solution.error > FINE and not self.clock.expired():
                self._simplex_failed = isinstance(method, Simplex)
                self._resume_first_order()
            else:
                self.solved = method.ended
        elif plan is not None and not self.exact and self._simplex_is_due(rough):
            self._method, self._errors = self.new_simplex(plan, self.problem.caps), []
            self.rough |= rough
        else:
            self.rough |= rough
            self.solved = solution.error < FINE and (not self._nearly_whole() or rounds > 100)

    def _resume_first_order(self) -> None:
        self._method = method = self._first_order(self.matrix)
        method.resume(*self.solution[:3])
        self._errors = []

    def _simplex_is_due(self, rough: bool) -> bool:
        needs, errors = len(self.problem.demand), self._errors
        if self._simplex_failed or len(errors) < SEED_ROUNDS:
            return False
        if not self.is_cover and needs <= FEW_NEEDS and len(self.problem.cost) >= WIDE * needs:
            return True
        if rough and self._nearly_whole():
            return True
        if 0 < self.solution.bound <= (1 - errors[-1]) * math.ceil(self.solution.bound):
            return False  # Costs are whole numbers, and the LP's value rounds up to the same as its bound.
        stalled = len(errors) > STALL_ROUNDS and 2 * min(errors[-STALL_ROUNDS:]) > min(errors[:-STALL_ROUNDS])
        return stalled and errors[-1] > FINE and SIMPLEX_RISK * self.work > SIMPLEX_WORK * needs**2

    def _nearly_whole(self) -> bool:
        shape = self.problem.shape
        runs = isinstance(shape, RunShape) and shape.size() <= NEARLY_WHOLE
        return runs and self.equal_supplies and not self.is_cover


def is_straight(problem: Problem) -> bool:
    """Whether the problem is a line or tree as the paper has them, without caps."""
    return isinstance(problem.shape, Line | Tree) and problem.shape.straight and problem.caps is None


def is_flow(problem: Problem) -> bool:
    return is_straight(problem) and _is_plain(problem)


def is_circle(problem: Problem) -> bool:
    """Whether it is a flow but for overnight options."""
    return isinstance(problem.shape, Line) and not problem.shape.straight and _is_plain(problem)


def _is_plain(problem: Problem) -> bool:
    plain = problem.levels is None and problem.caps is None and bool((problem.supply == 1).all())
    return plain and not flow_overflow(problem)


def writable(problem: Problem) -> bool:
    """Whether every entry may be written out."""
    return not isinstance(problem.shape, RunShape) or problem.shape.size() <= WRITTEN_OUT
