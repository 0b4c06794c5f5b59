"""Tasks get work by their shares and their gains."""

import numpy as np
import pytest

import mincover as mc
from mincover.engine import portfolio
from mincover.engine.presolve.parts import whole
from mincover.engine.presolve.postsolve import Postsolve
from mincover.engine.presolve.reductions import restricted
from mincover.engine.scheduler import LEAST_FAVOUR, Scheduler
from mincover.engine.task import Task
from mincover.runtime.board import Board
from mincover.runtime.clock import Clock
from mincover.runtime.coroutine import Coroutine


def steps_of(monkeypatch, *rows, threads=1):
    """Run tasks given as (share, gain for each step) for 600 steps in all, and count the steps of each."""
    problem, steps = mc.Problem.sets(np.ones((1, 2)), [10**6, 10**6 + 1], limit=1), [0] * len(rows)

    def row(number, share, gain):
        class Counting(Task):
            def demand(self):
                return float(sum(steps) < 600)

            def step(self, worker):
                steps[number] += 1
                self.board.prove(self.board.bound + gain)
                return 0.01

        return portfolio.Row(Counting, lambda part: True, share)

    monkeypatch.setattr(portfolio, "TASKS", [row(number, *each) for number, each in enumerate(rows)])
    board = Board(problem, Clock(), threads=threads)
    board.offer([1, 0])
    reduction = restricted(problem, np.ones(1, bool), np.arange(2))
    Scheduler(Postsolve(board, reduction, [whole(problem)])).run()
    return steps


def test_tasks_that_gain_nothing_get_their_shares(monkeypatch):
    assert steps_of(monkeypatch, (1, 0), (2, 0)) == pytest.approx([200, 400], abs=3)


def test_a_task_that_gains_gets_more_and_the_other_is_not_starved(monkeypatch):
    idle, gaining = steps_of(monkeypatch, (1, 0), (1, 1000))
    assert idle / gaining == pytest.approx(LEAST_FAVOUR, abs=0.03)


def test_a_failed_task_stops_every_thread(monkeypatch):
    with pytest.raises(TypeError):
        steps_of(monkeypatch, (1, 0), (1, "no number"), threads=3)


def test_a_coroutine_runs_in_turns_and_ends_when_cancelled():
    seen = []

    def count():
        while not coroutine.cancelled:
            seen.append(len(seen))
            coroutine.pause()

    coroutine = Coroutine(count)
    for turns in (1, 2, 3):
        coroutine.resume()
        assert len(seen) == turns
    coroutine.cancel()
    assert coroutine.ended and len(seen) == 3
