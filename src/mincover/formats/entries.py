"""Sets, from pairs of an option and a need in any order."""

import numpy as np

from mincover.model.arrays import Array, offsets
from mincover.model.sets import Sets


def sets_from(option: Array, need: Array, option_count: int, need_count: int) -> Sets:
    """Return the sets that hold these pairs, each once, with an option's needs in rising order."""
    width = max(need_count, 1)
    code = option.astype(np.int64) * width
    code += need
    if not (code[1:] > code[:-1]).all():
        code.sort()
        code = code[np.append(True, code[1:] != code[:-1])]
        option, need = np.divmod(code, width)
    return Sets(need_count, offsets(np.bincount(option, minlength=option_count)), need.astype(np.int32))
