"""What the user sees while a search runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from mincover.cli import console
from mincover.model.text import digits_of, percent

if TYPE_CHECKING:
    from mincover.model.result import Progress

COMPILING = "Compiling for this kind of problem. This takes about ten seconds, on the first run only."


def show(progress: "Progress", title: str = "") -> None:
    seconds, cost, bound, gap = progress
    parts = [f"{seconds:5.1f} s", title, "no plan yet" if cost is None else f"cost {digits_of(cost)}"]
    parts += [f"bound {digits_of(bound)}", "" if gap is None else f"gap {percent(gap)}"]
    console.status("   ".join(filter(None, parts)))


@contextmanager
def announcing() -> Iterator[None]:
    """Say once that kernels are being compiled, and leave no progress line behind."""
    from mincover.runtime.setup import SETUP

    unsaid = [COMPILING]

    def announce() -> None:
        if unsaid:
            console.tell(unsaid.pop())

    SETUP.on_compile = announce
    try:
        yield
    finally:
        SETUP.on_compile = None
        console.status("")
