"""What the sweep knows of a subtree: bounds on its slack, and the options that reach out of it."""

from typing import NamedTuple

import numpy as np

from mincover.engine.proofs.staircase.terrain import Record, records
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot

OPTION = records([("cost", "i8"), ("extra", "i8"), ("level", "i4"), ("upper", "i4"), ("index", "i4")])
SUBTREE = records(
    [
        ("node", "i8"),  # The next need above it.
        ("states", "i8"),  # The list of its states.
        ("paid", "i8"),  # The sum of its prices.
        ("floor", "i8"),  # No plan of it has less slack.
        ("limit", "i8"),  # Every plan of it with less slack is dominated by a state.
        ("margin", "i8"),  # How far the limit stood above the floor when it was last set.
        ("width", "i8"),  # The margin that is wanted.
        ("grown", "i8"),  # How much the floor has risen along its heavy chain.
        ("offered_from", "i8"),
        ("offered_to", "i8"),
        ("crossing_from", "i8"),
        ("crossing_to", "i8"),
    ]
)


class Shelves(NamedTuple):
    """Two stacks of OPTION, in each of which a subtree has one stretch.

    `offered` are those that a state may still buy, and `extra` is the least slack that this adds.
    `crossing` are all that may reach out of the subtree. Their `extra` less the subtree's `grown` is their
    reduced cost less the rise of the floor along their path, which buying them might have avoided.
    """

    offered: Array
    crossing: Array


@hot
def set_floor(tree: Record, slack: int) -> None:
    """Note the least slack of the subtree's states."""
    rise = max(min(slack, tree.limit) - tree.floor, 0)
    tree.floor += rise
    tree.grown += rise


@hot
def lower_limit(tree: Record, limit: int) -> None:
    """Note that a state with this slack found no room."""
    if limit < tree.limit:
        tree.limit, tree.margin = limit, max(limit - tree.floor, 1)


@hot
def _replaces(one: Record, other: Record) -> bool:
    return (one.cost <= other.cost) & (one.level >= other.level) & (one.upper <= other.upper)


@hot
def offer(offered: Array, tree: Record, option: Record) -> bool:
    """Put an option on offer in place of those that it replaces; return False if one replaces it."""
    for slot in range(tree.offered_from, tree.offered_to):
        if _replaces(offered[slot], option):
            return False
    kept = tree.offered_from
    for slot in range(tree.offered_from, tree.offered_to):
        if not _replaces(option, offered[slot]):
            offered[kept] = offered[slot]
            kept += 1
    offered[kept] = option
    tree.offered_to = kept + 1
    return True


@hot
def admit(shelves: Shelves, tree: Record, option: Record) -> None:
    """Take in an option whose bottom is the subtree's next need."""
    if option.extra >= tree.limit - tree.floor or offer(shelves.offered, tree, option):
        shelves.crossing[tree.crossing_to] = option
        shelves.crossing[tree.crossing_to].extra += tree.grown
        tree.crossing_to += 1


@hot
def pass_need(offered: Array, tree: Record, need: Record) -> None:
    """Charge the options that serve a need which is now met, and withdraw those that are of no more use."""
    kept = tree.offered_from
    for slot in range(tree.offered_from, tree.offered_to):
        option = offered[slot]
        option.extra += need.price * (need.level <= option.level)
        if option.upper < need.parent and option.extra < tree.limit - tree.floor:
            offered[kept] = option
            kept += 1
    tree.offered_to = kept


@hot
def gather_crossing(crossing: Array, tree: Record, into: int, shift: int) -> int:
    """Move the options that still reach out down to the slot `into`; return the slot after them."""
    for slot in range(tree.crossing_from, tree.crossing_to):
        if crossing[slot].upper < tree.node:
            crossing[into] = crossing[slot]
            crossing[into].extra += shift
            into += 1
    return into


@hot
def absorb(shelves: Shelves, tree: Record, other: Record) -> None:
    """Add to a subtree the bounds and options of the one after it, which hangs from the same node."""
    tree.limit = min(tree.limit + other.floor, tree.floor + other.limit)
    tree.floor, tree.paid = tree.floor + other.floor, tree.paid + other.paid
    tree.margin, tree.width = min(tree.margin, other.margin), min(tree.width, other.width)
    for slot in range(other.offered_from, other.offered_to):
        offer(shelves.offered, tree, shelves.offered[slot])
    tree.crossing_to = gather_crossing(shelves.crossing, other, tree.crossing_to, tree.grown - other.grown)


def option_records(order: Ints, cost: Ints, reduced: Ints, level: Ints, upper: Ints) -> Array:
    """Return an OPTION for each of `order`."""
    options = np.empty(len(order), OPTION)
    _fill(options, order, cost, reduced, level, upper)
    return options


@hot
def _fill(options: Array, order: Ints, cost: Ints, reduced: Ints, level: Ints, upper: Ints) -> None:
    for slot in range(len(order)):
        option, index = options[slot], order[slot]
        option.cost, option.extra, option.index = cost[index], reduced[index], index
        option.level, option.upper = level[index], upper[index]
