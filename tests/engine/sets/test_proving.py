import numpy as np

from mincover.engine.sets import proving
from mincover.engine.sets.branching import BANNED, BOUGHT, COMPLETE, FREE, PRUNED, examine
from mincover.engine.sets.part import Part
from mincover.engine.sets.pricing import Relaxation
from mincover.runtime.clock import Clock

GO_ON = np.zeros(1, np.uint8)


def unimproved(case):
    """A part whose plan buys everything, so that the proof must find the optimum itself."""
    relaxation = Relaxation(case.cover)
    relaxation.improve()
    return Part(relaxation, case.cost, np.arange(len(case.cost)))


def cheapest(plans, costs, status):
    agree = plans[:, status == BOUGHT].all(1) & ~plans[:, status == BANNED].any(1)
    return min(costs[agree].tolist(), default=np.inf)


def test_a_node_never_loses_its_cheapest_plan_within_the_ceiling(instance):
    verdicts, fixed = set(), 0
    for seed in range(150):
        case, rng = instance(seed, 16, 11), np.random.default_rng(seed)
        (plans, costs), relaxation = case.all_plans(), Relaxation(case.cover)
        for below in (0, 0, 0, 1, -2):
            status = rng.choice([FREE, BOUGHT, BANNED], 11, p=[0.75, 0.15, 0.1])
            best, before = cheapest(plans, costs, status), status.copy()
            ceiling, cover = float(min(best, costs.max()) - below), case.cover
            verdict, _ = examine(
                cover.needs, cover.cost, relaxation.floor, status, relaxation.point, ceiling, GO_ON
            )
            if best <= ceiling:
                assert verdict != PRUNED and cheapest(plans, costs, status) == best
                fixed += np.count_nonzero(status != before)
            if verdict == COMPLETE:
                assert case.is_plan(np.flatnonzero(status == BOUGHT))
            assert verdict < 0 or status[verdict] == FREE
            verdicts.add(min(verdict, 0))
    assert len(verdicts) == 4 and fixed > 500


def test_branch_and_bound_finds_nothing_below_the_optimum_and_the_optimum_at_it(instance):
    branched = 0
    for seed in range(40):
        case = instance(seed, 70, 30, choices=4)
        part, optimum = unimproved(case), case.optimum()
        branched += part.bound < optimum
        sum(proving.branch_and_bound(part, optimum - 1, GO_ON))
        assert part.bound == optimum < part.cost
        sum(proving.branch_and_bound(part, optimum, GO_ON))
        assert part.bound == optimum == part.cost and case.is_plan(part.best)
    assert branched > 20


def test_a_stopped_search_proves_nothing(instance):
    part = unimproved(instance(2, 70, 30))
    before = part.bound
    sum(proving.branch_and_bound(part, part.cost, np.ones(1, np.uint8)))
    assert part.bound == before


def test_turns_of_highs_keep_the_bound_valid_and_end_in_the_optimum(instance, monkeypatch):
    def idle(part, stop):
        while not part.closed:
            yield 10**8

    monkeypatch.setattr(proving, "_own_proof", idle)
    for seed in range(8):
        case = instance(seed, 70, 30, choices=4)
        part, optimum = unimproved(case), case.optimum()
        for _ in proving.prove(part, Clock(), seed):
            assert part.bound <= optimum
        assert part.cost == optimum and case.is_plan(part.best)
