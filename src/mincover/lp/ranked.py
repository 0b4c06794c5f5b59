"""Sums over long runs with priorities, in time that does not grow with their length. Supplies count in full.

Needs and options are visited together by level, with the needs so far in a Fenwick tree.
"""

import numpy as np

from mincover.lp.matrix import RunMatrix
from mincover.lp.paths.forest import rising
from mincover.model.arrays import Floats, Ints
from mincover.runtime.jit import hot

NODE_WORK = 5e-8  # Seconds for each need and each run.


def is_ranked(matrix: RunMatrix) -> bool:
    return matrix.uncut and bool(matrix.need_level.any())


def ranked_work(matrix: RunMatrix) -> float:
    return NODE_WORK * (len(matrix.demand) + 2 * len(matrix.low))


class RankedSums:
    def __init__(self, matrix: RunMatrix) -> None:
        self.matrix = matrix
        self._orders = rising(matrix.need_level.astype(np.int64)), rising(matrix.level.astype(np.int64))
        self.work = ranked_work(matrix)

    def earnings(self, price: Floats) -> Floats:
        earned = np.empty(len(self.matrix.cost))
        _earn(self.matrix, *self._orders, price, np.zeros(len(price) + 2), earned)
        return earned

    def deliveries(self, counts: Floats) -> Floats:
        supplied = np.empty(len(self.matrix.demand))
        _deliver(self.matrix, *self._orders, counts, np.zeros(len(supplied) + 2), supplied)
        return supplied


@hot
def _add(tree: Floats, place: int, amount: float) -> None:
    node = place + 1
    while node < len(tree):
        tree[node] += amount
        node += node & -node


@hot
def _before(tree: Floats, place: int) -> float:
    total, node = 0.0, np.int64(place)
    while node:
        total += tree[node]
        node &= node - 1
    return total


@hot
def _earn(matrix: RunMatrix, needs: Ints, options: Ints, price: Floats, tree: Floats, earned: Floats) -> None:
    entered = 0
    for option in options:
        while entered < len(needs) and matrix.need_level[needs[entered]] <= matrix.level[option]:
            if price[needs[entered]]:
                _add(tree, needs[entered], price[needs[entered]])
            entered += 1
        earned[option] = 0.0
        for run in range(matrix.begin[option], matrix.begin[option + 1]):
            earned[option] += matrix.supply[option] * (
                _before(tree, matrix.high[run]) - _before(tree, matrix.low[run])
            )


@hot
def _deliver(
    matrix: RunMatrix, needs: Ints, options: Ints, counts: Floats, tree: Floats, supplied: Floats
) -> None:
    left = len(options)
    for place in range(len(needs) - 1, -1, -1):
        need = needs[place]
        while left and matrix.level[options[left - 1]] >= matrix.need_level[need]:
            left -= 1
            option = options[left]
            for run in range(matrix.begin[option], matrix.begin[option + (counts[option] != 0)]):
                _add(tree, matrix.low[run], counts[option] * matrix.supply[option])
                _add(tree, matrix.high[run], -counts[option] * matrix.supply[option])
        supplied[need] = _before(tree, need + 1)
