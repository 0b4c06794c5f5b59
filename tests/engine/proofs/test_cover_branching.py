import numpy as np
from covers import instance
from parts import part_of

from mincover.engine.proofs.cover.node import BANNED, BOUGHT, COMPLETE, FREE, PRUNED, examine
from mincover.engine.proofs.cover.task import branch_and_bound
from mincover.lp.cover.multipliers import Multipliers

GO_ON = np.zeros(1, np.uint8)


def unimproved(case):
    """A part whose plan buys everything, so that the proof must find the optimum itself."""
    return part_of(case.problem, plan=np.ones(len(case.cost)))


def cheapest(plans, costs, status):
    agree = plans[:, status == BOUGHT].all(1) & ~plans[:, status == BANNED].any(1)
    return min(costs[agree].tolist(), default=np.inf)


def test_a_node_never_loses_its_cheapest_plan_within_the_ceiling():
    verdicts, fixed = set(), 0
    for seed in range(150):
        case, rng = instance(seed, 16, 11), np.random.default_rng(seed)
        (plans, costs), relaxation = case.all_plans(), Multipliers(case.cover)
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


def test_branch_and_bound_finds_nothing_below_the_optimum_and_the_optimum_at_it():
    branched = 0
    for seed in range(40):
        case = instance(seed, 70, 30, choices=4)
        part, optimum = unimproved(case), case.optimum()
        branched += part.board.bound < optimum
        sum(branch_and_bound(part, optimum - 1))
        assert part.board.bound == optimum < part.board.cost
        sum(branch_and_bound(part, optimum))
        assert part.board.bound == optimum == part.board.cost
    assert branched > 20


def test_a_stopped_search_proves_nothing():
    part = unimproved(instance(2, 70, 30))
    before = part.board.bound
    part.board.clock.halt()
    sum(branch_and_bound(part, part.board.cost))
    assert part.board.bound == before
