from itertools import islice

import numpy as np
import pytest
from covers import instance
from parts import part_of

from mincover.engine.heuristics.cover.heap import Heap, push, remove, settle
from mincover.engine.heuristics.cover.incumbent import Incumbent
from mincover.engine.heuristics.cover.task import CoverAnnealing, CoverDive, CoverRegion, CoverWalk
from mincover.engine.heuristics.cover.weighting import Walk
from mincover.runtime.chance import luby

GO_ON = np.zeros(1, np.uint8)


def test_the_heap_keeps_the_least_key_on_top():
    rng, heap, keys = np.random.default_rng(0), Heap.empty(20), {}
    for option, key in zip(rng.integers(20, size=2000).tolist(), rng.random(2000).tolist(), strict=True):
        if option not in keys:
            push(heap, option, keys.setdefault(option, key))
        elif rng.random() < 0.5:
            keys[option] = key
            settle(heap, heap.place[option], option, key)
        else:
            del keys[option]
            remove(heap, option)
        assert heap.option[0] == len(keys)
        assert not keys or heap.option[1] == min(keys, key=keys.get)


@pytest.mark.parametrize("eager", [False, True])
def test_a_walk_holds_plans_without_spare_options_and_reaches_the_optimum(eager):
    for seed in range(24):
        case = instance(seed, 30, 14, costs=("equal", "small", "by size")[seed % 3])
        walk = Walk(case.cover, np.arange(seed % 14), np.ones(30, np.int64), seed, 1 + seed % 3, eager)
        for work in (0, 300, 3000, 300_000):
            walk.run(work, GO_ON)
            plan = walk.plan
            assert case.is_plan(plan) and walk.cost == case.cost[plan].sum()
            assert not any(case.is_plan(np.delete(plan, k)) for k in range(len(plan)))
        assert walk.cost == case.all_plans()[1].min()


@pytest.mark.parametrize("move", [CoverAnnealing, CoverDive, CoverWalk, CoverRegion])
def test_each_move_leads_from_buying_everything_to_the_optimum(move):
    hits = 0
    for seed in range(8):
        case = instance(seed, 60, 50, choices=5)
        part = part_of(case.problem, 10, seed, np.ones(50))
        best = case.optimum()
        for _ in islice(move(part).steps(0), 300):
            if part.board.cost == best:
                break
            assert case.is_plan(part.shared(Incumbent).current())
        hits += part.board.cost == best
    assert hits >= 7


def test_an_exchange_that_leaves_a_need_short_is_refused():
    case = instance(0, 10, 8)
    plans, costs = case.all_plans()
    best = np.flatnonzero(plans[costs.argmin()])
    part = part_of(case.problem, plan=np.ones(8))
    Incumbent(part).exchange(np.arange(8), best[1:])
    assert part.board.cost == 8
    Incumbent(part).exchange(np.arange(8), best)
    assert part.board.cost == costs.min() < 8


def test_restart_lengths_follow_luby():
    assert list(islice(luby(), 15)) == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
