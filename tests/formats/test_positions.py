import random
from datetime import datetime, timedelta

import pytest
from formats.samples import served, tables
from oracles import public

import mincover as mc


def line(folder, at, spans, **settings):
    needs = "at\n" + "".join(f'"{each}"\n' for each in at)
    options = "start,end\n" + "".join(f'"{start}","{end}"\n' for start, end in spans)
    return tables(folder, needs, options, **settings)


@pytest.mark.parametrize(
    ("at", "start", "end", "expected"),
    [
        (["3", "-1.5", "2", "1e1"], "-1.5", "3", ["-1.5", "2"]),
        (["8:59", "9:00", "09:00:01", "5 PM"], "9 AM", "17:00:00", ["9:00", "09:00:01"]),
        (["12 AM", "12:30am", "noon", "11:59 p.m."], "12 PM", "24:00", ["noon", "11:59 p.m."]),
        (["0:00", "5:00", "6:00", "21h30", "23:00"], "22:00", "06:00", ["0:00", "5:00", "23:00"]),
        (["0:00", "9:00", "10:00"], "9:00", "9:00", ["0:00", "9:00", "10:00"]),
        (["24:00", "23:00"], "0:00", "1:00", ["24:00"]),
        (
            ["Mon 05:00", "Mon 06:00", "sunday 11 pm", "Sat 23:00"],
            "Sun 22:00",
            "Mon 06:00",
            ["Mon 05:00", "sunday 11 pm"],
        ),
        (["Fri", "Sat", "Sun"], "Sat", "Sun 24:00", ["Sat", "Sun"]),
        (["2026-03-31", "2026-04-01"], "1 Mar 2026", "2026-03-31 24:00", ["2026-03-31"]),
        (["13/04/2026", "03/05/2026"], "01/05/2026", "02/06/2026", ["03/05/2026"]),
        (["4/13/26 9:00 AM", "4/13/26 1:00 PM"], "Apr 13, 2026 12:00", "2026/04/14", ["4/13/26 1:00 PM"]),
        (["03.04.2026", "04.03.2026"], "2026-04", "May 2026", ["03.04.2026"]),
        (
            ["2026-10-25T02:30+02:00", "2026-10-25T02:30+01:00"],
            "2026-10-25 01:00Z",
            "2026-10-25 03:00 +0100",
            ["2026-10-25T02:30+01:00"],
        ),
        (
            ["2026-03-29T01:30:00+01:00", "2026-03-29T03:00:00+02:00"],
            "2026-03-29T00:00:00Z",
            "2026-03-29 01:00 UTC",
            ["2026-03-29T01:30:00+01:00"],
        ),
    ],
)
def test_an_option_lies_over_the_needs_from_its_start_up_to_its_end(tmp_path, at, start, end, expected):
    assert served(line(tmp_path, at, [(start, end)])) == [set(expected)]


@pytest.mark.parametrize(
    "form", ["%H:%M", "%I:%M %p", "%a %H:%M", "%Y-%m-%dT%H:%M:%S", "%d/%m/%Y %H:%M", "%b %d, %Y %I:%M %p"]
)
def test_random_times_agree_with_the_calendar(tmp_path, form):
    rng, monday = random.Random(1), datetime(2026, 1, 12)
    period = 168 if "%a" in form else None if "%Y" in form else 24
    at = rng.sample(range(period or 2000), 12)
    spans = [(rng.randrange(period or 2000), rng.randint(1, period or 900)) for _ in range(60)]

    def spelled(hour):
        return (monday + timedelta(hours=hour)).strftime(form)

    problem = line(
        tmp_path, map(spelled, at), [(spelled(start), spelled(start + size)) for start, size in spans]
    )
    expected = [{spelled(t) for t in at if (t - start) % (period or 10**9) < size} for start, size in spans]
    assert served(problem) == expected


def test_an_ambiguous_date_names_the_flag_that_settles_it(tmp_path):
    at, spans = ["03/04/2026"], [("2026-04-01", "2026-05-01")]
    with pytest.raises(mc.InputError, match=r'needs.csv, row 2, column "at".*--dates dmy'):
        line(tmp_path, at, spans)
    assert served(line(tmp_path, at, spans, dates="dmy")) == [set(at)]
    assert served(line(tmp_path, at, spans, dates="mdy")) == [set()]


@pytest.mark.parametrize(
    ("at", "span", "message"),
    [
        (["2026-01-01T00:00Z"], ("2026-01-01", "2026-01-02"), 'row 2, column "start".*without a time zone'),
        (["2026-01-01 00:00", "2026-01-01 01:00Z"], ("1", "2"), 'row 3, column "at".*with a time zone'),
        (["9:00"], ("9", "17"), "is a number, but"),
        (["9:00", "25:00"], ("9:00", "17:00"), "row 3.*no position"),
        (["2026-02-28", "2026-02-30"], ("1", "2"), "row 3.*no position"),
        (["13/01/2026", "01/13/2026"], ("2026-01-01", "2026-01-02"), "row 3.*no date with the day first"),
        (["1"], ("5", "2"), 'row 2, column "end": "2" is before its start'),
        (["1"], ("0", "inf"), 'row 2, column "end": "inf" is infinite'),
    ],
)
def test_a_bad_position_names_its_cell(tmp_path, at, span, message):
    with pytest.raises(mc.InputError, match=message):
        line(tmp_path, at, [span])


def test_an_inclusive_end_date_draws_a_warning(tmp_path):
    (note,) = line(
        tmp_path, ["2026-01-01"], [("2026-01-01", "2026-01-02"), ("2026-01-01", "2026-01-01")]
    ).labels.warnings
    assert 'row 3: 1 option serves no need: "2"' in note


def test_the_published_year_of_load_is_sorted_and_keeps_its_repeated_hour():
    night = {"start": ["2017-11-05 02:00"], "end": ["2017-11-05 03:00"]}
    problem = mc.read(public("line/pjm_2017.csv"), night, columns={"at": "Datetime", "demand": "PJME_MW"})
    assert (len(problem.demand), problem.shape.size()) == (8760, 2)
    assert problem.demand.tolist() == [float(load) for load in problem.labels.need_table["PJME_MW"]]
