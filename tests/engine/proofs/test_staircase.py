"""The priority sweep, its LP, and each of its parts, against dense matrices and HiGHS."""

import os
from dataclasses import replace

import numpy as np
import pytest
from oracles import Case, brute_force, highs_optimum, meets, random_case

from mincover.engine.proofs.staircase import driver, passes, search
from mincover.engine.proofs.staircase.passes import Sweeper
from mincover.engine.proofs.staircase.states import STEPS
from mincover.lp.paths import sifting
from mincover.lp.paths.forest import lay_out
from mincover.lp.paths.sifting import Relaxation, cheapest_per_need
from mincover.lp.paths.sums import best_options, earned, supplied
from mincover.model.problem import Problem
from mincover.paper.valleys import valleys
from mincover.runtime.board import Board
from mincover.runtime.clock import Clock

CASES = int(os.environ.get("MINCOVER_CASES", 40))
UNIT, RUNNING = 1 << 10, np.zeros(1, np.uint8)


def dense_case(parent, bottom, top, cost, level, need_level, as_line=False):
    matrix = np.zeros((len(parent), len(cost)), np.int64)
    for option, need in enumerate(bottom):
        while need != parent[top[option]]:
            matrix[need, option], need = need_level[need] <= level[option], parent[need]
    numbers = {"cost": cost, "limit": 1, "priority": level, "need_priority": need_level}
    problem = (
        Problem.line(top, bottom + 1, **numbers) if as_line else Problem.tree(parent, bottom, top, **numbers)
    )
    return Case(problem, matrix, np.ones(len(parent), np.int64), cost, np.ones(len(cost)))


def rugged_case(seed, needs=120):
    """A line or tree whose LP is mostly fractional. Ties, free options, hubs and ramps all occur."""
    rng = np.random.default_rng(seed)
    branching, levels = rng.choice([0, 0, 0.05, 0.2, 0.7]), rng.choice([8, 20, 1000])
    parent = np.array([rng.integers(-1, v) if rng.random() < branching else v - 1 for v in range(needs)])
    need_level = rng.integers(0, levels, needs)
    if rng.random() < 0.7:
        need_level = (need_level + np.abs(np.arange(needs) % 12 - 6) * levels // 6) // 2
    bottom = np.append(np.arange(needs), rng.integers(0, needs, 10 * needs))
    level = np.append(need_level, rng.integers(0, levels + 1, 10 * needs))
    top, length, wanted = (
        bottom.copy(),
        np.ones(len(bottom)),
        rng.integers(1, rng.choice([8, 16, 40]), len(bottom)),
    )
    for step in range(1, 40):
        rises = (wanted > step) & (parent[top] >= 0) & (np.arange(len(top)) >= needs)
        top[rises], length = parent[top[rises]], length + rises
    size = (length + 1) ** rng.choice([0, 0.6, 0.8, 0.9]) * (1 + 6 * (level / levels) ** 2) ** rng.choice(
        [0, 1, 1, 1]
    )
    cost = np.ceil(size * rng.uniform(0.97, 1.03, len(size)) * rng.choice([0.3, 1, 50])).astype(np.int64)
    cost *= rng.random(len(cost)) > rng.choice([0, 0, 0.01])
    return dense_case(parent, bottom, top, cost, level, need_level, as_line=branching == 0)


def solved(problem, start=None):
    board = Board(problem, Clock())
    search(board, start)
    return board


def priced_bound(case, price):
    return price.sum() + np.minimum(case.cost - price @ case.matrix, 0).sum()


def sweeper_for(case, rounds):
    layout = lay_out(case.problem)
    forest, paths, cost = layout.forest, layout.paths, case.cost[layout.option] * UNIT
    relaxation = Relaxation(forest, paths, cost, cheapest_per_need(forest, paths, cost))
    for _ in range(rounds):
        relaxation.refine()
    return layout, Sweeper(forest, paths, cost, relaxation.feasible_prices(), relaxation.best, UNIT)


def set_room(monkeypatch, states, links):
    for name, value in {"STATES": states, "LINKS": links, "LINKS_EACH": 0}.items():
        monkeypatch.setattr(passes, name, value)


def cost_if_valid(case, layout, plan):
    counts = np.bincount(layout.option[plan], minlength=len(case.cost))
    assert meets(case, counts)
    return counts @ case.cost * UNIT


@pytest.mark.parametrize("shape", ["line", "tree"])
def test_small_problems_reach_the_optimum(shape):
    for seed in range(5 * CASES):
        case = random_case(seed, shape, seed % 9, 11, demands=False, supplies=False, priorities=True)
        options = np.flatnonzero(case.limit)
        problem = case.problem.take(options).keep(case.demand > 0)
        board = solved(replace(problem, limit=np.ones(len(options), np.int64)))
        assert board.cost == board.bound == brute_force(case), seed


def test_the_optimum_is_proven_and_the_prices_are_near_the_lp():
    fractional = 0
    for seed in range(CASES):
        case = rugged_case(seed)
        board, relaxed = solved(case.problem), highs_optimum(case, relaxed=True)
        assert meets(case, board.counts)
        assert board.cost == board.bound == highs_optimum(case), seed
        assert priced_bound(case, board.prices.need) >= 0.995 * relaxed, seed
        fractional += relaxed < board.cost - 1e-6
    assert fractional > CASES // 20


def test_no_width_room_or_prices_make_a_sweep_claim_too_much(monkeypatch):
    relaxed_wins = proofs_beyond_width = overflowed = 0
    for seed in range(CASES):
        case, rng = rugged_case(seed + 10**6), np.random.default_rng(seed)
        best = highs_optimum(case) * UNIT
        for rounds in (1, 3, 10):
            layout, sweeper = sweeper_for(case, rounds)
            for width in np.geomspace(best / 1000 + 1, best / 2 + 1, 12).astype(int):
                set_room(monkeypatch, rng.choice([48, 90, 5000, 5000]), rng.choice([40, 400, 10**5]))
                most, known = rng.choice([1, 3, 500, 500]), best + UNIT * rng.choice([0, 1, 10**6])
                found = sweeper.exact(width, most, known, 10**9, RUNNING)
                assert found.bound <= best, seed
                if found.plan is not None:
                    assert cost_if_valid(case, layout, found.plan) == found.bound == best, seed
                    proofs_beyond_width += best - sweeper.paid > width
                relaxed_wins += found.plan is None and known > best and not found.overflowed
                overflowed += found.overflowed
    assert min(relaxed_wins, proofs_beyond_width, overflowed) > CASES // 10


def test_a_beam_always_ends_in_a_plan(monkeypatch):
    for seed in range(CASES):
        case = rugged_case(seed)
        layout, sweeper = sweeper_for(case, seed % 4 + 1)
        for width, most, states in ((1, 1, 5000), (10**9, 4, 5000), (10**9, 50, 70)):
            set_room(monkeypatch, states, 10**4)
            assert cost_if_valid(case, layout, sweeper.beam(width, most, RUNNING)) >= sweeper.paid


def test_sums_and_minima_match_the_matrix():
    for seed in range(CASES):
        case, rng = rugged_case(seed, 40), np.random.default_rng(seed)
        forest, paths, node, option = lay_out(case.problem)
        matrix, price, amount = case.matrix[:, option], rng.integers(0, 9, 41), rng.permutation(len(option))
        assert (earned(forest, paths, price) == price[node] @ matrix).all()
        assert (supplied(forest, paths, amount)[node] == matrix @ amount).all()
        least = np.where(matrix, amount, np.inf).argmin(1)
        assert (best_options(forest, paths, amount.astype(float))[node] == least).all()


@pytest.mark.parametrize("factor", [10**9, 10**12])
def test_large_costs_are_told_apart_in_their_last_digit(factor):
    for seed in range(CASES // 4):
        case = rugged_case(seed)
        last = np.random.default_rng(seed).integers(0, 2, len(case.cost))
        whole, rest = divmod(highs_optimum(case._replace(cost=case.cost * 100 + last)), 100)
        board = solved(replace(case.problem, cost=case.cost * factor + last))
        assert board.cost == board.bound == whole * factor + rest


def test_costs_beyond_64_bits_in_all_keep_a_true_and_close_bound():
    for seed in range(CASES // 4):
        case = rugged_case(seed)
        last, factor = np.arange(len(case.cost)) % 2, (2**62 - 2) // int(case.cost.max())
        whole, rest = divmod(highs_optimum(case._replace(cost=case.cost * 100 + last)), 100)
        board = solved(replace(case.problem, cost=case.cost * factor + last))
        assert board.cost * (1 - 1e-12) <= board.bound <= whole * factor + rest <= board.cost


def test_the_plan_is_the_same_each_time():
    problem = rugged_case(3, 400).problem
    assert (solved(problem).counts == solved(problem).counts).all()


def test_a_stopped_sweep_has_no_plan_and_a_true_bound():
    case = rugged_case(1)
    _, sweeper = sweeper_for(case, 8)
    best = highs_optimum(case) * UNIT
    for work, stop in ((10**9, np.ones(1, np.uint8)), (100, RUNNING)):
        found = sweeper.exact(best, 500, 2 * best, work, stop)
        assert found.plan is None and found.bound <= best


def noisy_line(seed, needs=500):
    """Long enough for the LP's gap to arise in many places, so that a proof must overtake relaxed states."""
    rng = np.random.default_rng(seed)
    need_level = (27 + 12 * np.sin(np.arange(needs) / 1.4) + rng.normal(0, 8, needs)).clip(1, 64).astype(int)
    start = np.append(np.arange(needs), rng.integers(0, needs, 9 * needs))
    end = np.minimum(start + rng.lognormal(2.3, 0.7, len(start)).astype(int) + 1, needs)
    level = np.append(need_level, rng.integers(1, 65, 9 * needs))
    cost = 10 * ((1 + (level / 8) ** 2) * (end - start)) ** 0.9 * rng.uniform(0.85, 1.15, len(start))
    return dense_case(np.arange(-1, needs - 1), end - 1, start, cost.astype(int), level, need_level, True)


def test_widths_far_below_the_whole_gap_prove_a_long_line():
    proofs = binding = 0
    for seed in range(CASES // 2):
        case, rng = noisy_line(seed), np.random.default_rng(seed)
        best = valleys(case.problem).bound * UNIT
        layout, sweeper = sweeper_for(case, 3)
        for part in np.geomspace(0.02, 0.5, 8):
            width = ((best - sweeper.paid) * part * rng.uniform(0.5, 1, 26)).repeat(20)[:501].astype(int) + 1
            found = sweeper.exact(width, 500, 2 * best, 10**9, RUNNING)
            assert found.bound <= best, seed
            if found.plan is not None:
                assert cost_if_valid(case, layout, found.plan) == found.bound == best, seed
            proofs, binding = proofs + (found.plan is not None), binding + found.narrow.any()
    assert min(proofs, binding) > CASES // 4


@pytest.mark.parametrize("threads", [1, 2])
def test_the_shortcuts_of_large_problems_keep_the_optimum(monkeypatch, threads):
    monkeypatch.setattr(driver, "EARLY_PLAN", 0)
    monkeypatch.setattr(sifting, "ENTRIES", 700)
    monkeypatch.setattr(sifting, "ENTRIES_EACH", 0)
    for seed in range(CASES // 8):
        case = rugged_case(seed)
        board = Board(case.problem, Clock(), threads=threads)
        search(board)
        assert board.cost == board.bound == highs_optimum(case), seed


def test_options_nested_deeper_than_a_state_holds_leave_a_true_bound():
    level = np.arange(3 * STEPS)
    need_level, start, end = (
        np.append(level, level[::-1]),
        np.tile(level, 2),
        2 * len(level) - np.tile(level, 2),
    )
    end[len(level) :] = start[len(level) :] + 1
    cost = np.repeat([3, 2], len(level))
    case = dense_case(
        np.arange(-1, 2 * len(level) - 1), end - 1, start, cost, np.tile(level, 2), need_level, True
    )
    board = solved(case.problem)
    assert board.bound <= highs_optimum(case) <= board.cost
    assert meets(case, board.counts)
