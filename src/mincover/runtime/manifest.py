"""Which kernels Python calls, with which types, and which of them each kind of problem needs.

`python -m benchmarks.manifest` writes manifest.json. What that leaves out compiles on its first call.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from mincover.model.problem import Problem
from mincover.model.runs import RunShape

PATH = Path(__file__).with_suffix(".json")
EVERY_KIND = "all"


class Entry(NamedTuple):
    kernel: str  # "module:function"
    signature: list[Any]


def entries(kind: str = EVERY_KIND) -> list[Entry]:
    """Return the kernels of this kind of problem, the largest first."""
    manifest = _read()
    wanted = manifest["kernels"] if kind == EVERY_KIND else manifest["kinds"].get(kind, ())
    return [
        Entry(kernel, signature)
        for kernel, signatures in manifest["kernels"].items()
        if kernel in wanted
        for signature in signatures
    ]


def kind_of(problem: Problem, by_shape: bool = True) -> str:
    """Name what decides which searches take the problem, such as "straight line, supplies".

    Without `by_shape`, the searches that are special to lines and trees are left out.
    """
    shape, supply = problem.shape, problem.supply
    where = "sets"
    if by_shape and shape.kind in ("line", "tree"):
        where = f"{'straight' if getattr(shape, 'straight', False) else 'bent'} {shape.kind}"
    most = problem.demand.max(initial=0)
    least = supply.min(where=supply > 0, initial=most)
    if getattr(shape, "amount", None) is not None:
        numbers = "amounts"
    else:
        numbers = "once" if least == most else "demands" if least == supply.max() else "supplies"
    if problem.caps and len(problem.caps.most) == 1 and where.startswith("straight") and not problem.levels:
        return f"straight, one cap, {numbers}"
    if problem.caps:
        return f"caps, {numbers}"
    if numbers == "demands" and where == "sets" and isinstance(shape, RunShape) and not problem.levels:
        where = "runs"
    return f"{where}, {numbers}" + (", priorities" if problem.levels else "")


@cache
def _read() -> dict[str, Any]:
    try:
        return json.loads(PATH.read_bytes())
    except OSError:  # A frozen program may leave out all but the code.
        return {"kernels": {}, "kinds": {}}
