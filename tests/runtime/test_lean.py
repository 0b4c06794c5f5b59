"""The lean compiler against the same functions run by Python."""

import json
import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest

from mincover.model.shape import Levels
from mincover.runtime import cache
from mincover.runtime.jit import hot, kernel
from mincover.runtime.signatures import describe, restore

pytestmark = pytest.mark.skipif(not cache.ENABLED, reason="the JIT is off")


class Table(NamedTuple):
    values: np.ndarray
    grid: np.ndarray
    base: int


@hot
def total(table, index):
    if index < 0:
        raise IndexError("below zero")
    return (
        table.values[-1 - index] + table.grid[index, -1] + (total(table, index - 1) if index else table.base)
    )


@hot
def totals(table, index):
    return total(table, 0) + total(table, 1) + total(table, index)


@kernel
def chosen(table, other, rounds):
    """Arguments are kept, replaced and returned, each of which counts references in its own way."""
    kept = [table.values]
    while rounds:
        other, rounds = other + totals(table, 1), rounds - 1
        kept.append(other)
    return kept[0], other, table


def table_of(seed):
    rng = np.random.default_rng(seed)
    return Table(rng.integers(0, 99, 5), rng.integers(0, 99, (5, 3)), 7)


def test_a_callee_is_lowered_once_and_gets_machine_code_only_if_python_calls_it():
    table = table_of(0)
    sums = table.base + np.cumsum(table.values[::-1] + table.grid[:, -1])
    assert totals(table, 4) == sums[0] + sums[1] + sums[4]
    assert (len(total.dispatchers._callee.overloads), total.dispatchers.entry.signatures) == (1, [])
    assert total(table, 3) == sums[3]
    with pytest.raises(IndexError, match="below zero"):
        totals(table, -1)


@pytest.mark.parametrize("rounds", [0, 3])
def test_arguments_are_neither_freed_nor_leaked(rounds):
    table, other = table_of(rounds), np.arange(4)
    chosen(table, other, rounds)
    before = [sys.getrefcount(array) for array in (table.values, table.grid, other)]
    values, summed, same = chosen(table, other, rounds)
    assert np.array_equal(summed, chosen.py_func(table, other, rounds)[1])
    assert np.array_equal(values, table.values) and np.array_equal(same.grid, table.grid)
    del values, summed, same
    assert [sys.getrefcount(array) for array in (table.values, table.grid, other)] == before
    assert "_plain" not in vars(chosen.dispatchers)


def test_a_fault_in_a_kernel_is_reported():
    with pytest.raises(numba.TypingError, match="missing"):
        hot(lambda table: table.missing)(table_of(0))


def test_every_type_of_argument_is_restored_from_its_description():
    packed = np.zeros(2, [("pair", np.int32, (2,)), ("flag", bool)])
    padded = np.zeros(2, np.dtype([("small", np.int8), ("large", float)], align=True))
    arrays = packed, padded, np.zeros((2, 3), bool).T, np.arange(9)[::2], np.broadcast_to(np.uint32(1), 3)
    for value in (*arrays, True, None, 1.5, (), (1, 2), (1, 2.0), Levels(np.arange(2), np.arange(3.0))):
        kind = numba.typeof(value)
        assert restore(json.loads(json.dumps(describe(kind)))) == kind
