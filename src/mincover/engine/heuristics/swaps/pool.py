"""Options as bit sets of needs, each with a list of the options that differ least from it."""

from typing import NamedTuple

import numpy as np

from mincover.lp.matrix import RunMatrix, entries_each
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.chance import below
from mincover.runtime.jit import hot, i64

NEIGHBOURS = 80  # Three times as many find no better plans, and take three times as long.


class Pool(NamedTuple):
    """Bit i of bits[j] says that option j serves need i. `charged` is its cost with the caps' prices.

    Once `listed[j]`, `near[j]` is filled in, and `reach[j]`: the needs that those serve and j does not.
    Distances count only the needs in `critical`. The caps' entries of j start at cap_begin[j].
    """

    bits: Array
    cost: Floats
    charged: Floats
    limit: Ints
    single: Ints  # For each need, an option that serves it alone, or -1.
    cap_begin: Ints
    cap_row: Ints
    cap_weight: Ints
    critical: Array
    near: Array
    reach: Array
    listed: Array
    distance: Array
    histogram: Ints


def pool_of(matrix: RunMatrix, charged: Floats, critical: Array, caps: tuple[Ints, Ints, Ints]) -> Pool:
    """Return the pool of all options of a matrix with equal supplies."""
    options, words = len(matrix.cost), len(critical) // 64 + 1
    bits, single = np.zeros((options, words), np.uint64), np.full(len(critical), -1)
    _set_bits(matrix, bits)
    alone = np.flatnonzero(entries_each(matrix) == 1)
    alone = alone[np.argsort(matrix.limit[alone], kind="stable")]
    single[matrix.low[matrix.begin[alone]]] = alone
    cap_begin, cap_row, cap_weight = caps
    return Pool(
        bits=bits,
        cost=matrix.cost,
        charged=charged,
        limit=matrix.limit,
        single=single,
        cap_begin=cap_begin,
        cap_row=cap_row,
        cap_weight=cap_weight,
        critical=as_bits(critical, words),
        near=np.empty((options, min(NEIGHBOURS, options)), np.uint32),
        reach=np.zeros_like(bits),
        listed=np.zeros(options, np.bool_),
        distance=np.empty(options, np.uint32),
        histogram=np.empty(64 * words + 1, np.int64),
    )


def as_bits(mask: Array, words: int) -> Array:
    return np.packbits(np.pad(mask, (0, 64 * words - len(mask))), bitorder="little").view("<u8")


@hot
def _set_bits(matrix: RunMatrix, bits: Array) -> None:
    for option in range(len(bits)):
        for run in range(matrix.begin[option], matrix.begin[option + 1]):
            for need in range(matrix.low[run], matrix.high[run]):
                served = np.uint64(matrix.need_level[need] <= matrix.level[option])
                bits[option, need >> 6] |= served << np.uint64(need & 63)


@hot
def count_bits(word: np.uint64) -> int:
    """The compiler turns this into one instruction."""
    word -= (word >> np.uint64(1)) & np.uint64(0x5555555555555555)
    word = (word & np.uint64(0x3333333333333333)) + ((word >> np.uint64(2)) & np.uint64(0x3333333333333333))
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return i64((word * np.uint64(0x0101010101010101)) >> np.uint64(56))


@hot
def lowest_bit(word: np.uint64) -> int:
    return count_bits(~word & (word - np.uint64(1)))


@hot
def has_bit(bits: Array, row: int, need: int) -> bool:
    return bits[row, np.uint64(need >> 6)] >> np.uint64(need & 63) & np.uint64(1) != 0


@hot
def list_neighbours(pool: Pool, option: int, chance: Array) -> None:
    """Ties at the last distance are broken by a random place to start."""
    bits, own, room = pool.bits, pool.bits[option], pool.near.shape[1]
    pool.histogram[:] = 0
    for other in range(len(bits)):
        distance = 0
        for word in range(len(own)):
            distance += count_bits((own[word] ^ bits[other, word]) & pool.critical[word])
        pool.distance[other] = distance
        pool.histogram[distance] += 1
    last = 0
    while pool.histogram[last] < room:
        room, last = room - pool.histogram[last], last + 1
    count, turn = 0, below(chance, len(bits))
    for step in range(turn, turn + len(bits)):
        other = step - len(bits) * (step >= len(bits))
        if pool.distance[other] < last + (room > 0):
            room -= pool.distance[other] == last
            pool.near[option, count], count = other, count + 1
            for word in range(len(own)):
                pool.reach[option, word] |= bits[other, word] & ~own[word]
    pool.listed[option] = True
