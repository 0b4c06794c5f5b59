"""Arrays of records. A kernel that takes one compiles sooner, and reads better, than one with many arrays."""

from typing import Any

import numpy as np

Record = Any  # One element of a record array, which kernels pass by reference.


def records(fields: list[tuple[Any, ...]]) -> np.dtype[Any]:
    """Return the type of an array whose elements have these fields as attributes."""
    return np.dtype((np.record, np.dtype(fields, align=True)))
