"""Sums and minima over who serves whom, in time and memory that do not grow with the paths' length.

Each goes through needs and options together in the order of their levels, with running sums or a segment
tree over the nodes.
"""

import numpy as np

from mincover.lp.paths.forest import Forest, Paths
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.jit import hot, i64

BITS = 60  # A plan's cost must fit in these, which leaves room to add a few such numbers.
BLOCK_BITS = 5  # A block is updated by a few SIMD additions, and four tiers span a million nodes.


def _new_sums(count: int) -> Ints:
    """Return running sums in tiers. A cell of tier t stands for 32**t nodes, and sums within its block."""
    tiers = -(-count.bit_length() // BLOCK_BITS)
    return np.zeros((tiers, count + (1 << BLOCK_BITS)), np.int64)


@hot
def _add(sums: Ints, node: int, amount: int) -> None:
    for tier in range(len(sums)):
        block_end = (node | (1 << BLOCK_BITS) - 1) + 1
        for cell in range(np.uint64(node + (tier > 0)), np.uint64(block_end)):
            sums[tier, cell] += amount
        node >>= BLOCK_BITS


@hot
def _between(sums: Ints, low: int, high: int) -> int:
    """Return what was added at the nodes low + 1..high."""
    total = 0
    for tier in range(len(sums)):
        total += sums[tier, np.uint64(high)] - sums[tier, np.uint64(low)]
        low, high = low >> BLOCK_BITS, high >> BLOCK_BITS
    return total


def earned(forest: Forest, paths: Paths, price: Ints) -> Ints:
    """Return for each option the sum of the prices of the needs that it serves."""
    total = np.empty_like(paths.level)
    _earned(forest, paths, price, _new_sums(len(price)), total)
    return total


@hot
def _earned(forest: Forest, paths: Paths, price: Ints, sums: Ints, total: Ints) -> None:
    entered = 0
    for option in range(len(total)):
        while entered < len(forest.by_level):
            need = forest.by_level[entered]
            if forest.level[need] > paths.level[option]:
                break
            if price[need]:
                _add(sums, need, price[need])
                _add(sums, need + forest.size[need], -price[need])
            entered += 1
        total[option] = _between(sums, paths.upper[option], paths.bottom[option])


def supplied(forest: Forest, paths: Paths, amount: Ints) -> Ints:
    """Return for each need the sum of the amounts of the options that serve it."""
    total = np.zeros_like(forest.level)
    _supplied(forest, paths, amount, _new_sums(len(total)), total)
    return total


@hot
def _supplied(forest: Forest, paths: Paths, amount: Ints, sums: Ints, total: Ints) -> None:
    option = len(amount) - 1
    for need in forest.by_level[::-1]:
        while option >= 0 and paths.level[option] >= forest.level[need]:
            _add(sums, paths.bottom[option], amount[option])
            _add(sums, paths.upper[option], -amount[option])
            option -= 1
        total[need] = _between(sums, need - 1, need + forest.size[need] - 1)


def greedy_plan(forest: Forest, paths: Paths, choice: Ints) -> Ints:
    """Return a plan: from the highest need down, each that is not yet met buys its choice.

    That choice is high enough for all the needs that are still to come.
    """
    plan = np.empty_like(choice)
    return plan[: _buy_choices(forest, paths, choice, _new_sums(len(choice)), plan)]


@hot
def _buy_choices(forest: Forest, paths: Paths, choice: Ints, sums: Ints, plan: Ints) -> int:
    count = 0
    for need in forest.by_level[::-1]:
        if _between(sums, need - 1, need + forest.size[need] - 1) == 0:
            _add(sums, paths.bottom[choice[need]], i64(1))
            _add(sums, paths.upper[choice[need]], i64(-1))
            plan[count], count = choice[need], count + 1
    return count


@hot
def _lower(least: Floats, holder: Array, low: int, high: int, key: float, option: int) -> None:
    """Offer an option to the cells that make up the leaves low..high - 1 of a segment tree."""
    while low < high:
        if low & 1 and key < least[low]:
            least[low], holder[low] = key, option
        if high & 1 and key < least[high - 1]:
            least[high - 1], holder[high - 1] = key, option
        low, high = (low + 1) >> 1, high >> 1


def best_options(forest: Forest, paths: Paths, key: Floats) -> Ints:
    """Return for each need the option of least key that serves it, or -1 if none does."""
    best = np.full(len(forest.level), -1)
    _find_best(forest, paths, key, np.full(2 * len(best), np.inf), np.empty(2 * len(best), np.int64), best)
    return best


@hot
def _find_best(forest: Forest, paths: Paths, key: Floats, least: Floats, holder: Ints, best: Ints) -> None:
    count, option = len(best), len(key) - 1
    for need in forest.by_level[::-1]:
        while option >= 0 and paths.level[option] >= forest.level[need]:
            node, upper = paths.bottom[option], paths.upper[option]
            while node > upper:
                top = max(forest.head[node], upper + 1)
                _lower(least, holder, count + top, count + node + 1, key[option], option)
                node = forest.parent[top]
            option -= 1
        cell, lowest = count + need, np.inf
        while cell:
            if least[cell] < lowest:
                lowest, best[need] = least[cell], holder[cell]
            cell >>= 1
