import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from oracles import Case, highs_optimum, public, random_case
from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks import cases, families, runner, tables
from benchmarks.__main__ import main
from benchmarks.programs import running_totals
from benchmarks.records import GENERAL, Moment, Record, Results, Run
from benchmarks.suites import SUITES
from mincover.verify.plan import is_valid

PAGE = Path(__file__).parents[2] / "docs" / "benchmarks.md"
CAPACITY = "capacity-line:2000x20000:span48:seed0"


def record(case, solver, limit, *history):
    return Record(case, Run(solver, limit), "finished", [Moment(*moment) for moment in history])


@pytest.mark.parametrize("geometry", families.GEOMETRIES)
def test_every_family_is_feasible_and_repeatable(geometry):
    for numbers in families.NUMBERS:
        problem, again = (cases.load(f"{numbers}-{geometry}:60x300:span6:seed1") for _ in range(2))
        assert problem.demand.any()
        assert is_valid(problem, np.minimum(problem.limit, problem.demand.max()))
        assert (problem.cost == again.cost).all()
        assert (problem.matrix() != again.matrix()).nnz == 0


@pytest.mark.parametrize(
    ("name", "needs"), [("load-year", 8760), ("bank-teams", 27716), ("grid", 532), ("multicover-scp41", 200)]
)
def test_the_public_cases_are_feasible(name, needs):
    problem = cases.load(name, public("known_values.csv").parent)
    assert len(problem.demand) == needs
    assert is_valid(problem, np.minimum(problem.limit, problem.demand.max()))


@pytest.mark.parametrize("shape", ["line", "overnight", "tree", "bent"])
def test_running_totals_keep_the_optimum(shape):
    for seed in range(8):
        case = random_case(seed, shape, 8, 14, priorities=False)
        program = running_totals(case.problem)
        answer = milp(
            program.cost,
            constraints=LinearConstraint(program.matrix, program.row_low, program.row_high),
            bounds=Bounds(program.low, program.high),
            integrality=np.arange(len(program.cost)) < program.options,
        )
        assert round(answer.fun) == highs_optimum(case)


def test_a_run_finds_the_optimum_and_is_not_repeated(tmp_path, capsys):
    name, path = "capacity-line:6x14:span3", tmp_path / "results.jsonl"
    for _ in range(2):
        main([name, "--solver", "mincover", "highs-flow", "accft", "--results", str(path), "--jobs", "2"])
    problem = cases.load(name)
    optimum = highs_optimum(
        Case(problem, problem.matrix().toarray(), problem.demand, problem.cost, problem.limit)
    )
    records = {record.run.solver: record for record in Results(path).of(name)}
    assert len(path.read_text().splitlines()) == 3
    assert records["mincover"].last[1:] == records["highs-flow"].last[1:] == (optimum, optimum)
    assert records["accft"].ending == "unsuited"
    assert len(re.findall(rf"{optimum} +{optimum}", capsys.readouterr().out)) == 2


def test_a_peer_that_overruns_is_killed(monkeypatch):
    monkeypatch.setattr(runner, "OVERRUN", (0, 0.2))
    assert runner.measure("capacity-line:168x1500:span12", Run("highs", 60), None).ending == "killed"


def test_a_proof_by_one_peer_shortens_the_others(tmp_path):
    results = Results(tmp_path / "results.jsonl")
    results.add(record(CAPACITY, "scip", 5, (5, 120, 80)))
    assert results.answers(CAPACITY, Run("scip", 5))
    assert not results.answers(CAPACITY, Run("scip", 60))
    results.add(record(CAPACITY, "highs", 60, (2, 100, 100)))
    assert results.worth_running(CAPACITY, Run("scip-flow", 60)).limit == 2
    assert results.answers(CAPACITY, Run("scip", 60))


def test_the_tables_show_wins_losses_and_missing_peers(tmp_path):
    results = Results(tmp_path / "results.jsonl")
    for seed, cost in enumerate([900, 1100, 950]):
        case = CAPACITY.replace("seed0", f"seed{seed}")
        results.add(record(case, "mincover", 1, (1, cost, 700)))
        results.add(record(case, "mincover", 10, (0.1, 990, 700), (10, 880, 790 + seed)))
        for extra, solver in enumerate(GENERAL):
            results.add(record(case, solver, 60, (3, 2000, 500), (60, 1000 + extra, 800 - extra)))
    results.add(record("plain-line:2000x20000:span12:seed0", "mincover", 10, (0.01, 70, 70)))
    results.add(record("plain-line:2000x20000:span12:seed0", "highs", 60, (0.5, 70, 70)))
    shutil.copy(PAGE, tmp_path)
    tables.main(["--results", str(results.path), "--docs", str(tmp_path)])
    page = (tmp_path / "benchmarks.md").read_text()
    assert "cheaper than the peer in 60 s | 950 | 1,000 (highs-flow) | yes (2/3) |" in page
    assert "above the peer's in 60 s | 791 | 800 (highs-flow) | **no** (0/3) |" in page
    assert "30 times faster | 0.01 s (50.0x) | 0.5 s (highs) † highs 60 s | yes (1/1) † |" in page
    assert re.findall(r"<!-- table: (.*) -->", page) == [*SUITES]
    unmeasured = re.search(r"<!-- table: weighted -->.*?<!-- end -->", PAGE.read_text(), re.S)[0]
    assert "| rail507 |" in unmeasured and unmeasured in page
    assert (tmp_path / "race.png").read_bytes().startswith(b"\x89PNG")


def test_every_target_can_be_judged(tmp_path):
    results = Results(tmp_path / "results.jsonl")
    (tmp_path / "known_values.csv").write_text("file,value\norlib/scp41.txt,100\n")
    for rows in SUITES.values():
        for row in rows:
            for run in {run for target in row.targets for run in target.ours + target.peers}:
                results.add(Record(row.seeded(0), run, "finished", [Moment(0.5, 100, 99)]))
                if run.solver == "mincover":
                    results.add(Record(row.seeded(1), run, "failed"))
                else:
                    results.add(Record(row.seeded(1), run, "killed"))
    for rows in SUITES.values():
        shown = tables.table(rows, results, tmp_path)
        expected = sum(
            row.case == "scp41" or not target.needs_known for row in rows for target in row.targets
        )
        assert shown.count("\n| ") - 1 == expected
        assert "| yes" not in shown  # Of two seeds the worse is shown, and a failed run meets no target.


def test_a_bound_above_another_solvers_plan_stops_the_tables(tmp_path):
    results = Results(tmp_path / "results.jsonl")
    results.add(record(CAPACITY, "mincover", 10, (1, 101, 101)))
    results.add(record(CAPACITY, "highs", 60, (60, 100, 90)))
    with pytest.raises(SystemExit, match="mincover 10s proves 101, but highs 60s has a plan for 100"):
        tables.main(["--results", str(results.path), "--docs", str(tmp_path)])
