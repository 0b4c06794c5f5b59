import random
import re
from itertools import combinations, product

import pytest
from formats.samples import costs, served, tables

import mincover as mc
from mincover.model.line import Line

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
DAY = "at\n" + "".join(f"{hour}:00\n" for hour in range(8, 18))


def week(hours):
    return {"at": [f"{day} {hour:02}:00" for day in DAYS for hour in hours]}


@pytest.mark.parametrize("seed", range(24))
def test_rules_stand_for_the_shifts_that_counting_gives(seed):
    rng = random.Random(seed)
    opening, size = rng.choice([(0, 24), (7, 14), (19, 12)])
    length, every, days = rng.randint(6, 9), rng.randint(1, 2), rng.choice([None, 2, 5])
    together, windows = days and rng.random() < 0.5, [(1, 3), (2, 4)][: rng.randint(0, 2)]
    rule = {"length": [f"{length} h"], "every": [f"{60 * every} min"], "days": [days]}
    rule["days_off"] = ["together" if together else None]
    for number, (early, late) in enumerate(windows, 1):
        rule |= {f"break{number}": [f"{number}:00"], f"break{number}_earliest": [f"{early}:00"]}
        rule[f"break{number}_latest"] = [f"{late}:00"]
    problem = mc.read(week([hour % 24 for hour in range(opening, opening + size)]), rule)

    starts = range(opening, opening + (24 if size == 24 else size - length + 1), every)
    choices = [[(first + day) % 7 for day in range(days)] for first in range(7)] if together else None
    expected = []
    for start, placing in product(starts, product(*(range(early, late + 1) for early, late in windows))):
        off = [at + hour for size, at in enumerate(placing, 1) for hour in range(size)]
        for chosen in choices or combinations(range(7), days or 1):
            hours = [
                24 * day + start % 24 + hour for day in chosen for hour in range(length) if hour not in off
            ]
            if len(set(off)) == len(off):
                expected.append(sorted(f"{DAYS[hour // 24 % 7]} {hour % 24:02}:00" for hour in hours))
    assert sorted(map(sorted, served(problem))) == sorted(expected)
    assert problem.labels.option_names.n_unique() == len(expected)


def test_a_roster_describes_its_shifts_in_order_of_time(tmp_path):
    rules = "name,length,earliest,latest,break1,break1_earliest,break1_latest,Hourly rate,team\n"
    problem = tables(
        tmp_path, DAY, rules + "Long,8:00,9:00,9:00,1:00,3:00,4:00,20,a\nShort,4 h,,9:00,,,,25,b\n"
    )
    assert problem.labels.option_table.select("rule", "start", "end", "breaks", "team").rows() == [
        ("Short", "08:00", "12:00", None, "b"),
        ("Long", "09:00", "17:00", "12:00-13:00", "a"),
        ("Long", "09:00", "17:00", "13:00-14:00", "a"),
        ("Short", "09:00", "13:00", None, "b"),
    ]
    assert (problem.labels.option_name(1), costs(problem)) == ("Long 09:00 (12:00)", [100, 140, 140, 100])


def test_a_window_of_starts_may_pass_midnight_and_the_needs_hours(tmp_path):
    problem = tables(tmp_path, "at\n23:00\n00:00\n01:00\n", "length,earliest,latest\n2:00,22:00,01:00\n")
    assert served(problem) == [{"00:00", "01:00"}, {"01:00"}, {"23:00"}, {"23:00", "00:00"}]
    assert isinstance(problem.shape, Line)


def test_a_limit_holds_for_a_rule_on_each_day_or_for_the_week():
    rules = {"name": ["Daily", "Tour"], "length": ["2:00"] * 2, "days": [None, 7], "limit": [1, 2]}
    problem = mc.read(week(range(8, 11)), rules, cap="rule=Daily:5")
    names, caps = problem.labels.option_names, problem.rules.caps
    capped = [set(names.filter(row > 0)) for row in caps.weight.toarray()]
    assert capped[:7] == [{f"Daily {day} 08:00", f"Daily {day} 09:00"} for day in DAYS]
    assert ([len(each) for each in capped[7:]], caps.most.tolist()) == ([2, 14], [1] * 7 + [2, 5])


def test_a_day_of_the_weekend_may_cost_more():
    problem = mc.read(week([8, 9]), {"length": ["2:00"], "days": [6], "cost": [100], "weekend_cost": [7.5]})
    assert sorted(costs(problem)) == [107.5] * 2 + [115] * 5


def test_too_many_shifts_are_refused_with_their_number():
    needs = {"at": [f"{day} {at // 60}:{at % 60:02}" for day in DAYS for at in range(0, 1440, 5)]}
    rule = {"length": ["9:00"], "days": [5], "break1": ["30 min"], "break2": ["15 min"]}
    with pytest.raises(mc.InputError, match=f'up to {288 * 21 * 101 * 104:,} shifts.*Coarsen its "every"'):
        mc.read(needs, rule)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("length\n11:00", 'row 2, column "length": "11:00" fits nowhere'),
        ("length\n8", '"8" is no length of time'),
        ("length,earliest,latest\n2:00,19:00,20:00", "fits nowhere"),
        (
            "length,break1,break1_latest\n4:00,1:00,3:30",
            'column "break1_latest": "3:30" puts the break outside',
        ),
        ("length,break1,break1_earliest,break1_latest\n4:00,1:00,2:00,1:00", "is before the earliest"),
        ("length,break1,break2\n5:00,2:00,2:00", 'column "break2": "2:00" overlaps another break'),
        ("length,days\n4:00,5", 'column "days": "5" counts days, but the needs have none'),
        ("length,days_off\n4:00,apart", 'is neither "any" nor "together"'),
        ("length,at_least\n4:00,1", "a rule stands for many shifts"),
    ],
)
def test_a_bad_rule_names_its_cell(tmp_path, rules, message):
    with pytest.raises(mc.InputError, match=re.escape(message)):
        tables(tmp_path, DAY, rules + "\n")
