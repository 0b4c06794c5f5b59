import fastexcel
import highspy
import numpy as np
import pytest
from formats.samples import costs, meaning, optimum_by_trial, served, tables
from oracles import SHAPES, brute_force, random_case

import mincover as mc
from mincover.formats import convert

TARGETS = ("out.mps", "out.LP", "out.xlsx", "out")
NAMES = ["=1+1", "007", "'=x", "a b", "a_b", "end", "e1", "inf", "RHS", "naïve", "-3", 'say "x", y']


def unordered(problem):
    """An LP file names the options of cost 0 last."""
    demand, *options = meaning(problem)
    return demand, sorted(zip(*options, strict=True))


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_comes_back_with_the_same_numbers(tmp_path, shape, target):
    for seed, size in enumerate([(5, 7), (6, 4), (1, 3), (0, 2), (3, 0)]):
        problem = random_case(seed, shape, *size).problem
        convert(problem, tmp_path / target)
        assert unordered(mc.read(tmp_path / target)) == unordered(problem)


@pytest.mark.parametrize("target", TARGETS[:2])
@pytest.mark.parametrize("shape", SHAPES)
def test_highs_finds_the_same_optimum_in_what_is_written(tmp_path, shape, target):
    case = random_case(11, shape)
    (path,) = convert(case.problem, tmp_path / target.lower())
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(brute_force(case))


@pytest.mark.parametrize("target", TARGETS)
def test_awkward_names_and_decimals_survive(tmp_path, target):
    needs = {"name": NAMES, "demand": [123456789.012345] * len(NAMES)}
    problem = mc.read(needs, {"name": NAMES, "covers": NAMES, "cost": [1e-6, 1e12] * 6, "supply": [0.1] * 12})
    convert(problem, tmp_path / target)
    again = mc.read(tmp_path / target)
    assert meaning(again) == meaning(problem)
    if target in TARGETS[2:]:
        assert again.labels.option_names.to_list() == NAMES


@pytest.mark.parametrize("target", TARGETS[2:])
@pytest.mark.parametrize(
    ("needs", "options"),
    [
        ("at\n11 PM\n5:00\n7:00\n", "start,end\n22:00,6:00\n0:00,24:00\n"),
        ("at\nMon 5:00\nSat 9:00\n", "start,end\nSun 22:00,Mon 6:00\nSat,Sun\n"),
        ("at\n2026-01-01T00:00+01:00\n", "start,end\n2025-12-31T23:00Z,2025-12-31T23:01Z\n"),
        ("at\n13/01/2026\n02/01/2026\n", "start,end\n01/01/2026,03/01/2026\n"),
        ("node,parent\na,r\nb,a\nx,s\n", "from,to\nr,b\ns,x\n"),
    ],
)
def test_tables_keep_their_shape_and_positions(tmp_path, target, needs, options):
    problem = tables(tmp_path, needs, options)
    convert(problem, tmp_path / target)
    again = mc.read(tmp_path / target)
    assert (meaning(again), again.shape.kind, again.labels.axis) == (
        meaning(problem),
        problem.shape.kind,
        problem.labels.axis,
    )
    assert problem.shape.kind == "line" or served(again) == served(problem)


def test_other_columns_are_carried_without_taking_a_role(tmp_path):
    problem = tables(tmp_path, "at,MW,demand,note\n1,5,9,x\n", columns={"demand": "MW"})
    needs, _ = convert(problem, tmp_path / "out")
    assert needs.read_text() == "at,demand,demand input,note\n1,5,9,x\n"


@pytest.mark.parametrize("target", TARGETS[2:])
def test_a_header_is_never_taken_for_a_pattern(tmp_path, target):
    problem = tables(tmp_path, "at,^x$,*,^y.*$\n1,=a,b,1.5\n", columns={"demand": "^y.*$"})
    convert(problem, tmp_path / target)
    assert mc.read(tmp_path / target).labels.need_table.row(0, named=True)["^x$"] == "=a"


def test_an_input_is_never_overwritten_nor_a_format_guessed(tmp_path):
    problem = tables(tmp_path)
    with pytest.raises(mc.InputError, match="never overwritten"):
        convert(problem, tmp_path)
    with pytest.raises(mc.InputError, match="or a folder"):
        convert(problem, tmp_path / "out.csv")


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("seed", range(8))
def test_rules_come_back_with_the_same_optimum(tmp_path, seed, target):
    rng = np.random.default_rng(seed)
    problem = mc.Problem.sets(
        rng.integers(0, 3, (3, 4)),
        rng.integers(1, 30, 4) / 10,
        rng.integers(2, 7, 3),
        limit=3,
        at_least=[0, seed % 2, 0, 0],
        shortfall_cost=None if seed == 4 else [2.5, np.nan if seed % 3 else 0, 1],
        cap=[([True, True, False, True], 4), ([False, False, True, True], 2)][: seed % 3],
        budget=6.5 if seed > 3 else None,
    ).with_rules(constant=-seed / 4)
    convert(problem, tmp_path / target)
    again = mc.read(tmp_path / target, strict=True)
    assert optimum_by_trial(again) == optimum_by_trial(problem)
    assert (again.rules.budget, sorted(costs(again))) == (problem.rules.budget, sorted(costs(problem)))


def test_caps_in_a_folder_are_never_lost_nor_left_over(tmp_path):
    problem = mc.Problem.sets([[1, 2]], demand=4)
    needs, options, _ = convert(problem.with_rules(budget=1), tmp_path)
    assert "give the folder" in mc.read(needs, options).labels.warnings[0]
    convert(problem, tmp_path)
    assert mc.read(tmp_path).rules is None
    (tmp_path / "caps.csv").write_text("size,colour\n")
    assert mc.read(tmp_path).rules is None
    with pytest.raises(mc.InputError, match="holds something else"):
        convert(problem.with_rules(budget=1), tmp_path)


@pytest.mark.parametrize("target", TARGETS)
def test_a_demand_that_is_the_sum_of_long_floats_can_still_be_met(tmp_path, target):
    amounts = np.random.default_rng(1).random((2, 5))
    convert(mc.Problem.sets(amounts, demand=amounts.sum(axis=1), limit=1), tmp_path / target)
    assert mc.solve(mc.read(tmp_path / target)).cost == 5


@pytest.mark.parametrize("target", TARGETS[2:])
def test_needs_keep_names_that_hold_the_marks_of_a_list(tmp_path, target):
    names = ["a|b", "a", "b", "c\\", "a*2", "d\\|e"]
    pairs = {
        "option": list("xxxyyy"),
        "need": [names[at] for at in (0, 3, 5, 1, 2, 4)],
        "amount": [2] * 5 + [1],
    }
    problem = mc.read({"name": names}, pairs=pairs)
    convert(problem, tmp_path / target)
    again = mc.read(tmp_path / target)
    assert (again.labels.need_names.to_list(), meaning(again)) == (names, meaning(problem))


def test_carried_numbers_are_numbers_in_a_workbook_and_codes_stay_text(tmp_path):
    options = "name,start,end,area,zip,odd\n1,0,9,12.50,00501,a\ufffeb\n2,0,9,-3,10001,\uffff\n"
    convert(tables(tmp_path, "at\n1\n", options), tmp_path / "out.xlsx")
    sheet = fastexcel.read_excel(tmp_path / "out.xlsx").load_sheet("options").to_polars()
    assert sheet.select("name", "area", "zip").rows() == [("1", 12.5, "00501"), ("2", -3, "10001")]
    assert mc.read(tmp_path / "out.xlsx").labels.option_table["odd"].to_list() == ["a\ufffeb", "\uffff"]


WEEK = "day,at,skill\nMon,09:00,a\nMon,10:00,b\nMon,11:00,a\nTue,09:00,a\nTue,10:00,a\nTue,11:00,b\n"
DAYS = WEEK.replace(",skill", "").replace(",a\n", "\n").replace(",b\n", "\n")
BREAKS = "start,end,break_start,break_end\n9:00,12:00,10:00,11:00\n10:00,12:00,,\n"


@pytest.mark.parametrize("target", TARGETS[2:])
@pytest.mark.parametrize(
    ("needs", "options", "flags"),
    [
        (DAYS, "day,start,end\nMon,9:00,12:00\nTue,9:00,12:00\n", {}),
        (DAYS, BREAKS, {}),
        ("at\n9:00\n10:00\n11:00\n", BREAKS, {"ignore": ["break_start", "break_end"]}),
        (WEEK, "start,end,skill\n9:00,12:00,a\n9:00,12:00,b\n", {"match": "skill"}),
        (DAYS, "name,length,limit,Hourly rate\nshort,2:00,1,5\n", {}),
        ("lat,lon\n50,8\n51,8\n", "lat,lon\n50,8.01\n51,8.01\n", {"within": "2km"}),
    ],
)
def test_days_breaks_rules_and_coordinates_come_back_without_flags(tmp_path, target, needs, options, flags):
    problem = tables(tmp_path, needs, options, **flags)
    convert(problem, tmp_path / target)
    again = mc.read(tmp_path / target, strict="ignore" not in flags)
    assert (meaning(again), optimum_by_trial(again, 1)) == (meaning(problem), optimum_by_trial(problem, 1))
