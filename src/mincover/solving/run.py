"""One call of a method on one stage."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mincover.methods import METHODS, Method
from mincover.model.arrays import Ints
from mincover.model.outcome import Outcome, Prices
from mincover.model.problem import Problem
from mincover.model.solution import Progress
from mincover.runtime.board import Board
from mincover.runtime.clock import Clock, OutOfTime
from mincover.solving.stages import GuardedBoard, Stage
from mincover.verify.audit import audit

AUTO_SECONDS = 10.0


class Settings(NamedTuple):
    method: Method
    gap: float = 0
    threads: int = 1
    seed: int = 0
    polish: bool = False
    progress: Callable[[Progress], object] | None = None


class Run:
    """`work` runs in a thread of its own; the plan may be asked for at any moment."""

    def __init__(
        self, problem: Problem, stage: Stage, settings: Settings, clock: Clock, began: float
    ) -> None:
        self.stage, self.settings, self.began = stage, settings, began
        self.outcome: Outcome | None = None
        standard = stage.standard

        def holds(counts: Ints) -> bool:
            return problem.given is None or not audit(problem, standard.lifted(counts)).short

        shared: dict[str, Any] = {"gap": settings.gap, "threads": settings.threads, "seed": settings.seed}
        board = Board if problem.given is None else partial(GuardedBoard, holds=holds)
        self.board: Board = board(standard.problem, clock, offset=standard.offset, **shared)
        self.holds = holds

    @property
    def refused(self) -> bool:
        """Whether the method gave a plan that falls short of the numbers as given."""
        if isinstance(self.board, GuardedBoard) and self.board.refused:
            return True
        return self.outcome is not None and not self.holds(self.outcome.counts)

    @property
    def plan(self) -> Ints | None:
        """The user's plan: a named method's own, unless it was polished."""
        counts = self.board.counts
        if self.outcome and not (self.settings.polish and counts is not None) and not self.refused:
            counts = np.array(self.outcome.counts, np.int64)
        return None if counts is None else self.stage.standard.lifted(counts)

    def work(self, start: Ints | None, prices: Prices | None) -> None:
        board, method = self.board, self.settings.method
        if method.anytime:
            method.run(board, start, prices)
            return
        try:
            self.outcome = outcome = method.run(board.problem, clock=board.clock)
        except OutOfTime:
            return
        board.prove(outcome.bound, outcome.prices)
        board.offer(outcome.counts)
        if self.settings.polish and not board.done():
            if math.isinf(board.clock.time_limit):
                board.clock.time_limit = board.clock.elapsed() + AUTO_SECONDS
            METHODS["auto"].run(board, outcome.counts if start is None else start)
