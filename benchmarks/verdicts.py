"""Say of each target whether it was met."""

from collections import Counter
from pathlib import Path

from benchmarks import cases
from benchmarks.records import Results
from benchmarks.suites import Row
from benchmarks.targets import Target, Trial

MET, MISSED, UNMEASURED = "met", "MISSED", "not measured"


def report(rows: list[Row], results: Results, data: Path | None) -> bool:
    """Print a line for each target that was measured, and return whether none was missed."""
    tally: Counter[str] = Counter()
    for case, targets in rows:
        known = cases.known_value(case, data)
        for target in targets:
            word, figures = verdict(case, target, results, known)
            tally[word] += 1
            if word != UNMEASURED:
                print(f"{word:<8}{case:<47} {target.text}: {figures}")
    print(", ".join(f"{tally[word]} {word.lower()}" for word in (MET, MISSED, UNMEASURED)) + ".")
    return not tally[MISSED]


def verdict(case: str, target: Target, results: Results, known: int | None) -> tuple[str, str]:
    ours = [record for run in target.ours if (record := results.find(case, run))]
    for record in ours:
        if record.ending != "finished":
            return MISSED, f"{record.ending} {record.note}"
    found = [results.find(case, run) for run in target.peers]
    peers = [record for record in found if record and record.ending in ("finished", "killed")]
    if len(ours) < len(target.ours) or (target.peers and not peers) or (target.needs_known and known is None):
        return UNMEASURED, ""
    met, figures = target.judge(Trial(ours, peers, known))
    if lacking := [run.solver for run in target.peers if not results.answers(case, run)]:
        figures += f" (without a full run of {', '.join(lacking)})"
    return MET if met else MISSED, figures
