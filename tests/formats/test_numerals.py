import random
import re
from fractions import Fraction

import pytest
from formats.samples import costs, tables, values

import mincover as mc


def read_cells(folder, cells, role="cost", separator=",", **settings):
    rows = [f"start{separator}end{separator}{role}", *(f'0{separator}1{separator}"{cell}"' for cell in cells)]
    return tables(folder, "at\n0\n", "\n".join(rows), **settings)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "5.5"], ["1234", "5.5"]),
        (["1,234", "5,5"], ["1.234", "5.5"]),
        (["1,234", "1,000,000"], ["1234", "1000000"]),
        (["1.234", "1.000.000"], ["1234", "1000000"]),
        (["1.234", "7"], ["1.234", "7"]),
        (["0,125"], ["0.125"]),
        (["1,23,456.5"], ["123456.5"]),
        (["$1,200", " $ -  ", "$3"], ["1200", "0", "3"]),
        (["12 kr", "1 200,5 kr"], ["12", "1200.5"]),
        (["\uff11\uff12", ".5", "+3", "-0"], ["12", "0.5", "3", "0"]),
        (["0.000001", "1000000000000"], ["0.000001", "1e12"]),
        (["9007199254740993", "0.5"], ["9007199254740993", "0.5"]),
        (["1234567890123456.78"], ["1234567890123456.78"]),
        (["0.30000000000000004", "0.10000000000000001", "2.000000000000000111e-01"], ["0.3", "0.1", "0.2"]),
    ],
)
def test_numbers_are_read_exactly(tmp_path, cells, expected):
    assert costs(read_cells(tmp_path, cells)) == [Fraction(text) for text in expected]


def test_random_decimals_survive_every_spelling(tmp_path):
    rng = random.Random(0)
    for group, point in [("", "."), (",", "."), (".", ","), (" ", ","), ("", ",")] * 4:
        places = rng.choice([1, 2, 4, 6])
        units = [rng.randrange(10 ** rng.randint(1, 15)) for _ in range(30)]
        parts = [divmod(unit, 10**places) for unit in units]
        cells = [f"{whole:_}".replace("_", group) + f"{point}{rest:0{places}}" for whole, rest in parts]
        assert costs(read_cells(tmp_path, cells, separator=";")) == values(units, places)


@pytest.mark.parametrize(("cell", "separator"), [("1,234", ","), ("1,234", ";"), ("1.234", ";")])
def test_an_ambiguous_mark_names_the_flag_that_settles_it(tmp_path, cell, separator):
    with pytest.raises(mc.InputError, match=r"row 3.*ambiguous.*--decimal"):
        read_cells(tmp_path, ["5", cell], separator=separator)
    for mark in ",.":
        problem = read_cells(tmp_path, [cell], separator=separator, decimal=mark)
        assert costs(problem) == [Fraction("1.234") if mark in cell else 1234]


def test_another_column_of_the_table_settles_the_mark(tmp_path):
    problem = tables(tmp_path, "at\n0\n", "start;end;cost;supply\n0;1;1.234;0,5\n")
    assert costs(problem) == [1234]


@pytest.mark.parametrize(
    "cell", ["0.3333333333333333", "0.33333333333333333333333", "0.99999999999999999999"]
)
def test_long_fractions_are_rounded_so_that_a_plan_is_never_short(tmp_path, cell):
    needs, options = f"at,demand\n0,{cell}\n1,50000\n", f"start,end,supply\n0,1,{cell}\n1,2,50000\n"
    problem = tables(tmp_path, needs, options)
    demand, supply = values([problem.demand[0], problem.supply[0]], problem.supply_digits)
    assert supply <= Fraction(cell) <= demand < supply + Fraction(1, 1000)
    assert "rounded" in problem.labels.notes[0]


@pytest.mark.parametrize(
    ("role", "cell", "cause"),
    [
        ("supply", "-5", '"-5" is negative. A supply is 0 or more.'),
        ("cost", "(5)", "is negative"),
        ("cost", "", "is blank"),
        ("cost", "NaN", "is not a number"),
        ("cost", "5 MW", "is not a number"),
        ("cost", "1,2,3", "is not a number"),
        ("cost", "2,5", "with a decimal point"),
        ("cost", "inf", "is infinite"),
        ("cost", "1e999", "is infinite"),
        ("cost", "1e19", "is too large"),
        ("cost", "1e-999", "is too small"),
        ("cost", "1" * 200, "is too long"),
        ("limit", "1.5", "is not a whole number"),
        ("limit", "1.00000000000000000001", "is not a whole number"),
        ("limit", "-1", "is negative"),
    ],
)
def test_a_bad_number_names_its_cell(tmp_path, role, cell, cause):
    with pytest.raises(mc.InputError, match=f'options.csv, row 3, column "{role}": .*{re.escape(cause)}'):
        read_cells(tmp_path, ["2.0", cell], role)


def test_currencies_do_not_mix(tmp_path):
    with pytest.raises(mc.InputError, match=r"row 3.*another currency"):
        read_cells(tmp_path, ["$5", "€5"])
