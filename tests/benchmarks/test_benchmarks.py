import re

import pytest
from oracles import Case, highs_optimum

from benchmarks import cases, comparison, page, runner, verdicts
from benchmarks.__main__ import main
from benchmarks.records import Moment, Record, Results, Run
from benchmarks.suites import SUITES

CAPACITY = "capacity-line:2000x20000:span48:seed0"
FACTS = {"needs": 20, "options": 3000, "read_seconds": 1, "read_mb": 90, "weight": 500, "short-cap": 41}


def record(case, solver, limit, *history):
    return Record(case, Run(solver, limit), "finished", [Moment(*moment) for moment in history], facts=FACTS)


def test_a_run_finds_the_optimum_and_is_not_repeated(tmp_path, capsys):
    name, path = "capacity-line:6x14:span3", tmp_path / "results.jsonl"
    for _ in range(2):
        main(
            [
                name,
                "--solver",
                "mincover",
                "highs-flow",
                "priced",
                "accft",
                "--results",
                str(path),
                "--jobs",
                "2",
            ]
        )
    problem = cases.load(name)
    optimum = highs_optimum(
        Case(problem, problem.matrix().toarray(), problem.demand, problem.cost, problem.limit)
    )
    records = {record.run.solver: record for record in Results(path).of(name)}
    assert len(path.read_text().splitlines()) == 4
    assert records["mincover"].last[1:] == records["highs-flow"].last[1:] == (optimum, optimum)
    assert records["priced"].last.bound <= optimum <= records["priced"].last.cost
    assert records["accft"].ending == "unsuited"
    assert re.search(rf"mincover 10s +{optimum:,} +{optimum:,}", capsys.readouterr().out)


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


def test_targets_are_printed_as_met_or_missed(tmp_path, capsys):
    results = Results(tmp_path / "results.jsonl")
    results.add(record("tours:seed0", "mincover", 10, (10, 900, 900)))
    results.add(record("tours:short-cap20:seed0", "mincover", 10, (10, 1000, 992)))
    results.add(record("breaks:seed0", "mincover", 10, (10, 900, 900)))
    results.add(record("breaks:short-cap20:seed0", "mincover", 10, (10, 1000, 980)))
    assert main(["--case", "short-cap", "--seeds", "0", "--data", ".", "--results", str(results.path)]) == 1
    printed = capsys.readouterr().out
    assert re.search("met +tours:short-cap20:seed0 +in 10 s, a gap of at most 1%: 0.8%", printed)
    assert re.search("MISSED +breaks:short-cap20:seed0 .*: 2%\n", printed)
    assert "1 met, 1 missed, 0 not measured." in printed


def test_every_target_can_be_judged(tmp_path):
    results = Results(tmp_path / "results.jsonl")
    for target in {
        target.text: target for rows in SUITES.values() for row in rows for target in row.targets
    }.values():
        for run in target.ours + target.peers:
            results.add(Record("run", run, "finished", [Moment(0.5, 100, 99)], facts=FACTS))
            results.add(Record("failed", run, "failed"))
        assert verdicts.verdict("run", target, results, 100)[0] in (verdicts.MET, verdicts.MISSED)
        assert verdicts.verdict("failed", target, results, 100)[0] == verdicts.MISSED
        assert verdicts.verdict("absent", target, results, 100)[0] == verdicts.UNMEASURED


@pytest.mark.parametrize(
    ("ours", "highs", "scip", "theirs", "outcome"),
    [
        ((0.1, 90, 90), (2, 90, 90), (2, 95, 80), "90, proven in 2 s (HiGHS)", "proven 20 times sooner"),
        ((3, 90, 90), (9, 90, 90), (2, 90, 90), "90, proven in 2 s (SCIP)", "**proven 1.5 times later**"),
        ((2.01, 90, 90), (9, 90, 90), (2, 90, 90), "90, proven in 2 s (SCIP)", "proven in the same time"),
        (
            (9, 99, 70),
            (9, 100, 75),
            (9, 120, 80),
            "100 (HiGHS) / 80 (SCIP)",
            "plan 1% cheaper, **bound 12% lower**",
        ),
        (
            (9, 99, 90),
            (9, 90, 90),
            (9, None, 0),
            "90, proven in 9 s (HiGHS)",
            "**no proof**, **plan 10% dearer**, same bound",
        ),
        (
            (1, 90, 90),
            (9, None, 0),
            (9, None, 0),
            "no plan / 0",
            "the only proof, the only plan, the only bound",
        ),
        ((9, None, 5), (9, 90, 4), (9, None, 0), "90 / 4 (HiGHS)", "**no plan**, bound 25% higher"),
    ],
)
def test_a_row_shows_every_loss(ours, highs, scip, theirs, outcome):
    peers = [record("case", "highs", 9, highs), record("case", "scip", 9, scip)]
    cells = comparison.cells("title", record("case", "mincover", 9, ours), peers, 2)
    assert cells[3:] == (theirs, outcome, "HiGHS (2), SCIP")


def test_the_page_gets_every_row_unless_solvers_contradict_each_other(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "PACKAGES", ("numba",))
    results, text = Results(tmp_path / "page.jsonl"), page.PAGE.read_text()
    for case, run in page.jobs(7):
        results.add(Record(case, run, "finished", [Moment(7, 100, 90)], facts=FACTS))
    written = page.filled(text, results, 7, tmp_path)
    assert written.count("| same plan, same bound |") == sum(map(len, page.TABLES.values()))
    assert "Each solver had 7 s" in written and page.filled(written, results, 7, tmp_path) == written
    results.add(record("grid", "mincover", 7, (1, 101, 101)))
    with pytest.raises(SystemExit, match="grid: mincover 7s proves 101, but highs 7s has a plan for 100"):
        page.filled(text, results, 7, tmp_path)
