import itertools

import numpy as np
import pytest
from oracles import Case, highs_optimum, random_case
from paper.instances import priority_case, served

import mincover as mc
from mincover import paper


def is_cover(vertices, edges):
    return all(one in vertices or other in vertices for one, other in edges)


def written_out(problem):
    return Case(problem, problem.matrix().toarray(), problem.demand, problem.cost, problem.limit)


def test_theorem_6_the_optimum_is_m_plus_k_and_plans_give_covers():
    for seed in range(25):
        rng = np.random.default_rng(seed)
        edges = [tuple(rng.choice(list("abcdefg"), 2, replace=False)) for _ in range(1 + seed % 11)]
        subsets = (set(s) for size in range(8) for s in itertools.combinations("abcdefg", size))
        least = len(next(subset for subset in subsets if is_cover(subset, edges)))
        problem = paper.vertex_cover_to_tree(edges)
        assert len(problem.demand) == 3 * len(edges)
        assert highs_optimum(written_out(problem)) == len(edges) + least
        only_edge_segments = np.arange(len(problem.cost)) < 2 * len(edges)
        for counts in (mc.solve(problem, "tree-paths").counts, only_edge_segments):
            cover = paper.plan_to_vertex_cover(edges, counts)
            assert is_cover(cover, edges) and len(cover) <= counts.sum() - len(edges)


def test_a_graph_without_edges_needs_nothing():
    assert mc.solve(paper.vertex_cover_to_tree([]), "tree-paths").cost == 0
    assert paper.plan_to_vertex_cover([], []) == set()


def test_claim_5_each_option_serves_the_same_needs_on_the_line_and_in_boxes():
    for seed in range(80):
        case = priority_case(seed, "tree") if seed % 2 else random_case(seed, "tree", seed % 15, 20)
        line = paper.tree_to_line(case.problem)
        inside = (line.start <= line.at[:, None]) & (line.at[:, None] < line.end)
        high_enough = (line.need_priority[:, None] <= line.priority).all(axis=2)
        assert ((inside & high_enough) * case.problem.supply == case.matrix).all()
        boxes = paper.line_to_boxes(line)
        assert boxes.shape.kind == "boxes" and boxes.shape.points.shape[1] == 3
        assert (served(boxes) == (case.matrix > 0) & (case.demand > 0)[:, None]).all()


def test_theorem_8_the_boxes_keep_the_optimum():
    for seed in range(10):
        case = priority_case(seed, "tree")
        boxes = paper.line_to_boxes(paper.tree_to_line(case.problem))
        assert highs_optimum(written_out(boxes)) == highs_optimum(case)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.vertex_cover_to_tree([(1, 2), (3, 3)]), r"edges\[1\] joins 3 to itself"),
        (lambda: paper.vertex_cover_to_tree([1, 2]), "pairs of vertices"),
        (lambda: paper.plan_to_vertex_cover([(1, 2)], [0, 0, 1, 1]), "not a plan"),
        (lambda: paper.tree_to_line(paper.knapsack_gap(2)), "the shape is line, not tree"),
        (lambda: paper.line_to_boxes(paper.knapsack_gap(2)), "what tree_to_line returns"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(mc.InputError, match=message):
        call()
