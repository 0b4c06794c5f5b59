import io
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xlsxwriter
from formats.samples import NEEDS, OPTIONS, costs, meaning, saved, served, tables

import mincover as mc

NEED_ROWS = [["at", "demand"], [1, 2], [2, 1.5], [3, 1000]]
OPTION_ROWS = [
    ["name", "start", "end", "cost", "supply", "limit"],
    ["café", 1, 3, "1,234.50", 0.5, None],
    ["007", 2, 4, 20000, 250, 7],
]


def workbook(path, sheets, corner=(0, 0), **options):
    """A cell (value, format) is a number in that format, and (formula, None, value) a formula."""
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd", **options}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for row, cells in enumerate(rows, corner[0]):
                for column, cell in enumerate(cells, corner[1]):
                    value, *rest = cell if isinstance(cell, tuple) else (cell,)
                    if len(rest) == 1:
                        rest = [book.add_format({"num_format": rest[0]})]
                    sheet.write(row, column, value, *rest)
    return path


def test_one_workbook_or_two_read_like_csv(tmp_path):
    notes, titled = [["Read me"]], [["Offers"], [], *OPTION_ROWS]
    one = workbook(tmp_path / "a.xlsx", {"Notes": notes, "Options ": titled, "NEEDS": NEED_ROWS}, (2, 1))
    needs = workbook(tmp_path / "b.xlsx", {"Notes": notes, "Sheet2": NEED_ROWS})
    options = workbook(tmp_path / "c.xlsx", {"Sheet1": titled})
    for problem in (mc.read(one), mc.read(needs, options)):
        assert meaning(problem) == meaning(tables(tmp_path))
        assert problem.labels.option_names.to_list() == ["café", "007"]
    with pytest.raises(mc.InputError, match=r'no sheet "needs". Its sheets are "Notes", "Sheet2"'):
        mc.read(needs)


def test_a_workbook_keeps_every_digit(tmp_path):
    options = [["start", "end", "cost"], [1, 2, 1e-12], [1, 2, 1.23456789012], [1, 2, "2"]]
    problem = mc.read(workbook(tmp_path / "a.xlsx", {"needs": NEED_ROWS, "options": options}))
    assert costs(problem) == [Fraction("1e-12"), Fraction("1.23456789012"), 2]


@pytest.mark.parametrize("date_1904", [False, True])
def test_excel_times_and_dates(tmp_path, date_1904):
    def read(at, *spans):
        sheets = {"needs": [["at"], *([each] for each in at)], "options": [["start", "end"], *spans]}
        return served(mc.read(workbook(tmp_path / "a.xlsx", sheets, date_1904=date_1904)))

    hours = [(0, "h:mm"), (0.37499997, "h:mm"), "23:00"]
    shifts = [(0.375, "h:mm AM/PM"), (1, "[h]:mm")], [(22 / 24, "h:mm"), (1.25, "h:mm")]
    assert read(hours, *shifts) == [{"09:00", "23:00"}, {"23:00", "00:00"}]
    days = [date(2026, 3, 4), date(2026, 4, 3)]
    assert read(days, ["2026-03-01", datetime(2026, 3, 4, 0, 1)]) == [{"2026-03-04"}]


def test_an_error_cell_is_not_a_blank_limit(tmp_path):
    options = [*OPTION_ROWS, ["x", 1, 2, 1, 1, ("=NA()", None, "#N/A")]]
    with pytest.raises(mc.InputError, match='sheet "options", row 6, column "limit": "#ERROR"'):
        mc.read(workbook(tmp_path / "a.xlsx", {"needs": NEED_ROWS, "options": options}, (2, 1)))


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet("needs")
        sheet.write(0, 0, "at")
        sheet.write(1_000_000, 1000, "x")
    with pytest.raises(mc.InputError, match="The limit is"):
        mc.read(tmp_path / "a.xlsx")


def test_frames_and_parquet_read_like_csv_and_are_left_unchanged(tmp_path):
    expected = meaning(tables(tmp_path))
    needs, options = (pd.read_csv(io.StringIO(text), dtype={"name": str}) for text in (NEEDS, OPTIONS))
    before = options.copy()
    polars = pl.read_csv(OPTIONS.encode(), schema_overrides={"cost": pl.Decimal(9, 2), "supply": pl.Float32})
    polars.write_parquet(tmp_path / "options.parquet")
    for given in (
        options,
        options.convert_dtypes(),
        options.astype(object),
        polars.lazy(),
        tmp_path / "options.parquet",
    ):
        assert meaning(mc.read(needs.set_index("at"), given)) == expected
    assert options.equals(before)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize(
    "moments",
    [
        [time(1), time(2), time(3)],
        [timedelta(hours=hours) for hours in (1, 2, 24)],
        [date(2026, 1, day) for day in (1, 2, 3)],
        [Decimal(text) for text in ("0.1", "0.2", "0.3")],
        [datetime.fromisoformat(f"2026-10-25T0{hour}:30Z") for hour in range(3)],
    ],
)
def test_typed_positions(frame, moments):
    first, second, third = moments
    problem = mc.read(frame({"at": [second, first]}), frame({"start": [second], "end": [third]}))
    assert meaning(problem)[2] == [[0, 1]]


def test_a_frame_may_list_its_covers_and_number_its_nodes():
    for frame in (pd.DataFrame, pl.DataFrame):
        assert served(mc.read({"name": [1, 2]}, frame({"covers": [[1, 2], []]}))) == [{"1", "2"}, set()]
    edges = pd.DataFrame({"node": [1, 2, 3], "parent": [np.nan, 1, 2]})
    assert served(mc.read(edges, {"from": [3], "to": [1]})) == [{"2", "3"}]


def test_bad_typed_input_is_refused(tmp_path):
    with pytest.raises(mc.InputError, match='the needs frame, row 2, column "demand": the cell is blank'):
        mc.read(pd.DataFrame({"at": [1, 2], "demand": [1, np.nan]}), {"start": [1], "end": [2]})
    with pytest.raises(mc.InputError, match="a path or a data frame, not int"):
        mc.read(1, 2)
    book = workbook(tmp_path / "a.xlsx", {"needs": NEED_ROWS, "options": OPTION_ROWS})
    pl.read_csv(NEEDS.encode()).write_parquet(tmp_path / "a.parquet")
    for path in (book, tmp_path / "a.parquet"):
        with pytest.raises(mc.InputError, match=r"cut.off"):
            mc.read(saved(tmp_path, "cut", path.read_bytes()[:-40]), book)
