"""What is not read and could change the answer draws a warning, and the flag that it names settles it."""

from datetime import date, time

import pytest
import xlsxwriter
from formats.samples import meaning, served, tables

import mincover as mc

NEEDS = "at,demand\n09:00,2\n10:00,3\n11:00,1\n"
SHIFTS = "name,start,end,cost\nEarly,09:00,11:00,40\nLate,10:00,12:00,50\n"
TWO_DAYS = "day,at\nMon,09:00\nMon,10:00\nTue,09:00\nTue,10:00\n"


def beside(table, header, *cells):
    return "".join(f"{row},{cell}\n" for row, cell in zip(table.splitlines(), (header, *cells), strict=True))


@pytest.mark.parametrize(
    ("needs", "options", "words", "settings"),
    [
        (NEEDS.replace("demand", "MW"), SHIFTS, 'demand="MW"', {"columns": {"demand": "MW"}}),
        (NEEDS, beside(SHIFTS, "Trucks", 4, 2), "as the supply or limit", {"ignore": "trucks"}),
        (NEEDS, beside(SHIFTS, "Locked", "yes", ""), 'at_least="Locked"', {"ignore": "Locked"}),
        (NEEDS, beside(SHIFTS, "minimum", 1, 0), "at_least", {"columns": {"at_least": "minimum"}}),
        (
            beside(NEEDS, "Penalty", 9, 9, 5),
            SHIFTS,
            "shortfall_cost",
            {"columns": {"shortfall_cost": "Penalty"}},
        ),
        (NEEDS, beside(SHIFTS, "Break (min)", 30, 0), "breaks count as work", {"ignore": "Break"}),
        (TWO_DAYS, SHIFTS, '--match "day"', {"match": "day"}),
        (TWO_DAYS, SHIFTS, '--ignore "day"', {"ignore": "day"}),
        (NEEDS, beside(SHIFTS, "Day", "Mon", "Tue"), "days play no part", {"ignore": "Day"}),
        ("at,Ward\n9:00,4\n9:00,5\n10:00,4\n", SHIFTS, '--match "Ward"', {"match": "Ward"}),
        (
            beside(NEEDS, "lang", "en", "en", "es"),
            beside(SHIFTS, "lang", "en", "es"),
            "--match",
            {"match": "lang"},
        ),
        (NEEDS, SHIFTS + "X,00:00,00:00,0\n", "a whole day", {"ends": "exclusive"}),
        (NEEDS, SHIFTS + "Short,09:00,10:15,9\n", '"Short" stops between', {"ends": "exclusive"}),
        (
            "at\nFri\nSun\n",
            "start,end\nMon,Fri\nSat,Sun\nThu,Mon\n",
            "--ends inclusive",
            {"ends": "inclusive"},
        ),
        ("at\n1\n3\n4\n", "start,end\n1,3\n4,6\n", "--ends inclusive", {"ends": "inclusive"}),
    ],
)
def test_a_doubt_is_a_warning_until_a_flag_settles_it(tmp_path, needs, options, words, settings):
    assert words in tables(tmp_path, needs, options).labels.warnings[0]
    with pytest.raises(mc.InputError, match="With --strict"):
        tables(tmp_path, needs, options, strict=True)
    assert tables(tmp_path, needs, options, strict=True, **settings).labels.warnings == ()


@pytest.mark.parametrize(
    ("needs", "options"),
    [
        (beside(NEEDS, "Comment", "busy", "", "lunch"), beside(SHIFTS, "Notes", "new", "")),
        (beside(NEEDS, "calls", 20, 31, 9), beside(SHIFTS, "Hours", 2, 2)),
        (NEEDS, beside(beside(SHIFTS, "Cost centre", 4100, 4200), "Shift ID", 17, 18)),
        (NEEDS, SHIFTS + "All day,00:00,24:00,900\nTotal,08:00,10:00,90\n"),
        (beside(NEEDS, "date", *["2026-03-02"] * 3), SHIFTS),
        ("name,demand\na,1\nb,1\nTotal,2\n", "name,covers\nu,a|Total\nv,b|Total\n"),
    ],
)
def test_harmless_columns_and_rows_are_left_in_peace(tmp_path, needs, options):
    problem = tables(tmp_path, needs, options)
    assert (problem.labels.warnings, problem.labels.notes) == ((), ())
    assert (len(problem.demand), len(problem.cost)) == (3, options.count("\n") - 1)


@pytest.mark.parametrize(
    "footer",
    ["Total,6\n", "TOTAL:,", "\nSource: export, 3 March, by hand", "Sum,6\n\nFigures from the last week\n"],
)
def test_totals_and_notes_are_skipped_with_a_note(tmp_path, footer):
    problem = tables(tmp_path, NEEDS + footer, SHIFTS)
    assert (problem.demand.tolist(), "is skipped" in problem.labels.notes[0]) == ([2, 3, 1], True)


@pytest.mark.parametrize("row", ["12:00,\n", "\n12:00,\n", "noonish,4\n"])
def test_a_damaged_last_row_is_no_note(tmp_path, row):
    with pytest.raises(mc.InputError, match=r"needs\.csv, row"):
        tables(tmp_path, NEEDS + row, SHIFTS)


def test_percentages_dashes_and_blank_rules(tmp_path):
    needs, options = (
        "at,demand,shortfall_cost\n2,-,\n1,2,2.5\n",
        "start,end,supply,at_least\n1,3,85%,\n1,2,1,2\n",
    )
    problem = tables(tmp_path, needs, options, shortfall_cost=7)
    assert (problem.demand.tolist(), problem.supply.tolist(), problem.supply_digits) == (
        [200, 0],
        [85, 100],
        2,
    )
    assert (problem.rules.shortfall_cost.units.tolist(), problem.rules.at_least.tolist()) == (
        [25, 70],
        [0, 2],
    )


@pytest.fixture
def book(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet("Read me").write(0, 0, "Ask the planning office")
        needs, options = book.add_worksheet("Week 10"), book.add_worksheet("Offer")
        options.write_row(0, 0, ["Shift", "Start", "End", "Cost", "Limit"])
        options.write_row(1, 0, ["Early", "09:00", "11:00", 40])
        options.write_row(2, 0, ["Late", "10:00", "12:00", 50])

        def read():
            book.close()
            return mc.read(tmp_path / "a.xlsx")

        yield book, needs, options, read
        book.fileclosed = True


@pytest.mark.filterwarnings("ignore:Calling close")
class TestWorkbooks:
    def test_a_grid_has_dates_and_times_for_headers(self, book):
        book, needs, _, read = book
        needs.write_row(0, 1, [time(9), time(11)], book.add_format({"num_format": "h:mm"}))
        needs.write_column(
            1, 0, [date(2026, 3, 2), date(2026, 3, 3)], book.add_format({"num_format": "d mmm"})
        )
        needs.write_row(1, 1, [2, 1.125])
        needs.merge_range(2, 1, 2, 2, 3)
        problem = read()
        assert (meaning(problem)[0], served(problem)[3]) == ([2, 1.125, 3, 3], {"2026-03-03 11:00"})

    def test_merged_hidden_and_uncalculated_cells_are_reported(self, book):
        _, needs, options, read = book
        needs.write_row(0, 0, ["Day", "Time", "Demand"])
        needs.merge_range(1, 0, 2, 0, "Mon")
        needs.write_column(1, 1, ["09:00", "10:00"])
        needs.write_column(1, 2, ["=1+1", "=2+1"])
        options.merge_range(1, 4, 2, 4, 5)
        options.set_row(2, options={"hidden": True})
        problem = read()
        assert problem.limit.tolist() == [5, 5]
        for words, warning in zip(
            ("never calculated", "merged", "hidden"), problem.labels.warnings, strict=True
        ):
            assert words in warning

    def test_a_formula_without_a_value_is_no_blank(self, book):
        _, needs, options, read = book
        needs.write_column(0, 0, ["at", "09:00"])
        options.write_formula(2, 4, "=1+1", None, "")
        with pytest.raises(
            mc.InputError, match='row 3, column "Limit": the cell is a formula with no stored'
        ):
            read()

    def test_hours_past_24_do_not_repeat(self, book):
        book, needs, options, read = book
        hours = book.add_format({"num_format": "[h]:mm"})
        needs.write(0, 0, "at")
        needs.write_column(1, 0, [10 / 24, 58 / 24], hours)
        options.write_row(2, 1, [57 / 24, 60 / 24], hours)
        assert served(read()) == [{"10:00"}, {"58:00"}]
