"""What needs no kernel, for the seconds in which worker processes compile them: NumPy, and HiGHS."""

import numpy as np

from mincover.engine.heuristics.quick import QUICK_OPTIONS, quick_plan
from mincover.engine.presolve.reductions import essentials
from mincover.lp.mip import branch_and_cut
from mincover.lp.simplex import Simplex
from mincover.lp.solution import Solution, on_grid, priced
from mincover.model.arrays import Floats, Ints
from mincover.model.problem import Problem
from mincover.runtime.board import Board
from mincover.runtime.clock import Clock
from mincover.runtime.compiling import Compilation, compile_for
from mincover.runtime.manifest import kind_of

SECONDS = 2.0  # For HiGHS. Its core is then of more use to the compiler.
LP_SHARE = 0.3  # An LP that takes longer belongs to a problem that is not proven in the rest.
MOST_ENTRIES = 600_000  # With more, HiGHS is still in its presolve when that time is up.
ROUNDS = 8  # Of evening out the prices; more gain little.


def while_compiling(board: Board, problem: Problem, start: Ints | None) -> None:
    """Return once the kernels are ready, or the problem, in lowest terms, is solved without them."""
    compilation = compile_for(kind_of(problem), board.threads)
    if compilation is None:
        return
    with board.clock.on_credit(SECONDS) as clock:
        if len(problem.cost) <= QUICK_OPTIONS:
            board.offer(quick_plan(problem, start))
            solution = quick_prices(problem)
            board.prove(solution.bound, solution.prices())
        if problem.shape.size() <= MOST_ENTRIES and not clock.expired():
            _try_highs(board, problem, clock, compilation)
    if not board.done():
        compilation.wait(board.clock)


def compile_portfolio(board: Board, problem: Problem) -> None:
    """Wait for the kernels of the general searches, after one for the problem's shape has given up."""
    if not board.done() and (compilation := start_portfolio(board, problem)):
        compilation.wait(board.clock)


def start_portfolio(board: Board, problem: Problem) -> Compilation | None:
    """Start on those kernels, unless they are ready."""
    return compile_for(kind_of(problem, by_shape=False), board.threads)


def quick_prices(problem: Problem) -> Solution:
    """Return a rough bound: lower the prices of needs whose options earn most, then scale them all."""
    shape, levels, size = problem.shape, problem.levels, len(problem.cost)
    cost = np.maximum(problem.cost, 0.5)

    def earnings(price: Floats) -> Floats:
        return shape.gather(price, levels) * problem.supply.astype(float)

    price = (problem.demand > 0).astype(float)
    for _ in range(ROUNDS):
        rate = earnings(price) / cost * (problem.limit > 0)
        pressure = shape.spread((rate / (rate.max() or 1)) ** 4, levels)
        price /= np.maximum(pressure, 1e-9) ** 0.125
        price /= price.max()
    # The bound rises with the scale until the options that pay for themselves could meet the priced demand.
    earned = earnings(price)
    scales = problem.cost / np.maximum(earned, 1e-9)
    order = np.argsort(scales)
    enough = np.searchsorted((earned * problem.limit)[order].cumsum(), price @ problem.demand * (1 - 1e-9))
    price = on_grid(price * scales[order[min(enough, size - 1)]])
    free = np.zeros(len(problem.caps.most) if problem.caps else 0)
    return priced(problem, problem.caps, np.zeros(size), price, free, earnings(price))


def _try_highs(board: Board, problem: Problem, clock: Clock, compilation: Compilation) -> None:
    """The LP comes first, since its prices are the certificate."""
    matrix, brief = problem.matrix().astype(float), clock.within(LP_SHARE * SECONDS)
    simplex = Simplex(problem, np.arange(len(problem.cost)), lambda price: price @ matrix, brief)
    while not simplex.ended and not brief.expired():
        simplex.improve()
    board.prove(simplex.solution.bound, simplex.solution.prices())
    board.offer(quick_plan(problem, np.rint(simplex.solution.counts).astype(np.int64)))
    if clock.expired() or board.done():
        return
    answer = branch_and_cut(
        problem.keep(essentials(problem)[0]),
        clock,
        start=None if board.counts is None else np.minimum(board.counts, problem.limit),
        seed=board.seed,
        on_plan=board.offer,
        on_bound=board.prove,
        on_check=lambda _: not compilation.running(),
    )
    if answer.counts is not None or problem.caps:
        board.prove(answer.bound)
