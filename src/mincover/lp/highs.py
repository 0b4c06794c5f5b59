"""A HiGHS model that is silent, and stops when the time is up."""

from typing import Any

import highspy
import numpy as np

from mincover.model.arrays import Array
from mincover.runtime.clock import Clock

_STATUS = highspy.HighsModelStatus


def new_model(
    cost: Array, limit: Array, matrix: Any, demand: Array, *, integer: bool, equalities: int = 0
) -> Any:
    """Return  min cost @ x  with  matrix @ x >= demand  and  0 <= x <= limit.

    `matrix` is CSC. Its first rows are `equalities`.
    """
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    rows, columns = matrix.shape
    upper = np.where(np.arange(rows) < equalities, demand, np.inf)
    bounds = np.zeros(columns), limit * 1.0, demand * 1.0, upper
    entries = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data * 1.0
    by_column, minimise = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize)
    kinds = np.full(columns, integer, np.int32)
    highs.passModel(columns, rows, matrix.nnz, by_column, minimise, 0.0, cost * 1.0, *bounds, *entries, kinds)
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
