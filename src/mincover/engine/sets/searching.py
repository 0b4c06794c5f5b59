"""The order of work: presolve, a first plan, prices, and then plans and proof by turns on each part."""

import threading
from functools import partial

import numpy as np

from mincover.engine.sets.cover import Cover, Lists
from mincover.engine.sets.graph import components
from mincover.engine.sets.ledger import Ledger
from mincover.engine.sets.moves import completed, rounded
from mincover.engine.sets.part import Part
from mincover.engine.sets.presolve import Presolved, presolve
from mincover.engine.sets.pricing import Relaxation
from mincover.engine.sets.scheduling import Schedule, work_on
from mincover.model.arrays import Ints
from mincover.runtime.board import Board

PRESOLVE_RATE = 10_000_000  # Entries for each second of the time limit: a twentieth of the time, or so.
MOST_PRESOLVE = 300_000_000  # A second or two, however long the limit.
FIRST_ROUNDS = 16  # Of pricing before the search for plans starts at the latest.
MOST_ROUNDS = 500  # Of pricing after the proof, lest a stalled LP keep a proven plan waiting.
ROUNDING = 4  # The shares are rounded to a plan once in this many rounds.


def search(board: Board, start: Ints | None = None) -> None:
    """Improve the plan and bound of a feasible problem whose demands, supplies and limits are all 1.

    Ends when the board is done. `start` is a count for each option, and may fall short.
    """
    problem = board.problem
    begin, need, _ = problem.shape.entries(problem.levels)
    costs = problem.cost // problem.cost_step
    needs = Lists(begin.astype(np.uint32), need.astype(np.uint32))
    cover = Cover.of(needs, len(problem.demand), costs.astype(float))
    presolved = presolve(cover, costs, min(PRESOLVE_RATE * board.clock.time_limit, MOST_PRESOLVE))
    if len(presolved.needs) < cover.need_count or len(presolved.options) < len(costs):
        cover, costs = cover.only(presolved.needs, presolved.options), costs[presolved.options]
    ledger = Ledger(board, presolved)
    if cover.need_count:
        whole = _first_plan(cover, costs, _inherited(presolved, start))
        if board.counts is not None:
            whole.offer(completed(cover, _inherited(presolved, board.counts), whole.relaxation.floor))
        _search_presolved(whole, ledger)
    ledger.report(final=True)


def _search_presolved(whole: Part, ledger: Ledger) -> None:
    board, finishing = ledger.board, threading.Lock()
    ledger.parts = [(whole, np.arange(whole.cover.need_count), np.arange(len(whole.costs)))]
    _price(whole, ledger, FIRST_ROUNDS)
    if board.done():
        return
    if not whole.closed:
        ledger.parts = _split(whole)
    schedules = [Schedule(part, board) for part, _, _ in ledger.parts]

    def run(thread: int) -> None:
        work_on(schedules, ledger, thread)
        with finishing:  # By the first thread to end: another may be inside HiGHS for a while yet.
            for part, _, _ in [] if whole.certified else ledger.parts:
                _price(part, ledger, MOST_ROUNDS)
            ledger.report(final=True)

    board.together(*(partial(run, thread) for thread in range(board.threads)))


def _inherited(presolved: Presolved, counts: Ints | None) -> Ints:
    """Return the presolved options that stand in for those of a plan."""
    options = np.flatnonzero(np.zeros(0) if counts is None else counts)
    while (presolved.heir[options] != options).any():
        options = presolved.heir[options]
    return np.flatnonzero(np.isin(presolved.options, options))


def _first_plan(cover: Cover, costs: Ints, start: Ints) -> Part:
    relaxation = Relaxation(cover)
    return Part(relaxation, costs, completed(cover, start, relaxation.floor))


def _price(part: Part, ledger: Ledger, rounds: int) -> None:
    """Bring the prices near the LP's value, and round the shares to a plan on the way."""
    for done in range(rounds):
        ledger.report_if_due()
        if part.certified or ledger.board.done():
            return
        part.relaxation.improve()
        part.prove(part.relaxation.value)
        if done % ROUNDING == 1:
            part.offer(rounded(part.cover, part.relaxation.point))


def _split(whole: Part) -> list[tuple[Part, Ints, Ints]]:
    """Return the independent parts, each with its needs and options, its prices and its share of the plan."""
    blocks = components(whole.cover)
    if len(blocks) == 1:
        return [(whole, *blocks[0][1:])]
    held = np.isin(np.arange(len(whole.costs)), whole.best)
    point, parts = whole.relaxation.point._replace(price=whole.relaxation.price), []
    for cover, needs, options in blocks:
        relaxation = Relaxation(cover, point.only(needs, options))
        parts.append((Part(relaxation, whole.costs[options], np.flatnonzero(held[options])), needs, options))
    return parts
