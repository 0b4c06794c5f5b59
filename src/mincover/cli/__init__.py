"""The `mincover` command. This module imports next to nothing, so that Ctrl-C is heard from the start."""

import atexit
import gc
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from mincover.cli.status import BAD_INPUT, FAULT, INTERRUPTED
from mincover.cli.stopping import STOP


def main() -> NoReturn:
    """Run the command as a process of its own."""
    STOP.listen()
    gc.set_threshold(50_000)  # The imports would otherwise set off hundreds of collections that free nothing.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its idle threads spin, and no search gains by them.
    status = run(sys.argv[1:])
    STOP.defer()
    # A search may still be inside HiGHS or the compiler. Ending the interpreter would wait for it.
    if not any(thread.name.startswith("mincover") for thread in threading.enumerate()):
        atexit._run_exitfuncs()
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError):
            stream.flush()
    os._exit(status)


def run(arguments: Sequence[str]) -> int:
    """Run the command with these arguments, and return its exit status."""
    try:
        from mincover.cli.app import app

        app(list(arguments), prog_name="mincover")
    except SystemExit as ending:
        return int(ending.code or 0)
    except BaseException as error:
        return _failed(error)
    return 0


def _failed(error: BaseException) -> int:
    """Say what went wrong in one message. Only a fault of mincover's own gets a traceback."""
    import traceback

    from mincover.cli import console
    from mincover.model.errors import InputError

    if isinstance(error, InputError | OSError | MemoryError):
        console.error(
            "There is not enough memory for this problem." if isinstance(error, MemoryError) else error
        )
        return BAD_INPUT
    if STOP.asked or isinstance(error, KeyboardInterrupt):  # Ctrl-C in an import can come as any error.
        return INTERRUPTED
    console.tell(
        "".join(traceback.format_exception(error)) + "This is a fault in mincover. Please report it."
    )
    return FAULT
