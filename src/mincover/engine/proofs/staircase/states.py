"""A state is a plan for a subtree, reduced to its cost and the staircase that it offers further up.

Step k of a staircase serves the needs of at most level[k] below the node upper[k]. Step 0 is the highest
and ends first. A state's slack is its cost less the prices of all the needs that it meets, above too.
No option earns more than it costs, so slack never falls as a plan grows, and that of a whole plan is its
distance from the prices' bound.
"""

from mincover.engine.proofs.staircase.nodes import HIGHER, LOWER, climb
from mincover.model.arrays import Array
from mincover.runtime.jit import hot, i64
from mincover.runtime.records import Record, records

STEPS = 11  # Open options, each inside the last. Good plans seldom nest more than four.
STATE = records(
    [
        ("cost", "i8"),
        ("slack", "i8"),
        ("next", "i4"),  # The next state of its list; 0 ends a list.
        ("plan", "i4"),  # Leads to its options: see `Pool`.
        ("steps", "i4"),
        ("dualised", "i4"),  # The node that lists its dualised needs, or 0 if none lies ahead.
        ("dualised_end", "i4"),  # The node at which those needs end.
        ("relaxed", "i4"),  # 0 for a real plan; for one that stands for dropped plans, where it was made.
        ("stair", "i4", (STEPS + 1, 2)),
        ("step_cost", "i8", STEPS + 1),  # The cost of each step's option.
    ]
)
LEVEL, UPPER = 0, 1


@hot
def make_single(state: Record, option: Record) -> None:
    """Make this the state of one option."""
    state.cost, state.slack, state.plan = option.cost, option.reduced, -1 - option.index
    state.steps, state.relaxed, state.dualised, state.dualised_end = 1, 0, 0, 0
    state.stair[0, LEVEL], state.stair[0, UPPER] = option.level, option.upper
    state.step_cost[0] = option.cost


@hot
def unite(into: Record, one: Record, other: Record, node: int) -> None:
    """Give `into` the cost of both states, and what their staircases offer from `node` up.

    Steps beyond the first STEPS + 1 are forgotten; so a state with more than STEPS is not exact.
    """
    into.cost, into.relaxed = one.cost + other.cost, one.relaxed if one.relaxed else other.relaxed
    relaxed = one if one.dualised else other
    into.dualised, into.dualised_end = relaxed.dualised, relaxed.dualised_end
    i = k = steps = 0
    while (i < one.steps or k < other.steps) and steps <= STEPS:
        if k == other.steps or (i < one.steps and _height(one, i) >= _height(other, k)):
            source, step, i = one, i, i + 1
        else:
            source, step, k = other, k, k + 1
        if source.stair[step, UPPER] < node:
            _copy_step(into, steps, source, step)
            steps, node = steps + 1, source.stair[step, UPPER]
    into.steps = steps


@hot
def _copy_step(into: Record, slot: int, source: Record, step: int) -> None:
    into.stair[slot, LEVEL], into.stair[slot, UPPER] = source.stair[step, LEVEL], source.stair[step, UPPER]
    into.step_cost[slot] = source.step_cost[step]


@hot
def _height(state: Record, step: int) -> int:
    """Order steps by level, and then by reach."""
    return (i64(state.stair[step, LEVEL]) << 32) - state.stair[step, UPPER]


@hot
def earned_above(nodes: Array, state: Record, node: int) -> int:
    """Return the prices of the needs that a staircase serves from `node` up."""
    total, need = 0, nodes[node].priced
    for step in range(state.steps):
        level, upper = state.stair[step, LEVEL], state.stair[step, UPPER]
        while need > upper:
            total += nodes[need].price * (nodes[need].level <= level)
            need = nodes[need].next_priced
    return total


@hot
def first_unmet(nodes: Array, state: Record, node: int) -> int:
    """Return the first need from `node` up that a staircase does not serve, or else the root."""
    for step in range(state.steps):
        upper = state.stair[step, UPPER]
        if upper < node:
            peak = climb(nodes, node, i64(state.stair[step, LEVEL]), i64(HIGHER))
            if peak > upper:
                return peak
            node = upper
    return node


@hot
def trim(nodes: Array, state: Record, node: int) -> None:
    """Remove the steps that serve no need of their own from `node` up, and dualised needs that lie behind."""
    if state.dualised_end >= node:
        state.dualised = 0
    steps = 0
    for step in range(state.steps):
        level, upper = state.stair[step, LEVEL], state.stair[step, UPPER]
        if upper < node and climb(nodes, node, level + 1, i64(LOWER)) > upper:
            _copy_step(state, steps, state, step)
            steps, node = steps + 1, upper
    state.steps = steps


@hot
def dominates(one: Record, other: Record) -> bool:
    """Whether `one` could buy the steps of `other` that it lacks, and still cost no more.

    A relaxed state must be cheaper than a real plan.
    """
    spare = other.cost - one.cost - (other.relaxed == 0 != one.relaxed)
    if spare < 0 or (
        other.dualised and (one.dualised != other.dualised or one.dualised_end > other.dualised_end)
    ):
        return False
    i = 0
    for k in range(other.steps):
        while i < one.steps and one.stair[i, UPPER] > other.stair[k, UPPER]:
            i += 1
        if i == one.steps or one.stair[i, LEVEL] < other.stair[k, LEVEL]:
            spare -= other.step_cost[k]
            if spare < 0:
                return False
    return True


@hot
def precedes(one: Record, other: Record) -> bool:
    """Order states by slack, and so that none comes after one that it dominates."""
    if one.slack != other.slack:
        return one.slack < other.slack
    if (one.relaxed == 0) != (other.relaxed == 0):
        return one.relaxed == 0
    for step in range(min(one.steps, other.steps)):
        if _height(one, step) != _height(other, step):
            return _height(one, step) > _height(other, step)
    return one.steps > other.steps
