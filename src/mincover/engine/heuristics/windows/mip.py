"""Cover a window with HiGHS, whose cuts settle the ties and odd cycles that a dive only guesses at."""

import numpy as np

from mincover.engine.heuristics.windows.window import Window
from mincover.lp.mip import HEURISTIC_WORK, branch_and_cut
from mincover.model.arrays import Floats, Ints
from mincover.model.caps import Caps
from mincover.model.problem import Problem
from mincover.model.sets import Sets
from mincover.runtime.clock import Clock

CHOICE = 5  # Options that HiGHS may choose among, for each one that was freed.
MOST_OTHERS = 320  # But no more than this many beside those, or than as many again.
CHECKS = 40  # Enough for its cuts and its own searches at the root.
QUICK = {
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_detect_symmetry": False,
}


def solve_window(
    window: Window, cost: Ints, caps: Caps | None, price: Floats, seed: int, clock: Clock, seconds: float
) -> tuple[Ints | None, float]:
    """Return a plan for the window, no dearer than the one held, and the work. `cost` is exact."""
    shape = Sets(len(window.need), window.begin, window.row.astype(np.int32), window.amount.astype(np.int64))
    rate = np.where(window.held > 0, np.inf, shape.gather(price, None) / (window.cost + 1e-9))
    freed = int(np.count_nonzero(window.held))
    count = min(CHOICE * freed, freed + max(freed, MOST_OTHERS))
    chosen = np.sort(np.argsort(-rate, kind="stable")[:count])
    demand, once = window.lack.astype(np.int64), np.ones(len(chosen), np.int64)
    part = Problem(
        shape.take(chosen), demand, cost[chosen], once, window.room[chosen], caps=caps and caps.take(chosen)
    )
    answer = branch_and_cut(
        part,
        clock,
        seconds=seconds,
        checks=CHECKS,
        start=window.held[chosen],
        seed=seed,
        reruns=0,
        settings=QUICK,
    )
    if answer.counts is None:
        return None, 0.0
    counts = np.zeros_like(window.held)
    counts[chosen] = answer.counts
    return counts, (0.01 if answer.finished else 0.1) + HEURISTIC_WORK * part.shape.size()
