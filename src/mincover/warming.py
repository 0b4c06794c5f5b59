"""`mincover warm`: compile every kernel ahead of the first run."""

import time
from collections.abc import Callable

from mincover.runtime import cache
from mincover.runtime.compiling import POLL, Compilation, compile_here, missing
from mincover.runtime.manifest import EVERY_KIND, entries
from mincover.solving import cores


def warm(on_progress: Callable[[int, int], object] = lambda done, total: None) -> int:
    """Compile the kernels that are not yet cached, on all cores, and return how many those were.

    `on_progress` is given how many kernels are ready and how many there are, whenever that changes.
    Raise `OSError` if they cannot be stored.
    """
    total = len(entries())
    left = at_first = len(missing(EVERY_KIND)) if cache.ENABLED else 0
    on_progress(total - left, total)
    if not left:
        return 0
    if not (folder := cache.writable_folder()):
        raise OSError("No folder for compiled kernels can be written. Set NUMBA_CACHE_DIR to one that can.")
    compilation = Compilation(EVERY_KIND, cores())
    try:
        compilation.hire(cores())
        while left:
            time.sleep(5 * POLL)
            if alone := not compilation.running():
                compile_here(EVERY_KIND)
            if (now := len(missing(EVERY_KIND))) != left:
                left = now
                on_progress(total - left, total)
            if alone and left:
                raise OSError(f"{left} compiled kernels could not be stored in {folder}. Is the disk full?")
    finally:
        compilation.stop()
    return at_first
