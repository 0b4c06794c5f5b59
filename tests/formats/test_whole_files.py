import gzip
import random
import re
from fractions import Fraction

import pytest
from formats.samples import costs, meaning, saved, served
from oracles import public

import mincover as mc

SCP = "3 4\n5 6 7 8\n2 1 2\n2 2 3\n2 3 4\n"
RAIL = "3 4\n5 1 1\n6 2 1 2\n7 2 2 3\n8 1 3\n"
PACE = "c a comment\np hs 4 3\n1 2\nc another\n2 3 3\n3 4\n"


def read(folder, content, **settings):
    return mc.read(saved(folder, "input", content), **settings)


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("seed", range(40))
def test_the_layout_is_told_from_the_content(tmp_path, seed):
    rng = random.Random(seed)
    rows, columns, base = rng.randint(2, 8), rng.randint(4, 9), seed % 2
    sets = [rng.sample(range(columns), 3) for _ in range(rows)]
    sets[0][:], sets[-1][:] = [0, 1, columns - 1], [0, 2, 3]
    cost = [rng.randint(1, 9) for _ in range(columns)]
    covers = [[row for row in range(rows) if column in sets[row]] for column in range(columns)]
    files = [
        [[rows, columns], cost, *([3, *(j + base for j in row)] for row in sets)],
        [
            [rows, columns],
            *([c, len(each), *(i + base for i in each)] for c, each in zip(cost, covers, strict=True)),
        ],
        [[columns, rows], *([j + base for j in row] for row in sets)],
        [["p hs", columns, rows], *([j + 1 for j in row] for row in sets)],
    ]
    for number, rows_of_file in enumerate(files):
        problem = read(tmp_path, gzip.compress(lines(rows_of_file).encode()))
        assert served(problem) == [{str(row + 1) for row in each} for each in covers]
        assert costs(problem) == (cost if number < 2 else [1] * columns)
        assert bool(problem.labels.notes) == (base == 0 and number < 3)


def test_line_breaks_comments_and_decimal_costs(tmp_path):
    assert meaning(read(tmp_path, RAIL.replace("\n", " "))) == meaning(
        read(tmp_path, SCP.replace(" ", "\r\n"))
    )
    assert served(read(tmp_path, PACE)) == served(read(tmp_path, SCP))
    assert costs(read(tmp_path, SCP.replace("5", "0.25")))[0] == Fraction(1, 4)


@pytest.mark.parametrize(
    ("content", "format", "message"),
    [
        (SCP[:-4], None, "line 5, number 1: the file is cut off in row 3 of 3. Expected the row-wise"),
        (RAIL[:-3], None, "cut off in column 4 of 4. Expected the column-wise"),
        (RAIL[:-3], None, "Nor does it have the row-wise layout"),
        (SCP[:-4], None, "Nor does it have the column-wise layout"),
        (SCP + "9\n", None, "line 6, number 1: there are more numbers"),
        (SCP.replace("2 1 2", "2 0 2"), None, "line 3, number 2: 0 is no column from 1 to 4"),
        (SCP.replace("2 2 3", "2 2 x"), None, 'line 4: "x" is not a number'),
        (SCP.replace("7", "-7"), None, 'line 2: "-7" is not a number'),
        (RAIL, "scp", "does fit --format rail"),
        ("2 2 1 1 1 1 1 2", None, "--format scp or --format rail"),
        ("9000000000 2\n1 1\n", None, "The limit is"),
        (PACE[:-4], None, "line 5: the file is cut off after 2 of 3 sets"),
        (PACE + "1\n", None, "line 7: there are more sets"),
        (PACE.replace("3 4\n", "3 5\n"), None, "line 6, number 2: 5 is no vertex"),
        (PACE.replace("hs", "ds"), None, "line 2: this is not the header"),
    ],
)
def test_a_bad_file_is_refused_with_place_and_cause(tmp_path, capfd, content, format, message):
    with pytest.raises(mc.InputError, match=re.escape(message)):
        read(tmp_path, content, format=format)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "needs", "options", "entries"),
    [
        ("orlib/scp41.txt", 200, 1000, 4009),
        ("orlib/rail507.txt.gz", 507, 63009, 409349),
        ("steiner/data.27", 117, 27, 351),
        ("pace/exact_096.hgr", 798, 200, 1596),
        ("mps/mod008.mps", 6, 319, 1243),
        ("mps/ramos3.mps.gz", 2187, 2187, 32805),
    ],
)
def test_public_files_have_their_published_sizes(name, needs, options, entries):
    problem = mc.read(public(name))
    assert (len(problem.demand), len(problem.cost), problem.shape.size()) == (needs, options, entries)
