import itertools

import numpy as np
from oracles import Case, highs_optimum, meets
from paper.instances import priority_case, served

import mincover as mc
from mincover.paper import canonical_lp, vertex_cover_to_tree
from mincover.paper.path_optima import PathOptima
from mincover.paper.tree_paths import tree_paths
from mincover.paper.tree_rounding import round_tree, split_into_paths
from mincover.paper.unit_cover import unit_cover
from mincover.runtime.clock import Clock


def spread_fraction(case, seed):
    """A fractional cover with every option in its support, so that many pieces are global."""
    weight = np.random.default_rng(seed).uniform(0.1, 1, len(case.cost))
    return (case.matrix * weight / (case.matrix @ weight)[:, None]).max(axis=0)


def bushy_case(seed):
    """A complete binary tree under options that run from the leaves to near the root."""
    rng = np.random.default_rng(seed)
    parent, bottom = np.arange(62) // 2 - 1, np.tile(np.arange(30, 62), 6)
    top, over = bottom.copy(), np.zeros((62, len(bottom)), np.int64)
    for steps in range(5):
        top = np.where((steps > 0) & ((steps < 4) | (np.arange(len(top)) < 128)), parent[top], top)
        over[top, np.arange(len(top))] = 1
    need_priority, priority = rng.integers(0, 6, 62), np.append(np.full(32, 6), rng.integers(0, 7, 160))
    problem = mc.Problem.tree(parent, bottom, top, priority=priority, need_priority=need_priority)
    matrix = over * (need_priority[:, None] <= priority)
    return Case(problem, matrix, np.ones(62), np.ones(len(top)), np.full(len(top), np.inf))


def broom_case(seed):
    """The tree of a random graph, whose odd cycles make the LP fractional."""
    rng = np.random.default_rng(seed)
    problem = vertex_cover_to_tree(rng.choice(9, 2, replace=False) for _ in range(20))
    return Case(problem, served(problem), problem.demand, problem.cost, problem.limit)


def test_theorem_7_tree_paths_is_within_twice_the_optimum():
    above = 0
    for seed in range(80):
        case = priority_case(seed, "tree", 24, 60, equal_costs=seed % 3 == 0)
        outcome, optimum = tree_paths(case.problem), highs_optimum(case)
        assert meets(case, outcome.counts)
        assert outcome.counts @ case.cost <= 2 * outcome.bound <= 2 * optimum
        above += outcome.counts @ case.cost > optimum
    assert above >= 3


def test_every_path_is_priced_at_its_own_optimum():
    case = priority_case(1, "tree", 14, 40)
    optima = PathOptima(unit_cover(case.problem), Clock())
    for node, longest in enumerate(np.minimum(optima.depth, optima.opt.shape[1] - 1)):
        path = list(itertools.accumulate(range(longest), lambda at, _: optima.tree.parent[at], initial=node))
        for length in range(1, longest + 1):
            needs = optima.tree.need[np.array(path[:length]) - 1]
            bought = optima.options_of([(node, length)])
            optimum = highs_optimum(case._replace(matrix=case.matrix[needs], demand=case.demand[needs]))
            assert optima.opt[node, length] == case.cost[bought].sum() == optimum
            assert case.matrix[needs][:, bought].any(axis=1).all()


def test_claim_4_and_lemma_10_the_split_covers_each_path_with_at_most_three_times_the_fraction():
    trimmed = 0
    for seed in range(40):
        case = bushy_case(seed) if seed % 2 else priority_case(seed, "tree", 40, 120, equal_costs=True)
        cover = unit_cover(case.problem)
        for fraction in (canonical_lp(case.problem).fraction, spread_fraction(case, seed)):
            split = split_into_paths(cover, fraction)
            pieces = served(split.line)
            assert (pieces @ split.fraction >= 1 - 1e-6).all()
            assert split.fraction.sum() <= 3 * fraction.sum() + 1e-6
            assert (pieces <= case.matrix[case.problem.shape.layout.order][:, split.option]).all()
            trimmed += split.fraction.sum() < np.diff(case.problem.shape.runs.begin) @ fraction - 1e-6
            counts = round_tree(case.problem, fraction, Clock())
            assert (case.matrix @ counts >= 1).all()
            assert counts.sum() <= 2 * split.fraction.sum() + 1e-6
    assert trimmed >= 20


def test_theorem_4_tree_rounding_is_within_six_times_the_lp():
    fractional = 0
    for seed in range(60):
        case = broom_case(seed) if seed % 2 else priority_case(seed, "tree", 40, 160, equal_costs=True)
        result, lp = mc.solve(case.problem, "tree-rounding"), highs_optimum(case, relaxed=True)
        assert meets(case, result.counts)
        assert result.guarantee == 6 and result.cost <= 6 * lp
        assert result.bound == np.ceil(lp - 1e-6)
        fractional += abs(lp - round(lp)) > 1e-6
    assert fractional >= 8
