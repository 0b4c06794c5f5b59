"""Presolve keeps the optimum, and its parts are independent."""

import numpy as np
import pytest
from oracles import SHAPES, random_case
from parts import optimum, with_caps
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import mincover as mc
from mincover.engine.presolve import parts
from mincover.engine.presolve.reductions import reduce
from mincover.engine.presolve.shapes import as_runs
from mincover.lp import components
from mincover.model.line import Line
from mincover.model.spans import Spans
from mincover.model.terms import lowest_terms
from mincover.runtime.clock import Clock


@pytest.mark.parametrize("caps", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_what_is_bought_and_the_parts_add_up_to_the_optimum(shape, caps):
    bought = 0
    for seed in range(30):
        problem = lowest_terms(random_case(seed, shape, 10, 9).problem)
        if problem.demand.any():
            problem = with_caps(problem, seed) if caps else problem
            reduction, best = reduce(problem, Clock()), optimum(problem)
            optima = [optimum(piece.problem) for piece in parts.split(reduction.problem, Clock())]
            assert None in optima if best is None else problem.cost_of(reduction.bought) + sum(optima) == best
            bought += reduction.bought.any()
    assert bought > 1 or caps


def test_components_are_those_of_the_matrix(monkeypatch):
    monkeypatch.setattr(components, "SAMPLE", 1)
    for seed in range(60):
        case = random_case(seed, SHAPES[seed % len(SHAPES)], 30, 14, demands=True, priorities=False)
        problem = reduce(lowest_terms(case.problem), Clock()).problem
        if len(problem.demand):
            matrix, (of_need, of_option) = problem.matrix(), components.components(problem)
            assert of_need.max() + 1 == connected_components(matrix @ matrix.T)[0]
            assert (of_need[matrix.nonzero()[0]] == of_option[matrix.nonzero()[1]]).all()


def test_too_many_parts_are_bundled_and_none_is_lost():
    block = np.array([[1, 0, 1], [1, 1, 0], [0, 1, 1]])
    problem = lowest_terms(mc.Problem.sets(sparse.block_diag([sparse.coo_array(block)] * 500), demand=3))
    pieces = parts.split(problem, Clock(1))
    assert 1 < len(pieces) <= parts.FEWEST_PARTS
    assert sorted(np.concatenate([piece.options for piece in pieces])) == list(range(1500))
    assert sum(piece.problem.shape.size() for piece in pieces) == problem.shape.size()


@pytest.mark.parametrize(("pause", "shape"), [(False, Line), (True, Spans)])
def test_a_matrix_of_shifts_becomes_runs(pause, shape):
    hour = np.arange(24)[:, None] - np.arange(16)
    matrix = (hour >= 0) & (hour < 9) & ((hour != 4) | (not pause))
    found = as_runs(mc.Problem.sets(matrix))
    assert isinstance(found.shape, shape) and (found.matrix().toarray() == matrix).all()


def test_a_part_that_is_a_cover_has_limits_of_one_as_its_prices_assume():
    block = np.array([[1, 0, 1], [1, 1, 0], [0, 1, 1]])
    problem = lowest_terms(
        mc.Problem.sets(sparse.block_diag([sparse.coo_array(block)] * 2), demand=[1, 1, 1, 3, 3, 3])
    )
    assert [piece.problem.limit.tolist() for piece in parts.split(problem, Clock())] == [[1] * 3, [3] * 3]
