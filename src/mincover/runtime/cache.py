"""Compiled kernels on disk. Nothing here imports Numba, so asking what is cached is quick.

A folder belongs to one version of the package's sources, and a file to one kernel, signature and machine.
A full disk, a read-only folder or a damaged file costs a compilation, never an answer.
"""

import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import mincover

ENABLED = os.environ.get("NUMBA_DISABLE_JIT", "0") in ("", "0")
PACKAGE = Path(__file__).parent.parent
KEPT_VERSIONS = 6  # Several installations may share one cache, so a new version does not clear it.
PATIENCE = 60  # Seconds to wait for another process's compilation; it may have been suspended.
CODE_SETTINGS = "BOUNDSCHECK CPU_FEATURES CPU_NAME DEBUGINFO ENABLE_AVX LOOP_VECTORIZE OPT SLP_VECTORIZE"


def entry(kernel: str, signature: list[Any]) -> str:
    """Return the name of the file for the kernel at "module:function"."""
    function = kernel.split(":")[1].strip("_")[:24]
    return f"{function}-{_digest(json.dumps([kernel, signature, _machine()]).encode())}"


def has(name: str) -> bool:
    return any(os.path.exists(folder / name) for folder in _folders()[0])


def read(name: str) -> bytes | None:
    """Return the file's contents, unless it is missing or damaged."""
    for folder in _folders()[0]:
        with suppress(OSError):
            check, _, data = (folder / name).read_bytes().partition(b"\n")
            if check == _digest(data).encode():
                return data
    return None


def write(name: str, data: bytes) -> None:
    """Store the file whole or not at all, and not if the package has changed under this process."""
    if (folder := writable_folder()) is None or _version() != VERSION:
        return
    partial = folder / f"{name}.{os.urandom(4).hex()}.tmp"
    with suppress(OSError):
        try:
            partial.write_bytes(_digest(data).encode() + b"\n" + data)
            partial.replace(folder / name)
        finally:
            partial.unlink(missing_ok=True)


@contextmanager
def claim(name: str, wait: bool = True) -> Iterator[bool]:
    """Keep other processes from compiling the same kernel. Yield False if one of them is still at it."""
    from filelock import Timeout

    with ExitStack() as held:
        free = True
        try:
            if folder := writable_folder():
                held.enter_context(_lock(folder / f"{name}.lock").acquire(PATIENCE if wait else 0, 0.01))
        except Timeout:
            free = False
        except (OSError, NotImplementedError):  # The file system has no locks.
            pass
        yield free


def writable_folder() -> Path | None:
    folder = _folders()[1]
    if folder and not os.path.isdir(folder):
        with suppress(OSError):
            folder.mkdir(parents=True)
            for old in sorted(folder.parent.glob("*/"), key=os.path.getmtime)[:-KEPT_VERSIONS]:
                shutil.rmtree(old, ignore_errors=True)
    return folder


@cache
def _folders() -> tuple[list[Path], Path | None]:
    """Return the folders to read, and the last of them if it can be written."""
    readable = []
    for root in _roots():
        readable.append(root / "mincover-kernels" / VERSION)
        with suppress(OSError):
            readable[-1].parent.mkdir(parents=True, exist_ok=True)
            probe = (readable[-1] if readable[-1].exists() else readable[-1].parent) / os.urandom(4).hex()
            probe.touch()  # On Windows `os.access` is no guide, and `tempfile` would try again and again.
            probe.unlink()
            return readable, readable[-1]
    return readable, None


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen).absolute()
    if not getattr(sys, "frozen", False):  # A frozen program may unpack its files anew for each run.
        yield PACKAGE / "__pycache__"
    users = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME") or "~/.cache"
    if os.path.isabs(users := os.path.expanduser(users)):
        yield Path(users)


@cache
def _lock(path: Path) -> Any:
    """One object for each file, so that a thread may take its own lock again."""
    from filelock import FileLock

    return FileLock(path)


@cache
def _machine() -> list[str]:
    """Return all that decides the machine code, apart from our sources."""
    from importlib import metadata

    from llvmlite import __version__, binding

    settings = [os.environ.get(f"NUMBA_{name}") for name in CODE_SETTINGS.split()]
    facts = [sys.implementation.cache_tag, binding.get_process_triple(), __version__, *settings]
    with suppress(metadata.PackageNotFoundError):
        facts += [metadata.version("numba"), metadata.version("numpy")]
    if os.environ.get("NUMBA_CPU_NAME") != "generic":
        facts.append(binding.get_host_cpu_name())
        with suppress(RuntimeError):
            facts.append(binding.get_host_cpu_features().flatten())
    return [str(fact) for fact in facts]


def _version() -> str:
    """Return a digest of every source file, since a kernel takes in callees and constants from any."""
    digests = [mincover.__version__]
    for folder, inner, files in os.walk(PACKAGE):
        inner[:] = sorted(set(inner) - {"__pycache__"})
        for name in sorted(name for name in files if name.endswith(".py")):
            with suppress(OSError), open(os.path.join(folder, name), "rb") as file:
                digests.append(name + _digest(file.read()))
    if len(digests) == 1:  # The package is in an archive, or in a frozen program.
        holders = PACKAGE.parent, Path(sys.executable or "")
        digests += [str(holder.stat().st_mtime) for holder in holders if holder.is_file()]
    return _digest(" ".join(digests).encode())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


VERSION = _version()  # Now, so that it is that of the sources that this process imports.
