"""The decorators of compiled kernels. Each compiles on its first call, while the clock stands still."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import caching, event

from mincover.runtime.setup import SETUP

Function = TypeVar("Function", bound=Callable[..., Any])

# A kernel that passes a bare 0 compiles its callee once more for that value; i64(0) is an ordinary integer.
i64: Callable[[Any], int] = np.int64  # type: ignore[assignment]


def kernel(function: Function) -> Function:
    """Compile a function that releases the GIL and is cached on disk."""
    return _compiled(function)


def hot(function: Function) -> Function:
    """Compile a kernel that neither makes nor returns an array, and calls only others of its kind.

    Without reference counts, passing named tuples of arrays between small functions costs nothing.
    """
    return _compiled(function, _nrt=False)


def vectorised(function: Function) -> Function:
    """Compile a `hot` kernel whose float sums may be reordered, so that its loops use SIMD."""
    return _compiled(function, _nrt=False, fastmath={"reassoc", "nsz", "contract", "arcp", "nnan"})


class _ForgivingCache(caching.FunctionCache):
    """A full disk or a damaged cache file costs a compilation, never an answer."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def _compiled(function: Any, **options: Any) -> Any:
    usual = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    explicit = {"_nrt": True, "fastmath": False}  # Or a callee would inherit its first caller's.
    settings: dict[str, Any] = usual | explicit | options
    compiled = numba.njit(**settings)(function)
    if compiled is not function:  # NUMBA_DISABLE_JIT leaves it as it is.
        with suppress(RuntimeError):  # No folder is writable: compile in every process.
            compiled._cache = _ForgivingCache(function)
    return compiled


class _StopTheClock(event.Listener):
    def on_start(self, _: Any) -> None:
        SETUP.begin()

    def on_end(self, _: Any) -> None:
        SETUP.end()


class _Announce(event.Listener):
    def on_start(self, _: Any) -> None:
        if SETUP.on_compile:
            SETUP.on_compile()

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compiler_lock", _StopTheClock())
event.register("numba:compile", _Announce())
