"""The search that runs while kernels compile, beside brute force."""

from types import SimpleNamespace

import pytest
from oracles import SHAPES, brute_force, highs_optimum, meets, random_case

import mincover
from mincover.engine import first_run
from mincover.runtime.clock import Clock
from mincover.runtime.jit import Kernel
from mincover.verify.certificate import certified_bound, make_certificate


@pytest.fixture
def cold(monkeypatch, kernels):
    """A compilation that is never done, and a user who stops the run once it waits for that."""
    compilation = SimpleNamespace(running=lambda: True, wait=Clock.halt)
    monkeypatch.setattr(first_run, "compile_for", lambda kind, threads: compilation)
    monkeypatch.setattr(first_run, "SECONDS", 600)
    monkeypatch.delattr(Kernel, "__call__")


@pytest.mark.parametrize("shape", SHAPES)
def test_an_easy_problem_is_proven_and_certified_without_a_kernel(cold, shape):
    for seed in range(15):
        case = random_case(seed, shape)
        result = mincover.solve(case.problem, time_limit=600)
        assert (result.status, result.cost) == ("optimal", brute_force(case))
        certified = certified_bound(case.problem, make_certificate(result))
        assert highs_optimum(case, relaxed=True) - 1e-4 <= certified <= result.cost


@pytest.mark.parametrize("shape", SHAPES)
def test_without_highs_there_is_still_a_plan_and_a_true_bound(cold, monkeypatch, shape):
    monkeypatch.setattr(first_run, "MOST_ENTRIES", -1)
    bounds = optima = 0
    for seed in range(25):
        case = random_case(seed, shape, needs=8, options=20)
        result, optimum = mincover.solve(case.problem, time_limit=600), highs_optimum(case)
        assert meets(case, result.counts) and result.bound <= optimum
        assert certified_bound(case.problem, make_certificate(result)) >= result.bound - 1
        bounds, optima = bounds + result.bound, optima + optimum
    assert bounds > optima / 4


def test_time_beside_a_compilation_counts_only_if_the_run_ends_in_it(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("time.perf_counter", lambda: now[0])
    clock = Clock(10)
    with clock.on_credit(2) as inner:
        now[0] += 1.5
        assert (clock.elapsed(), inner.remaining()) == (0, 0.5)
    now[0] += 1
    assert clock.elapsed() == pytest.approx(1)
    with clock.on_credit(2) as inner:
        now[0] += 0.5
        clock.halt()
        assert inner.expired()
    assert clock.elapsed() == pytest.approx(1.5)
