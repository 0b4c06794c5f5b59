import codecs
import gzip
import re
import subprocess
import sys
from fractions import Fraction

import pytest
from formats.samples import NEEDS, OPTIONS, meaning, saved, tables

import mincover as mc
from mincover.formats import limits

GERMAN = "name;start;end;cost;supply;limit\ncafé;1;3;1.234,50 €;0,5;\n007;2;4;20.000 €;250;7\n"
AS_SAVED = {
    "bom": codecs.BOM_UTF8 + OPTIONS.encode(),
    "utf-16": OPTIONS.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": OPTIONS.encode("utf-16-be"),
    "utf-32": OPTIONS.encode("utf-32"),
    "code page": GERMAN.encode("cp1252"),
    "gzip": gzip.compress(OPTIONS.encode(), mtime=0),
    "bars": OPTIONS.replace(",", "|"),
    "old mac": OPTIONS.replace("\n", "\r"),
    "no last line end": OPTIONS.rstrip(),
    "sep line": "sep=;\n" + GERMAN,
    "title": 'Our "cost" list, 2026\nName,Weekly plan\n\n' + OPTIONS,
    "empty rows": OPTIONS.replace("\n", "\n\n,,,,,\n   \n"),
    "trailing commas": OPTIONS.replace("\n", ",,\n"),
    "headers": OPTIONS.replace("name,start,end,cost", " NAME ,Start,E n d,Cost (EUR)"),
    "spaces": OPTIONS.replace(",", " , "),
    "spaced quotes": OPTIONS.replace("1234.5", ' "$1,234.50"').replace("20000", '"$20,000"'),
    "swiss": OPTIONS.replace("1234.5", "CHF 1'234.5").replace("20000", "20\u00a0000"),
    "exponents": OPTIONS.replace("1234.5", "1.2345E+3").replace(",7", ",7.0"),
    "omitted blank": OPTIONS.replace("0.5,\n", "0.5\n"),
    "stray quotes": OPTIONS.replace("limit", "limit,size")
    .replace(",\n", ',,5" pipe\n')
    .replace("7\n", '7,6" x\n'),
}


@pytest.mark.parametrize("how", AS_SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, how):
    problem = tables(tmp_path, options=AS_SAVED[how])
    half = Fraction(1, 2)
    assert meaning(problem) == (
        [2, 3 * half, 1000],
        [1234 + half, 20000],
        [[half, half, 0], [0, 250, 250]],
        [2**62, 7],
    )
    assert problem.labels.option_names.to_list() == ["café", "007"]


def test_a_guessed_code_page_is_noted_and_can_be_named(tmp_path):
    options = OPTIONS.replace("café", "чай").encode("cp1251")
    assert "--encoding" in tables(tmp_path, options=options).labels.notes[0]
    labels = tables(tmp_path, options=options, encoding="cp1251").labels
    assert (labels.option_name(0), labels.notes) == ("чай", ())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (OPTIONS[:-3], 'row 3, column "limit": the file is cut off'),
        (OPTIONS + '"open,1,2', "row 4: a quote is never closed"),
        (OPTIONS.replace("250", "2,5"), "row 3: there are 7 cells, but the header has 6"),
        (
            "Title\n\n" + OPTIONS.replace("\n007", "\n\n007").replace("250", "-5"),
            'row 6, column "supply": "-5"',
        ),
        (OPTIONS.replace("café", '"two\nlines"').replace("250", "x"), 'row 3, column "supply"'),
        (OPTIONS.encode("utf-16")[:-1], "is cut off"),
        (gzip.compress(OPTIONS.encode(), mtime=0)[:-12], "is cut off"),
        (OPTIONS + "\0", "line 4: a NUL byte"),
        (b"\xd0\xcf\x11\xe0", "Save it as .xlsx"),
        (" \n", "is empty"),
    ],
)
def test_a_damaged_file_is_refused_with_the_place(tmp_path, options, message):
    with pytest.raises(mc.InputError, match="options.csv.*" + re.escape(message)):
        tables(tmp_path, options=options)


@pytest.mark.parametrize(("limit", "most"), [("MOST_BYTES", 150), ("MOST_ROWS", 50), ("MOST_COLUMNS", 5)])
def test_input_past_a_limit_is_refused(tmp_path, monkeypatch, limit, most):
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(mc.InputError, match=f"limit (is|of) {most}"):
        tables(tmp_path, needs=gzip.compress((NEEDS + "4,1\n" * 100).encode()))


def test_a_folder_or_the_tables_in_either_order_are_the_same_input(tmp_path):
    expected = meaning(tables(tmp_path))
    assert meaning(mc.read(tmp_path)) == expected
    assert meaning(mc.read(tmp_path / "options.csv", tmp_path / "needs.csv")) == expected


def test_a_title_that_starts_like_an_lp_file_is_a_title(tmp_path):
    assert len(tables(tmp_path, options="Minimum cost\n" + OPTIONS.replace(",", "\t")).cost) == 2


def test_small_tables_are_read_without_the_heavy_libraries(tmp_path):
    saved(tmp_path, "needs.csv", NEEDS), saved(tmp_path, "options.csv", OPTIONS)
    code = "import sys, mincover; mincover.read(sys.argv[1]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code, tmp_path], text=True).split()
    assert not {"numba", "scipy", "pandas", "pyarrow", "highspy"} & set(modules)
