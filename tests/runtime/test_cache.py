"""Kernels outlive a process, and whatever is wrong with the cache or with Numba costs only time."""

import os

import pytest

NO_LOWERING_CLASS = "import numba.core.typed_passes as passes; del passes.NativeLowering\n"
NO_LINKING = "import mincover.runtime.lean as lean; del lean._Linked\n"
NO_CACHE_HOOK = """
from numba.core.caching import NullCache
from numba.core.dispatcher import Dispatcher
def keep(self, cache):
    if type(cache).__module__.startswith("numba"):
        self.renamed = cache
Dispatcher._cache = property(lambda self: self.renamed, keep)
"""
ARRAYS = """
import numpy as np
from mincover.runtime.jit import kernel

@kernel
def made(count):
    return np.empty(count, np.int32)

@kernel
def size(count):
    return len(made(count))
"""
READ_ONLY = """
import pathlib
def refuse(path):
    raise PermissionError
pathlib.Path.touch = refuse
"""


def test_importing_kernels_does_not_import_numba(installed):
    assert installed.run("import sys, mincover.callers; print('numba' in sys.modules)") == "False"


def test_a_read_only_cache_is_used_and_a_damaged_file_is_replaced(installed):
    assert installed.use() == "20 12 compiled"
    assert installed.use(READ_ONLY) == "20 12 cached"
    [file] = (file for file in installed.package.rglob("scaled-*") if not file.suffix)
    file.write_bytes(file.read_bytes()[:-50] + bytes(50))
    assert installed.use() == "20 12 compiled"
    assert installed.use() == "20 12 cached"


def test_a_kernel_returns_its_array_after_a_cached_caller_of_it_was_loaded(installed):
    (installed.package / "arrays.py").write_text(ARRAYS)
    code = "from mincover.arrays import *; print(size(2), made(2).dtype)"
    assert installed.run(code) == installed.run(code) == "2 int32"


def test_the_users_folder_stands_in_and_kernels_run_without_any(installed):
    (installed.package / "__pycache__").write_text("No folder can be made here.")
    assert installed.use(READ_ONLY) == "20 12 compiled"
    assert not list(installed.folder.rglob("scaled-*"))
    assert installed.use() == "20 12 compiled"
    assert list((installed.folder / "home").rglob("scaled-*"))


@pytest.mark.parametrize(
    "change", [NO_LOWERING_CLASS, NO_LINKING, NO_CACHE_HOOK], ids=["import", "build", "hook"]
)
def test_numba_compiles_and_caches_by_itself_if_its_private_classes_change(installed, change):
    assert installed.use(change) == "20 12 compiled"
    assert list(installed.package.rglob("callers.scaled-*.nbc"))
    assert installed.use(change) == "20 12 cached"


@pytest.mark.parametrize("change", ["", NO_LOWERING_CLASS], ids=["lean", "plain"])
def test_an_upgrade_that_changes_only_a_callee_runs_no_old_kernel(installed, change):
    assert installed.use(change) == "20 12 compiled"
    callee = installed.package / "callee.py"
    before = callee.stat()
    callee.write_text(callee.read_text().replace("2", "3"))
    os.utime(callee, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert installed.use(change) == "30 13 compiled"


def test_a_process_that_runs_through_an_upgrade_stores_nothing(installed):
    upgrade = """
import pathlib, mincover.runtime.jit
callee = pathlib.Path("mincover/callee.py")
callee.write_text(callee.read_text().replace("2", "3"))
"""
    assert installed.use(upgrade) == "30 13 compiled"
    assert not [file for file in installed.package.rglob("scaled-*") if not file.suffix]
