"""Time the command by the wall clock with an empty cache, and again with the cache that it left."""

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks import cases
from mincover.examples import EXAMPLES, write
from mincover.formats.writing.converting import convert

FAMILIES = ("plain-line", "priority-tree", "capacity-line", "capacity-priority-bent", "cover-sets")
USUAL = [*EXAMPLES, *(f"{family}:2000x20000" for family in FAMILIES), "plain-sets:200x1000:span12"]
CTRL_C_AFTER = 3.0  # Seconds.


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.first_run", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="examples, cases, files or the word warm")
    parser.add_argument("--seconds", type=float, default=2, help="the time limit (default 2)")
    parser.add_argument("--data", type=Path, help="the folder of public instances")
    options = parser.parse_args()
    print(
        "| case | Ctrl-C at 3 s | first run | its cost / bound | second run | its cost / bound |\n"
        + "| --- " * 6
        + "|"
    )
    for name in options.names or [*USUAL, "warm"]:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            command = ["warm"]
            if name != "warm":
                inputs = _inputs(name, folder, options.data)
                command = ["solve", *inputs, "--json", "--time-limit", str(options.seconds)]
            stopped = "" if name == "warm" else _figures(_timed(command, folder / "other", CTRL_C_AFTER)[1])
            runs = [_timed(command, folder / "cache") for _ in range(2)]
        cells = (f"{seconds:.1f} s | {_figures(answer)}" for seconds, answer in runs)
        print(f"| {name} | {stopped} | {' | '.join(cells)} |", flush=True)


def _inputs(name: str, folder: Path, data: Path | None) -> list[str]:
    if name in EXAMPLES:
        return [str(path) for path in write(name, folder / "tables")]
    if Path(name).exists():
        return [name]
    if cases.is_public(name) and data and name.split(":")[0] not in cases.TABLES:
        return [str(cases.public_file(name, data))]
    return [str(path) for path in convert(cases.load(name, data), folder / "tables")]


def _timed(command: list[str], cache: Path, patience: float | None = None) -> tuple[float, dict[str, Any]]:
    began, env = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "mincover", *command], env=env, **pipes) as process:
        try:
            out, errors = process.communicate(timeout=patience)
        except subprocess.TimeoutExpired:
            process.send_signal(signal.SIGINT)
            out, errors = process.communicate()
    if process.returncode not in (0, 130):
        raise RuntimeError(errors)
    return time.perf_counter() - began, json.loads(out) if out.startswith("{") else {}


def _figures(answer: dict[str, Any]) -> str:
    if not answer:
        return ""
    return (
        f"{answer['cost']}, proven"
        if answer["status"] == "optimal"
        else f"{answer['cost']} / {answer['bound']}"
    )


if __name__ == "__main__":
    main()
