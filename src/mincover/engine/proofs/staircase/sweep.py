"""One pass from the leaves to the root, which keeps the states of little slack.

A state waits until the first need that it does not meet, and then buys each option on offer in turn. Where
branches join, so do their states. An exact pass drops a state once its slack reaches the subtree's cutoff,
and raises that cutoff by adding relaxed states, so that it stays about `width` above the bound however large
the tree is. Its best state at the root bounds every plan, and is optimal unless it is relaxed. A beam has no
relaxed states and proves nothing, but always ends in a plan.
"""

from typing import NamedTuple

from mincover.engine.proofs.staircase.buckets import clear_buckets, enqueue, least_slack
from mincover.engine.proofs.staircase.nodes import INFINITE
from mincover.engine.proofs.staircase.pool import Pool, allocate, collect_links, is_full, prune, release_list
from mincover.engine.proofs.staircase.relaxed import pay_price, raise_cutoff
from mincover.engine.proofs.staircase.subtree import (
    Candidates,
    absorb,
    admit,
    lower_cutoff,
    pass_need,
    raise_bound,
)
from mincover.engine.proofs.staircase.transitions import buy, least_cost, pair_up
from mincover.model.arrays import Array, Ints
from mincover.runtime.jit import hot, i64
from mincover.runtime.records import Record, records

RAISE_AT = 0.85  # The cutoff is raised once the bound has left it this part of its margin.
PRUNINGS = 8  # One part in so many of a full pool counts as free, or it would be pruned at each need.
SETTINGS = records(
    [
        ("exact", "?"),
        ("gap", "i8"),  # Plans with this much slack are no better than one that is known.
        ("most", "i8"),  # The states that one need may hold.
        ("work", "i8"),  # An exact pass gives up after so much.
    ]
)


class Instance(NamedTuple):
    """What passes share. The options with bottom v are options[begin[v]:begin[v + 1]].

    `fallback` is the slot of a good option for each need. `chains` has the bottom and top of each stretch
    without a junction, children before parents and the largest child first.
    """

    nodes: Array
    options: Array
    begin: Ints
    fallback: Ints
    chains: Ints


@hot
def sweep(
    instance: Instance, pool: Pool, candidates: Candidates, buckets: Array, trees: Array, settings: Record
) -> bool:
    """Leave the whole forest's subtree in trees[0]; return False if the pass was cut short."""
    nodes, depth = instance.nodes, -1
    for chain in range(len(instance.chains)):
        bottom, top = instance.chains[chain, 0], instance.chains[chain, 1]
        if depth < 0 or trees[depth].node != bottom:
            depth += 1
            _start_leaf(pool, trees, depth, bottom, min(nodes[bottom].width, settings.gap))
        tree = trees[depth]
        if not _climb_chain(instance, pool, candidates, buckets, tree, top, settings):
            return False
        if depth and trees[depth - 1].node == tree.node:
            depth -= 1
            _join(nodes, pool, candidates, trees[depth], tree, settings)
    return True


@hot
def _start_leaf(pool: Pool, trees: Array, depth: int, leaf: int, width: int) -> None:
    tree = trees[depth]
    tree.node, tree.states, tree.paid, tree.bound, tree.grown = leaf, allocate(pool), 0, 0, 0
    tree.cutoff = tree.margin = tree.width = width
    tree.offered_from = tree.offered_to = trees[depth - 1].offered_to if depth else 0
    tree.crossing_from = tree.crossing_to = trees[depth - 1].crossing_to if depth else 0


@hot
def _climb_chain(
    instance: Instance,
    pool: Pool,
    candidates: Candidates,
    buckets: Array,
    tree: Record,
    top: int,
    settings: Record,
) -> bool:
    """Take a subtree up through a chain. Return False if the pass must end."""
    nodes, counters, bottom = instance.nodes, pool.counters[0], tree.node
    clear_buckets(buckets, bottom, top)
    furthest = enqueue(nodes, pool, buckets, tree.states, bottom, top)
    for node in range(bottom, top - 1, -1):
        if pool.stop[0] or counters.work > settings.work:
            return False
        if counters.links >= counters.collect_at:
            collect_links(pool)
        if counters.held >= counters.prune_at:
            _prune_buckets(pool, buckets[furthest : node + 1], tree, settings)
        _set_width(tree, nodes[node].width, settings)
        low = tree.cutoff - tree.bound < RAISE_AT * tree.margin and tree.cutoff < settings.gap
        if settings.exact and low and not is_full(pool):
            relaxed = raise_cutoff(nodes, pool, candidates, tree, min(tree.bound + tree.width, settings.gap))
            furthest = min(furthest, enqueue(nodes, pool, buckets, relaxed, node, top))
        for slot in range(instance.begin[node], instance.begin[node + 1]):
            admit(candidates, tree, instance.options[slot])
        if buckets[node].first:
            furthest = min(
                furthest, _expand(instance, pool, candidates.offered, buckets, tree, top, settings)
            )
            if buckets[node].least <= tree.bound:
                _note_least(tree, least_slack(buckets, furthest, node), settings)
        pass_need(candidates.offered, tree, nodes[node])
        tree.node, tree.paid = nodes[node].parent, tree.paid + nodes[node].price
    _keep(pool, tree, buckets[top - 1].first, settings)
    return True


@hot
def _prune_buckets(pool: Pool, buckets: Array, tree: Record, settings: Record) -> None:
    """Make room by pruning the states that wait."""
    for bucket in buckets:
        _keep(pool, tree, bucket.first, settings)
        bucket.first, bucket.bare_cost = tree.states, INFINITE
    counters = pool.counters[0]
    counters.prune_at = (
        counters.held + max(len(pool.states) - counters.held, len(pool.states) // PRUNINGS) // 2
    )


@hot
def _set_width(tree: Record, width: int, settings: Record) -> None:
    """A narrower width lowers the cutoff at once; a wider one calls for a relaxed state."""
    if width != tree.width or not settings.exact:
        tree.width = tree.margin = width
        tree.cutoff = min(tree.cutoff, tree.bound + width) if settings.exact else tree.bound + width


@hot
def _note_least(tree: Record, least: int, settings: Record) -> None:
    if not settings.exact:
        tree.cutoff = least + tree.width
    raise_bound(tree, least)


@hot
def _keep(pool: Pool, tree: Record, states: int, settings: Record) -> None:
    """Prune a list, and make it the subtree's."""
    tree.states, cutoff = prune(pool, states, tree.cutoff if settings.exact else INFINITE, settings.most)
    if settings.exact:
        lower_cutoff(tree, cutoff)


@hot
def _expand(
    instance: Instance, pool: Pool, offered: Array, buckets: Array, tree: Record, top: int, settings: Record
) -> int:
    """Let each state that waits at the subtree's next need buy for it; return the furthest bucket used."""
    nodes, node = instance.nodes, tree.node
    _keep(pool, tree, buckets[node].first, settings)
    best, cheapest, furthest = pool.states[tree.states], least_cost(pool, tree.states), node - 1
    leads = tree.states != 0 and best.slack <= tree.bound
    if leads and not best.dualised:
        nodes[best.relaxed].binding = True
    use_fallback = leads and not settings.exact
    for slot in range(tree.offered_from - use_fallback, tree.offered_to):
        forced = slot < tree.offered_from
        option = instance.options[instance.fallback[node]] if forced else offered[slot]
        if option.level >= nodes[node].level:
            made = buy(nodes, pool, tree, option, cheapest, forced)
            if made:
                furthest = min(furthest, enqueue(nodes, pool, buckets, made, node, top))
    paying = pay_price(nodes, pool, tree.states, node)
    return min(furthest, enqueue(nodes, pool, buckets, paying, i64(nodes[node].parent), top))


@hot
def _join(
    nodes: Array, pool: Pool, candidates: Candidates, tree: Record, other: Record, settings: Record
) -> None:
    """Make one subtree of two that hang from the same node."""
    absorb(candidates, tree, other)
    tree.cutoff = min(tree.cutoff, settings.gap) if settings.exact else tree.bound + tree.width
    made = pair_up(nodes, pool, tree, other.states, not settings.exact)
    release_list(pool, tree.states)
    release_list(pool, other.states)
    _keep(pool, tree, made, settings)
    _note_least(tree, pool.states[tree.states].slack if tree.states else INFINITE, settings)
