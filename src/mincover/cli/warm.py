"""`mincover warm`: compile every kernel now."""

from mincover.cli import console
from mincover.model.text import counted
from mincover.warming import warm


def run() -> None:
    try:
        compiled = warm(_show)
    finally:
        console.status("")
    console.say(
        f"Compiled {counted(compiled, 'kernel')}." if compiled else "Every kernel is compiled already."
    )


def _show(done: int, total: int) -> None:
    if console.on_terminal():
        console.status(f"Compiling: {done} of {total}")
    elif done == 0 and total:
        console.tell("Compiling. This takes about half a minute.")
