"""A HiGHS model that is silent, and stops when the time is up."""

from typing import Any

import highspy
import numpy as np

from mincover.model.arrays import Array
from mincover.runtime.clock import Clock

_STATUS = highspy.HighsModelStatus


def new_model(
    cost: Array, limit: Array, matrix: Any, demand: Array, *, integer: bool, threads: int = 1
) -> Any:
    """Return  min cost @ x  with  matrix @ x >= demand  and  0 <= x <= limit;  `matrix` is CSC."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    rows, columns = matrix.shape
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = rows, columns
    model.col_cost_, model.col_lower_, model.col_upper_ = cost * 1.0, np.zeros(columns), limit * 1.0
    model.row_lower_, model.row_upper_ = demand * 1.0, np.full(rows, np.inf)
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data * 1.0
    if integer:
        model.integrality_ = [highspy.HighsVarType.kInteger] * columns
    highs.passModel(model)
    return highs


def run(highs: Any, clock: Clock, seconds: float = np.inf) -> bool:
    """Run for at most `seconds` more, and return whether the model was solved to optimality."""
    highs.setOptionValue("time_limit", highs.getRunTime() + min(seconds, clock.remaining()))
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == _STATUS.kNotset:
        # Each calling thread has its own scheduler, which refuses any number of threads but its first.
        highspy.Highs.resetGlobalScheduler(True)
        highs.run()
    return bool(highs.getModelStatus() == _STATUS.kOptimal)


def is_infeasible(highs: Any) -> bool:
    return bool(highs.getModelStatus() == _STATUS.kInfeasible)
