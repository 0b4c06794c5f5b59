"""How much memory this process may use."""

import math
import os
from contextlib import suppress
from pathlib import Path

CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def machine_memory() -> float:
    """Return the bytes of the machine, or its container's or process's limit; infinity if none is known."""
    known = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        known.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            known.append(int(Path(path).read_text()))
    with suppress(ImportError):
        import resource

        known.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(size for size in known if size > 0)


def too_much_memory(needed: int) -> str | None:
    memory = machine_memory()
    if needed <= memory:
        return None
    return (
        f"it would need about {needed / 1e9:,.1f} GB of memory, and this machine has {memory / 1e9:,.1f} GB; "
        "auto will do with far less"
    )
