"""A bucket queue: each state waits at the first need that it does not meet.

Within a chain, buckets[v] holds the states that wait at v, and buckets[top - 1] those that meet all of it.
"""

from mincover.engine.proofs.staircase.nodes import INFINITE
from mincover.engine.proofs.staircase.pool import Pool, release
from mincover.engine.proofs.staircase.states import first_unmet, trim
from mincover.model.arrays import Array
from mincover.runtime.jit import hot, i64
from mincover.runtime.records import records

BUCKET = records(
    [
        ("first", "i8"),  # The list of its states.
        ("least", "i8"),  # Their least slack.
        ("bare_cost", "i8"),  # The least cost of one that offers nothing further.
    ]
)


@hot
def clear_buckets(buckets: Array, bottom: int, top: int) -> None:
    for node in range(top - 1, bottom + 1):
        buckets[node].first, buckets[node].least, buckets[node].bare_cost = 0, INFINITE, INFINITE


@hot
def enqueue(nodes: Array, pool: Pool, buckets: Array, index: int, node: int, top: int) -> int:
    """Put each state of a list in its bucket, from `node` up; return the furthest bucket used."""
    furthest = max(node, top - 1)
    while index:
        state = pool.states[index]
        following, unmet = state.next, first_unmet(nodes, state, node)
        trim(nodes, state, unmet if unmet >= top else i64(nodes[top].parent))
        unmet, bare_cost = max(unmet, top - 1), state.steps == 0 and state.dualised == 0
        bucket, furthest = buckets[unmet], min(furthest, unmet)
        if bare_cost and state.cost >= bucket.bare_cost:
            release(pool, index)
        else:
            if bare_cost:
                bucket.bare_cost = state.cost + (state.relaxed != 0)
            state.next, bucket.first, bucket.least = bucket.first, index, min(bucket.least, state.slack)
        index = following
    return furthest


@hot
def least_slack(buckets: Array, furthest: int, node: int) -> int:
    """Return the least slack of the states that wait beyond `node`."""
    least = INFINITE
    for bucket in range(furthest, node):
        least = min(least, buckets[bucket].least)
    return least
