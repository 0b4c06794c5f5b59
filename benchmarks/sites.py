"""Points and sites drawn in a square, and read as a planner's tables of coordinates."""

import math

import polars as pl

import mincover
from benchmarks.geometry import Random
from mincover.model.problem import Problem


def coordinates(rng: Random, points: int, sites: int, span: int) -> Problem:
    """Each site costs 1, and reaches about `span` of the points. Points that none reaches have no demand."""
    needs, options = (
        pl.DataFrame(rng.random((rows, 2)), ["x", "y"], orient="row") for rows in (points, sites)
    )
    problem = mincover.read(needs, options, within=math.sqrt(span / points / math.pi))
    return problem.lowered(problem.supplied(problem.cost).clip(max=1))
