"""Needs are neighbours if an option serves both: neighbourhoods, and independent components."""

import numpy as np

from mincover.engine.sets.cover import Cover, Lists
from mincover.model.arrays import Ints
from mincover.runtime.jit import kernel


@kernel
def explore(cover: Cover, seeds: Ints, most: int) -> tuple[Ints, Ints]:
    """Search breadth first from each seed that is not yet reached, until `most` needs are.

    Return for each need and each option the number of the search that reached it, from 1, or else 0.
    """
    needs, options = cover.needs, cover.options
    of_need, of_option = np.zeros(len(options.begin) - 1, np.int64), np.zeros(len(cover.cost), np.int64)
    queue, head, tail, number = np.empty(len(of_need), np.int64), 0, 0, 0
    for seed in seeds:
        if of_need[seed] == 0 and tail < most:
            number += 1
            of_need[seed], queue[tail] = number, seed
            tail += 1
        while head < tail < most:
            for at in range(options.begin[queue[head]], options.begin[queue[head] + 1]):
                option = options.item[at]
                if of_option[option] == 0 and tail < most:
                    of_option[option] = number
                    for entry in range(needs.begin[option], needs.begin[option + 1]):
                        if of_need[needs.item[entry]] == 0:
                            of_need[needs.item[entry]], queue[tail] = number, needs.item[entry]
                            tail += 1
            head += 1
    return of_need, of_option


def components(cover: Cover) -> list[tuple[Cover, Ints, Ints]]:
    """Return each independent cover with its needs and its options. Every option must serve a need."""
    count = cover.need_count
    of_need, of_option = explore(cover, np.arange(count), count + 1)
    if of_need.max() == 1:
        return [(cover, np.arange(count), np.arange(len(cover.cost)))]
    needs, options = np.argsort(of_need, kind="stable"), np.argsort(of_option, kind="stable")
    need_ends, option_ends = np.bincount(of_need).cumsum().tolist(), np.bincount(of_option).cumsum().tolist()
    blocks, found = cover.only(needs, options), []
    for k in range(1, len(need_ends)):
        its_needs, its_options = slice(*need_ends[k - 1 : k + 1]), slice(*option_ends[k - 1 : k + 1])
        by_option = _block(blocks.needs, its_options, its_needs.start)
        by_need = _block(blocks.options, its_needs, its_options.start)
        found.append(
            (Cover(by_option, by_need, blocks.cost[its_options]), needs[its_needs], options[its_options])
        )
    return found


def _block(lists: Lists, span: slice, first_item: int) -> Lists:
    begin = lists.begin[span.start : span.stop + 1]
    return Lists(begin - begin[0], lists.item[begin[0] : begin[-1]] - first_item)
