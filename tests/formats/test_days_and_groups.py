import random
import re
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise

import pytest
from formats.samples import costs, meaning, saved, served, tables

import mincover as mc
from mincover.formats import convert
from mincover.model.line import Line

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
SHIFTS = "name,start,end,cost\nEarly,09:00,11:00,40\nLate,10:00,12:00,50\n"


def clock(hour):
    return f"{hour % 24:02}:00"


def day_name(day, style):
    return {"week": DAYS[day % 7], "date": str(date(2026, 2, 26) + timedelta(day)), "number": str(day + 1)}[
        style
    ]


@pytest.mark.parametrize("style", ["week", "date", "number"])
@pytest.mark.parametrize("seed", range(8))
def test_days_periods_breaks_and_groups_agree_with_counting_hours(style, seed):
    rng = random.Random(seed)
    periods, grouped, broken = seed & 1, seed & 2, seed & 4
    rows = [(rng.randrange(168), rng.randint(1, 4) if periods else 1, rng.choice("AB")) for _ in range(60)]
    needs = {"day": [day_name(at // 24, style) for at, _, _ in rows], "demand": list(range(1, 61))}
    if periods:
        needs |= {"start": [clock(at) for at, _, _ in rows], "end": [clock(at + n) for at, n, _ in rows]}
    else:
        needs["at"] = [clock(at) for at, _, _ in rows]
    needs["ward"] = [ward for _, _, ward in rows]
    shifts = [(rng.randrange(168), rng.randint(4, 23), rng.choice(["A", "B", "B|A"])) for _ in range(50)]
    options = {
        "day": [day_name(at // 24, style) for at, _, _ in shifts],
        "start": [clock(at) for at, _, _ in shifts],
        "end": [clock(at + n) for at, n, _ in shifts],
        "ward": [wards for _, _, wards in shifts],
    }
    if broken:
        options["break_start"] = [clock(at + 2) if at % 3 else None for at, _, _ in shifts]
        options["break_end"] = [clock(at + 3) if at % 3 else None for at, _, _ in shifts]
    problem = mc.read(needs, options, match="ward" if grouped else None)

    def hours(first, count):
        return {hour % 168 if style == "week" else hour for hour in range(first, first + count)}

    expected = [
        {
            row + 1
            for row, (at, size, ward) in enumerate(rows)
            if hours(at, size) <= hours(start, length) - hours(start + 2, bool(broken and start % 3))
            and (not grouped or ward in wards)
        }
        for start, length, wards in shifts
    ]
    begin, need, _ = problem.shape.entries(None)
    found = [problem.demand[need[low:high]].tolist() for low, high in pairwise(begin)]
    assert [sorted(each) for each in found] == [sorted(each) for each in expected]


@pytest.mark.parametrize(
    "needs",
    [
        "at,demand\nMon 09:00,2\nMon 11:00,1\nTue 09:00,3\nTue 11:00,4\n",
        "Date,Weekday,Hour,Staff\n2026-03-02,Mon,9,2\n2026-03-02,Mon,11,1\n2026-03-03,Tue,9,3\n2026-03-03,Tue,11,4\n",
        "Time,Monday,Tuesday,Total\n09:00,2,3,5\n11:00,1,4,5\nTotal,3,7,10\n",
        "Week 10\n\n,2 Mar 2026,3 Mar 2026\n9 AM,2,3\n10 AM,,\n11 AM,1,4\n",
        "Date,Time,demand\n46083,09:00,2\n46083,11:00,1\n46084,09:00,3\n46084,11:00,4\n",
        "at,demand\n2026-03-28T09:00+01:00,2\n2026-03-28T11:00+01:00,1\n"
        "2026-03-29T09:00+02:00,3\n2026-03-29T11:00+02:00,4\n",
        "Day,09:00-10:00,11:00-12:00\nMon,2,1\nTue,3,4\n",
        ";09:00;11:00\n02.03.2026;2;1\n03.03.2026;3;4\n",
        "Interval,Required\n2026-03-02 09:00-10:00,2\n2026-03-02 11:00-12:00,1\n"
        "2026-03-03 09:00-10:00,3\n2026-03-03 11:00-12:00,4\n",
        "Day,From,To,Nurses\n1,0900,1000,2\n1,1100,1200,1\n2,0900,1000,3\n2,1100,1200,4\n",
    ],
)
def test_daily_shifts_are_offered_on_each_day_however_the_days_are_written(tmp_path, needs):
    problem = tables(tmp_path, needs, SHIFTS)
    supplies = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    assert meaning(problem)[:3] == ([2, 1, 3, 4], [40, 50, 40, 50], supplies)
    assert isinstance(problem.shape, Line) and problem.labels.option_names.n_unique() == 4


def test_a_night_shift_reaches_the_first_morning_and_wraps_round_a_week(tmp_path):
    night = "name,start,end,limit,at_least\nNight,22:00,06:00,3,1\n"
    dated = tables(tmp_path, "at\n2026-03-02 02:00\n2026-03-02 23:00\n", night)
    assert dated.labels.option_names.to_list() == ["Night 2026-03-01", "Night 2026-03-02"]
    assert (dated.limit.tolist(), dated.rules.at_least.tolist()) == ([3, 3], [0, 1])
    week = tables(tmp_path, "at\nMon 02:00\nSun 23:00\n", night)
    assert dict(zip(week.labels.option_names, served(week), strict=True))["Night Sun"] == {
        "Mon 02:00",
        "Sun 23:00",
    }


def test_weekly_options_are_offered_in_each_week_of_dated_needs(tmp_path):
    needs = "at\n2026-03-02 09:00\n2026-03-07 09:00\n2026-03-09 09:00\n"
    problem = tables(tmp_path, needs, "name,day,start,end\nA,Mon,08:00,12:00\nA,Sat,08:00,12:00\n")
    assert problem.labels.option_names.to_list() == [
        "A Mon 2026-03-02",
        "A Sat 2026-03-07",
        "A Mon 2026-03-09",
    ]
    assert meaning(problem)[2] == [[1, 0, 0], [0, 1, 0], [0, 0, 1]]


@pytest.mark.parametrize(
    "options",
    [
        'days,start,end,Hourly Rate\nMon-Fri,08:00,12:00,10\n"Sat, Sun",08:00,10:00,15\n',
        f"Shift,start,end,cost,{','.join(DAYS)}\nA,8:00,12:00,200,x,x,x,x,x,,\nOFF,,,0,,,,,,,\n"
        "B,8:00,10:00,60,0,0,0,0,0,1,1\n",
    ],
)
def test_an_option_that_lists_days_works_them_all(tmp_path, options):
    needs = "at\n" + "".join(f"{day} 09:00\n" for day in DAYS)
    problem = tables(tmp_path, needs, options)
    assert meaning(problem)[1:3] == ([200, 60], [[1] * 5 + [0] * 2, [0] * 5 + [1] * 2])


@pytest.mark.parametrize(
    "options",
    [
        "Shift,Start Time,End Time,Price\nEarly,9:00 AM,11:00 AM,$40\nLate,10:00 AM,12:00 PM,$50\n",
        "Shift name,Hours,Cost per shift\nEarly,9-11am,40\nLate,10am to 12pm,50\n",
        "Shift,Start,Duration (h),Wage/hr\nEarly,09:00,2,20\nLate,10:00,2,25\n",
        "name;Beginn;Ende;Cost (€/h)\nEarly;09:00;11:00;20,00\nLate;10:00;12:00;25,00\n",
        "name,start,end,cost\nEarly,0900,1100,40\nLate,1000,1200,50\n\n"
        "Total,,,90\n* Rates of May, before tax, fees, tips, meals",
    ],
)
def test_shifts_are_read_as_planners_write_them(tmp_path, options):
    needs = "Time,Agents Required\n09:00,2\n10:00,3\n11:00,1\n"
    problem = tables(tmp_path, needs, options)
    assert meaning(problem) == meaning(tables(tmp_path, needs, SHIFTS))
    assert (problem.labels.option_names.to_list(), problem.labels.warnings) == (["Early", "Late"], ())


def test_an_hourly_cost_leaves_out_the_break(tmp_path):
    options = "start,end,break_start,break_end,cost per hour\n22:00,06:00,01:45,02:30,21.50\n8:00,8:20,,,3\n"
    problem = tables(tmp_path, "at\n01:00\n02:00\n03:00\n", options)
    assert (costs(problem), served(problem)[0]) == ([Fraction("155.875"), 1], {"01:00", "03:00"})


@pytest.mark.parametrize(
    ("at", "span", "expected"),
    [
        (["1", "2", "3"], "1,2", {"1", "2"}),
        (["0.5", "2.5", "2.75"], "1,2.5", {"2.5"}),
        (["Fri", "Sat", "Sun"], "Sat,Sat", {"Sat"}),
        (["Mon", "Sun"], "Mon,Sun", {"Mon", "Sun"}),
        (["06:00", "07:00", "22:00"], "22:00,06:00", {"06:00", "22:00"}),
        (["2026-01-31 18:00", "2026-02-01 00:00"], "2026-01-01,2026-01-31", {"2026-01-31 18:00"}),
    ],
)
def test_an_inclusive_end_is_served(tmp_path, at, span, expected):
    problem = tables(tmp_path, "\n".join(["at", *at]), f"start,end\n{span}\n", ends="inclusive")
    assert (served(problem), problem.labels.warnings) == ([expected], ())


def test_options_that_lack_a_matched_column_are_offered_for_every_value(tmp_path):
    needs = "at,ward,skill\n1,A,RN\n1,B,RN\n1,B,CNA\n"
    problem = tables(tmp_path, needs, "name,start,end,skill\nu,0,2,RN|CNA\n", match=["Ward", "skill"])
    assert served(problem) == [{"1 A, RN"}, {"1 B, RN", "1 B, CNA"}]
    assert problem.labels.option_table["ward"].to_list() == ["A", "B"]


@pytest.mark.parametrize(
    ("needs", "options", "settings"),
    [
        ("name,kind\np,a\np,b\nq,a\n", "covers,kind\np|q,a\np,b|a\n", {}),
        ("node,parent,kind\np,r,a\np,r,b\nq,p,a\n", "from,to,kind\nq,r,a\np,r,b|a\n", {}),
        ("name,x,y,kind\np,0,0,a\np,0,0,b\nq,2,0,a\n", "x,y,kind\n1,0,a\n-1,0,b|a\n", {"within": 1}),
    ],
)
def test_every_shape_can_be_matched(tmp_path, needs, options, settings):
    assert served(tables(tmp_path, needs, options, match="kind", **settings)) == [
        {"p a", "q a"},
        {"p a", "p b"},
    ]


def test_one_error_lists_every_missing_column_and_the_command(tmp_path):
    with pytest.raises(
        mc.InputError, match=r"mincover solve \S+ \S+ --column at=\w+ --column start=\w+ --column end="
    ):
        mc.read(saved(tmp_path, "a.csv", "p,demand\n1,2\n"), saved(tmp_path, "b.csv", "q,r,cost\n1,2,3\n"))


@pytest.mark.parametrize(
    ("needs", "options", "settings", "message"),
    [
        ("Time,Mon,Tue\n09:00,1,x\n", SHIFTS, {}, 'row 2, column "Tue": "x" is not a number'),
        ("day,at\nMon,9:00\nTue,9:00\nWde,9:00\n", SHIFTS, {}, 'row 4, column "day": "Wde"'),
        ("at\n09:00-10:00\nlate\n", SHIFTS, {}, 'row 3, column "at": "late" is no period'),
        ("at\n2026-03-02\n", SHIFTS, {}, 'row 2, column "start": "09:00" is a time of day, but'),
        ("at\n9:00\n", SHIFTS, {"match": "ward"}, '--match "ward" matches no column'),
        ("at,ward\n9:00,\n", SHIFTS, {"match": "ward"}, 'row 2, column "ward": the cell is blank'),
        ("at\n9:00\n", "start,end,break_start,break_end\n8:00,12:00,13:00,13:30\n", {}, '"13:00" is outside'),
        (
            "at\n9:00\n",
            "start,end,break_start,break_end\n8:00,12:00,9:00,\n",
            {},
            'column "break_end": the cell',
        ),
        ("at\n9:00\n", "start,end,limit,at_least\n8:00,9:30,2,3\n", {}, 'column "at_least": "3" is above'),
        ("at,shortfall_cost\n9:00,-1\n", SHIFTS, {}, 'column "shortfall_cost": "-1" is negative'),
    ],
)
def test_a_bad_cell_is_named(tmp_path, needs, options, settings, message):
    with pytest.raises(mc.InputError, match=re.escape(message)):
        tables(tmp_path, needs, options, **settings)


@pytest.mark.parametrize(
    ("needs", "options", "settings"),
    [
        ("Time,Mon,Tue\n09:00,2,3\n11:00,1,4\n", SHIFTS.replace("cost", "Hourly Rate"), {}),
        ("day,at\n1,9:00\n2,9:00\n", "day,start,end\n1,22:00,10:00\n1,8:00,10:00\n", {}),
        ("start,end\n9:00,10:30\n10:30,11:30\n", SHIFTS, {}),
        ("at,ward\n9:00,A\n9:00,B\n11:00,A\n", SHIFTS, {"match": "ward"}),
        ("at\nMon\nFri\nSun\n", "start,end\nMon,Fri\nSat,Sun\n", {"ends": "inclusive"}),
        ("at\nMon 9:00\nMon 10:00\nMon 11:00\nTue 9:00\n", "length,break1,limit\n3:00,1:00,2\n1:00,,3\n", {}),
        ("lat,lon\n50,8\n51,8\n", "lat,lon,radius\n50,8,1km\n50,9,200km\n", {}),
        ("name\na|b\nc\n", "name,a|b,c\nu,x,\nv,2,x\n", {}),
    ],
)
def test_every_form_is_the_same_problem_after_converting(tmp_path, needs, options, settings):
    problem = tables(tmp_path, needs, options, **settings)
    convert(problem, tmp_path / "out")
    assert meaning(mc.read(tmp_path / "out")) == meaning(problem)
