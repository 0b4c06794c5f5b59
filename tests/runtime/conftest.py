import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mincover

CALLEE = """
from mincover.runtime.jit import hot

@hot
def factor():
    return 2
"""
CALLERS = """
from mincover.callee import factor
from mincover.runtime.jit import kernel

@kernel
def scaled(value):
    return factor() * value

@kernel
def shifted(value):
    return factor() + value
"""
MANIFEST = {
    "kernels": {f"mincover.callers:{name}": [["int64"]] for name in ("scaled", "shifted", "removed")},
    "kinds": {"sets, once": ["mincover.callers:scaled", "mincover.callers:shifted"]},
}
USE = """
from mincover.callers import scaled, shifted
from mincover.runtime.setup import SETUP
compiled = []
SETUP.on_compile = lambda: compiled.append(1)
print(scaled(10), shifted(10), "compiled" if compiled else "cached")
"""


class Installation:
    """A copy of the package with two tiny kernels, and a manifest of those alone."""

    def __init__(self, folder):
        self.folder, self.package = folder, folder / "mincover"
        shutil.copytree(Path(mincover.__file__).parent, self.package, ignore=lambda *_: ["__pycache__"])
        (self.package / "callee.py").write_text(CALLEE)
        (self.package / "callers.py").write_text(CALLERS)
        (self.package / "runtime" / "manifest.json").write_text(json.dumps(MANIFEST))
        self.env = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
        self.env |= {"PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": "1"}
        self.env |= dict.fromkeys(("XDG_CACHE_HOME", "LOCALAPPDATA"), str(folder / "home"))

    def start(self, code):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        return subprocess.Popen(
            [sys.executable, "-c", code], cwd=self.folder, env=self.env, text=True, **pipes
        )

    def run(self, code):
        process = self.start(code)
        out, errors = process.communicate()
        assert (process.returncode, errors) == (0, "")
        return out.strip()

    def use(self, first=""):
        """Call both kernels in a new process."""
        return self.run(first + USE)


@pytest.fixture
def installed(tmp_path):
    return Installation(tmp_path)
