"""One row of the page: mincover's plan and bound beside the best of its peers', with every loss in bold."""

import math

from benchmarks.records import SAME, Record
from benchmarks.words import amount, duration, percent

HEADER = (
    "problem",
    "needs x options",
    "mincover: plan / bound",
    "best of the peers",
    "mincover's outcome",
    "peers",
)
NAMES = {
    "highs": "HiGHS",
    "highs-flow": "HiGHS-flow",
    "scip": "SCIP",
    "scip-flow": "SCIP-flow",
    "cpsat": "CP-SAT",
    "priced": "script",
    "accft": "AccFT",
    "ortools": "OR-Tools",
}


def cells(title: str, ours: Record, peers: list[Record], cores: int) -> tuple[str, ...]:
    size = f"{ours.facts['needs']:,} x {ours.facts['options']:,}"
    ran = ", ".join(
        _name(peer)
        + f" ({cores})" * (peer.run.takes_every_core and cores > 1)
        + " failed" * (peer.ending in ("failed", "unsuited"))
        for peer in peers
    )
    peers = [peer for peer in peers if peer.ending != "failed"]
    first = min(peers, key=lambda peer: peer.proof_seconds)
    cheapest, highest = min(peers, key=_cost), max(peers, key=lambda peer: peer.last.bound)
    if first.proof_seconds < math.inf:
        theirs = f"{_figures(first)} ({_name(first)})"
    elif highest.last.bound == cheapest.last.bound:
        theirs = _figures(cheapest) + f" ({_name(cheapest)})" * bool(
            _cost(cheapest) < math.inf or highest.last.bound
        )
    else:
        plan = amount(cheapest.last.cost) + f" ({_name(cheapest)})" * (_cost(cheapest) < math.inf)
        theirs = f"{plan} / {amount(highest.last.bound)} ({_name(highest)})"
    gap = f", gap {percent(ours.last.gap)}" * (SAME < ours.last.gap < math.inf)
    return title, size, _figures(ours) + gap, theirs, _outcome(ours, first, cheapest, highest), ran


def _outcome(ours: Record, first: Record, cheapest: Record, highest: Record) -> str:
    mine, theirs = ours.proof_seconds, first.proof_seconds
    if max(mine, theirs) < math.inf:
        ratio = f"{float(f'{max(mine / theirs, theirs / mine):.2g}'):,g} times"
        if ratio == "1 times":
            return "proven in the same time"
        return f"proven {ratio} sooner" if mine <= theirs else f"**proven {ratio} later**"
    proof = ["the only proof"] if mine < math.inf else ["**no proof**"] if theirs < math.inf else []
    plan = _compared("plan", _cost(ours), _cost(cheapest), "cheaper", "dearer", _cost(ours) < _cost(cheapest))
    bounds = ours.last.bound, highest.last.bound
    return ", ".join([*proof, plan, _compared("bound", *bounds, "higher", "lower", bounds[0] > bounds[1])])


def _compared(noun: str, ours: float, theirs: float, better: str, worse: str, won: bool) -> str:
    if math.isclose(ours, theirs, rel_tol=SAME):
        return f"same {noun}"
    if math.inf in (ours, theirs) or (noun == "bound" and 0 in (ours, theirs)):
        return f"the only {noun}" if won else f"**no {noun}**"
    share = percent(abs(ours / theirs - 1) if theirs else math.inf)
    return f"{noun} {share} {better}" if won else f"**{noun} {share} {worse}**"


def _figures(record: Record) -> str:
    if record.proof_seconds < math.inf:
        return f"{amount(record.last.cost)}, proven in {duration(record.proof_seconds)}"
    return f"{amount(record.last.cost)} / {amount(record.last.bound)}"


def _cost(record: Record) -> float:
    return math.inf if record.last.cost is None else record.last.cost


def _name(record: Record) -> str:
    return NAMES[record.run.solver]
