"""MPS and LP files, read and written by HiGHS."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import numpy as np

from mincover.model.arrays import Array, Floats

SMALLEST = 1e-12  # HiGHS drops an entry of this size or less, and cannot be told otherwise.

# Warnings that HiGHS has left out a part of the file, so that what it read is another program.
_LOSS = re.compile(r"(?i)ignored|duplicate|same name")
_KINDS = highspy.HighsVarType


class FileFault(Exception):
    """HiGHS could not read or write all of a file. The message is what it logged."""


class Program(NamedTuple):
    """Column j has value[begin[j]:begin[j + 1]] in those rows of `row`."""

    row_names: list[str]
    row_lower: Floats
    row_upper: Floats
    column_names: list[str]
    cost: Floats
    lower: Floats
    upper: Floats
    integer: Array
    begin: Array
    row: Array
    value: Floats
    maximise: bool = False
    offset: float = 0.0
    quadratic: bool = False


def load_program(path: Path) -> Program:
    """Read a file whose name ends in .mps or .lp."""
    highs, complaints = _listening()
    status = highs.readModel(str(path))
    lost = [line for line in complaints if _LOSS.search(line)]
    if status == highspy.HighsStatus.kError or lost:
        raise FileFault((lost or complaints or ["no reason is given"])[0].replace(str(path), "the file"))
    highs.ensureColwise()
    model = highs.getLp()
    integer = np.zeros(model.num_col_, bool)
    kinds = model.integrality_
    integer[: len(kinds)] = [kind == _KINDS.kInteger for kind in kinds]
    return Program(
        row_names=model.row_names_,
        row_lower=np.array(model.row_lower_, float),
        row_upper=np.array(model.row_upper_, float),
        column_names=model.col_names_,
        cost=np.array(model.col_cost_, float),
        lower=np.array(model.col_lower_, float),
        upper=np.array(model.col_upper_, float),
        integer=integer,
        begin=np.array(model.a_matrix_.start_, np.int64),
        row=np.array(model.a_matrix_.index_, np.int32),
        value=np.array(model.a_matrix_.value_, float),
        maximise=model.sense_ == highspy.ObjSense.kMaximize,
        offset=model.offset_,
        quadratic=highs.getHessianNumNz() > 0,
    )


def save_program(program: Program, path: Path) -> None:
    """Write a linear program to be minimised, in the format that the name's lower-case suffix says."""
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = len(program.row_lower), len(program.cost)
    model.row_names_, model.col_names_ = program.row_names, program.column_names
    model.row_lower_, model.row_upper_ = program.row_lower, program.row_upper
    model.col_cost_, model.col_lower_, model.col_upper_ = program.cost, program.lower, program.upper
    model.integrality_ = [_KINDS.kInteger if whole else _KINDS.kContinuous for whole in program.integer]
    matrix = model.a_matrix_
    matrix.start_, matrix.index_, matrix.value_ = program.begin, program.row, program.value
    highs, complaints = _listening()
    if highspy.HighsStatus.kError in (highs.passModel(model), highs.writeModel(str(path))):
        raise FileFault((complaints or ["no reason is given"])[0])
    with path.open("rb") as file:  # HiGHS does not notice a full disk.
        file.seek(max(path.stat().st_size - 10, 0))
        if file.read().lower().split()[-1:] not in ([b"endata"], [b"end"]):
            raise FileFault("the file was cut short; is the disk full?")


def _listening() -> tuple[Any, list[str]]:
    """Return a silent HiGHS, and the list that receives its warnings and errors."""
    highs, complaints = highspy.Highs(), []

    def listen(event: Any) -> None:
        kind, _, text = event.message.partition(":")
        if kind in ("WARNING", "ERROR"):
            complaints.append(" ".join(text.split()))

    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", SMALLEST)
    highs.setOptionValue("large_matrix_value", np.inf)
    highs.cbLogging += listen
    return highs, complaints
