"""What the sweep knows of a subtree: bounds on its slack, and the options that reach out of it."""

from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot
from mincover.runtime.records import Record, records

OPTION = records([("cost", "i8"), ("reduced", "i8"), ("level", "i4"), ("upper", "i4"), ("index", "i4")])
SUBTREE = records(
    [
        ("node", "i8"),  # The next need above it.
        ("states", "i8"),  # The list of its states.
        ("paid", "i8"),  # The sum of its prices.
        ("bound", "i8"),  # No plan of it has less slack.
        ("cutoff", "i8"),  # Every plan of it with less slack is dominated by a state.
        ("margin", "i8"),  # How far the cutoff stood above the bound when it was last set.
        ("width", "i8"),  # The margin that is wanted.
        ("grown", "i8"),  # How much the bound has risen along its heavy chain.
        ("offered_from", "i8"),
        ("offered_to", "i8"),
        ("crossing_from", "i8"),
        ("crossing_to", "i8"),
    ]
)


class Candidates(NamedTuple):
    """Two stacks of OPTION, in each of which a subtree has one stretch.

    `offered` are those that a state may still buy, and `reduced` is the least slack that this adds.
    `crossing` are all that may reach out of the subtree. Their `reduced` less the subtree's `grown` is
    their reduced cost less the rise of the bound along their path, which buying them might have avoided.
    """

    offered: Array
    crossing: Array


@hot
def raise_bound(tree: Record, slack: int) -> None:
    """Note the least slack of the subtree's states."""
    rise = max(min(slack, tree.cutoff) - tree.bound, 0)
    tree.bound += rise
    tree.grown += rise


@hot
def lower_cutoff(tree: Record, cutoff: int) -> None:
    """Note that a state with this slack found no room."""
    if cutoff < tree.cutoff:
        tree.cutoff, tree.margin = cutoff, max(cutoff - tree.bound, 1)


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
def admit(candidates: Candidates, tree: Record, option: Record) -> None:
    """Take in an option whose bottom is the subtree's next need."""
    if option.reduced >= tree.cutoff - tree.bound or offer(candidates.offered, tree, option):
        candidates.crossing[tree.crossing_to] = option
        candidates.crossing[tree.crossing_to].reduced += tree.grown
        tree.crossing_to += 1


@hot
def pass_need(offered: Array, tree: Record, need: Record) -> None:
    """Charge the options that serve a need which is now met, and withdraw those that are of no more use."""
    kept = tree.offered_from
    for slot in range(tree.offered_from, tree.offered_to):
        option = offered[slot]
        option.reduced += need.price * (need.level <= option.level)
        if option.upper < need.parent and option.reduced < tree.cutoff - tree.bound:
            offered[kept] = option
            kept += 1
    tree.offered_to = kept


@hot
def gather_crossing(crossing: Array, tree: Record, into: int, shift: int) -> int:
    """Move the options that still reach out down to the slot `into`; return the slot after them."""
    for slot in range(tree.crossing_from, tree.crossing_to):
        if crossing[slot].upper < tree.node:
            crossing[into] = crossing[slot]
            crossing[into].reduced += shift
            into += 1
    return into


@hot
def absorb(candidates: Candidates, tree: Record, other: Record) -> None:
    """Add to a subtree the bounds and options of the one after it, which hangs from the same node."""
    tree.cutoff = min(tree.cutoff + other.bound, tree.bound + other.cutoff)
    tree.bound, tree.paid = tree.bound + other.bound, tree.paid + other.paid
    tree.margin, tree.width = min(tree.margin, other.margin), min(tree.width, other.width)
    for slot in range(other.offered_from, other.offered_to):
        offer(candidates.offered, tree, candidates.offered[slot])
    tree.crossing_to = gather_crossing(candidates.crossing, other, tree.crossing_to, tree.grown - other.grown)


def option_records(order: Ints, cost: Ints, reduced: Ints, level: Ints, upper: Ints) -> Array:
    """Return an OPTION for each of `order`."""
    options = np.empty(len(order), OPTION)
    _fill(options, order, cost, reduced, level, upper)
    return options


@hot
def _fill(options: Array, order: Ints, cost: Ints, reduced: Ints, level: Ints, upper: Ints) -> None:
    for slot in range(len(order)):
        option, index = options[slot], order[slot]
        option.cost, option.reduced, option.index = cost[index], reduced[index], index
        option.level, option.upper = level[index], upper[index]
