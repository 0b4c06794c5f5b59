"""The algorithms and constructions of Chakrabarty, Grant and Koenemann (2009), one module each.

Run an algorithm by its name with `mincover.solve`. The names here are for studying them: the LPs, the
rounding framework with rounders of your own, and the paper's examples and reductions. See docs/paper.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mincover.paper.framework import Rounded, round_groups, round_knapsack
    from mincover.paper.gap_examples import knapsack_gap, priority_line_gap
    from mincover.paper.gaps import Fractional, canonical_lp, integrality_gap, knapsack_cover_lp
    from mincover.paper.geometry import TwoPriorityLine, line_to_boxes, tree_to_line
    from mincover.paper.rounders import Rounder, built_in_rounders, logarithmic_rounder
    from mincover.paper.vertex_cover import plan_to_vertex_cover, vertex_cover_to_tree

__all__ = [
    "Fractional",
    "Rounded",
    "Rounder",
    "TwoPriorityLine",
    "built_in_rounders",
    "canonical_lp",
    "integrality_gap",
    "knapsack_cover_lp",
    "knapsack_gap",
    "line_to_boxes",
    "logarithmic_rounder",
    "plan_to_vertex_cover",
    "priority_line_gap",
    "round_groups",
    "round_knapsack",
    "tree_to_line",
    "vertex_cover_to_tree",
]

# Names load on first use, so that asking which methods apply imports neither Numba nor HiGHS.
_HOMES = {
    "framework": ("Rounded", "round_groups", "round_knapsack"),
    "gap_examples": ("knapsack_gap", "priority_line_gap"),
    "gaps": ("Fractional", "canonical_lp", "integrality_gap", "knapsack_cover_lp"),
    "geometry": ("TwoPriorityLine", "line_to_boxes", "tree_to_line"),
    "rounders": ("Rounder", "built_in_rounders", "logarithmic_rounder"),
    "vertex_cover": ("plan_to_vertex_cover", "vertex_cover_to_tree"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
