"""Theorem 8: a priority tree is a line with two priorities, and that is covering points by 3-D boxes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Ints
from mincover.model.boxes import Boxes
from mincover.model.errors import InputError
from mincover.model.labels import Labels
from mincover.model.problem import Problem
from mincover.model.shape import Levels
from mincover.model.tree import Tree, depths
from mincover.paper import obstacles


class TwoPriorityLine(NamedTuple):
    """Option j serves need i if start[j] <= at[i] < end[j] and both of priority[j] >= need_priority[i].

    Needs and options keep their numbers in `tree`, and their costs, demands, supplies and limits.
    """

    at: Ints
    need_priority: Ints
    start: Ints
    end: Ints
    priority: Ints
    tree: Problem


def tree_to_line(problem: Problem) -> TwoPriorityLine:
    """Lemma 11. One depth-first order is the line; its mirror image is a second priority."""
    obstacles.require_problem(problem)
    obstacles.require(obstacles.not_straight(problem, "tree"))
    tree = problem.shape
    assert isinstance(tree, Tree)
    levels = problem.levels or Levels(np.zeros_like(problem.demand), np.zeros_like(problem.cost))
    place, size = tree.layout.place, tree.layout.size
    mirrored = tree.need_count - 1 - (place + size - np.append(depths(tree.parent), 0))
    end = place[tree.lower] + 1
    start = np.where(tree.lower == tree.upper, end, np.append(tree.runs.low, 0)[tree.runs.begin[:-1]])
    return TwoPriorityLine(
        place[:-1].copy(),
        np.column_stack([mirrored[:-1], levels.need]),
        start,
        end,
        np.column_stack([mirrored[tree.lower], levels.option]),
        problem,
    )


def line_to_boxes(line: TwoPriorityLine) -> Problem:
    """Return a point for each need, and for each option a box that is open downwards in both priorities."""
    if not isinstance(line, TwoPriorityLine):
        raise InputError(f"line_to_boxes takes what tree_to_line returns, not {type(line).__name__}.")
    points = np.column_stack([line.at, line.need_priority])
    low = np.column_stack([line.start - 0.5, np.full(line.priority.shape, -np.inf)])
    high = np.column_stack([line.end - 0.5, line.priority])
    return replace(line.tree, shape=Boxes.checked(points, low, high), levels=None, labels=Labels())
