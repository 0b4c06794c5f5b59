"""A binary heap of options whose keys can change."""

from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Floats, Ints
from mincover.runtime.jit import hot


class Heap(NamedTuple):
    """Places count from 1, and option[0] is the size. An option that is not in the heap has place 0."""

    option: Ints
    key: Floats
    place: Ints

    @staticmethod
    def empty(option_count: int) -> "Heap":
        places = option_count + 1
        return Heap(np.zeros(places, np.int64), np.zeros(places), np.zeros(option_count, np.int64))


@hot
def push(heap: Heap, option: int, key: float) -> None:
    heap.option[0] += 1
    settle(heap, heap.option[0], option, key)


@hot
def remove(heap: Heap, option: int) -> None:
    place, last = heap.place[option], heap.option[0]
    heap.place[option] = 0
    heap.option[0] -= 1
    if place != last:
        settle(heap, place, heap.option[last], heap.key[last])


@hot
def settle(heap: Heap, place: int, option: int, key: float) -> None:
    """Put the option at this place, and move it up or down to where its key belongs."""
    while place > 1 and heap.key[place >> 1] > key:
        _put(heap, place, heap.option[place >> 1], heap.key[place >> 1])
        place >>= 1
    size = heap.option[0]
    while 2 * place <= size:
        child = 2 * place + (heap.key[min(2 * place + 1, size)] < heap.key[2 * place])
        if heap.key[child] >= key:
            break
        _put(heap, place, heap.option[child], heap.key[child])
        place = child
    _put(heap, place, option, key)


@hot
def _put(heap: Heap, place: int, option: int, key: float) -> None:
    heap.option[place], heap.key[place], heap.place[option] = option, key, place
