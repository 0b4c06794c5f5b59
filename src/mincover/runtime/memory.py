"""The GNU C library keeps what one thread has freed for that thread, where the searches cannot use it."""

import ctypes
import sys


def release_freed_memory() -> None:
    """Hand it back to the system. Other C libraries have no such call."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
