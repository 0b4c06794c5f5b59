"""Worker processes fill the cache, share the work, and never outlive their caller."""

import psutil
import pytest

START = """
import sys
from mincover import Problem
from mincover.runtime.clock import Clock
from mincover.runtime.compiling import compile_for
from mincover.runtime.manifest import kind_of
kind = kind_of(Problem.sets([[1]]))
"""
WARM = """
from mincover.warming import warm
told = []
print(warm(lambda *progress: told.append(progress)), told[0], told[-1])
"""
LOGGED = """
import time
from pathlib import Path
from mincover.runtime.setup import SETUP
def log():
    with open(Path(__file__).with_name("compiled"), "a") as file:
        file.write(sys._getframe(3).f_locals["event"].data["dispatcher"].__name__ + " ")
import sys
SETUP.on_compile = log
"""


def test_concurrent_runs_compile_each_kernel_once_and_leave_nothing_to_compile(installed):
    with open(installed.package / "callers.py", "a") as file:
        file.write(LOGGED)
    code = START + "if started := compile_for(kind, 2): started.wait(Clock())\nprint('numba' in sys.modules)"
    runs = [installed.start(code) for _ in range(2)]
    assert [run.communicate() for run in runs] == [("False\n", "")] * 2
    compiled = (installed.package / "compiled").read_text().split()
    assert compiled.count("scaled") == compiled.count("shifted") == 1
    assert installed.use(START + "assert compile_for(kind, 2) is None") == "20 12 cached"


@pytest.mark.parametrize("killed", [False, True])
def test_a_worker_ends_with_its_caller_even_if_it_would_never_finish(installed, killed):
    (installed.package / "callee.py").write_text("import time; time.sleep(3600)")
    code = "compilation, clock = compile_for(kind, 1), Clock(); clock.halt(); compilation.wait(clock)\n"
    caller = installed.start(START + code + "print(flush=True); sys.stdin.read()")
    caller.stdout.readline()
    workers = psutil.Process(caller.pid).children(recursive=True)
    assert workers
    if killed:
        caller.kill()
    assert caller.communicate()[1] == ""
    for _ in range(600):
        workers = [worker for worker in psutil.wait_procs(workers, 0.1)[1] if not _is_zombie(worker)]
    assert not workers


def _is_zombie(process):
    """A container may have no process that reaps orphans."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    "setting", ["", "import sys; sys.frozen = True; sys.executable = __import__('os').__file__"]
)
def test_warm_compiles_everything_once_with_or_without_workers(installed, setting):
    assert installed.run(setting + WARM + WARM) == "3 (0, 3) (3, 3)\n0 (3, 3) (3, 3)"
    assert installed.use(setting) == "20 12 cached"


def test_warm_says_when_nothing_can_be_stored(installed):
    for blocked in (installed.package / "__pycache__", installed.folder / "home"):
        blocked.write_text("No folder can be made here.")
    errors = installed.start(START + "assert compile_for(kind, 2) is None" + WARM).communicate()[1]
    assert errors.endswith("can be written. Set NUMBA_CACHE_DIR to one that can.\n")
