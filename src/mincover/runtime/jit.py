"""The decorators of compiled kernels. Numba is imported, and a kernel compiled, on its first call."""

from collections.abc import Callable
from functools import update_wrapper
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from mincover.runtime import cache
from mincover.runtime.setup import SETUP

if TYPE_CHECKING:
    from mincover.runtime.dispatch import Dispatchers

Function = TypeVar("Function", bound=Callable[..., Any])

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


class Kernel:
    """Stands in for Numba's dispatcher, which is made when Python or another kernel first calls it."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self.py_func, self.options = function, options
        self.name = f"{function.__module__}:{function.__qualname__}"
        self._dispatchers: Dispatchers | None = None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.dispatchers.entry(*arguments, **keywords)

    @property
    def dispatchers(self) -> "Dispatchers":
        if self._dispatchers is None:
            with SETUP.running():
                from mincover.runtime.dispatch import Dispatchers

                made = Dispatchers(self)
            self._dispatchers = self._dispatchers or made  # Another thread may have been quicker.
        return self._dispatchers

    @property
    def _numba_type_(self) -> Any:
        """Numba asks for this when it meets the kernel in another one."""
        return self.dispatchers.callee_type()


def _compiled(function: Function, **options: Any) -> Function:
    usual = {"nogil": True, "error_model": "numpy"}
    explicit = {"_nrt": True, "fastmath": False}  # Or a callee would inherit its first caller's.
    return cast(Function, Kernel(function, usual | explicit | options)) if cache.ENABLED else function
