"""What mincover aims for on a case: the runs that a target takes, and how their records are compared."""

import math
from collections.abc import Callable
from typing import NamedTuple

from benchmarks.records import GENERAL, MINCOVER, SAME, Moment, Record, Run
from benchmarks.words import amount, duration, percent

PROOF_SECONDS = 60  # A peer's time for a proof. Without one, its time counts as this much.
LP_SECONDS = 120


class Trial(NamedTuple):
    """One instance's records, in the order of the target's runs, and its best published cost."""

    ours: list[Record]
    peers: list[Record]
    known: int | None


class Verdict(NamedTuple):
    met: bool
    figures: str


class Target(NamedTuple):
    text: str
    ours: tuple[Run, ...]
    peers: tuple[Run, ...]
    judge: Callable[[Trial], Verdict]
    needs_known: bool = False


def proven_faster(factor: float, peers: tuple[str, ...] = GENERAL) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours, peer = trial.ours[0], min(trial.peers, key=lambda peer: peer.proof_seconds)
        theirs = min(peer.proof_seconds, max(peer.run.limit for peer in trial.peers))
        return _beside(ours.proof_seconds * factor <= theirs, _proof(ours), peer, _proof(peer))

    return Target(f"proven {factor:g} times faster", _ours(10), _peers(peers, PROOF_SECONDS), judge)


def proves_what_peers_do(seconds: float, peers: tuple[str, ...] = GENERAL, no_later: bool = False) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours, peer = trial.ours[0], min(trial.peers, key=lambda peer: peer.proof_seconds)
        in_time = ours.proof_seconds <= (peer.proof_seconds if no_later else ours.run.limit)
        return _beside(in_time or peer.proof_seconds > seconds, _proof(ours), peer, _proof(peer))

    text = f"proven{' no later' * no_later}, if a peer proves it in {seconds:g} s"
    return Target(text, _ours(10), _peers(peers, seconds), judge)


def cheaper(
    seconds: float, peer_seconds: float, peers: tuple[str, ...] = GENERAL, slack: float = SAME
) -> Target:
    """A negative slack asks for a plan that is strictly cheaper."""

    def judge(trial: Trial) -> Verdict:
        peer = min(trial.peers, key=lambda peer: _cost(peer.at(peer_seconds)))
        ours, theirs = _cost(trial.ours[0].last), _cost(peer.at(peer_seconds))
        return _beside(ours <= theirs * (1 + slack) and ours < math.inf, amount(ours), peer, amount(theirs))

    text = f"in {seconds:g} s, {'cheaper' if slack < 0 else 'no dearer'} than the peer in {peer_seconds:g} s"
    return Target(text, _ours(seconds), _peers(peers, peer_seconds), judge)


def bound_as_high(
    seconds: float, peer_seconds: float, peers: tuple[str, ...] = GENERAL, slack: float = SAME
) -> Target:
    def judge(trial: Trial) -> Verdict:
        peer = max(trial.peers, key=lambda peer: peer.at(peer_seconds).bound)
        ours, theirs = trial.ours[0].last.bound, peer.at(peer_seconds).bound
        return _beside(ours >= theirs * (1 - slack), amount(ours), peer, amount(theirs))

    text = f"in {seconds:g} s, a bound no lower than the peer's in {peer_seconds:g} s"
    return Target(text, _ours(seconds), _peers(peers, peer_seconds), judge)


def reaches_lp(seconds: float) -> Target:
    return bound_as_high(seconds, LP_SECONDS, ("lp",))._replace(text=f"in {seconds:g} s, the LP's bound")


def certifies_lp(seconds: float, slack: float) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours, peer = trial.ours[0].facts.get("certified", 0), trial.peers[0]
        return _beside(ours >= (1 - slack) * peer.last.bound, amount(ours), peer, amount(peer.last.bound))

    text = f"in {seconds:g} s, a certified bound within {percent(slack)} of the LP's"
    return Target(text, _ours(seconds), _peers(("lp",), LP_SECONDS), judge)


def beats_accft(limit: float) -> Target:
    def judge(trial: Trial) -> Verdict:
        theirs = trial.peers[0].last
        ours = trial.ours[0].seconds_to(_cost(theirs), theirs.bound)
        return _beside(ours <= theirs.seconds / 2, duration(ours), trial.peers[0], duration(theirs.seconds))

    return Target("AccFT's cost and bound in half its time", _ours(limit), _peers(("accft",), 60), judge)


def proven_within(seconds: float) -> Target:
    return _at_most("a proof in", seconds, duration, Run(MINCOVER, seconds), lambda ours: ours.proof_seconds)


def gap_within(seconds: float, gap: float) -> Target:
    text = f"in {seconds:g} s, a gap of"
    return _at_most(text, gap, percent, Run(MINCOVER, seconds), lambda ours: ours.last.gap)


def near_bound(seconds: float, distance: float) -> Target:
    text, run = f"in {seconds:g} s, a plan above its bound by", Run(MINCOVER, seconds)
    return _at_most(text, distance, amount, run, lambda ours: _cost(ours.last) - ours.last.bound)


def covered_within(seconds: float, gap: float) -> Target:
    """Under a budget, the cost is the weight that is left uncovered."""

    def covered_gap(ours: Record) -> float:
        return (_cost(ours.last) - ours.last.bound) / (ours.facts.get("weight", 0) - ours.last.bound)

    text = f"in {seconds:g} s, a covered weight below its bound by"
    return _at_most(text, gap, percent, Run(MINCOVER, seconds), covered_gap)


def memory_within(seconds: float, megabytes: int, reading: bool = False) -> Target:
    def peak(ours: Record) -> float:
        return max(ours.peak_mb, ours.facts["read_mb"] * reading)

    return _at_most("a peak memory of", megabytes, "{:,} MB".format, Run(MINCOVER, seconds), peak)


def read_within(seconds: float, limit: float) -> Target:
    run = Run(MINCOVER, limit)
    return _at_most("read in", seconds, duration, run, lambda ours: ours.facts["read_seconds"])


def punctual(seconds: float) -> Target:
    text, run = f"a limit of {seconds:g} s ends after", Run(MINCOVER, seconds)
    return _at_most(text, 1.1 * seconds + 0.2, duration, run, lambda ours: ours.last.seconds)


def finishes(method: str, seconds: float) -> Target:
    run = Run(MINCOVER, 2 * seconds, method)
    return _at_most(f"{method} ends after", seconds, duration, run, lambda ours: ours.last.seconds)


def reaches_known(seconds: float, limit: float, slack: float = 0) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours = trial.ours[0].seconds_to((trial.known or 0) * (1 + slack))
        return Verdict(
            ours <= seconds, f"{duration(ours)}; {amount(trial.ours[0].last.cost)} for {trial.known}"
        )

    text = f"{f'within {percent(slack)} of ' if slack else ''}the best known cost in {seconds:g} s"
    return Target(text, _ours(limit), (), judge, needs_known=True)


def settles(seconds: float, slack: float) -> Target:
    def judge(trial: Trial) -> Verdict:
        early, late = (_cost(record.last) for record in trial.ours)
        return Verdict(early <= late * (1 + slack), f"{amount(early)}, then {amount(late)}")

    text = f"in {seconds:g} s, within {percent(slack)} of the plan of 10 s"
    return Target(text, _ours(seconds) + _ours(10), (), judge)


def longer_is_better() -> Target:
    def judge(trial: Trial) -> Verdict:
        short, long = (record.last.gap for record in trial.ours)
        return Verdict(long < short or long == 0, f"{percent(short)}, then {percent(long)}")

    return Target("a smaller gap in 60 s than in 10 s", _ours(10) + _ours(60), (), judge)


def two_threads() -> Target:
    def judge(trial: Trial) -> Verdict:
        one, two = (record.seconds_to(_cost(trial.ours[0].last)) for record in trial.ours)
        return Verdict(two * 1.6 <= one < math.inf, f"{duration(two)}; one thread: {duration(one)}")

    runs = Run(MINCOVER, 10, threads=1), Run(MINCOVER, 10, threads=2)
    return Target("one thread's cost 1.6 times sooner with two", runs, (), judge)


def curve_within(factor: float, gap: float) -> Target:
    def judge(trial: Trial) -> Verdict:
        one, curve = (record.last for record in trial.ours)
        met = curve.seconds <= factor * one.seconds and curve.gap <= max(gap, one.gap)
        one_shown, curve_shown = (f"{duration(each.seconds)} to {percent(each.gap)}" for each in (one, curve))
        return Verdict(met, f"{curve_shown}; one solve: {one_shown}")

    runs = Run(MINCOVER, 10, gap=gap), Run(MINCOVER, 10 * factor, "tradeoff", gap=gap)
    return Target(f"a curve of 12 budgets in {factor:g} times one solve's time", runs, (), judge)


def _at_most(
    text: str, most: float, shown: Callable[[float], str], run: Run, figure: Callable[[Record], float]
) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours = figure(trial.ours[0])
        return Verdict(ours <= most, shown(ours))

    return Target(f"{text} at most {shown(most)}", (run,), (), judge)


def _ours(limit: float) -> tuple[Run, ...]:
    return (Run(MINCOVER, limit),)


def _peers(solvers: tuple[str, ...], limit: float) -> tuple[Run, ...]:
    return tuple(Run(solver, limit) for solver in solvers)


def _cost(moment: Moment) -> float:
    return math.inf if moment.cost is None else moment.cost


def _proof(record: Record) -> str:
    if record.proof_seconds < math.inf:
        return duration(record.proof_seconds)
    return f"no proof in {duration(record.run.limit)}"


def _beside(met: bool, ours: str, peer: Record, theirs: str) -> Verdict:
    return Verdict(met, f"{ours}; {peer.run.solver}: {theirs}")
