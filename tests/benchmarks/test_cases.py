import numpy as np
import pytest
from oracles import public

from benchmarks import assorted, cases, families, page, rosters
from benchmarks.suites import SUITES
from mincover.verify.plan import is_valid


def load(name):
    return cases.load(name, public("known_values.csv").parent)


def options(problem):
    matrix = problem.matrix()
    matrix.sort_indices()
    needs = map(tuple, np.split(matrix.indices, matrix.indptr[1:-1]))
    return sorted(zip(needs, problem.cost / 10**problem.cost_digits, strict=True))


@pytest.mark.parametrize("geometry", families.GEOMETRIES)
def test_every_family_is_feasible_and_repeatable(geometry):
    for numbers in families.NUMBERS:
        problem, again = (cases.load(f"{numbers}-{geometry}:60x300:span6:seed1") for _ in range(2))
        assert problem.demand.any()
        assert is_valid(problem, np.minimum(problem.limit, problem.demand.max()))
        assert (problem.cost == again.cost).all()
        assert (problem.matrix() != again.matrix()).nnz == 0


@pytest.mark.parametrize("seed", range(len(assorted.LAYOUTS)))
def test_a_drawn_problem_is_feasible_and_repeatable(seed):
    problem, again = assorted.draw(seed).problem, cases.load(f"drawn:seed{seed}")
    assert problem.demand.any() and problem.matrix().nnz <= assorted.MOST_ENTRIES
    assert is_valid(problem, np.minimum(problem.limit, problem.demand.max()))
    assert (problem.cost == again.cost).all() and (problem.demand == again.demand).all()


@pytest.mark.parametrize(
    ("name", "needs"),
    [("load-year", 8760), ("bank-teams", 27716), ("grid", 532), ("multicover-scp41", 200), ("bus_c2", 205)],
)
def test_the_public_cases_are_feasible(name, needs):
    problem = load(name)
    assert len(problem.demand) == needs
    assert is_valid(problem, np.minimum(problem.limit, problem.demand.max()))


@pytest.mark.parametrize(("model", "size"), [("breaks", 4898), ("tours", 2436), ("heads", 16632)])
def test_a_rosters_rules_stand_for_its_matrix(model, size):
    listed, ruled = load(f"{model}:seed1"), load(f"{model}-rules:seed1")
    assert len(listed.cost) == size
    assert (listed.demand == ruled.demand).all()
    assert options(listed) == options(ruled)


def test_the_agents_needed_are_erlangs():
    assert (
        rosters.agents_needed(10) == 14
    )  # By the formula, 13 agents answer 77.8% in time, and 14 answer 87.5%.


def test_a_name_adds_rules():
    rules = cases.load("plain-line:30x400:span5:shortfall:decided:cap9:short-cap4:budget70:seed1").rules
    assert (rules.caps.most.tolist(), rules.budget) == ([9, 4], 70)
    assert 0 < rules.caps.weight[[1], :].sum() < rules.caps.weight[[0], :].sum() == 400
    assert rules.at_least.any() and (rules.shortfall_cost.units > 0).all()


def test_every_public_case_is_in_the_data():
    data = public("known_values.csv").parent
    for rows in (*SUITES.values(), *page.TABLES.values()):
        for stem in {row.case.split(":")[0] for row in rows if cases.is_public(row.case)} - set(cases.TABLES):
            assert cases.public_file(stem.removeprefix("multicover-"), data).exists()
