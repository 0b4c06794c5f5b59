"""The table of tasks: when each applies, and its share of the work before gains are known."""

import math
from collections.abc import Callable
from typing import NamedTuple

from mincover.engine.bounds.cutting import Cutting
from mincover.engine.bounds.pricing import Pricing
from mincover.engine.heuristics.beam.task import Sweeps, can_sweep
from mincover.engine.heuristics.core_search import CoreSearch
from mincover.engine.heuristics.cover.task import CoverAnnealing, CoverDive, CoverRegion, CoverWalk
from mincover.engine.heuristics.diving import Diving
from mincover.engine.heuristics.interchange import Interchange, has_shortfall
from mincover.engine.heuristics.rounding import Rounding
from mincover.engine.heuristics.swaps.task import Swaps, has_similar_options, is_roster
from mincover.engine.heuristics.windows.task import WindowDive, WindowMip, WindowWalk
from mincover.engine.part import Part
from mincover.engine.proofs.branch_and_cut import BranchAndCut
from mincover.engine.proofs.cover.task import CoverBranching
from mincover.engine.proofs.kinds import KindBranching
from mincover.engine.task import Task
from mincover.model.runs import RunShape


class Row(NamedTuple):
    task: type[Task]
    applies: Callable[[Part], bool]
    share: float
    by_gain: bool = True  # Whether its share follows its gains. A proof gains all at once, so it does not.
    certifies: bool = False  # Whether it goes on after the proof, for the certificate's sake.


def _always(part: Part) -> bool:
    return True


def _cover(part: Part) -> bool:
    return part.lp.is_cover


def _weighted_cover(part: Part) -> bool:
    return _cover(part) and part.problem.cost.max() > 1


def _shortfall(part: Part) -> bool:
    return has_shortfall(part) and not _sweepable(part)


def _demands(part: Part) -> bool:
    return not part.lp.is_cover


def _dissimilar(part: Part) -> bool:
    """Dives do better than a walk on runs with unequal supplies."""
    on_runs = isinstance(part.problem.shape, RunShape)
    return _demands(part) and not has_similar_options(part) and (part.lp.equal_supplies or not on_runs)


def _unequal_supplies(part: Part) -> bool:
    return _demands(part) and not part.lp.equal_supplies


def _similar(part: Part) -> bool:
    return _demands(part) and has_similar_options(part)


def _no_roster(part: Part) -> bool:
    return _demands(part) and not is_roster(part)


def _sweepable(part: Part) -> bool:
    return _unequal_supplies(part) and can_sweep(part.problem)


TASKS = [
    Row(Rounding, _always, math.inf, by_gain=False),
    Row(Pricing, _always, 1, by_gain=False, certifies=True),
    Row(Sweeps, _sweepable, 3),
    Row(Swaps, _similar, 3),
    Row(Interchange, _shortfall, 2),
    Row(CoverDive, _cover, 0.4),
    Row(CoverAnnealing, _weighted_cover, 0.4),
    Row(CoverWalk, _cover, 0.4),
    Row(CoverRegion, _cover, 0.4),
    Row(WindowDive, _no_roster, 0.6),
    Row(WindowWalk, _dissimilar, 0.6),
    Row(WindowMip, _no_roster, 0.35),
    Row(Diving, _demands, 1.5, by_gain=False),
    Row(CoreSearch, _demands, 0.6),
    Row(Cutting, _unequal_supplies, 0.6, by_gain=False),
    Row(KindBranching, _demands, 2, by_gain=False),
    Row(CoverBranching, _cover, 1, by_gain=False),
    Row(BranchAndCut, _always, 1, by_gain=False),
]


def rows_for(part: Part) -> list[Row]:
    return [row for row in TASKS if row.applies(part)]
