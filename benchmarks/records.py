"""One run of one solver on one instance, and the JSON-lines file that keeps them."""

import json
import math
from collections import defaultdict
from dataclasses import asdict, dataclass, field
from itertools import product
from pathlib import Path
from typing import NamedTuple

MINCOVER = "mincover"
GENERAL = ("highs-flow", "highs", "scip-flow", "scip")
SOLVERS = (MINCOVER, *GENERAL, "cpsat", "priced", "accft", "ortools", "lp")
THREADED = (MINCOVER, "highs-flow", "highs", "cpsat")  # These take every core, unless they are given one.
SAME = 1e-9  # Costs that are floats count as equal within this share.
DEFAULT_FILE = Path(__file__).with_name("results.jsonl")


class Run(NamedTuple):
    """A solver and its time limit. The method, which may be tradeoff, and the gap are for mincover."""

    solver: str
    limit: float
    method: str = "auto"
    threads: int | None = None
    gap: float = 0

    @property
    def takes_every_core(self) -> bool:
        return self.solver == MINCOVER or (self.solver in THREADED and self.threads != 1)

    def __str__(self) -> str:
        changed = [
            f"{name}={getattr(self, name)}"
            for name, usual in self._field_defaults.items()
            if getattr(self, name) != usual
        ]
        return " ".join([self.solver, f"{self.limit:g}s", *changed])


class Moment(NamedTuple):
    """The best cost and bound from this time on."""

    seconds: float
    cost: float | None
    bound: float

    @property
    def gap(self) -> float:
        return math.inf if self.cost is None else (self.cost - self.bound) / (self.cost or 1)


@dataclass
class Record:
    """`ending` is finished, killed, failed, or unsuited if the solver does not take this instance."""

    case: str
    run: Run
    ending: str = "failed"
    history: list[Moment] = field(default_factory=list)
    peak_mb: float = 0
    facts: dict[str, float] = field(default_factory=dict)  # What `worker.py` notes beside the history.
    note: str = ""

    @property
    def last(self) -> Moment:
        return self.history[-1] if self.history else Moment(0, None, 0)

    @property
    def proof_seconds(self) -> float:
        return self.last.seconds if self.ending == "finished" and self.last.gap <= SAME else math.inf

    def at(self, seconds: float) -> Moment:
        """Return what was known by then. A solver that overran a limit of that length keeps what it found."""
        if seconds >= self.run.limit:
            return self.last
        return next(
            (moment for moment in self.history[::-1] if moment.seconds <= seconds), Moment(0, None, 0)
        )

    def seconds_to(self, cost: float, bound: float = 0) -> float:
        """Return when the plan was first this cheap and the bound this high, or infinity."""
        times = (
            m.seconds for m in self.history if m.cost is not None and m.cost <= cost and m.bound >= bound
        )
        return next(times, math.inf)


class Results:
    """The records of a file. Each is appended as it comes, and a later one replaces an earlier one."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._cases: dict[str, dict[Run, Record]] = defaultdict(dict)
        for line in path.read_text(encoding="utf-8").splitlines() if path.exists() else ():
            fields = json.loads(line)
            fields |= {
                "run": Run(*fields["run"]),
                "history": [Moment(*moment) for moment in fields["history"]],
            }
            self._cases[fields["case"]][fields["run"]] = Record(**fields)

    def add(self, record: Record) -> None:
        self._cases[record.case][record.run] = record
        with open(self.path, "a", encoding="utf-8") as file:
            file.write(json.dumps(asdict(record), separators=(",", ":")) + "\n")

    def of(self, case: str) -> list[Record]:
        return list(self._cases[case].values())

    def find(self, case: str, run: Run) -> Record | None:
        """Return mincover's run with these very settings, or the peer's longest with these."""
        if run.solver == MINCOVER:
            return self._cases[case].get(run)
        same = [record for record in self.of(case) if record.run._replace(limit=run.limit) == run]
        return max(same, key=lambda record: record.run.limit, default=None)

    def contradictions(self) -> list[str]:
        """Return where one run's bound lies above another's plan, so that one of them is wrong."""
        return [
            f"{case}: {one.run} proves {one.last.bound}, but {other.run} has a plan for {other.last.cost}."
            for case in self._cases
            for one, other in product(filter(_answers_its_case, self.of(case)), repeat=2)
            if other.last.cost is not None and one.last.bound > other.last.cost * (1 + SAME)
        ]

    def worth_running(self, case: str, run: Run) -> Run:
        """Cut a general solver's limit to the time in which another has proven the optimum."""
        if run.solver not in GENERAL:
            return run
        others = [record for record in self.of(case) if record.run.solver in GENERAL]
        return run._replace(limit=min([run.limit, *(record.proof_seconds for record in others)]))

    def answers(self, case: str, run: Run) -> bool:
        """Whether a record says all that this run would."""
        record = self.find(case, run)
        if record is None or record.ending == "failed":
            return False
        ended_early = record.ending == "finished" and record.last.seconds < 0.9 * record.run.limit
        return (
            record.ending == "unsuited"
            or ended_early
            or record.run.limit >= self.worth_running(case, run).limit
        )


def _answers_its_case(record: Record) -> bool:
    """Grouping buys beyond the limits, and a curve has budgets of its own."""
    return record.ending == "finished" and record.run.method not in ("grouping", "tradeoff")
