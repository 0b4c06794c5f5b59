import re
from decimal import Decimal

import pytest
from formats.samples import saved, tables

import mincover as mc

NEEDS = "at,demand\n1,2\n2,3\n"
OPTIONS = "name,start,end,Kind,from time\na,1,2,part,9:00\nb,1,3,full,9:00\nc,2,3,part|night,10:00\n"


@pytest.mark.parametrize(
    ("cap", "among", "most"),
    [
        (40, [1, 1, 1], 40),
        ("kind=part:8", [1, 0, 1], 8),
        (["KIND = Full : 0"], [0, 1, 0], 0),
        ("from time=9:00:2", [1, 1, 0], 2),
        ("name=c:1", [0, 0, 1], 1),
    ],
)
def test_a_cap_counts_the_options_with_its_value(tmp_path, cap, among, most):
    caps = tables(tmp_path, NEEDS, OPTIONS, cap=cap).rules.caps
    assert (caps.weight.toarray().tolist(), caps.most.tolist()) == ([among], [most])


def test_the_flags_apply_to_a_file_that_holds_a_whole_problem(tmp_path):
    path = saved(tmp_path, "a.txt", "2 2\n5 6\n1 1\n1 2\n")
    rules = mc.read(path, cap=["1", "name=2:0"], budget="$1,200.50", shortfall_cost=2.5).rules
    assert rules.caps.weight.toarray().tolist() == [[1, 1], [0, 1]]
    assert (rules.budget, rules.shortfall_cost.units.tolist()) == (Decimal("1200.5"), [25, 25])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"cap": -1}, '--cap "-1": a cap is a whole number'),
        ({"cap": "kind=part:1.5"}, "a cap is a whole number"),
        ({"cap": "kind=part"}, "must have the form N or HEADER=VALUE:N"),
        ({"cap": "sort=part:1"}, 'the options have no column "sort"'),
        ({"cap": "kind=temp:1"}, 'no option has "temp" in the column "kind". Its values are "part", "full"'),
        ({"budget": "lots"}, '--budget is "lots"'),
        ({"shortfall_cost": -2}, '--shortfall-cost is "-2"'),
    ],
)
def test_a_bad_flag_is_named(tmp_path, settings, message):
    with pytest.raises(mc.InputError, match=re.escape(message)):
        tables(tmp_path, NEEDS, OPTIONS, **settings)
