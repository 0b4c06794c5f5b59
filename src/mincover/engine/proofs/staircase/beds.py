"""States sleep until the first need that they do not meet.

Within a chain, beds[v] holds those that wake at v, and beds[top - 1] those that sleep to its end.
"""

from mincover.engine.proofs.staircase.pool import Pool, release
from mincover.engine.proofs.staircase.states import first_unmet, trim
from mincover.engine.proofs.staircase.terrain import NEVER, records
from mincover.model.arrays import Array
from mincover.runtime.jit import hot, i64

BED = records(
    [
        ("first", "i8"),  # The list of its states.
        ("least", "i8"),  # Their least slack.
        ("bare", "i8"),  # The least cost of one that offers nothing further.
    ]
)


@hot
def make_beds(beds: Array, bottom: int, top: int) -> None:
    for node in range(top - 1, bottom + 1):
        beds[node].first, beds[node].least, beds[node].bare = 0, NEVER, NEVER


@hot
def put_to_bed(nodes: Array, pool: Pool, beds: Array, index: int, node: int, top: int) -> int:
    """Let the states of a list sleep from `node` on; return the furthest bed that they take."""
    furthest = max(node, top - 1)
    while index:
        state = pool.states[index]
        following, wake = state.next, first_unmet(nodes, state, node)
        trim(nodes, state, wake if wake >= top else i64(nodes[top].parent))
        wake, bare = max(wake, top - 1), state.steps == 0 and state.grace == 0
        bed, furthest = beds[wake], min(furthest, wake)
        if bare and state.cost >= bed.bare:
            release(pool, index)
        else:
            if bare:
                bed.bare = state.cost + (state.ghost != 0)
            state.next, bed.first, bed.least = bed.first, index, min(bed.least, state.slack)
        index = following
    return furthest


@hot
def least_slack(beds: Array, furthest: int, node: int) -> int:
    """Return the least slack of the states that sleep past `node`."""
    least = NEVER
    for bed in range(furthest, node):
        least = min(least, beds[bed].least)
    return least
