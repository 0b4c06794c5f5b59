import fastexcel
import pytest

import mincover as mc
from mincover import examples, report


def test_a_workbook_holds_the_plan_and_the_needs_as_numbers(tmp_path):
    result = mc.solve(mc.read(*examples.write("shifts", tmp_path)))
    report.write_plan(result, tmp_path / "plan.xlsx")
    book = fastexcel.read_excel(tmp_path / "plan.xlsx")
    plan, needs = (book.load_sheet(name).to_polars() for name in ("plan", "needs"))
    assert (plan["count"] * plan["cost"]).sum() == pytest.approx(result.cost)
    assert (needs["supplied"] - needs["demand"]).to_list() == needs["surplus"].to_list()


@pytest.mark.parametrize(
    "write", [report.write_plan, report.write_needs, report.write_plot, report.write_page]
)
def test_an_input_is_never_overwritten(write, tmp_path):
    needs, options = examples.write("shifts", tmp_path)
    with pytest.raises(mc.InputError, match="never overwritten"):
        write(mc.solve(mc.read(needs, options)), options)


def test_there_is_no_plan_to_write_for_an_infeasible_problem(tmp_path):
    with pytest.raises(mc.InputError, match="no plan exists"):
        report.write_plan(mc.solve(mc.Problem.line([0], [1], limit=0)), tmp_path / "plan.csv")
