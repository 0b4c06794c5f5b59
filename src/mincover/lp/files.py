"""A linear program as files hold it, and HiGHS's writer of MPS and LP files."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mincover.model.arrays import Array, Floats

if TYPE_CHECKING:
    from scipy.sparse import csc_array

SMALLEST = 1e-12  # HiGHS drops an entry of this size or less, and cannot be told otherwise.


class FileFault(Exception):
    """HiGHS could not write all of a file. The message is what it logged."""


class Program(NamedTuple):
    """Minimise cost @ x + offset, with row_lower <= matrix @ x <= row_upper and lower <= x <= upper."""

    row_names: list[str]
    row_lower: Floats
    row_upper: Floats
    column_names: list[str]
    cost: Floats
    lower: Floats
    upper: Floats
    integer: Array
    matrix: "csc_array"
    offset: float = 0.0


def save_program(program: Program, path: Path) -> None:
    """Write the program in the format that the name's lower-case suffix says."""
    import highspy

    model, kinds = highspy.HighsLp(), highspy.HighsVarType
    model.num_row_, model.num_col_ = program.matrix.shape
    model.row_names_, model.col_names_ = program.row_names, program.column_names
    model.row_lower_, model.row_upper_ = program.row_lower, program.row_upper
    model.col_cost_, model.col_lower_, model.col_upper_ = program.cost, program.lower, program.upper
    model.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in program.integer]
    model.offset_, matrix = program.offset, program.matrix
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    highs = highspy.Highs()
    complaints = _listen_to(highs)
    if highspy.HighsStatus.kError in (highs.passModel(model), highs.writeModel(str(path))):
        raise FileFault((complaints or ["no reason is given"])[0])
    with path.open("rb") as file:  # HiGHS does not notice a full disk.
        file.seek(max(path.stat().st_size - 10, 0))
        if file.read().lower().split()[-1:] not in ([b"endata"], [b"end"]):
            raise FileFault("the file was cut short; is the disk full?")


def _listen_to(highs: Any) -> list[str]:
    """Silence HiGHS, and return the list that receives its warnings and errors."""
    complaints = []

    def listen(event: Any) -> None:
        kind, _, text = event.message.partition(":")
        if kind in ("WARNING", "ERROR"):
            complaints.append(" ".join(text.split()))

    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", SMALLEST)
    highs.setOptionValue("large_matrix_value", np.inf)
    highs.cbLogging += listen
    return complaints
