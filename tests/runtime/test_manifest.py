"""`mincover warm` misses no kernel. If one of these fails, run `python -m benchmarks.manifest`."""

from collections import Counter

import pytest
from oracles import SHAPES, random_case

import mincover
from benchmarks.manifest import called_from_python, recording
from mincover.engine.proofs import small
from mincover.runtime import cache, manifest

pytestmark = pytest.mark.skipif(not cache.ENABLED, reason="the JIT is off")


def test_every_kernel_that_python_calls_is_listed_once():
    assert Counter(entry.kernel for entry in manifest.entries()) == Counter(called_from_python())


@pytest.mark.parametrize("shape", SHAPES)
def test_searches_call_kernels_with_the_listed_types(monkeypatch, shape):
    monkeypatch.setattr(small, "SMALL", 0)
    with recording() as calls:
        for seed in range(6):
            mincover.solve(random_case(seed, shape, needs=30, options=150).problem, time_limit=0.2)
    listed = {entry.kernel: [entry.signature] for entry in manifest.entries()}
    assert calls.signatures and calls.signatures == {
        kernel: listed.get(kernel) for kernel in calls.signatures
    }
