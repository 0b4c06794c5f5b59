"""Random numbers. Kernels use Knuth's 64-bit linear congruential generator, read from its high bits."""

import itertools
from collections.abc import Iterator

import numpy as np

from mincover.model.arrays import Array
from mincover.runtime.jit import hot, i64


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    """Return a number from low to high, evenly on a logarithmic scale."""
    return float(low * (high / low) ** random.random())


def luby() -> Iterator[int]:
    """Yield 1, 1, 2, 1, 1, 2, 4, ...: restart lengths that give equal time to every scale (Luby et al.)."""
    for k in itertools.count(1):
        yield from (1 << power for power in range((k & -k).bit_length()))


def generator(*seeds: int) -> Array:
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64)


@hot
def below(state: Array, count: int) -> int:
    """Return a whole number from 0 to count - 1. Only unsigned arithmetic may wrap round in a kernel."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return i64((state[0] >> np.uint64(32)) * np.uint64(count) >> np.uint64(32))


@hot
def uniform(state: Array) -> float:
    """Return a number above 0 and at most 1."""
    return (below(state, i64(2**30)) + 1) * 2.0**-30
