"""The part of a problem in which windows are opened."""

from typing import NamedTuple

import numpy as np

from mincover.engine.general.plan import SharedPlan
from mincover.engine.general.relaxation import Relaxation
from mincover.engine.general.strips import Servers, Strips, entries_each, narrowed, servers_of
from mincover.engine.general.windows.window import Marks
from mincover.engine.presolve import unimplied
from mincover.model.arrays import Floats
from mincover.runtime.board import Board

CORE_FACTOR = 8  # The core holds this many times the options that the LP uses: plans need small fillers.
CORE_ENTRIES = 12_000_000  # Unless that would be more entries than this.


class Core(NamedTuple):
    """The options worth a search, the needs that matter to them, and the LP's view of both."""

    strips: Strips
    servers: Servers
    plan: SharedPlan
    fraction: Floats
    price: Floats
    scale: Floats
    marks: dict[int, Marks]


def new_core(board: Board, relaxation: Relaxation) -> Core:
    """Return a core that holds the board's plan."""
    strips, counts = relaxation.strips, board.counts
    assert counts is not None
    held = counts[strips.option] > 0
    order = np.argsort(np.where(held, -3, relaxation.losses()), kind="stable")
    entries = entries_each(strips)[order].cumsum()
    affordable = max(int(np.searchsorted(entries, CORE_ENTRIES)), 1000)
    size = min(CORE_FACTOR * int(np.count_nonzero(relaxation.counts)) + 100, affordable)
    options = np.sort(order[: max(size, int(held.sum()))])
    core = narrowed(strips, np.ones(len(strips.demand), np.bool_), options)
    needs = unimplied(core.low, core.high, core.demand, core.need_level)
    core = narrowed(strips, needs, options)
    plan = SharedPlan(board, core, counts)
    view = relaxation.counts[options], relaxation.price[needs], relaxation.scale[needs]
    return Core(core, servers_of(core), plan, *view, {})
