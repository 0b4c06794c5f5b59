"""What mincover aims for on a case: the runs that a target takes, and how their records are compared."""

import math
from collections.abc import Callable
from typing import NamedTuple

from benchmarks.records import GENERAL, MINCOVER, Moment, Record, Run

PROOF_SECONDS = 60  # A peer's time for a proof. Without one, its time counts as this much.


class Trial(NamedTuple):
    """One seed's records, in the order of the target's runs, and the best published cost."""

    ours: list[Record]
    peers: list[Record]
    known: int | None


class Verdict(NamedTuple):
    """`ratio` orders seeds from best to worst. `met` is None for a figure that has no pass mark."""

    ours: str
    theirs: str
    ratio: float
    met: bool | None


class Target(NamedTuple):
    text: str
    ours: tuple[Run, ...]
    peers: tuple[Run, ...]
    judge: Callable[[Trial], Verdict]
    needs_known: bool = False


def proven_faster(factor: float, peers: tuple[str, ...] = GENERAL, limit: float = 10) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours, peer = trial.ours[0].proof_seconds, min(trial.peers, key=lambda peer: peer.proof_seconds)
        theirs = min(peer.proof_seconds, max(peer.run.limit for peer in trial.peers))
        shown = _by(peer, _time(theirs)) if theirs == peer.proof_seconds else f"no proof in {_time(theirs)}"
        proof = f"{_time(ours)} ({theirs / ours:.1f}x)" if ours < math.inf else _unproven(trial.ours[0])
        return Verdict(proof, shown, ours / theirs, ours * factor <= theirs)

    text = f"proven {factor:g} times faster" if factor > 1 else "proven no slower"
    return Target(text, _ours(limit), _peers(peers, PROOF_SECONDS), judge)


def proven_within(seconds: float) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours = trial.ours[0].proof_seconds
        return Verdict(
            _time(ours) if ours < math.inf else _unproven(trial.ours[0]), "", ours, ours <= seconds
        )

    return Target(f"proven in {seconds:g} s", _ours(seconds), (), judge)


def proves_what_is_easy(peer_seconds: float) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours, peer = trial.ours[0].proof_seconds, min(trial.peers, key=lambda peer: peer.proof_seconds)
        theirs = _by(peer, _time(peer.proof_seconds)) if peer.proof_seconds < math.inf else "no proof"
        met = ours < math.inf if peer.proof_seconds < 1 else None
        return Verdict(_time(ours) if ours < math.inf else _unproven(trial.ours[0]), theirs, ours, met)

    return Target("proven, if a peer proves it in 1 s", _ours(10), _peers(GENERAL, peer_seconds), judge)


def cheaper(
    seconds: float, peer_seconds: float, peers: tuple[str, ...] = GENERAL, strictly: bool = False
) -> Target:
    def judge(trial: Trial) -> Verdict:
        peer = min(trial.peers, key=lambda peer: _cost(peer.at(peer_seconds)))
        ours, theirs = _cost(trial.ours[0].last), _cost(peer.at(peer_seconds))
        met = ours < theirs or (ours == theirs < math.inf and not strictly)
        ratio = ours / theirs if ours < math.inf else ours
        return Verdict(
            _amount(ours), _by(peer, _amount(theirs)) if theirs < math.inf else "no plan", ratio, met
        )

    text = f"in {seconds:g} s, {'cheaper' if strictly else 'no dearer'} than the peer in {peer_seconds:g} s"
    return Target(text, _ours(seconds), _peers(peers, peer_seconds), judge)


def bound_above(seconds: float, peer_seconds: float, peers: tuple[str, ...] = GENERAL) -> Target:
    def judge(trial: Trial) -> Verdict:
        peer = max(trial.peers, key=lambda peer: peer.at(peer_seconds).bound)
        ours, theirs = trial.ours[0].last.bound, peer.at(peer_seconds).bound
        return Verdict(_amount(ours), _by(peer, _amount(theirs)), theirs / (ours or 1), ours > theirs)

    text = f"in {seconds:g} s, a bound above the peer's in {peer_seconds:g} s"
    return Target(text, _ours(seconds), _peers(peers, peer_seconds), judge)


def near_lp(seconds: float, certified: bool = False) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours = (trial.ours[0].certified_bound or 0) if certified else trial.ours[0].last.bound
        theirs = trial.peers[0].last.bound or math.inf
        return Verdict(_amount(ours), f"{theirs:,.1f} (LP)", theirs / (ours or 1), ours >= 0.995 * theirs)

    text = f"in {seconds:g} s, a {'certified ' * certified}bound within 0.5% of the LP"
    return Target(text, _ours(seconds), _peers(("lp",), 120), judge)


def gap_within(seconds: float, gap: float) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours = trial.ours[0].last.gap
        return Verdict(f"{ours:.2%}", "", ours, ours <= gap)

    return Target(f"in {seconds:g} s, a gap of at most {gap:.0%}", _ours(seconds), (), judge)


def memory_within(seconds: float, megabytes: int) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours = trial.ours[0].peak_mb if trial.ours[0].ending == "finished" else math.inf
        return Verdict(f"{ours:,} MB", "", ours, ours <= megabytes)

    return Target(f"within {megabytes:,} MB", _ours(seconds), (), judge)


def punctual(seconds: float) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours = _finish(trial.ours[0])
        return Verdict(_time(ours), "", ours, ours <= 1.1 * seconds + 0.2)

    return Target(f"a limit of {seconds:g} s kept within 10% + 0.2 s", _ours(seconds), (), judge)


def finishes(method: str, seconds: float) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours = _finish(trial.ours[0])
        return Verdict(f"{_time(ours)}, gap {trial.ours[0].last.gap:.1%}", "", ours, ours <= seconds)

    return Target(f"`{method}` in {seconds:g} s", (Run(MINCOVER, 2 * seconds, method),), (), judge)


def time_to_gap(gap: float, limit: float) -> Target:
    def judge(trial: Trial) -> Verdict:
        record = trial.ours[0]
        ours = record.last.seconds if record.last.gap <= gap else math.inf
        return Verdict(f"{_time(ours)}, {record.peak_mb:,} MB", "", ours, None)

    return Target(f"time to a gap of {gap:.0%}, and memory", (Run(MINCOVER, limit, gap=gap),), (), judge)


def longer_is_better() -> Target:
    def judge(trial: Trial) -> Verdict:
        short, long = (record.last.gap for record in trial.ours)
        return Verdict(f"{long:.2%}", f"{short:.2%} (10 s)", long / (short or 1), long < short or long == 0)

    return Target("a smaller gap in 60 s than in 10 s", _ours(10) + _ours(60), (), judge)


def two_threads() -> Target:
    def judge(trial: Trial) -> Verdict:
        cost = _cost(trial.ours[0].last)
        one, two = (record.seconds_to(cost) for record in trial.ours)
        return Verdict(_time(two), f"{_time(one)} (one thread)", two / one, two * 1.6 <= one < math.inf)

    runs = Run(MINCOVER, 10, threads=1), Run(MINCOVER, 10, threads=2)
    return Target("one thread's cost 1.6 times sooner with two", runs, (), judge)


def reaches_known(seconds: float, limit: float, slack: float = 0) -> Target:
    def judge(trial: Trial) -> Verdict:
        known, record = trial.known or 0, trial.ours[0]
        ours = record.seconds_to(known * (1 + slack))
        shown = f"{_amount(_cost(record.last))}" + (f", met after {_time(ours)}" if ours < math.inf else "")
        return Verdict(shown, f"{known:,} (published)", ours, ours <= seconds)

    text = f"{f'within {slack:.1%} of ' if slack else ''}the best known cost in {seconds:g} s"
    return Target(text, _ours(limit), (), judge, needs_known=True)


def beats_accft(limit: float) -> Target:
    def judge(trial: Trial) -> Verdict:
        theirs = trial.peers[0].last
        ours = trial.ours[0].seconds_to(_cost(theirs), theirs.bound)
        shown = f"{_amount(_cost(theirs))} / {_amount(theirs.bound)} in {_time(theirs.seconds)}"
        return Verdict(_time(ours), shown, ours / (theirs.seconds or 1), ours <= theirs.seconds / 2)

    return Target("AccFT's cost and bound in half its time", _ours(limit), _peers(("accft",), 60), judge)


def read_within(seconds: float, limit: float) -> Target:
    def judge(trial: Trial) -> Verdict:
        ours = trial.ours[0].load_seconds or math.inf
        return Verdict(_time(ours), "", ours, ours <= seconds)

    return Target(f"read from a file in {seconds:g} s", _ours(limit), (), judge)


def _ours(limit: float) -> tuple[Run, ...]:
    return (Run(MINCOVER, limit),)


def _peers(solvers: tuple[str, ...], limit: float) -> tuple[Run, ...]:
    return tuple(Run(solver, limit) for solver in solvers)


def _cost(moment: Moment) -> float:
    return math.inf if moment.cost is None else moment.cost


def _finish(record: Record) -> float:
    return record.last.seconds if record.ending == "finished" else math.inf


def _unproven(record: Record) -> str:
    if record.ending != "finished":
        return record.ending
    return f"gap {record.last.gap:.2%} after {_time(record.run.limit)}"


def _by(peer: Record, figure: str) -> str:
    return f"{figure} ({peer.run.solver})"


def _time(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds < math.inf else "not reached"


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value < math.inf else "no plan"
