"""The cases of the benchmark, each with its targets.

A cap in percent, as in tours:cap90%, is that share of the copies in mincover's plan without the cap.
"""

from typing import NamedTuple

from benchmarks import targets as aim
from benchmarks.records import SAME
from benchmarks.rosters import MODELS, TOO_LARGE_TO_LIST
from benchmarks.targets import Target

SPANS = (12, 48, 200)
SMALL, MIDDLE, LARGE, HUGE = "2000x20000", "20000x200000", "100000x1000000", "1000000x10000000"
HIGHS, EITHER_HIGHS, SET_PEERS = ("highs",), ("highs-flow", "highs"), ("highs", "scip", "accft", "ortools")
STRICTLY = -SAME
MIXED = """
    capacity-priority-line capacity-priority-tree demand-priority-line demand-priority-tree
    unlimited-line unlimited-tree large-limits-line few-supplies-line
    tied-capacity-line tied-priority-line tied-priority-tree
    plain-overnight priority-overnight capacity-overnight plain-bent priority-bent capacity-bent
    plain-star capacity-star
"""


class Row(NamedTuple):
    case: str
    targets: tuple[Target, ...]


def _rows(cases: str, *targets: Target) -> list[Row]:
    return [Row(case, targets) for case in cases.split()]


def _spans(cases: str, *targets: Target) -> list[Row]:
    return [Row(f"{case}:span{span}", targets) for case in cases.split() for span in SPANS]


def _sized(families: str, *sizes: str) -> str:
    return " ".join(f"{family}:{size}" for family in families.split() for size in sizes)


def _both_forms(models: str, *targets: Target) -> list[Row]:
    return [Row(model + form, targets) for model in models.split() for form in ("", "-rules")]


_capacity = _sized("capacity-line capacity-tree", SMALL)
_at_size = aim.memory_within(10, 1024), aim.punctual(10)
_equal_time = aim.cheaper(1, 1), aim.cheaper(10, 10), aim.proves_what_peers_do(1)
_against_highs = aim.cheaper(1, 1, HIGHS), aim.cheaper(10, 10, HIGHS)
_highs_bound = aim.bound_as_high(10, 10, EITHER_HIGHS)

SUITES: dict[str, list[Row]] = {
    "rosters": [
        *_rows(" ".join(MODELS), aim.reaches_lp(10), aim.cheaper(10, 10, ("priced",))),
        *_both_forms("breaks fine-breaks tours", aim.gap_within(10, 0.005), aim.gap_within(2, 0.01)),
        *_both_forms("month", aim.gap_within(10, 0.008)),
        *_both_forms("tour-breaks", aim.gap_within(10, 0.02)),
        *_both_forms("heads", aim.near_bound(10, 1)),
        *_rows(" ".join(f"{model}-rules" for model in MODELS), aim.read_within(2, 10)),
        *_rows(
            " ".join(TOO_LARGE_TO_LIST), aim.gap_within(30, 0.01), aim.memory_within(30, 1024, reading=True)
        ),
    ],
    "real": [
        *_rows(
            "british_columbia morro_bay reef tasmania tasmania_locked",
            aim.cheaper(10, 10, HIGHS, slack=1e-4),
            aim.bound_as_high(10, 10, HIGHS, slack=1e-4),
            aim.proves_what_peers_do(10, HIGHS, no_later=True),
            aim.settles(3, 2e-4),
        ),
        *_rows("X-n469-k138", aim.reaches_lp(3), aim.gap_within(10, 0.006)),
        *_rows("bus_c2 bus_r3", aim.cheaper(10, 10, SET_PEERS), _highs_bound),
        *_rows("load-year bank-calls bank-teams grid", *_equal_time),
        *_rows("load-year", aim.gap_within(10, 0.002)),
        *_rows("grid", _highs_bound),
    ],
    "rules": [
        *_rows(
            " ".join(f"stores:budget{stores}" for stores in range(1, 9)),
            aim.proven_within(10),
            aim.cheaper(10, 10, HIGHS),
        ),
        *_rows(f"plain-line:{SMALL}:shortfall:decided", aim.proven_faster(20, EITHER_HIGHS)),
        *_rows(
            f"capacity-line:{SMALL}:shortfall capacity-line:{SMALL}:cap90%",
            aim.cheaper(1, 30, EITHER_HIGHS, STRICTLY),
            aim.gap_within(10, 0.03),
        ),
        *_rows("breaks:short-cap50% tours:short-cap50%", aim.gap_within(10, 0.01)),
        *_rows(
            "coordinates:20000x2000:span200:weighted:budget80",
            aim.cheaper(2, 30, HIGHS),
            aim.covered_within(10, 0.02),
        ),
        *_rows(f"plain-line:{SMALL}:budget600000 breaks:budget40000", aim.curve_within(4, 0.01)),
    ],
    "proofs": [
        *_spans(f"plain-line:{SMALL}", aim.proven_faster(60)),
        *_spans(f"plain-tree:{SMALL}", aim.proven_faster(30)),
        *_spans(f"priority-line:{SMALL}", aim.proven_faster(30)),
        *_spans(f"priority-line:{MIDDLE}", aim.proven_faster(20)),
        *_spans(_sized("priority-tree", SMALL, MIDDLE), aim.proven_faster(10)),
    ],
    "supplies": [
        *_spans(_capacity, aim.gap_within(10, 0.01), aim.gap_within(1, 0.02)),
        *_spans(_capacity, aim.cheaper(1, 60, slack=STRICTLY), aim.bound_as_high(10, 60)),
        *_spans(
            _sized("capacity-overnight capacity-bent capacity-priority-line capacity-priority-tree", SMALL),
            aim.gap_within(10, 0.025),
        ),
        *_rows("capacity-line:168x1500:span12", aim.cheaper(3, 60)),
        *_rows(
            "capacity-sets:1000x5000:span24",
            aim.gap_within(10, 0.06),
            aim.cheaper(1, 60, HIGHS, STRICTLY),
            aim.bound_as_high(10, 60, HIGHS),
        ),
    ],
    "large": [
        *_spans(_sized("plain-line plain-tree", LARGE), aim.proven_within(10), *_at_size),
        *_spans(_sized("priority-line priority-tree", LARGE), aim.gap_within(10, 0.01), *_at_size),
        *_spans(
            _sized("capacity-line capacity-tree", LARGE),
            aim.gap_within(10, 0.03),
            aim.memory_within(10, 800),
            aim.punctual(10),
        ),
        *_rows(_sized("plain-halves priority-halves capacity-halves", LARGE), *_at_size),
        *_spans(
            _sized("plain-line priority-line", HUGE), aim.gap_within(60, 0.01), aim.memory_within(60, 6144)
        ),
        *_rows(
            "coordinates:100000x10000:span100",
            aim.read_within(5, 10),
            aim.memory_within(10, 1024, reading=True),
        ),
        *_rows(
            "rail-duties:5000x1000000",
            aim.read_within(5, 30),
            aim.cheaper(30, 60, ("accft",)),
            aim.memory_within(30, 1536),
        ),
    ],
    "growth": _spans(_capacity, aim.two_threads(), aim.longer_is_better()),
    "mixed": [
        *_rows(_sized(MIXED, SMALL), *_equal_time),
        *_rows(_sized("large-limits-line plain-bent priority-bent capacity-bent", SMALL), _highs_bound),
        *_rows(_sized("plain-halves priority-halves capacity-halves", "1000x5000"), *_equal_time),
        *_rows(_sized("priority-path capacity-path", "100000x200000"), *_equal_time),
        *_rows(
            "multicover-scp41 multicover-scpa1 multicover-scpd1 multicover-scpnrg1",
            *_against_highs,
            _highs_bound,
        ),
        *_rows(_sized("cover-boxes2d cover-boxes3d", "20000x50000"), *_against_highs),
    ],
    "certified": [
        *_spans(
            _sized("plain-line plain-tree priority-line priority-tree", SMALL), aim.certifies_lp(10, 0.005)
        ),
        *_spans(_capacity, aim.certifies_lp(10, 0.005)),
        *_rows("capacity-sets:1000x5000:span24", aim.certifies_lp(10, 0.005)),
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
            aim.proves_what_peers_do(60, HIGHS, no_later=True),
        ),
        *_rows("scpnre1 scpnrf1 scpnrg1 scpnrh1", aim.beats_accft(10), aim.reaches_known(10, 10)),
        *_rows(
            "rail507 rail516 rail582",
            aim.beats_accft(10),
            aim.reaches_known(30, 10),
            aim.certifies_lp(10, 0.005),
        ),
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
}
