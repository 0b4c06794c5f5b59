"""Cores: the few options of low reduced cost among which good plans are found."""

import numpy as np

from mincover.lp.cover.matrix import Cover, Lists
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.jit import hot, kernel


def standings(cover: Cover, rank: Floats) -> Ints:
    """Return for each option the fewest options of less rank that one of its needs has.

    Those that stand below w make the core of width w, so one call gives the cores of every width.
    """
    return _standings(cover.needs, np.argsort(rank), cover.need_count)


@kernel
def _standings(needs: Lists, order: Ints, need_count: int) -> Ints:
    ahead, standing = np.zeros(need_count, np.int64), np.zeros(len(order), np.int64)
    for option in order:
        fewest = len(order)
        for at in range(needs.begin[option], needs.begin[option + 1]):
            fewest = min(fewest, ahead[needs.item[at]])
            ahead[needs.item[at]] += 1
        standing[option] = fewest
    return standing


@kernel
def best_for_each_need(needs: Lists, rank: Floats, need_count: int, width: int) -> Array:
    """Return a mask of the options that are among the `width` of least rank for one of their needs.

    For one narrow core of many options, this is quicker than `standings`.
    """
    kept, worst = np.empty(need_count * width, np.int64), np.empty(need_count)
    kept[:], worst[:] = -1, np.inf
    for option in range(len(rank)):
        for at in range(needs.begin[option], needs.begin[option + 1]):
            need = needs.item[at]
            if rank[option] < worst[need]:
                first = need * width
                _insert(kept[first : first + width], option, rank)
                worst[need] = rank[kept[first + width - 1]] if kept[first + width - 1] >= 0 else np.inf
    mask = np.zeros(len(rank), np.bool_)
    for chosen in kept:
        if chosen >= 0:
            mask[chosen] = True
    return mask


@hot
def _insert(kept: Array, option: int, rank: Floats) -> None:
    at = len(kept) - 1
    while at > 0 and (kept[at - 1] < 0 or rank[kept[at - 1]] > rank[option]):
        kept[at] = kept[at - 1]
        at -= 1
    kept[at] = option
