"""What the user sees while a search runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from mincover.cli import console
from mincover.model.text import digits_of, percent

if TYPE_CHECKING:
    from mincover.model.result import Progress

COMPILING = "Compiling for this kind of problem. This takes up to half a minute, on the first run only."


def show(progress: "Progress") -> None:
    seconds, cost, bound, gap = progress
    if cost is None or gap is None:
        console.status(f"{seconds:5.1f} s   no plan yet   bound {digits_of(bound)}")
    else:
        console.status(
            f"{seconds:5.1f} s   cost {digits_of(cost)}   bound {digits_of(bound)}   gap {percent(gap)}"
        )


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
