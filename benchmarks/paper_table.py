"""Remake the table of docs/paper.md:  python -m benchmarks.paper_table"""

import os
import platform
import re
import statistics
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import mincover
from benchmarks.cases import load
from mincover.model.problem import Problem

PAGE = Path(__file__).parents[1] / "docs" / "paper.md"
SEEDS = 5
SMALL = {"capacity": "12x48:span4", "priority": "200x2000:span24", "plain": "200x2000:span24"}
ROWS = (
    ("flow", "plain-line", "100000x1000000"),
    ("primal-dual", "priority-line", "100000x1000000"),
    ("valleys", "priority-line", "2000x20000"),
    ("tree-paths", "priority-tree", "500x5000"),
    ("tree-rounding", "priority-tree", "2000x20000"),
    ("knapsack-rounding", "capacity-line", "2000x20000"),
    ("knapsack-rounding", "capacity-tree", "2000x20000"),
    ("knapsack-rounding", "capacity-sets", "2000x20000"),
    ("grouping", "capacity-line", "2000x20000"),
    ("local-ratio", "capacity-line", "2000x20000"),
    ("greedy", "capacity-line", "2000x20000"),
)
HEADER = (
    "| method | family | cost / optimum | worst | large case | proven factor | cost / bound | seconds |\n"
    "| --- | --- | ---: | ---: | --- | ---: | ---: | ---: |"
)


def suited(method: str, name: str) -> Problem:
    """Return the case, changed as little as the method's assumption asks."""
    problem = load(name)
    if method == "tree-rounding":
        return replace(problem, cost=np.ones_like(problem.cost))
    if method == "grouping":
        problem = replace(
            problem, supply=np.minimum(problem.supply, problem.demand[problem.demand > 0].min())
        )
        return replace(problem, demand=np.minimum(problem.demand, problem.supplied(problem.limit)))
    return problem


def over_optimum(method: str, name: str) -> float:
    problem = suited(method, name)
    best = milp(
        problem.cost,
        constraints=LinearConstraint(problem.matrix(), problem.demand),
        bounds=Bounds(0, np.minimum(problem.limit, problem.demand.max())),
        integrality=1,
        options={"mip_rel_gap": 0},
    )
    return mincover.solve(problem, method).cost / best.fun


def row(method: str, family: str, size: str) -> str:
    small = SMALL[family.split("-")[0]]
    ratios = [over_optimum(method, f"{family}:{small}:seed{seed}") for seed in range(SEEDS)]
    large = mincover.solve(suited(method, f"{family}:{size}"), method)
    factor = "none" if large.guarantee is None else f"{large.guarantee:g}"
    return (
        f"| `{method}` | {family} | {statistics.mean(ratios):.3f} | {max(ratios):.3f} | {size} "
        f"| {factor} | {large.cost / large.bound:.3f} | {large.seconds:.2f} |"
    )


def main() -> None:
    lines = [HEADER]
    for case in ROWS:
        lines.append(row(*case))
        print(lines[-1], flush=True)
    sizes = ", ".join(f"{numbers} `{size}`" for numbers, size in SMALL.items())
    lines.append(
        f"\nCost / optimum is the mean over {SEEDS} seeds of a case that SciPy's `milp` solves: {sizes}.\n"
        f"The other columns are one run of the large case, on {platform.system()} {platform.machine()} "
        f"with {os.cpu_count()} cores and Python {platform.python_version()}."
    )
    table = "\n".join(["<!-- table -->", *lines, "<!-- /table -->"])
    page = re.sub(r"<!-- table -->.*<!-- /table -->", table, PAGE.read_text(encoding="utf-8"), flags=re.S)
    PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
