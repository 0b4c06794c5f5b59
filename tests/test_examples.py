import pytest

import mincover as mc
from mincover import examples
from mincover.verify.plan import available


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("shifts", "line"),
        ("contracts", "line"),
        ("network", "tree"),
        ("sites", "sets"),
        ("roster", "sets"),
        ("map", "sets"),
    ],
)
def test_an_example_reads_without_a_warning_and_can_be_covered(name, shape, tmp_path):
    examples.write(name, tmp_path)
    problem = mc.read(*examples.write(name, tmp_path))  # Writing again works only if the bytes are the same.
    assert (problem.shape.kind, problem.labels.notes, problem.labels.warnings) == (shape, (), ())
    assert problem.demand.all() and (available(problem) == problem.demand).all()


def test_the_shifts_need_those_that_run_past_midnight(tmp_path):
    result = mc.solve(mc.read(*examples.write("shifts", tmp_path)))
    assert result.status == "optimal"
    assert any(end < start for start, end in result.plan_frame().select("start", "end").rows())
