"""What holds for every method of the paper, through `solve`."""

import re
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from oracles import SHAPES, highs_optimum, random_case

import mincover as mc
from mincover import paper
from mincover.methods import METHODS
from mincover.model.line import Line
from mincover.model.problem import assemble
from mincover.model.tree import Tree
from mincover.paper import memory
from mincover.runtime.clock import Clock, OutOfTime
from mincover.verify.certificate import certified_bound, make_certificate

NAMES = [name for name, method in METHODS.items() if ".paper." in method.run.__module__]
WITHOUT_PRICES = ("valleys", "tree-paths")
PAGE = Path(__file__).parents[2] / "docs" / "paper.md"
LINE, TREE = mc.Problem.line([0, 1], [2, 3]), mc.Problem.tree([-1, 0, 0], [1, 2], [0, 2])


def test_every_method_keeps_its_factor_and_proves_its_bound_wherever_it_applies():
    ran = Counter()
    for seed in range(260):
        shape = ("line", "tree", "line", "tree", *SHAPES)[seed % 11]
        case = random_case(seed, shape, seed % 9, seed % 14)
        if seed % 3 == 0:
            case = case._replace(cost=np.full(len(case.cost), 2))
            case = case._replace(problem=replace(case.problem, cost=case.cost))
        optimum = highs_optimum(case)
        for name in (name for name in NAMES if not METHODS[name].obstacle(case.problem)):
            result = mc.solve(case.problem, name)
            assert (case.matrix @ result.counts >= case.demand).all(), (name, seed)
            assert (result.counts <= case.limit * (10 if name == "grouping" else 1)).all(), (name, seed)
            assert result.method == name and result.bound <= optimum, (name, seed)
            if result.guarantee is None:
                assert name == "knapsack-rounding" and case.problem.shape.kind == "tree", (name, seed)
            else:
                assert result.cost <= result.guarantee * result.bound, (name, seed)
            if name not in WITHOUT_PRICES:
                certified = certified_bound(case.problem, make_certificate(result))
                assert min(certified, result.cost) == result.bound, (name, seed)
            ran[name] += 1
    assert min(ran[name] for name in NAMES) >= 10


@pytest.mark.parametrize(
    ("name", "problem", "reason"),
    [
        ("flow", mc.Problem.sets([[1]]), "the shape is sets, not line or tree"),
        ("flow", paper.knapsack_gap(5), "supplies are not all equal"),
        ("flow", paper.priority_line_gap(2), "has priorities"),
        ("primal-dual", assemble(Line(3, np.array([2]), np.array([5])), 1), "wraps round"),
        ("primal-dual", TREE, "the shape is tree, not line"),
        ("valleys", mc.Problem.line([0], [1], demand=2), "a demand is above an option's supply"),
        ("valleys", mc.Problem.line([0, 0], [9, 9], [4 * 10**18, 1]), "would not fit in 64 bits"),
        ("tree-paths", assemble(Tree.between(np.array([-1, -1]), np.array([0]), np.array([1])), 1), "bends"),
        ("tree-rounding", replace(TREE, cost=np.array([1, 2])), "costs are not all equal"),
        ("knapsack-rounding", mc.Problem.sets([[1], [2]], demand=4), "different amounts"),
        ("grouping", mc.Problem.line([0, 0], [1, 2], demand=[9, 3], supply=[9, 4]), "option 2 is above"),
        ("grouping", mc.Problem.line([0], [1], supply=2, priority=1, need_priority=1), "option 1 is above"),
        ("local-ratio", paper.priority_line_gap(2), "has priorities"),
    ],
)
def test_a_method_that_does_not_apply_says_why_and_which_do(name, problem, reason):
    with pytest.raises(mc.InputError, match=f"{reason}.*These do: auto"):
        mc.solve(problem, name)


@pytest.mark.parametrize("name", ["valleys", "tree-paths", "tree-rounding", "knapsack-rounding", "grouping"])
def test_a_method_refuses_what_would_not_fit_in_memory(name, monkeypatch):
    assert memory.machine_memory() > 10**8
    monkeypatch.setattr(memory, "machine_memory", lambda: 20)
    with pytest.raises(mc.InputError, match=r"of memory.*auto will do"):
        mc.solve(TREE if "tree" in name else LINE, name)


@pytest.mark.parametrize("name", NAMES)
def test_a_stopped_method_gives_no_plan(name):
    run = METHODS[name].run
    clock = Clock()
    clock.halt()
    with pytest.raises(OutOfTime):
        run(TREE if "tree" in name else LINE, clock)


def test_asking_which_methods_apply_imports_no_compiler():
    code = (
        "import sys, mincover; from mincover.methods import METHODS\n"
        "for method in METHODS.values(): method.obstacle(mincover.Problem.line([0], [2]))\n"
        "sys.exit(bool('numba' in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_page_runs_and_names_what_exists():
    page = PAGE.read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.S)), {})
    tests = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parents[1].rglob("test_*.py"))
    assert [name for name in re.findall(r"`(test_\w+)`", page) if f"def {name}" not in tests] == []
    assert [name for name in paper.__all__ if name not in page or not getattr(paper, name)] == []
