from itertools import islice

import numpy as np
import pytest

from mincover.engine.sets.heap import Heap, push, remove, settle
from mincover.engine.sets.improving import Improver, luby
from mincover.engine.sets.part import Part
from mincover.engine.sets.pricing import Relaxation
from mincover.engine.sets.weighting import Walk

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
def test_a_walk_holds_plans_without_spare_options_and_reaches_the_optimum(instance, eager):
    for seed in range(24):
        case = instance(seed, 30, 14, costs=("equal", "small", "by size")[seed % 3])
        walk = Walk(case.cover, np.arange(seed % 14), np.ones(30, np.int64), seed, 1 + seed % 3, eager)
        for work in (0, 300, 3000, 300_000):
            walk.run(work, GO_ON)
            plan = walk.plan
            assert case.is_plan(plan) and walk.cost == case.cost[plan].sum()
            assert not any(case.is_plan(np.delete(plan, k)) for k in range(len(plan)))
        assert walk.cost == case.all_plans()[1].min()


def test_the_moves_lead_from_buying_everything_to_the_optimum(instance):
    for seed in range(8):
        case = instance(seed, 60, 50, choices=5)
        part = Part(Relaxation(case.cover), case.cost, np.arange(50))
        for _ in islice(Improver(part, np.random.default_rng(seed), GO_ON).steps(), 400):
            assert case.is_plan(part.plan) and case.cost[part.plan].sum() == part.cost
        assert case.is_plan(part.best) and part.cost == case.optimum()


def test_an_exchange_that_leaves_a_need_short_is_refused(instance):
    case = instance(0, 10, 8)
    plans, costs = case.all_plans()
    best = np.flatnonzero(plans[costs.argmin()])
    part = Part(Relaxation(case.cover), case.cost, np.arange(8))
    part.exchange(np.arange(8), best[1:])
    assert part.cost == 8
    part.exchange(np.arange(8), best)
    assert part.cost == costs.min() < 8


def test_restart_lengths_follow_luby():
    assert list(islice(luby(), 15)) == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
