"""Annealing by interchange, for problems in which needs may fall short, as under a budget.

A move drops a copy and buys what then pays, or buys one and drops what is missed least until the caps hold
(Teitz and Bart 1968). What each option would gain is kept up to date, so a move costs only its own entries.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mincover.engine.heuristics.rounding import within_caps
from mincover.engine.part import Part
from mincover.engine.task import Resumed
from mincover.lp.matrix import Rows, RunMatrix, narrowed, rows_of, supply_of
from mincover.model.arrays import Array, Floats, Ints
from mincover.runtime.chance import below, generator, log_uniform, luby, uniform
from mincover.runtime.jit import hot

SOFT_SHARE = 0.5  # Of the needs. With fewer that may fall short, the other searches do better.
MOST_ENTRIES, MOST_OPTIONS = 5_000_000, 20_000  # In the core, since a move looks at every option.
HEAT, COOLING = (0.01, 0.08), 0.1  # As a share of what a copy earns; and the share of it left at the end.
MOVES = 60  # For each copy of the plan, in the shortest run.
PAUSE = 200  # Moves.
LONGEST = 16  # Changes in one move.
HARD = 1e3  # A need that must be met counts for this many times the dearest shortfall.
ENTRY_WORK = 2e-9
MOST_WORK = 0.05 / ENTRY_WORK  # Between two pauses, however few moves that is.


class _Core(NamedTuple):
    """The options other than shortfall. `charged` is a cost with the caps' prices."""

    matrix: RunMatrix
    rows: Rows
    penalty: Floats
    charged: Floats
    cap_begin: Ints
    cap_row: Ints
    cap_weight: Ints


class _State(NamedTuple):
    """`moves` lists the changes of the move under way, and `tally` holds the VALUE, the BEST and the WORK."""

    counts: Ints
    best: Ints
    gain: Floats
    lack: Ints
    room: Ints
    moves: Ints
    tally: Floats


VALUE, BEST, WORK = range(3)


def has_shortfall(part: Part) -> bool:
    return bool(np.mean(part.shortfall >= 0) >= SOFT_SHARE)


class Interchange(Resumed):
    parallel = True

    def demand(self) -> float:
        return float(self.part.plan is not None)

    def steps(self, worker: int) -> Iterator[float]:
        random, problem = np.random.default_rng([self.board.seed, worker]), self.part.problem
        chance = generator(self.board.seed, worker)
        for length in luby():
            assert self.part.plan is not None
            plan, solution = within_caps(self.part, self.part.plan), self.lp.solution
            core = self._core(plan)
            options = core.matrix.option
            room = problem.caps.most.copy() if problem.caps else np.zeros(0, np.int64)
            counts, best = np.zeros((2, len(options)), np.int64)
            tally = np.array([core.penalty @ problem.demand, np.inf, 0])
            state = _State(
                counts,
                best,
                np.zeros(len(options)),
                problem.demand.copy(),
                room,
                np.empty((LONGEST, 2), np.int64),
                tally,
            )
            _start(core, state, plan[options])
            used = solution.counts[options] + 1e-9
            heat = (solution.earned[options] @ used / (used.sum() + 1e-9) + 1e-9) * log_uniform(random, *HEAT)
            stages = int(length * MOVES * min(counts.sum(), 2 * np.count_nonzero(counts))) // PAUSE + 2
            for temperature in heat * COOLING ** np.linspace(0, 1, stages):
                before, tally[WORK] = tally[BEST], 0
                if len(options):
                    _anneal(core, state, temperature, chance)
                if tally[BEST] < min(before, self.board.cost):
                    self._offer(options, best)
                yield ENTRY_WORK * tally[WORK] + 1e-4

    def _core(self, plan: Ints) -> _Core:
        matrix, solution, filler = (
            self.lp.matrix,
            self.lp.solution,
            self.part.shortfall,
        )
        rank = np.where(plan > 0, -3, solution.losses())
        rank[filler[filler >= 0]] = np.inf
        order = np.argsort(rank, kind="stable")[: len(rank) - np.count_nonzero(filler >= 0)]
        size = min(np.searchsorted(self.part.sizes[order].cumsum(), MOST_ENTRIES), MOST_OPTIONS)
        options = np.sort(order[: max(size, np.count_nonzero(rank == -3))])
        core = narrowed(matrix, np.ones(len(filler), np.bool_), options)
        penalty = np.where(filler >= 0, matrix.cost[filler], HARD * matrix.cost.max())
        return _Core(core, rows_of(core), penalty, solution.cost[options], *self.part.cap_entries(options))

    def _offer(self, options: Ints, best: Ints) -> None:
        problem, filler = self.part.problem, self.part.shortfall
        counts = np.zeros(len(problem.cost), np.int64)
        counts[options] = best
        lack = np.maximum(problem.demand - problem.supplied(counts), 0).astype(np.int64)
        counts[filler[filler >= 0]] = lack[filler >= 0]
        self.board.offer(counts)


@hot
def _start(core: _Core, state: _State, plan: Ints) -> None:
    rows = core.rows
    for need in range(len(state.lack)):
        for entry in range(rows.begin[need], rows.begin[need + 1]):
            state.gain[rows.option[entry]] += core.penalty[need] * rows.supply[entry]
    for option in range(len(plan)):
        if plan[option]:
            _change(core, state, option, plan[option])


@hot
def _change(core: _Core, state: _State, option: int, copies: int) -> None:
    matrix, rows = core.matrix, core.rows
    state.counts[option] += copies
    state.tally[VALUE] += copies * matrix.cost[option]
    for entry in range(core.cap_begin[option], core.cap_begin[option + 1]):
        state.room[core.cap_row[entry]] -= copies * core.cap_weight[entry]
    for run in range(matrix.begin[option], matrix.begin[option + 1]):
        for need in range(matrix.low[run], matrix.high[run]):
            if matrix.need_level[need] > matrix.level[option]:
                continue
            before = max(state.lack[need], 0)
            state.lack[need] -= copies * min(supply_of(matrix, option, run), matrix.demand[need])
            after, penalty = max(state.lack[need], 0), core.penalty[need]
            if after != before:
                state.tally[VALUE] += penalty * (after - before)
                state.tally[WORK] += rows.begin[need + 1] - rows.begin[need]
                for entry in range(np.uint64(rows.begin[need]), np.uint64(rows.begin[need + 1])):
                    supply = rows.supply[entry]
                    state.gain[np.uint32(rows.option[entry])] += penalty * (
                        min(supply, after) - min(supply, before)
                    )


@hot
def _least_missed(core: _Core, state: _State, spared: int) -> int:
    """Return the option to drop so that a broken cap holds again, or -1 if none is broken."""
    matrix, best, lowest, broken = core.matrix, -1, np.inf, False
    for room in state.room:
        broken |= room < 0
    for option in range(len(state.counts) * broken):
        weight, loss = 0, -matrix.cost[option]
        for entry in range(core.cap_begin[option], core.cap_begin[option + (state.counts[option] > 0)]):
            weight += core.cap_weight[entry] * (state.room[core.cap_row[entry]] < 0)
        if weight:
            for run in range(matrix.begin[option], matrix.begin[option + 1]):
                for need in range(matrix.low[run], matrix.high[run]):
                    supply = min(supply_of(matrix, option, run), matrix.demand[need]) * (
                        matrix.need_level[need] <= matrix.level[option]
                    )
                    loss += core.penalty[need] * min(max(state.lack[need] + supply, 0), supply)
                state.tally[WORK] += matrix.high[run] - matrix.low[run]
            rate = loss / weight + 1e200 * (option == spared)
            if rate < lowest:
                best, lowest = option, rate
    return best


@hot
def _most_paying(core: _Core, state: _State, barred: int, noise: float, chance: Array) -> int:
    """Return the option that gains most beyond its charged cost, among those that pay and fit; or -1."""
    best, highest = -1, -np.inf
    for option in range(len(state.counts)):
        score = state.gain[option] - core.charged[option]
        if score + noise > highest and state.gain[option] > core.matrix.cost[option] * (1 + 1e-9) + 1e-6:
            fits = option != barred and state.counts[option] < core.matrix.limit[option]
            for entry in range(core.cap_begin[option], core.cap_begin[option + 1]):
                fits &= core.cap_weight[entry] <= state.room[core.cap_row[entry]]
            score += noise * uniform(chance)
            if fits and score > highest:
                best, highest = option, score
    state.tally[WORK] += len(state.counts)
    return best


@hot
def _step(core: _Core, state: _State, option: int, copies: int, made: int) -> int:
    _change(core, state, option, copies)
    state.moves[made, 0], state.moves[made, 1] = option, copies
    return made + 1


@hot
def _move(core: _Core, state: _State, temperature: float, chance: Array) -> int:
    """Make a move, and return how many changes it took; negative if it broke a cap."""
    count, option = len(state.counts), below(chance, len(state.counts))
    if uniform(chance) < 0.8:
        for _ in range(count):
            if state.counts[option] and uniform(chance) < 0.2:
                break
            option = (option + 1) * (option + 1 < count)
    else:
        for _ in range(16):
            other = below(chance, count)
            better = state.gain[other] - core.charged[other] > state.gain[option] - core.charged[option]
            option = other if better else option
    copies = (
        -1
        if state.counts[option] and (state.counts[option] == core.matrix.limit[option] or below(chance, 2))
        else 1
    )
    made = _step(core, state, option, copies, 0)
    while made < LONGEST:
        other, copies = _least_missed(core, state, option), -1
        if other < 0:
            other, copies = _most_paying(core, state, option, 2 * temperature, chance), 1
        if other < 0:
            return made
        made = _step(core, state, other, copies, made)
    return made if _least_missed(core, state, option) < 0 else -made


@hot
def _anneal(core: _Core, state: _State, temperature: float, chance: Array) -> None:
    for _ in range(PAUSE):
        if state.tally[WORK] > MOST_WORK:
            return
        if state.tally[VALUE] < state.tally[BEST] - 0.25:
            state.tally[BEST] = state.tally[VALUE]
            for option in range(len(state.counts)):
                state.best[option] = state.counts[option]
        allowed = state.tally[VALUE] - temperature * np.log(uniform(chance))
        made = _move(core, state, temperature, chance)
        if made < 0 or state.tally[VALUE] > allowed:
            for slot in range(abs(made) - 1, -1, -1):
                _change(core, state, state.moves[slot, 0], -state.moves[slot, 1])
