from dataclasses import replace

import numpy as np
import pytest
from covers import instance
from oracles import SHAPES, brute_force, public, random_case
from scipy.linalg import block_diag

import mincover
from mincover.engine.auto import auto
from mincover.runtime.board import Board
from mincover.runtime.clock import Clock

pytestmark = pytest.mark.usefixtures("kernels")


def searched(problem, start=None, **settings):
    board = Board(problem, Clock(), **settings)
    auto(board, start)
    return board


def certified(case, board):
    price = board.prices.need
    assert (price >= 0).all()
    return price.sum() + np.minimum(case.cost - price @ case.matrix, 0).sum()


@pytest.mark.parametrize("shape", [shape for shape in SHAPES if shape != "amounts"])
def test_every_shape_ends_in_the_optimum(shape):
    for seed in range(25):
        case = random_case(seed, shape, seed % 12, seed % 11, demands=False, supplies=False)
        problem = case.problem.take(np.flatnonzero(case.limit)).keep(case.demand > 0)
        board = searched(replace(problem, limit=np.ones_like(problem.limit)))
        assert board.cost == board.bound == brute_force(case)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_proof_comes_with_prices_near_the_lp(threads):
    for seed in range(40):
        case = instance(seed, 20 + seed, 60 - seed, choices=2 + seed % 5)
        case.cost[: seed % 3] = 0
        case.cost[:] *= 1 + seed % 7
        board = searched(case.problem, threads=threads, seed=seed)
        assert board.cost == board.bound == case.optimum()
        assert certified(case, board) >= 0.995 * case.optimum(relaxed=True)


def test_independent_parts_add_up():
    cases = [instance(seed, 24, 10) for seed in range(40)]
    matrix, cost = block_diag(*(case.matrix for case in cases)), np.concatenate([case.cost for case in cases])
    whole = cases[0]._replace(matrix=matrix, cost=cost)
    board = searched(whole.problem, threads=2)
    assert board.cost == board.bound == sum(case.all_plans()[1].min() for case in cases)
    assert certified(whole, board) >= 0.995 * whole.optimum(relaxed=True)


@pytest.mark.parametrize("base", [10**11, 2**59])
def test_costs_that_floats_cannot_tell_apart_give_the_exact_optimum(base):
    for seed in range(15):
        case = instance(seed, 20, 11, costs="small")
        huge = case._replace(cost=case.cost + base * (np.arange(11) >= seed % 3))
        board = searched(replace(case.problem, cost=huge.cost))
        assert board.cost == board.bound == huge.all_plans()[1].min()


def test_the_same_seed_gives_the_same_plan():
    problem = instance(0, 150, 60, choices=4).problem
    plans = [searched(problem, seed=seed).counts.tolist() for seed in (0, 0, 1, 1, 2, 2, 3, 3)]
    assert plans[::2] == plans[1::2]


def test_a_start_is_completed_and_never_made_worse():
    for seed in range(12):
        case = instance(seed, 50, 60, choices=6)
        best = searched(case.problem)
        assert searched(case.problem, best.counts, gap=1).cost == best.cost
        short = best.counts * (np.arange(60) % 2)
        assert searched(case.problem, short).cost == best.cost


@pytest.mark.parametrize(
    ("name", "optimum"), [("orlib/scp49.txt", 641), ("orlib/scpd1.txt.gz", 60), ("steiner/data.27", 18)]
)
def test_published_optima_are_proven(name, optimum):
    problem = mincover.read(public(name))
    board = searched(replace(problem, limit=np.ones_like(problem.limit)))
    assert board.cost == board.bound == optimum
