"""The cases of the benchmark, each with its targets."""

from typing import NamedTuple

from benchmarks import targets as aim
from benchmarks.targets import Target

SPANS = (12, 48, 200)
SEEDS = (0, 1, 2)
SMALL, MIDDLE, LARGE = "2000x20000", "20000x200000", "100000x1000000"
HIGHS, ACCFT, SET_PEERS = ("highs",), ("accft",), ("highs", "scip", "accft", "ortools")
FAMILIES = [
    f"{numbers}-{where}" for numbers in ("plain", "priority", "capacity") for where in ("line", "tree")
]
MIXED = """
    capacity-priority-line capacity-priority-tree demand-priority-line demand-priority-tree
    unlimited-line unlimited-tree large-limits-line few-supplies-line
    tied-capacity-line tied-priority-line tied-priority-tree
    plain-overnight priority-overnight capacity-overnight plain-bent priority-bent capacity-bent
    plain-star capacity-star
"""


class Row(NamedTuple):
    """A case without its seed. `span` is set where the suite tries several."""

    case: str
    targets: tuple[Target, ...]
    span: int | None = None

    def seeded(self, seed: int) -> str:
        return f"{self.case}:seed{seed}"


def _rows(cases: str, *targets: Target) -> list[Row]:
    return [Row(case, targets) for case in cases.split()]


def _spans(cases: str, *targets: Target) -> list[Row]:
    return [Row(f"{case}:span{span}", targets, span) for case in cases.split() for span in SPANS]


def _sized(families: str, *sizes: str) -> str:
    return " ".join(f"{family}:{size}" for family in families.split() for size in sizes)


_capacity = _sized("capacity-line capacity-tree", SMALL)
_at_size = aim.memory_within(10, 1024), aim.punctual(10)
_equal_time = aim.cheaper(1, 1), aim.cheaper(10, 10), aim.proves_what_is_easy(10)
_against_highs = aim.cheaper(1, 1, HIGHS), aim.cheaper(10, 10, HIGHS)

SUITES: dict[str, list[Row]] = {
    "proofs": [
        *_spans(_sized("plain-line plain-tree", SMALL), aim.proven_faster(30)),
        *_spans(_sized("priority-line", SMALL, MIDDLE), aim.proven_faster(20)),
        *_spans(_sized("priority-tree", SMALL, MIDDLE), aim.proven_faster(10)),
    ],
    "supplies": [
        *_spans(
            _capacity, aim.cheaper(1, 60, strictly=True), aim.gap_within(10, 0.03), aim.bound_above(10, 60)
        ),
        *_rows("capacity-line:168x1500:span12", aim.cheaper(3, 60)),
        *_rows("load-year", aim.gap_within(10, 0.01)),
    ],
    "large": [
        *_spans(_sized("plain-line plain-tree", LARGE), aim.proven_within(10), *_at_size),
        *_spans(_sized("priority-line priority-tree", LARGE), aim.gap_within(10, 0.01), *_at_size),
        *_spans(_sized("capacity-line capacity-tree", LARGE), aim.gap_within(10, 0.08), *_at_size),
        *_rows(_sized("plain-halves priority-halves capacity-halves", LARGE), *_at_size),
    ],
    "growth": [
        *_rows(
            _sized("priority-line priority-tree", "1000x10000", "10000x100000", LARGE),
            aim.time_to_gap(0.01, 30),
        ),
        *_rows(
            _sized("capacity-line capacity-tree", "1000x10000", "10000x100000", LARGE),
            aim.time_to_gap(0.08, 30),
        ),
        *_spans(_capacity, aim.two_threads(), aim.longer_is_better()),
    ],
    "mixed": [
        *_rows(_sized(MIXED, SMALL), *_equal_time),
        *_rows(_sized("plain-halves priority-halves capacity-halves", "1000x5000"), *_equal_time),
        *_rows(_sized("priority-path capacity-path", "100000x200000"), *_equal_time),
        *_rows("load-year bank-calls bank-teams grid", *_equal_time),
    ],
    "certified": [
        *_spans(_sized(" ".join(FAMILIES), SMALL), aim.near_lp(10, certified=True)),
        *_rows("capacity-sets:1000x5000:span24", aim.near_lp(10, certified=True)),
    ],
    "paper": [
        *_rows(f"priority-line:{LARGE}", aim.finishes("primal-dual", 2)),
        *_rows(f"priority-line:{SMALL}", aim.finishes("valleys", 10)),
        *_rows("priority-tree:500x5000", aim.finishes("tree-paths", 30)),
        *_rows(f"tied-priority-tree:{SMALL}", aim.finishes("tree-rounding", 10)),
        *_rows(_capacity, aim.finishes("knapsack-rounding", 10)),
        *_rows(f"capacity-line:{SMALL}", aim.finishes("local-ratio", 10)),
        *_rows(f"large-limits-line:{SMALL}", aim.finishes("grouping", 10)),
    ],
    "weighted": [
        *_rows(
            "scp41 scp42 scp49 scp51 scp61 scpa1 scpb1 scpc1 scpd1",
            aim.beats_accft(10),
            aim.reaches_known(0.5, 10),
            aim.proven_faster(1, HIGHS),
        ),
        *_rows("scpnre1 scpnrf1 scpnrg1 scpnrh1", aim.beats_accft(10), aim.reaches_known(10, 10)),
        *_rows("rail507 rail516 rail582", aim.beats_accft(10), aim.reaches_known(30, 10), aim.near_lp(10)),
    ],
    "equal-costs": [
        *_rows("scpe1 scpcyc06 scpclr10 steiner27 steiner45 steiner81 steiner243", aim.reaches_known(10, 10)),
        *_rows("steiner135", aim.reaches_known(60, 20)),
        *_rows(
            "bremen_subgraph_300 exact_096 heuristic_009 heuristic_056",
            aim.cheaper(10, 60, SET_PEERS),
            aim.reaches_known(60, 10, slack=0.005),
        ),
    ],
    "general": [
        *_rows(
            "capacity-sets:1000x5000:span24",
            aim.cheaper(1, 60, HIGHS, strictly=True),
            aim.bound_above(10, 60, HIGHS),
        ),
        *_rows("multicover-scp41 multicover-scpa1 multicover-scpd1 multicover-scpnrg1", *_against_highs),
        *_rows(_sized("cover-boxes2d cover-boxes3d", "20000x50000"), *_against_highs),
        *_rows(
            "rail-duties:5000x1000000",
            aim.read_within(5, 30),
            aim.cheaper(30, 60, ACCFT),
            aim.memory_within(30, 1536),
        ),
    ],
}
