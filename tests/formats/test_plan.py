import csv
import errno
import zipfile

import polars as pl
import pytest
from formats.samples import saved, tables

import mincover as mc
from mincover.formats import read_plan, write_table
from mincover.formats.writing.atomic import check_writable, replacing
from mincover.report import write_plan

NAMES = [
    *[
        "=1+1",
        "'=1+1",
        "''=x",
        "007",
        "7",
        "7.0",
        "a  b",
        "@x",
        "-x",
        "-5",
        "+1+1",
        "a,b;c\td",
        'q"q',
        "two\r\nlines",
    ],
    *[
        "09:00:00",
        "2026-01-01 00:00:00",
        "true",
        "NA",
        "#N/A",
        "name",
        "<r>x</r>",
        "_x000A_",
        "e\u0301",
        "Total",
    ],
]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "parquet"])
def test_every_plan_that_is_written_is_read_back(tmp_path, suffix):
    at = list(range(len(NAMES)))
    options = {"Name": NAMES, "start": at, "end": [each + 1 for each in at], "Count": NAMES}
    for demand in (at, [1] * len(at), [0] * len(at)):
        problem = mc.read({"at": at, "demand": demand}, options)
        write_plan(mc.solve(problem, method="exact"), tmp_path / f"plan.{suffix}")
        assert read_plan(tmp_path / f"plan.{suffix}", problem).tolist() == demand


def test_no_written_cell_is_a_formula(tmp_path):
    frame = pl.DataFrame({"=header": NAMES})
    write_table(tmp_path / "t.csv", {"plan": frame})
    with (tmp_path / "t.csv").open(newline="", encoding="utf-8") as file:
        assert [cell for (cell,) in csv.reader(file) if cell[0] in "=+-@"] == ["-5"]
    write_table(tmp_path / "t.xlsx", {"plan": frame})
    assert b"<f>" not in zipfile.ZipFile(tmp_path / "t.xlsx").read("xl/worksheets/sheet1.xml")


def test_a_plan_typed_by_hand_or_held_in_a_frame(tmp_path):
    problem = tables(tmp_path)
    assert read_plan(saved(tmp_path, "p.csv", "Count;Name\n2,0;007\n"), problem).tolist() == [0, 2]
    assert read_plan(pl.DataFrame({"name": [2], "count": [3]}), mc.Problem.line([0, 0], [1, 1])).tolist() == [
        0,
        3,
    ]


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ("name,count\n7,1\n", 'row 2, column "name": "7" is not the name of an option'),
        ("name,count\n007,1\n007,1\n", "row 3.*also in row 2"),
        ("name,count\n007,0.5\n", "not a whole number"),
        ("name,count\n007,-1\n", "is negative"),
        ("name,n\n007,1\n", 'no column "count"'),
    ],
)
def test_a_bad_plan_names_its_cell(tmp_path, plan, message):
    with pytest.raises(mc.InputError, match=message):
        read_plan(saved(tmp_path, "plan.csv", plan), tables(tmp_path))


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = saved(tmp_path, "plan.csv", "old")
    with pytest.raises(mc.InputError, match="No space left"), replacing(path) as temporary:
        temporary.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_an_unwritable_path_is_told_in_advance(tmp_path):
    source = saved(tmp_path, "needs.csv", "at")
    (tmp_path / "link.csv").symlink_to(source)
    for name, cause in (
        ("link.csv", "never overwritten"),
        ("no/plan.csv", "does not exist"),
        (".", "a folder"),
    ):
        with pytest.raises(mc.InputError, match=cause):
            check_writable(tmp_path / name, [source])
