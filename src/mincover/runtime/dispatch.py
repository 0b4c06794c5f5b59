"""Where a kernel's machine code comes from: our cache, the lean compiler, or else Numba as it is."""

from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numba
from numba.core import event

from mincover.runtime import cache
from mincover.runtime.setup import SETUP
from mincover.runtime.signatures import describe

try:
    from mincover.runtime import lean
except Exception:  # Numba's private classes have changed.
    lean = None  # type: ignore[assignment]

if TYPE_CHECKING:
    from mincover.runtime.jit import Kernel


class Dispatchers:
    """`entry` is what Python calls. This object takes the place of its cache, and compiles what is missing.

    Whatever fails here is left to Numba's own compiler and cache, which also report a kernel's true errors.
    """

    def __init__(self, kernel: "Kernel") -> None:
        self.kernel = kernel
        if lean and lean.takes_our_cache():
            self.entry = numba.njit(**kernel.options)(kernel.py_func)
            self.entry._cache = self
        else:
            self.entry = self._plain

    def callee_type(self) -> Any:
        return numba.typeof(self._callee if lean and lean.is_building() else self.entry)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            if not self.kernel.name.startswith("mincover."):  # The cache would not notice an edit to it.
                return lean.build(self._callee, tuple(signature))
            name = cache.entry(self.kernel.name, describe(tuple(signature)))
            if found := self._load(name, signature, context):
                return found
            with cache.claim(name):
                return self._load(name, signature, context) or self._build(name, signature)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            self._plain._cache.save_overload(signature, compiled)

    def _load(self, name: str, signature: Any, context: Any) -> Any:
        """An empty file says that the lean compiler could not build this kernel."""
        data = cache.read(name)
        with suppress(Exception):
            if data is not None:
                return (
                    lean.unpack(data, context)
                    if data
                    else self._plain._cache.load_overload(signature, context)
                )
        return None

    def _build(self, name: str, signature: Any) -> Any:
        data = b""
        try:
            compiled = lean.build(self._callee, tuple(signature))
            data = lean.pack(compiled)
        except Exception:
            compiled = None
        cache.write(name, data)
        return compiled

    @cached_property
    def _callee(self) -> Any:
        return lean.callee(self.kernel.py_func, self.kernel.options)

    @cached_property
    def _plain(self) -> Any:
        """Numba's cache stamps only a kernel's own file, so it too goes in the folder of this version."""
        folder, usual = cache.writable_folder(), numba.config.CACHE_DIR  # type: ignore[attr-defined]
        numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
        try:
            return numba.njit(cache=folder is not None, **self.kernel.options)(self.kernel.py_func)
        except RuntimeError:  # The package has no source files.
            return numba.njit(**self.kernel.options)(self.kernel.py_func)
        finally:
            numba.config.CACHE_DIR = usual  # type: ignore[attr-defined]


class _StopTheClock(event.Listener):
    def on_start(self, _: Any) -> None:
        SETUP.begin()

    def on_end(self, _: Any) -> None:
        SETUP.end()


class _Announce(event.Listener):
    def on_start(self, _: Any) -> None:
        SETUP.announce()

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compiler_lock", _StopTheClock())
event.register("numba:compile", _Announce())
