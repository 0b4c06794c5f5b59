"""MPS and LP files. The samples follow what PuLP, Pyomo, OR-Tools and Gurobi write."""

import itertools
import os
import re
from fractions import Fraction

import numpy as np
import pytest
from formats.samples import meaning, optimum_by_trial, saved
from oracles import public
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csc_array

import mincover as mc
from mincover.lp.files import Program, save_program

LP = """Minimize
 obj: 3 x + 5 y
Subject To
 a: x + y >= 4
 b: -2 x - 0.50 y <= -1
Bounds
 y <= 6.5
General
 x y
End
"""
MPS = """NAME          T
ROWS
 N  COST
 G  R1
COLUMNS
    M1        'MARKER'                 'INTORG'
    X         COST      3              R1        1
    Y         COST      5              R1        1
    M2        'MARKER'                 'INTEND'
RHS
    RHS       R1        4
BOUNDS
 UP BND       X         5
 UP BND       Y         5
ENDATA
"""
PULP = r"""\* staff *\
Minimize
OBJ: 3 shift_(0,_'a_b') + 5 bin + 4 end
Subject To
0_am: bin + end + shift_(0,_'a_b')
 >= 4
_C1: shift_(0,_'a_b') <= 1
_dummy: __dummy = 0
night: __dummy >= 0
Bounds
 0 <= shift_(0,_'a_b')
Generals
bin
shift_(0,_'a_b')
Binaries
end
End
"""
GUROBI = """Minimize
  3 x[0,a] + 5 y[Zürich-1+2] + 4 a-b + 7 Constant
Subject To
 r[09:00]: x[0,a] + y[Zürich-1+2] + a-b + Rgr = 6
 empty: >= 0
Lazy Constraints
 lazy: y[Zürich-1+2] + a-b >= 1
Bounds
 Rgr <= 2
 Constant = 1
Generals
 x[0,a] y[Zürich-1+2] a-b
End
"""
PYOMO = """* Source:     Pyomo MPS Writer
NAME unknown
OBJSENSE
 MIN
ROWS
 N  o
 G  c_l_c_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     x(0) o 3
     x(0) c_l_c_ 1
     s o 2.5
     s c_l_c_ 1
     ONE_VAR_CONSTANT o 7
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_l_c_ 4.5
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 LI BOUND x(0) 1
 UI BOUND x(0) 10E20
 LO BOUND s 0
ENDATA
"""


def read(folder, content):
    return mc.read(saved(folder, "input", content))


def changed(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.mark.parametrize(
    ("content", "optimum"),
    [
        (PULP, 17),
        (GUROBI, 20),
        (PYOMO, 18.75),
        ("min 3x+5y\nst\nc1:x+y>=4\nx<=1\nint\nx y\nend", 18),
        (changed(LP, "a: x + y >= 4", "a : 4 <= x + y"), 12),
        (changed(LP, "x + y >= 4", "x + x + y + 1 >= 5"), 6),
        (changed(LP, "x + y >= 4", "4 <= x + y <= 5", "3 x", "0 x", "y <= 6.5", "y >= 1.5"), 10),
        (changed(LP, " y <= 6.5", " x <= 3\nBinary\n x"), 18),
        (changed(LP, "5 y", "5 y - 20"), -8),
        (changed(LP, "5 y", "5 y + 2 over + 9 under", "y >= 4", "y + under - over = 4", "<= 6.5", "= 5"), 27),
        (changed(LP, "5 y", "5 y + s", "y >= 4", "y + s >= 4", "y <= 6.5", "s <= 2"), 8),
        (changed(MPS, "ROWS\n N  COST", "OBJNAME\n    COST\nROWS\n N  OTHER\n N  COST"), 12),
        (changed(MPS, "X  ", "X A", "R1 ", "R 1", "R1\n", "R 1\n"), 12),
        (changed(MPS, " UP BND       X         5\n", "", "X   ", "name"), 18),
        (changed(MPS, "R1        4", "R1        4   COST  -1.5D0"), 13.5),
        (changed(MPS, " G  R1", " L  R1", "BOUNDS", "RANGES\n    RNG       R1        1\nBOUNDS"), 9),
        (changed(MPS, " G  R1", " E  R1", "BOUNDS", "RANGES\n    RNG       R1        -2\nBOUNDS"), 6),
        (changed(MPS, "    RHS       R1", " R1", " UP BND       X         5", " FX X 1", "BND", ""), 18),
    ],
)
def test_a_file_means_what_its_writer_meant(tmp_path, content, optimum):
    problem = read(tmp_path, content)
    assert (optimum_by_trial(problem), problem.labels.warnings) == (optimum, ())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            changed(LP, "- 0.5", "+ 0.5"),
            'row "b" has the coefficients 0.5 in column "y" and -2 in column "x"',
        ),
        (changed(LP, "+ 5 y", "- 5 y"), 'column "y" has the cost -5'),
        (changed(LP, "y <= 6.5", "y free"), 'column "y" has the lower bound -inf'),
        (changed(LP, "y <= 6.5", "1.2 <= y <= 1.8"), "at least 2 and at most 1, so no plan exists"),
        (changed(LP, "x + y >= 4", "x + y <= -1"), 'row "a" can never hold'),
        (changed(LP, " x y\n", " x\n"), 'column "y" is continuous'),
        (changed(LP, "y >= 4", "y + s >= 4.5", "y <= 6.5", "s <= 2"), 'column "s" is continuous'),
        (changed(LP, "Minimize", "Maximize"), "maximised"),
        (changed(LP, "5 y", "5 y + [ x^2 ] / 2"), "quadratic"),
        (changed(LP, "a: x", "a: y = 1 -> x"), "indicator"),
        (changed(LP, "End", "Semi-continuous\n x\nEnd"), "Semi-continuous"),
        (changed(LP, "5 y", "5,5 y"), 'line 2: "," cannot stand in "5,5"'),
        (changed(LP, "x + y >= 4", "x y >= 4"), 'line 4: + or - is missing before "y"'),
        (changed(LP, "x + y >= 4", "x + y"), "line 4: this is no comparison"),
        (changed(LP, ">= 4", ">="), "line 4: a comparison has nothing after it"),
        (changed(LP, "Subject To\n", ""), "Is Subject To missing?"),
        (LP[:-10], "cut off"),
        (LP + " c: x >= 9\n", "line 11"),
        (MPS[:-8], "cut off"),
        ("*SENSE:Maximize\n" + MPS, "maximised"),
        (changed(MPS, "ROWS", "OBJSENSE MAXIMIZE\nROWS"), "maximised"),
        (changed(MPS, "ENDATA", "QUADOBJ\n X X 1\nENDATA"), "quadratic"),
        (changed(MPS, "COST      3  ", "COST      2,5"), 'line 7: "2,5" stands where MPS has a number'),
        (changed(MPS, "RHS       R1", "RHS       R2"), 'line 11: the row "R2" is not in ROWS'),
        (changed(MPS, "COST      5", "R1        5"), 'line 8: the column "Y" has two values in the row "R1"'),
        (
            changed(MPS, "    M2", "    X         R1        1\n    M2"),
            'line 9: the column "X" is there twice',
        ),
        (changed(MPS, "UP BND       Y         5", "UP BND       X         4"), "line 14"),
    ],
)
def test_another_kind_of_program_or_a_bad_line_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(mc.InputError, match=re.escape(message)):
        read(tmp_path, content)


@pytest.mark.parametrize("content", [changed(LP, "y <= 6.5", "Y <= 1"), changed(MPS, "BND       Y", "BND y")])
def test_a_bound_on_a_misspelt_column_draws_a_warning(tmp_path, content):
    (warning,) = read(tmp_path, content).labels.warnings
    assert "Check the spelling" in warning


def test_a_program_gives_back_its_supplies_and_its_line(tmp_path):
    problem = read(tmp_path, changed(LP, "a: x + y >= 4", "a: 2 x >= 3"))
    assert (problem.shape.kind, problem.amount, problem.rules) == ("line", None, None)
    assert meaning(problem) == ([3, 1], [3, 5], [[2, 2], [0, Fraction(1, 2)]], [2**62, 6])


def test_shortfall_and_a_row_of_costs_are_read_as_a_budget(tmp_path):
    text = "min\n 2 s\nst\n a: x + 3 y + s >= 9\n money: 1.5 x + 4 y <= 7\ngeneral\n x y\nend\n"
    problem = read(tmp_path, text)
    assert (problem.rules.budget, problem.labels.option_names.to_list()) == (7, ["x", "y"])
    assert optimum_by_trial(problem) == 8


@pytest.mark.parametrize(("seed", "suffix"), list(itertools.product(range(40), ("mps", "lp"))))
def test_a_program_with_every_rule_has_the_optimum_that_highs_finds(tmp_path, seed, suffix):
    rng = np.random.default_rng(seed)
    supply, weight = rng.integers(0, 4, (3, 4)) / 2, rng.integers(1, 4, (1, 4)) / 10
    equation, turned = rng.random(3) < 0.3, rng.choice([1, -1], (4, 1))
    matrix = np.block(
        [[supply, np.diag(rng.random(3) < 0.7), -np.diag(1.0 * equation)], [weight, np.zeros((1, 6))]]
    )
    demand = rng.integers(1, 9, 3) / 2
    sides = np.array([[*demand, -np.inf], [*np.where(equation, demand, np.inf), 1.25]]).T * turned
    lower = np.append(rng.random(4) < 0.3, np.zeros(6))
    upper = lower + np.append(rng.integers(0, 4, 4), np.full(6, np.inf))
    cost, integer = rng.integers(0, 40, 10) / 4, np.arange(10) < 4
    rows = LinearConstraint(matrix * turned, sides.min(axis=1), sides.max(axis=1))
    names = [f"c{column}" for column in range(10)]
    program = Program(
        list("pqrs"), rows.lb, rows.ub, names, cost, lower, upper, integer, csc_array(rows.A), -3
    )
    save_program(program, tmp_path / f"p.{suffix}")
    expected = milp(cost, constraints=rows, bounds=Bounds(lower, upper), integrality=integer).fun
    try:
        found = optimum_by_trial(mc.read(tmp_path / f"p.{suffix}"))
    except mc.InputError as error:
        assert "no plan exists" in str(error)
        found = None
    assert found == (None if expected is None else pytest.approx(expected - 3, abs=1e-4))


@pytest.mark.parametrize("name", ["afiro.mps", "flugpl.mps", "exmip1.lp"])
def test_public_programs_that_do_not_cover_are_refused(name):
    with pytest.raises(mc.InputError, match='not a covering program: row "'):
        mc.read(public(f"mps/{name}"))


@pytest.mark.parametrize("content", [LP, MPS, PULP, GUROBI, PYOMO])
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path, content):
    rng, refused = np.random.default_rng(0), 0
    pieces = re.split(r"(\s+)", content)
    spare = [*pieces, "inf", "-inf", "1e400", "1e-400", "1e19", "1e-30", "0", "-", "=", "free", "bin", ":"]
    for _ in range(int(os.environ.get("MINCOVER_FUZZ", 60))):
        damaged = list(pieces)
        for at in rng.integers(len(pieces), size=rng.integers(1, 4)):
            damaged[at] = spare[rng.integers(len(spare))]
        try:
            read(tmp_path, "".join(damaged))
        except mc.InputError:
            refused += 1
    assert refused
