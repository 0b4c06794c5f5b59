"""Sets, from pairs of an option and a need in any order."""

import numpy as np

from mincover.model.arrays import Array
from mincover.model.sets import Sets


def sets_from(option: Array, need: Array, option_count: int, need_count: int) -> Sets:
    """Return the sets that hold these pairs, each once, with an option's needs in rising order."""
    code = option.astype(np.int64)  # The option in the high 32 bits, the need in the low ones.
    code <<= 32
    code |= need
    code.sort()
    if (again := code[1:] == code[:-1]).any():
        code = code[np.append(True, ~again)]
    return Sets(need_count, np.searchsorted(code, np.arange(option_count + 1) << 32), code.astype(np.int32))
