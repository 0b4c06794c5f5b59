"""Solve a sample of each kind of problem, and write the kernels that it called to runtime/manifest.json.

Run it after adding a kernel that Python calls, or changing the types of one.
"""

import argparse
import ast
import inspect
import json
import pkgutil
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib import import_module
from itertools import product
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

import numpy as np

import mincover
from benchmarks import cases
from mincover.engine import first_run
from mincover.methods import METHODS
from mincover.model.problem import Problem
from mincover.runtime import manifest, setup
from mincover.runtime.jit import Kernel
from mincover.runtime.signatures import describe, restore

GEOMETRIES = ("line", "overnight", "tree", "bent", "sets")
NUMBERS = ("cover", "plain", "capacity", "priority", "demand-priority", "capacity-priority")
USUAL = [f"{numbers}-{where}:1000x10000:span24" for where, numbers in product(GEOMETRIES, NUMBERS)]
RULED = [
    f"{numbers}-{where}:1000x10000:span24:weighted:cap50"
    for where, numbers in product(("line", "bent"), ("cover", "plain", "capacity"))
]
# These reach kernels that few problems need, so only `mincover warm` compiles those ahead.
RARE = [
    "tied-priority-tree:2000x20000",
    "plain-line:20000x100000",
    "rail-duties:300x30000",
    "demand-priority-halves:20000x100000",
]


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.manifest", description=__doc__)
    parser.add_argument("tests", nargs="*", help="solve no samples, but add what these test files call")
    parser.add_argument("--seconds", type=float, default=2, help="the limit on each sample (default 2)")
    options = parser.parse_args()
    old, wanted = json.loads(manifest.PATH.read_text()), called_from_python()
    with recording() as calls:
        if options.tests:
            import_module("pytest").main(["-q", *options.tests])
        kinds = old["kinds"] if options.tests else _solve_samples(calls, options.seconds)
    seen = {name: signatures for name, signatures in calls.signatures.items() if name in wanted}
    earlier = wanted & set(old["kernels"])
    earlier -= set() if options.tests else set(seen)  # A test may pass types that no search does.
    known = seen | _still_valid({name: old["kernels"][name] for name in earlier})
    _write(known, kinds)
    for name in sorted(wanted - set(known)):
        print(f"Nothing called {name}. Name a test file that does.")
    for name in sorted(name for name in known if len(known[name]) > 1):
        print(f"{name} has {len(known[name])} signatures, and compiles once for each.")


class Calls:
    def __init__(self) -> None:
        self.kind: str | None = None  # What the search last asked to have compiled.
        self.kinds: dict[str, set[str]] = defaultdict(set)
        self.signatures: dict[str, list[Any]] = {}


@contextmanager
def recording() -> Iterator[Calls]:
    """Note the kernels that Python calls, and their signatures."""
    calls, call = Calls(), Kernel.__call__

    def noted(kernel: Kernel, *arguments: Any, **keywords: Any) -> Any:
        answer = call(kernel, *arguments, **keywords)
        if calls.kind:
            calls.kinds[calls.kind].add(kernel.name)
        if len(compiled := kernel.dispatchers.entry.signatures) > len(calls.signatures.get(kernel.name, ())):
            calls.signatures[kernel.name] = [describe(signature) for signature in compiled]
        return answer

    def asked(kind: str, threads: int) -> None:
        calls.kind = kind

    with patch.object(Kernel, "__call__", noted), patch.object(first_run, "compile_for", asked):
        yield calls


def called_from_python() -> set[str]:
    """Return the kernels that the package names outside every kernel."""
    found = set()
    for _, name, _ in pkgutil.walk_packages(mincover.__path__, "mincover."):
        module = import_module(name)
        for statement in ast.parse(Path(inspect.getfile(module)).read_bytes()).body:
            if not isinstance(getattr(module, getattr(statement, "name", ""), None), Kernel):
                named = (_named(node, module) for node in ast.walk(statement))
                found |= {value.name for value in named if isinstance(value, Kernel)}
    return found


def _named(node: ast.AST, module: Any) -> Any:
    """Return the global or the module's attribute that the node reads, if it does."""
    if isinstance(node, ast.Attribute) and inspect.ismodule(owner := _named(node.value, module)):
        return vars(owner).get(node.attr)
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
        return vars(module).get(node.id)
    return None


@patch.object(setup, "time", SimpleNamespace(perf_counter=time.process_time))
def _solve_samples(calls: Calls, seconds: float) -> dict[str, set[str]]:
    """Return the kernels of each kind of problem. Limits count CPU time, so a busy machine gets as far."""
    for problem in _usual():
        calls.kind = None
        mincover.solve(problem, time_limit=seconds, threads=1)
        print(f"{calls.kind}: {len(calls.kinds.get(calls.kind or '', ()))} kernels", flush=True)
    kinds = {kind: set(kernels) for kind, kernels in calls.kinds.items()}
    start = np.repeat(np.arange(20_000), 3)
    lengths = np.tile([5, 7, 9], 20_000)
    regular = Problem.line(start, start + lengths, lengths + 1, np.full(20_000, 10), limit=3)
    for problem in (*map(cases.load, RARE), regular):
        mincover.solve(problem, time_limit=seconds, threads=1)
    for name, method in product(USUAL, METHODS.values()):
        problem = cases.load(name.split(":")[0] + ":60x600:span12")
        if not (method.anytime or method.obstacle(problem)):
            mincover.solve(problem, method.name, time_limit=seconds)
    return kinds


def _usual() -> Iterator[Problem]:
    yield from map(cases.load, [*USUAL, *RULED, "plain-bent:200x4000:span24"])
    rng = np.random.default_rng(0)
    amounts = rng.integers(1, 1000, (30, 3000)) * (rng.random((30, 3000)) < 0.2)
    yield Problem.sets(amounts, rng.integers(100, 1000, 3000), demand=amounts.sum(1) // 3, limit=1)
    slot, (start, pause) = np.arange(150)[:, None], rng.integers((-20, 8), (140, 24), (3000, 2)).T
    shifts = (start <= slot) & (slot < start + 32) & (abs(slot - start - pause) > 1)
    yield Problem.sets(shifts * 1, rng.integers(30, 33, 3000), demand=rng.integers(20, 30, 150))
    sets = cases.load("rail-duties:200x2000")
    yield replace(sets, cost=np.ones_like(sets.cost))


def _still_valid(old: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """Keep what earlier samples found, since a timed search does not always get as far."""
    kept = {}
    for name in old:
        with suppress(Exception):  # Numba meets stale types with errors of any class.
            for signature in old[name]:
                pkgutil.resolve_name(name).dispatchers.entry.compile(tuple(map(restore, signature)))
            kept[name] = old[name]
    return kept


def _size(kernel: Kernel) -> int:
    """Return the bytecode of the kernel and its callees, which its time to compile follows."""
    family = [kernel]
    for member in family:
        named = map(member.py_func.__globals__.get, member.py_func.__code__.co_names)
        family += [callee for callee in named if isinstance(callee, Kernel) and callee not in family]
    return sum(len(member.py_func.__code__.co_code) for member in family)


def _write(signatures: dict[str, list[Any]], kinds: dict[str, Any]) -> None:
    order = sorted(signatures, key=lambda name: (-_size(pkgutil.resolve_name(name)), name))
    tables = {
        "kernels": {name: signatures[name] for name in order},
        "kinds": {kind: sorted(set(kinds[kind]) & set(signatures)) for kind in sorted(kinds)},
    }
    rows = {
        title: ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in table.items())
        for title, table in tables.items()
    }
    text = ",\n".join(f'"{title}": {{\n{lines}\n}}' for title, lines in rows.items())
    manifest.PATH.write_text(f"{{\n{text}\n}}\n")


if __name__ == "__main__":
    main()
