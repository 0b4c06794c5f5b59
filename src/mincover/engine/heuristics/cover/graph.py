"""Needs are neighbours if an option serves both: breadth-first search."""

import numpy as np

from mincover.lp.cover.matrix import Cover
from mincover.model.arrays import Ints
from mincover.runtime.jit import kernel


@kernel
def explore(cover: Cover, seeds: Ints, most: int) -> Ints:
    """Search from each seed that is not yet reached, until `most` needs are. Return those needs."""
    needs, options = cover.needs, cover.options
    reached, followed = np.zeros(len(options.begin) - 1, np.bool_), np.zeros(len(cover.cost), np.bool_)
    queue, head, tail = np.empty(len(reached), np.int64), 0, 0
    for seed in seeds:
        if not reached[seed] and tail < most:
            reached[seed], queue[tail] = True, seed
            tail += 1
        while head < tail < most:
            for at in range(options.begin[queue[head]], options.begin[queue[head] + 1]):
                option = options.item[at]
                if not followed[option] and tail < most:
                    followed[option] = True
                    for entry in range(needs.begin[option], needs.begin[option + 1]):
                        if not reached[needs.item[entry]]:
                            reached[needs.item[entry]], queue[tail] = True, needs.item[entry]
                            tail += 1
            head += 1
    return queue[:tail]
