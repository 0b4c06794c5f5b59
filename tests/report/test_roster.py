import numpy as np
import polars as pl
import pytest
from matplotlib.colors import to_hex

import mincover as mc
from mincover import report
from mincover.report.page import as_html
from mincover.report.roster import BREAK
from mincover.report.style import COLOURS

WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def hourly(days, hours, demand=lambda day, hour: 1):
    rows = [
        {"day": day, "at": f"{hour:02}:00", "demand": demand(day, hour)} for day in days for hour in hours
    ]
    return pl.DataFrame(rows)


def bars(result, colour):
    """The (strip, from, to) of each bar in this colour."""
    patches = [
        each for each in report.figure(result).axes[0].patches if to_hex(each.get_facecolor()) == colour
    ]
    corners = [bar for patch in patches for bar in patch.get_path().vertices.reshape(-1, 5, 2)]
    return sorted((int(-bar[0, 1]), bar[0, 0], bar[2, 0]) for bar in corners)


def strip_names(result):
    return [name.get_text() for name in report.figure(result).axes[0].get_yticklabels()]


def shift(start, end, pause=(None, None)):
    return pl.DataFrame(
        {"name": ["Only"], "start": start, "end": end, "break_start": pause[0], "break_end": pause[1]}
    )


def test_a_night_shift_and_its_break_carry_on_in_the_next_strip_and_round_the_week():
    needs = hourly(WEEK, range(24), lambda day, hour: int((day, hour) == ("Sun", 22)))
    result = mc.solve(mc.read(needs, shift("22:00", "06:00", ("23:00", "01:00"))))
    assert strip_names(result) == WEEK
    assert bars(result, COLOURS[0]) == [(0, 1, 6), (6, 22, 23)]
    assert bars(result, BREAK) == [(0, 0, 1), (6, 23, 24)]


def test_the_time_off_of_a_long_overnight_shift_is_no_break():
    needs = hourly(["Mon"], range(24), lambda day, hour: int(hour == 20)).drop("day")
    result = mc.solve(mc.read(needs, shift("18:00", "14:00", ("02:00", "03:00"))))
    assert bars(result, COLOURS[0]) == [(0, 0, 2), (0, 3, 14), (0, 18, 24)]
    assert bars(result, BREAK) == [(0, 2, 3)]


def test_a_tour_is_drawn_on_each_of_its_days_and_counted_once(sections):
    needs = hourly(WEEK, range(9, 17), lambda day, hour: int(day in WEEK[:5] and hour != 12))
    window = {"break1": "1:00", "break1_earliest": "3:00", "break1_latest": "4:00"}
    rules = pl.DataFrame({"name": ["Full"], "length": "8:00", "days": 5, "cost": "$800"} | window)
    result = mc.solve(mc.read(needs, rules))
    assert bars(result, BREAK) == [(day, 12, 13) for day in range(5)]
    html = as_html(result)
    assert "<h1>1 weekly tour for $800</h1>" in html and "12:00-13:00" in sections(html)["plan"]


def test_each_group_has_its_strips_and_subtotals_go_by_shift(sections):
    periods = ["06:00-14:00", "22:00-06:00"]
    rows = [{"ward": w, "day": d, "at": p} for w in ("A", "B") for d in WEEK[:2] for p in periods]
    options = {
        "name": ["Early", "Night"],
        "start": ["06:00", "22:00"],
        "end": ["14:00", "06:00"],
        "cost": [8, 9],
    }
    result = mc.solve(mc.read(pl.DataFrame(rows), pl.DataFrame(options), match=["ward"]))
    assert strip_names(result) == ["A\nMon", "A\nTue", "B\nMon", "B\nTue"]
    assert bars(result, COLOURS[1]) == [(strip, 22, 30) for strip in range(4)]
    assert sections(as_html(result))["subtotals"] == [
        "Early",
        "4",
        "32",
        "Night",
        "4",
        "36",
        "In all",
        "8",
        "68",
    ]


@pytest.mark.parametrize("peak", [0, 20, 39])
def test_of_many_days_the_week_with_the_peak_is_drawn(peak):
    dates = [str(day) for day in np.arange("2026-03-01", "2026-04-10", dtype="datetime64[D]")]
    needs = hourly(dates, (9, 10), lambda day, hour: 1 + (day == dates[peak]))
    result = mc.solve(mc.read(needs, shift("09:00", "11:00").drop("break_start", "break_end")))
    names, date = strip_names(result), np.datetime64(dates[peak]).item()
    assert len(names) == 7 and f"{date:%a} {date.day} {date:%b}" in names
