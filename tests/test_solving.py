import gc
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from oracles import highs_optimum, meets, random_case

import mincover as mc
from benchmarks.cases import load
from mincover.engine.proofs import small as shortcut
from mincover.runtime.board import Board


@pytest.fixture(scope="module")
def hard():
    return load("capacity-line:300x3000")


def test_several_threads_solve_at_once_and_leave_no_trace(capfd):
    cases = [random_case(seed, "tree", 30, 150, demands=True, supplies=True) for seed in range(6)]
    before = [case.problem.demand.copy() for case in cases], signal.getsignal(signal.SIGINT)
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda case: mc.solve(case.problem, "exact"), cases))
    assert [result.cost for result in results] == [highs_optimum(case) for case in cases]
    assert all((case.problem.demand == demand).all() for case, demand in zip(cases, before[0], strict=True))
    assert signal.getsignal(signal.SIGINT) is before[1]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("shape", ["line", "bent", "sets"])
def test_one_thread_finds_the_same_plan_each_time(shape, monkeypatch):
    monkeypatch.setattr(shortcut, "SMALL", 0)
    for seed in range(4):
        problem = random_case(seed, shape, 25, 60, demands=True).problem
        first, second = (mc.solve(problem, "exact", threads=1, seed=3).counts for _ in range(2))
        assert (first == second).all()


@pytest.mark.parametrize("family", ["capacity-line", "capacity-bent", "priority-tree", "cover-sets"])
def test_a_run_frees_its_search_without_the_garbage_collector(family):
    def boards():
        for thread in threading.enumerate():
            if thread.name == "mincover":
                thread.join()
        return sum(type(thing) is Board for thing in gc.get_objects())

    problem = load(f"{family}:300x3000")
    mc.solve(problem, time_limit=0.3)  # Compiling leaves cycles of its own.
    boards()
    gc.collect()
    gc.disable()
    try:
        before = boards()
        mc.solve(problem, time_limit=0.3)
        assert boards() == before
    finally:
        gc.enable()


def test_no_time_at_all_still_gives_a_plan():
    for seed in range(20):
        case = random_case(seed, "overnight", 20, 40)
        result = mc.solve(case.problem, time_limit=0)
        assert meets(case, result.counts)
        assert result.bound <= highs_optimum(case)


def test_a_gap_ends_the_search(hard):
    result = mc.solve(hard, "exact", gap=0.06)
    assert (result.status, result.guarantee) == ("feasible", None)
    assert 0 < result.gap <= 0.06


def test_a_start_is_never_made_worse_and_a_short_one_is_repaired(hard):
    good = mc.solve(hard, "exact", gap=0.05)
    assert mc.solve(hard, time_limit=0, start=good.counts).cost <= good.cost
    short = good.counts.copy()
    short[np.flatnonzero(short)[0]] = 0
    given = short.copy()
    repaired = mc.solve(hard, "exact", gap=0.5, start=short)
    assert (hard.supplied(repaired.counts) >= hard.demand).all()
    assert (short == given).all()


def test_ctrl_c_carries_the_best_plan(hard):
    def interrupt(moment):
        if moment.cost is not None:
            raise KeyboardInterrupt

    with pytest.raises(mc.Interrupted) as caught:
        mc.solve(hard, "exact", progress=interrupt)
    assert (hard.supplied(caught.value.result.counts) >= hard.demand).all()


def test_demands_are_lowered_only_on_request():
    problem = mc.Problem.line([0], [1], 3, [5, 1], limit=2)
    assert mc.solve(problem).status == "infeasible"
    result = mc.solve(problem, allow_short=True)
    assert (result.cost, result.short) == (6, (("1", 5, 2), ("2", 1, 0)))


@pytest.mark.parametrize(
    "bad",
    [{"method": "best"}, {"time_limit": -1}, {"gap": 5}, {"threads": 0}, {"seed": -1}, {"start": [1, 2]}],
)
def test_bad_arguments_are_refused(bad):
    with pytest.raises(mc.InputError):
        mc.solve(mc.Problem.line([0], [1]), **bad)
