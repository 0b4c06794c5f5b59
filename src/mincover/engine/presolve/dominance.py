"""Forced options, and dominated needs and options, in a cover. Each rule keeps the LP's value too."""

from typing import NamedTuple

import numpy as np

from mincover.lp.cover.matrix import Cover, Lists
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot, i64

FIRST_CREDIT = 4_000_000  # Entries that may be looked at in vain: some milliseconds.
CREDIT_PER_ENTRY = 4  # And so many more for each entry of the cover.
REWARD = 400  # Credit for each entry removed, so that presolve goes on only while it pays.

_BITS = 1 << np.arange(63)


class Remainder(NamedTuple):
    """What is left, and how to get back.

    `forcing[k]` is the need that forced the option `bought[k]`. With that option's cost as its price, prices
    that no remaining option can profit from stay so for every option. An option's `heir` is itself, or
    one that dominated it.
    """

    needs: Ints
    options: Ints
    bought: Ints
    forcing: Ints
    heir: Ints


class _Side(NamedTuple):
    """The needs, or the options. `size` counts the live items of a list, and is -1 once it is removed."""

    lists: Lists
    size: Ints
    signature: Ints  # One of 63 bits for each item that may be live.
    marked: Ints  # The last list of the other side that was seen to hold this one.
    queue: Ints  # A ring of the lists that shrank, and then its head and its length.
    queued: Array

    @staticmethod
    def of(lists: Lists) -> "_Side":
        size = np.diff(lists.begin).astype(np.int64)
        count = len(size)
        queue = np.append(np.argsort(np.minimum(size, 255).astype(np.uint8), kind="stable"), [0, count])
        return _Side(lists, size, np.full(count, -1), np.full(count, -1), queue, np.ones(count, np.bool_))


def dominance(cover: Cover, cost: Ints, most_work: float) -> Remainder:
    """Reduce a feasible cover. `cost` is exact. The search for dominance ends within `most_work` entries."""
    needs, options = _Side.of(cover.options), _Side.of(cover.needs)
    forcing, heir = np.full(len(cost), -1), np.arange(len(cost))
    credit = FIRST_CREDIT + CREDIT_PER_ENTRY * cover.size
    _reduce(needs, options, cost, forcing, heir, float(credit), float(most_work))
    bought = np.flatnonzero(forcing >= 0)
    left = np.flatnonzero(needs.size > 0), np.flatnonzero(options.size > 0)
    return Remainder(*left, bought, forcing[bought], heir)


@hot
def _reduce(
    needs: _Side, options: _Side, cost: Ints, forcing: Ints, heir: Ints, credit: float, most_work: float
) -> None:
    for option in range(len(cost)):
        if cost[option] == 0 and options.size[option] > 0:
            forcing[option] = _rarest(options, needs, option)
            _buy(needs, options, option)
        if most_work > 0:  # A list that is not signed has every bit, which is only slower.
            most_work -= _sign(options, needs, option)
    for need in range(len(needs.size)):
        if most_work > 0:
            most_work -= _sign(needs, options, need)
    while needs.queue[-1] or options.queue[-1]:
        work, removed, searching = 0, 0, credit > 0 and most_work > 0
        if needs.queue[-1]:
            need = _pop(needs)
            if needs.size[need] == 1:
                option = _rarest(needs, options, need)
                forcing[option] = need
                _buy(needs, options, option)
            elif needs.size[need] > 1 and searching:
                work, removed = _remove_implied_needs(needs, options, need)
        else:
            option = _pop(options)
            if options.size[option] > 0 and searching:
                work, removed = _remove_if_dominated(needs, options, option, cost, heir)
        credit += REWARD * removed - work
        most_work -= work


@hot
def _remove_implied_needs(needs: _Side, options: _Side, need: int) -> tuple[int, int]:
    """Remove the needs that every option of this need serves. Return the work, and the entries removed."""
    lists, option = options.lists, _rarest(needs, options, need)
    work, removed = _sign(needs, options, need), 0
    for at in range(lists.begin[option], lists.begin[option + 1]):
        other = i64(lists.item[at])
        work += 1
        if other != need and _may_hold(needs, other, need):
            holds, looked = _holds(needs, options, other, need)
            work += looked
            if holds:
                removed += needs.size[other]
                _remove(needs, options, other)
    return work, removed


@hot
def _remove_if_dominated(
    needs: _Side, options: _Side, option: int, cost: Ints, heir: Ints
) -> tuple[int, int]:
    """Remove the option if another serves all of its needs and costs no more."""
    lists, need, work = needs.lists, _rarest(options, needs, option), _sign(options, needs, option)
    for at in range(lists.begin[need], lists.begin[need + 1]):
        other = i64(lists.item[at])
        work += 1
        if _may_hold(options, other, option) and other != option and cost[other] <= cost[option]:
            holds, looked = _holds(options, needs, other, option)
            work += looked
            if holds:
                heir[option], removed = other, options.size[option]
                _remove(options, needs, option)
                return work, removed
    return work, 0


@hot
def _sign(side: _Side, other: _Side, k: int) -> int:
    """Renew the signature of list k, mark its items, and return the work."""
    signature = 0
    for at in range(side.lists.begin[k], side.lists.begin[k + 1]):
        item = side.lists.item[at]
        signature |= (other.size[item] >= 0) * _BITS[item % len(_BITS)]
        other.marked[item] = k
    side.signature[k] = signature
    return 2 * i64(side.lists.begin[k + 1] - side.lists.begin[k])


@hot
def _may_hold(side: _Side, large: int, small: int) -> bool:
    return side.signature[small] & ~side.signature[large] == 0 and side.size[large] >= side.size[small]


@hot
def _holds(side: _Side, other: _Side, large: int, small: int) -> tuple[bool, int]:
    """Return whether `large` has every live item of `small`, which was signed last, and the work."""
    spare, looked = side.size[large] - side.size[small], 0
    for at in range(side.lists.begin[large], side.lists.begin[large + 1]):
        item = side.lists.item[at]
        looked += 1
        spare -= other.size[item] >= 0 and other.marked[item] != small
        if spare < 0:
            break
    return spare >= 0, looked


@hot
def _rarest(side: _Side, other: _Side, k: int) -> int:
    """Return the live item of list k whose own list is shortest."""
    best = -1
    for at in range(side.lists.begin[k], side.lists.begin[k + 1]):
        item = side.lists.item[at]
        if other.size[item] >= 0 and (best < 0 or other.size[item] < other.size[best]):
            best = item
    return best


@hot
def _buy(needs: _Side, options: _Side, option: int) -> None:
    options.size[option] = -1
    for at in range(options.lists.begin[option], options.lists.begin[option + 1]):
        need = i64(options.lists.item[at])
        if needs.size[need] >= 0:
            _remove(needs, options, need)


@hot
def _remove(side: _Side, other: _Side, k: int) -> None:
    side.size[k] = -1
    for at in range(side.lists.begin[k], side.lists.begin[k + 1]):
        item = side.lists.item[at]
        if other.size[item] > 0:
            other.size[item] -= 1
            if not other.queued[item]:
                other.queue[(other.queue[-2] + other.queue[-1]) % len(other.size)] = item
                other.queue[-1] += 1
                other.queued[item] = True


@hot
def _pop(side: _Side) -> int:
    k = side.queue[side.queue[-2]]
    side.queue[-2] = (side.queue[-2] + 1) % len(side.size)
    side.queue[-1] -= 1
    side.queued[k] = False
    return k
