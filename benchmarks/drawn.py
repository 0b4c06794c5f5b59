"""Solve the problems drawn from seeds FIRST to LAST, and count those on which mincover is behind HiGHS."""

import argparse
import math

import mincover
from benchmarks import assorted, cases, runner
from benchmarks.records import DEFAULT_FILE, Moment, Results, Run

BEHIND = 0.005


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.drawn", description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int)
    parser.add_argument("--seconds", type=float, default=2, help="each solver's time limit (default 2)")
    options = parser.parse_args(arguments)
    seeds, results = range(options.first, options.last + 1), Results(DEFAULT_FILE)
    peer, behind = Run("highs", options.seconds, threads=1), []
    runner.run_all([(f"drawn:seed{seed}", peer) for seed in seeds], results, None, 2, ())
    print(f"\nseed {'kind':<58}{'needs x options, entries':<26}cost / bound: mincover, then HiGHS")
    for seed in seeds:
        kind, problem = assorted.draw(seed)
        mincover.solve(cases.fresh(problem), time_limit=0.1)
        result = mincover.solve(problem, time_limit=options.seconds, seed=seed)
        record = results.find(f"drawn:seed{seed}", peer)
        assert record
        ours, theirs = Moment(result.seconds, result.cost, result.bound or 0), record.at(options.seconds)
        size = f"{len(problem.demand)} x {len(problem.cost)}, {problem.matrix().nnz}"
        verdict = _verdict(ours, theirs)
        behind += [seed] * bool(verdict)
        print(f"{seed:>4} {kind:<58}{size:<26}{_shown(ours)}{_shown(theirs)}{verdict}", flush=True)
    print(f"{len(behind)} of {len(seeds)} are more than {BEHIND:.1%} behind HiGHS.", *behind)


def _verdict(ours: Moment, theirs: Moment) -> str:
    if ours.bound > (theirs.cost or math.inf) or theirs.bound > (ours.cost or math.inf):
        return "CONTRADICTION"
    lags = {
        "plan": (ours.cost or math.inf) / theirs.cost - 1 if theirs.cost else 0,
        "bound": 1 - ours.bound / theirs.bound if theirs.bound else 0,
    }
    return " ".join(f"{side} {lag:.1%} behind" for side, lag in lags.items() if lag > BEHIND)


def _shown(moment: Moment) -> str:
    return f"{f'{moment.cost} / {moment.bound}':<22}{moment.seconds:5.2f} s   "


if __name__ == "__main__":
    main()
