"""Rounding cuts from the difference of two needs that share most of their options.

If need k is met with a surplus t >= 0, then (a_i - a_k) x + t >= d_i - d_k. Few options stand in that row, so
mixed-integer rounding (Nemhauser and Wolsey 1990) bites hard. Putting t = a_k x - d_k back in gives another
covering row. Without a need k this is the rounding of need i alone.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mincover.lp.matrix import Rows
from mincover.model.arrays import Floats, Ints
from mincover.runtime.jit import hot

PARTNERS = 8  # The nearest needs that each is paired with.
MOST_HELD = 2  # Options that a cut counts down from their limit, if the LP buys at least HELD_SHARE of it.
HELD_SHARE = 0.35
LEAST_DEPTH = 0.03  # A cut that passes nearer than this to the LP's point is not worth its row.
SURPLUS_WEIGHT = 3.0  # Surplus weakens a cut: a share of the demand counts like this many differing copies.
IN_USE = 1e-3
LARGEST_DEMAND = 2**40  # Below it, no sum in a cut nears 64 bits.


class Pair(NamedTuple):
    """Scratch for the options of two needs, side by side."""

    option: Ints
    mine: Ints
    theirs: Ints


class Choice(NamedTuple):
    """For each need: its best cut's depth, and the partner, divisor and held options that make it."""

    depth: Floats
    partner: Ints
    divisor: Ints
    held: Ints


def violated_cuts(
    servers: Rows, demand: Ints, limit: Ints, fraction: Floats
) -> tuple[sparse.csr_array, Ints]:
    """Return rows and their demands: at most one for each need, each violated by `fraction`."""
    shape = len(demand), len(limit)
    used = sparse.csr_array(
        (servers.supply * (fraction > IN_USE)[servers.option], servers.option.copy(), servers.begin.copy()),
        shape,
    )
    used.eliminate_zeros()
    surplus = np.maximum(used @ fraction - demand, 0)
    support = Rows(used.indptr.astype(np.int64), used.indices.astype(np.int32), used.data)
    pair = Pair(*np.empty((3, 2 * np.diff(servers.begin).max()), np.int64))
    partner, divisor = np.zeros((2, len(demand)), np.int64)
    choice = Choice(
        np.full(len(demand), LEAST_DEPTH), partner, divisor, np.full((len(demand), MOST_HELD), -1)
    )
    partners = _partners(used, fraction, surplus / demand)
    _choose(support, demand, limit, fraction, surplus, partners, pair, choice)
    needs = np.flatnonzero(choice.divisor)
    sizes = np.append(np.diff(servers.begin), 0)
    room = int((sizes[needs] + sizes[choice.partner[needs]]).sum())
    rows = Rows(np.zeros(len(needs) + 1, np.int64), np.empty(room, np.int32), np.empty(room, np.int64))
    demands = np.empty(len(needs), np.int64)
    _write(servers, demand, limit, needs, choice, pair, rows, demands)
    size = rows.begin[-1]
    cuts = sparse.csr_array((rows.supply[:size], rows.option[:size], rows.begin), (len(needs), shape[1]))
    return cuts[demands > 0], demands[demands > 0]


def _partners(used: sparse.csr_array, fraction: Floats, surplus: Floats) -> Ints:
    """Return for each need the needs whose options in use differ least from its own, and then -1."""
    root = sparse.csr_array((np.sqrt(fraction[used.indices]), used.indices, used.indptr), used.shape)
    shared = (root @ root.T).tocsr()
    distance = (shared.diagonal() + SURPLUS_WEIGHT * surplus)[shared.indices] - 2 * shared.data
    partners = np.full((len(surplus), PARTNERS + 1), -1)
    _nearest(shared.indptr.astype(np.int64), shared.indices.astype(np.int64), distance, partners)
    return partners


@hot
def _nearest(begin: Ints, other: Ints, distance: Floats, partners: Ints) -> None:
    for need in range(len(partners)):
        for rank in range(min(PARTNERS, begin[need + 1] - begin[need] - 1)):
            best = -1
            for entry in range(begin[need], begin[need + 1]):
                if other[entry] != need and (best < 0 or distance[entry] < distance[best]):
                    best = entry
            partners[need, rank], distance[best] = other[best], np.inf


@hot
def _align(servers: Rows, need: int, partner: int, pair: Pair) -> int:
    """Merge the two sorted lists of options; return how many there are."""
    mine, my_end, count = servers.begin[need], servers.begin[need + 1], 0
    theirs, their_end = (servers.begin[partner], servers.begin[partner + 1]) if partner >= 0 else (0, 0)
    while mine < my_end or theirs < their_end:
        left = servers.option[mine] if mine < my_end else 2**31
        right = servers.option[theirs] if theirs < their_end else 2**31
        pair.option[count] = min(left, right)
        pair.mine[count] = servers.supply[mine] if left <= right else 0
        pair.theirs[count] = servers.supply[theirs] if right <= left else 0
        mine, theirs, count = mine + (left <= right), theirs + (right <= left), count + 1
    return count


@hot
def _rounded(amount: int, divisor: int, remainder: int) -> int:
    """A subadditive function with slope at most 1."""
    return amount // divisor * remainder + min(amount % divisor, remainder)


@hot
def _depth(
    pair: Pair, count: int, held: int, lack: int, divisor: int, limit: Ints, fraction: Floats, surplus: float
) -> float:
    remainder = (lack - 1) % divisor + 1
    violation, norm = _rounded(lack, divisor, remainder) - surplus, 0.1 * remainder * remainder
    for slot in range(count):
        option, amount = pair.option[slot], pair.mine[slot] - pair.theirs[slot]
        value, part = fraction[option], fraction[option] % 1
        if slot < held:
            amount, value = -amount, limit[option] - value
        weight = np.float64(_rounded(amount, divisor, remainder))
        violation, norm = violation - weight * value, norm + weight * weight * (part * (1 - part) + 0.02)
    return violation / np.sqrt(norm)


@hot
def _differences(pair: Pair, count: int, limit: Ints, fraction: Floats) -> int:
    """Keep the options whose supplies differ, those nearest their limit first."""
    kept = 0
    for slot in range(count):
        option, mine, theirs, place = pair.option[slot], pair.mine[slot], pair.theirs[slot], kept
        if mine == theirs:
            continue
        while (
            place
            and fraction[pair.option[place - 1]] * limit[option]
            < fraction[option] * limit[pair.option[place - 1]]
        ):
            pair.option[place], pair.mine[place] = pair.option[place - 1], pair.mine[place - 1]
            pair.theirs[place], place = pair.theirs[place - 1], place - 1
        pair.option[place], pair.mine[place], pair.theirs[place], kept = option, mine, theirs, kept + 1
    return kept


@hot
def _choose(
    support: Rows,
    demand: Ints,
    limit: Ints,
    fraction: Floats,
    surplus: Floats,
    partners: Ints,
    pair: Pair,
    choice: Choice,
) -> None:
    for need in range(len(demand)):
        for partner in partners[need]:
            count = _differences(pair, _align(support, need, partner, pair), limit, fraction)
            lack, spare = (
                (demand[need] - demand[partner], surplus[partner]) if partner >= 0 else (demand[need], 0.0)
            )
            for held in range(min(MOST_HELD, count) + 1):
                if held:
                    option = pair.option[held - 1]
                    if fraction[option] < HELD_SHARE * limit[option]:
                        break
                    lack -= (pair.mine[held - 1] - pair.theirs[held - 1]) * limit[option]
                for slot in range(count + 2):
                    divisor = (
                        abs(pair.mine[slot] - pair.theirs[slot])
                        if slot < count
                        else abs(lack) + 1 + (slot - count) * demand[need]
                    )
                    depth = _depth(pair, count, held, lack, divisor, limit, fraction, spare)
                    if depth > choice.depth[need]:
                        choice.depth[need], choice.partner[need], choice.divisor[need] = (
                            depth,
                            partner,
                            divisor,
                        )
                        for rank in range(MOST_HELD):
                            choice.held[need, rank] = pair.option[rank] if rank < held else -1
            if partner < 0:
                break


@hot
def _is_held(choice: Choice, need: int, option: int) -> bool:
    found = False
    for rank in range(MOST_HELD):
        found |= choice.held[need, rank] == option
    return found


@hot
def _write(
    servers: Rows,
    demand: Ints,
    limit: Ints,
    needs: Ints,
    choice: Choice,
    pair: Pair,
    rows: Rows,
    demands: Ints,
) -> None:
    size = 0
    for row in range(len(needs)):
        need, partner, divisor = needs[row], choice.partner[needs[row]], choice.divisor[needs[row]]
        count, base = _align(servers, need, partner, pair), demand[partner] if partner >= 0 else 0
        lack = demand[need] - base
        for slot in range(count):
            if _is_held(choice, need, pair.option[slot]):
                lack -= (pair.mine[slot] - pair.theirs[slot]) * limit[pair.option[slot]]
        remainder = (lack - 1) % divisor + 1
        demands[row] = base + _rounded(lack, divisor, remainder)
        for slot in range(count):
            option, amount = pair.option[slot], pair.mine[slot] - pair.theirs[slot]
            weight = _rounded(amount, divisor, remainder)
            if _is_held(choice, need, option):
                weight = -_rounded(-amount, divisor, remainder)
                demands[row] += weight * limit[option]
            if weight + pair.theirs[slot] > 0:
                rows.option[size], rows.supply[size], size = option, weight + pair.theirs[slot], size + 1
        rows.begin[row + 1] = size
