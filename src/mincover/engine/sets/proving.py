"""The proof: branch and bound under a rising ceiling, in turns with HiGHS on what fixing leaves."""

import numpy as np

from mincover.engine.sets.branching import BANNED, BOUGHT, COMPLETE, SHRUNK, examine
from mincover.engine.sets.lagrangian import Point
from mincover.engine.sets.part import Part, Steps
from mincover.model.arrays import Array, Ints
from mincover.model.problem import Problem
from mincover.model.sets import Sets
from mincover.runtime.clock import Clock
from mincover.runtime.setup import SETUP

NODE_WORK = 8_000  # What the Python around a node costs.
PAUSE = 1_000_000  # Work between two looks at the board.
FINE, MOST_ROUNDS = 1e-4, 200  # The LP is refined to this tolerance, or for this many rounds.
FIRST_RUNGS = 8  # The ceiling first rises as if to cross the gap in this many rungs,
GROWTH = 3  # and faster whenever a rung took less than this many times the work of the last.
LARGE = 500_000  # Nodes of more entries are slow,
WAIT = 3000  # so each further entry lets this much other work go first.
FIRST_TURN = 20_000_000  # Work of our own before HiGHS gets a turn, if a plan has many options.
MANY = 150  # With fewer our own tree is shallow and wins, so HiGHS waits longer:
MOST_DELAY = 200  # up to this many times.
MOST_FAVOUR = 16  # HiGHS gets this many times our work at first and while it leads; else down to the inverse.
FAR_SHARE = 0.25  # Of that, where the gap is wide: cuts close it at once or never.
TURN_GROWTH = 4  # HiGHS starts afresh in each turn, so turns grow fast.
ROOT_WORK = 10  # Times entries ** 1.5: about what HiGHS spends on its first LP, where it cannot be stopped.
REPORT_WORK = (4_000_000, 500, 8000)  # Between two reports of its bound: fixed, for an entry, for a need.
NO_HEURISTICS = {"mip_heuristic_effort": 0.0} | {  # It starts from a better plan than they would find.
    f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}


def prove(part: Part, clock: Clock, seed: int) -> Steps:
    """Raise the part's bound until it meets the cost."""
    turn = FIRST_TURN * min(max(MANY / len(part.best), 1) ** 3, MOST_DELAY)
    spent, favour = 0, float(MOST_FAVOUR)
    for work in _own_proof(part, clock.stop):
        yield work
        spent += work
        if spent < turn:
            continue
        start, before = part.best, part.bound
        options = _within(part, part.cost - 1, start)
        crowding = max(part.cover.need_count / len(options), 1)  # Surplus needs slow HiGHS's cuts.
        if turn < ROOT_WORK * crowding * _entries(part, options) ** 1.5:
            turn *= 2
            continue
        budget = turn * favour * (FAR_SHARE if part.far_from_proof else 1)
        work = _ask_highs(part, options, start, clock, seed, budget)
        favour = np.clip(favour * (2 if part.bound > before else 1 / 8), 1 / MOST_FAVOUR, MOST_FAVOUR)
        turn *= TURN_GROWTH
        yield work


def _own_proof(part: Part, stop: Array) -> Steps:
    """Refine the LP, then rule out ever dearer plans. A low ceiling prunes hard and lifts the bound soon."""
    relaxation = part.relaxation
    for _ in range(MOST_ROUNDS):
        if relaxation.within(FINE) or (part.certified and relaxation.ceiling <= part.bound):
            break
        yield relaxation.improve()
        part.prove(relaxation.value)
    rise, last = max((part.cost - part.bound) // FIRST_RUNGS, 1), 0
    while not part.closed:
        ceiling, spent = part.bound + rise - 1, 0
        for work in branch_and_bound(part, ceiling, stop):
            spent += work
            yield work
        rise, last = rise * 2 if spent < GROWTH * last else rise, spent


def branch_and_bound(part: Part, ceiling: int, stop: Array) -> Steps:
    """Find the cheapest plan if it costs at most `ceiling`, or else prove a bound above that."""
    options = _within(part, min(ceiling, part.cost - 1))
    yield WAIT * max(_entries(part, options) - LARGE, 0)
    cover, relaxation = part.cover.take(options), part.relaxation
    stack = [(np.zeros(len(options), np.int64), relaxation.point.only(np.arange(cover.need_count), options))]
    spent = cover.size
    while stack and not stop[0]:
        status, point = stack[-1]
        most = float(min(ceiling, part.cost - 1))
        verdict, work = examine(cover.needs, cover.cost, relaxation.floor, status, point, most, stop)
        if verdict >= 0:
            stack.append((status.copy(), Point(point.share.copy(), point.price.copy(), point.pace)))
            status[verdict], stack[-1][0][verdict] = BANNED, BOUGHT
        elif verdict != SHRUNK:
            stack.pop()
        if verdict == COMPLETE:
            part.offer(options[status == BOUGHT])
        spent += work + NODE_WORK
        if spent >= PAUSE:
            yield spent
            spent = 0
    if not stack:
        part.prove(ceiling + 1)
    yield spent


def _within(part: Part, ceiling: int, also: Ints | None = None) -> Ints:
    """Return the options that their reduced cost does not bar from a plan of at most this cost."""
    value, reduced = part.relaxation.value, part.relaxation.reduced
    inside = reduced <= ceiling - value
    if also is not None:
        inside[also] = True
    return np.flatnonzero(inside)


def _entries(part: Part, options: Ints) -> int:
    return int(np.diff(part.cover.needs.begin)[options].sum())


def _ask_highs(part: Part, options: Ints, start: Ints, clock: Clock, seed: int, budget: float) -> int:
    """Let HiGHS, whose cuts close gaps that branching cannot, do about this much work. Return the work.

    `options` hold `start` and every cheaper plan. Work is counted by HiGHS's reports and not by the clock, so
    that a run can be repeated.
    """
    cover = part.cover.take(options)
    with SETUP.running():
        from mincover.lp.mip import branch_and_cut
    turn, spent = Clock(clock.remaining()), int(ROOT_WORK * cover.size**1.5)

    def on_bound(bound: float) -> None:
        nonlocal spent
        spent += int(np.dot(REPORT_WORK, (1, cover.size, cover.need_count)))
        part.prove(bound)
        if spent > budget or part.closed or clock.expired():
            turn.halt()

    shape = Sets(cover.need_count, cover.needs.begin.astype(np.int64), cover.needs.item.astype(np.int32))
    ones = np.ones(len(options), np.int64)
    problem = Problem(shape, np.ones(cover.need_count, np.int64), part.costs[options], ones, ones)
    answer = branch_and_cut(
        problem,
        turn,
        start=np.isin(options, start).astype(np.int64),
        seed=seed,
        on_plan=lambda counts: part.offer(options[counts > 0]),
        on_bound=on_bound,
        settings=NO_HEURISTICS,
    )
    part.prove(answer.bound)
    return spent
