import random
import re
from fractions import Fraction

import pytest
from formats.samples import NEEDS, OPTIONS, costs, meaning, saved, served, tables
from oracles import public

import mincover as mc

EDGES = "node,parent\na,r\nb,a\nc,a\nx,s\n"
PAIRS = "option,need,distance,amount,road\nu,a,1,2,A1\nu,b,2.5,0.5,A1\nv,b,1,0,B2\nv,c,9,1,B2\n"


def test_absent_columns_take_their_defaults_and_say_so(tmp_path):
    problem = tables(tmp_path, "at\n2\n1\n", "start,end,colour\n1,2,red\n")
    assert meaning(problem) == ([1, 1], [1], [[1, 0]], [2**62])
    assert problem.labels.defaults == ("demand", "cost", "supply", "limit", "priority")
    assert (problem.labels.option_name(0), problem.labels.option_table["colour"][0]) == ("1", "red")


@pytest.mark.parametrize("header", ["cots", "cst", "coat", "Wage", "Budget line cost", "EUR"])
def test_a_header_near_a_role_draws_a_warning_until_it_is_chosen(tmp_path, header):
    options = OPTIONS.replace("cost", header)
    (note,) = tables(tmp_path, options=options).labels.warnings
    assert f'--column cost="{header}"' in note
    problem = tables(tmp_path, options=options, columns={"cost": header.upper()})
    assert (costs(problem)[1], problem.labels.warnings) == (20000, ())


def test_a_role_can_be_chosen_in_one_table_alone(tmp_path):
    needs, options = "name,id\na,1\n", "id,covers\nu,a\n"
    assert tables(tmp_path, needs, options, columns={"options.name": "id"}).labels.option_name(0) == "u"


def test_tree_paths_come_in_either_order_and_may_bend(tmp_path):
    problem = tables(tmp_path, EDGES + "r,\n", "from,to\nb,r\nr,b\nb,c\ns,x\nr,r\n")
    assert served(problem) == [{"a", "b"}, {"a", "b"}, {"b", "c"}, {"x"}, set()]


def test_with_a_root_the_edges_may_point_either_way(tmp_path):
    rng = random.Random(0)
    parent = {node: rng.randrange(node) for node in range(1, 40)}
    edges = [rng.sample(edge, 2) for edge in rng.sample(list(parent.items()), 39)]
    paths = [rng.sample(range(40), 2) for _ in range(50)]

    def above(node):
        return {str(node)} | above(parent[node]) if node else set()

    needs = "node,parent\n" + "".join(f"{one},{other}.0\n" for one, other in edges)
    problem = tables(tmp_path, needs, "from,to\n" + "".join(f"{a},{b}\n" for a, b in paths), root=0)
    assert served(problem) == [above(one) ^ above(other) for one, other in paths]


def test_covers_are_trimmed_and_count_once(tmp_path):
    problem = tables(tmp_path, "name\n007\n7\né x\n", "covers\n007 | e\u0301\u00a0x|007|\n7\n|\n")
    assert meaning(problem)[2] == [[1, 0, 1], [0, 1, 0], [0, 0, 0]]


def test_names_that_spell_headers_are_not_taken_for_the_header(tmp_path):
    assert served(tables(tmp_path, "name\nx\ny\nz\n", "covers\nx|y|z\n")) == [{"x", "y", "z"}]


def test_boxes_include_their_borders(tmp_path):
    needs = "name,X,Y,Z\na,0,0,0\nb,1,1,1\nc,1,1,2\n"
    options = "X Min,X Max,y_min,y_max,zmin,zmax\n0,1,0,1,0,1\n1,inf,1,1,-inf,2\n"
    assert served(tables(tmp_path, needs, options)) == [{"a", "b"}, {"b", "c"}]


def test_the_options_that_priorities_leave_idle_are_counted(tmp_path):
    rng = random.Random(2)
    levels = [rng.uniform(-1, 9) for _ in range(40)]
    spans = [
        (start, start + rng.randrange(20), rng.uniform(-1, 3)) for start in rng.choices(range(40), k=200)
    ]
    needs = "at,priority\n" + "".join(f"{at},{level}\n" for at, level in reversed(list(enumerate(levels))))
    problem = tables(tmp_path, needs, "start,end,priority\n" + "".join(f"{a},{b},{p}\n" for a, b, p in spans))
    expected = [{str(at) for at in range(40)[a:b] if levels[at] <= level} for a, b, level in spans]
    assert served(problem) == expected
    assert f": {expected.count(set())} options serve no need" in problem.labels.warnings[0]


def test_pairs_alone_name_every_need_however_far(tmp_path):
    problem = mc.read(pairs=saved(tmp_path, "pairs.csv", PAIRS), within=2.5)
    assert meaning(problem)[2] == [[2, Fraction(1, 2), 0], [0, 0, 0]]
    assert 'ignored: "road"' in problem.labels.notes[0]


def test_pairs_replace_covers_and_multiply_the_supply(tmp_path):
    pairs = saved(tmp_path, "pairs.csv", PAIRS)
    problem = tables(
        tmp_path, "name,demand\nc,1\nb,2\na,3\n", "name,supply,covers\nv,3,a\nu,4,a\n", pairs=pairs
    )
    assert meaning(problem)[2] == [[3, 0, 0], [0, 2, 8]]
    assert meaning(mc.read(tmp_path / "needs.csv", pairs=pairs))[0] == [1, 2, 3]
    assert meaning(mc.read(tmp_path / "options.csv", pairs=pairs))[2] == [[0, 0, 3], [8, 2, 0]]


def test_eight_stores_put_san_francisco_within_5000_metres():
    pairs = public("sets/SF_network_distance_candidateStore_16_censusTract_205_new.csv")
    problem = mc.read(pairs=pairs, within=5000, columns={"option": "name", "need": "DestinationName"})
    assert problem.labels.need_name(0) == "060750479.01"
    assert mc.solve(problem, method="exact").cost == 8


@pytest.mark.parametrize(
    ("needs", "options", "settings", "message"),
    [
        (
            "When,MW\n1,2\n",
            OPTIONS,
            {},
            'Its headers are "When", "MW". If one of them is meant, say so with --column at=',
        ),
        (NEEDS, "p,q\n1,2\n", {}, 'options.csv has no column "start" or "end"'),
        ("name\na\n", "name\nu\n", {}, 'options.csv has no column "covers"'),
        (NEEDS, OPTIONS, {"columns": {"demand": "MW"}}, "matches no column"),
        (NEEDS, OPTIONS, {"columns": {"price": "cost"}}, 'names the role "price"'),
        (NEEDS, OPTIONS, {"within": 5}, "--pairs"),
        (NEEDS, OPTIONS, {"root": "a"}, "--root is for trees"),
        (NEEDS, OPTIONS, {"dates": "ymd"}, "none of dmy, mdy"),
        (NEEDS, OPTIONS.replace("supply", "Cost"), {}, 'the column "cost" twice'),
        (NEEDS, OPTIONS.replace("supply", "priority"), {}, 'needs.csv has no column "priority"'),
        (NEEDS, OPTIONS.replace("café", "007"), {}, 'row 3, column "name": "007" is also in row 2'),
        ("name,at\na,1\n", "start,end,covers\n1,2,a\n", {}, "both line and sets"),
        (
            "name\nnorth\n",
            "covers\nnorth\nnorth|nroth\n",
            {},
            'row 3, column "covers": "nroth" is not a name',
        ),
        ("name\na\n", "name,covers\nu,\n", {}, 'row 2, column "covers": the cell is blank'),
        (EDGES + "b,c\n", "from,to\n", {}, 'row 6, column "node": "b" has two parents: "a" in row 3 and "c"'),
        (EDGES + "r,b\n", "from,to\n", {}, 'row 6, column "parent": "b" closes a cycle'),
        (EDGES + "q,q\n", "from,to\n", {}, 'row 6, column "parent": "q" closes a cycle'),
        (EDGES + "b,c\n", "from,to\n", {"root": "r"}, 'row 6, column "parent": "c" is already joined'),
        (EDGES, "from,to\n", {"root": "q"}, '--root "q" is not a node'),
        (EDGES, "from,to\n", {"root": ["r", "b"]}, "in one tree"),
        (EDGES, "from,to\nr,s\n", {}, 'row 2, column "to": "s" and "r" lie in different trees'),
        (EDGES, "from,to\nq,r\n", {}, 'row 2, column "from": "q" is not a node'),
        ("node,parent,demand\na,,3\n", "from,to\n", {}, 'row 2, column "parent": the cell is blank'),
        ("x,y\n0,0\n", "x_min,x_max,y_min,y_max\n0,1,3,2\n", {}, 'row 2, column "y_max": "2" is below'),
        ("x,y,z\n0,0,0\n", "x_min,x_max,y_min,y_max\n", {}, 'no column "z_min"'),
        (
            "name\na\n",
            "name\nu\n",
            {"pairs": {"option": ["w"], "need": ["a"]}},
            'column "option": "w" is not',
        ),
        (
            "name\na\n",
            "name\nu\n",
            {"pairs": {"option": ["u"], "need": ["a"]}, "within": 1},
            'no column "distance"',
        ),
        (
            "name\na\n",
            "name\nu\n",
            {"pairs": {"option": "uu", "need": "aa", "amount": [1, 2]}},
            "differs from",
        ),
    ],
)
def test_bad_tables_are_refused_with_place_and_cause(tmp_path, needs, options, settings, message):
    with pytest.raises(mc.InputError, match=re.escape(message)):
        tables(tmp_path, needs, options, **settings)
