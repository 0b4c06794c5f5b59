"""More threads reach the same states."""

import time

import numpy as np
import pytest

from mincover.engine.pipeline import Job, Pipeline
from mincover.runtime.board import Board
from mincover.runtime.clock import Clock


class Chain:
    """Each job notes how many were handed in before it began, and takes a time unrelated to its work."""

    def __init__(self, clock, faulty=None):
        self.clock, self.faulty, self.log, self.random = clock, faulty, [], np.random.default_rng(0)

    def next_job(self):
        seen, (work, pause) = len(self.log), self.random.random(2)

        def run(worker):
            time.sleep(pause / 500)
            if self.faulty is not None and seen > self.faulty:
                raise ZeroDivisionError
            return lambda: self.hand_in(seen, work)

        return Job(work, run)

    def hand_in(self, *entry):
        self.log.append(entry)
        if len(self.log) == 60:
            self.clock.halt()


def log_of(threads, faulty=None):
    board = Board(None, Clock(), threads=threads)
    chain = Chain(board.clock, faulty)
    pipeline = Pipeline(3, chain.next_job)

    def work():
        while not board.done():
            pipeline.step(0)

    board.together(*[work] * threads)
    return chain.log[:60]


@pytest.mark.parametrize("threads", [2, 5])
def test_jobs_see_the_same_states_on_any_number_of_threads(threads):
    alone = log_of(1)
    assert log_of(threads) == alone
    assert [seen for seen, _ in alone] != sorted(seen for seen, _ in alone)


def test_a_failed_job_stops_the_threads_that_wait_for_it():
    with pytest.raises(ZeroDivisionError):
        log_of(5, faulty=10)
