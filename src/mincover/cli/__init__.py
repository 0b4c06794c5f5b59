"""The `mincover` command."""

import atexit
import os
import sys
import threading
from collections.abc import Sequence
from typing import NoReturn

from mincover.cli import console
from mincover.cli.status import BAD_INPUT, INTERRUPTED
from mincover.cli.stopping import STOP


def main() -> NoReturn:
    """Run the command as a process of its own."""
    STOP.listen()
    status = run(sys.argv[1:])
    STOP.defer()
    # A search may still be inside HiGHS or the compiler. Ending the interpreter would wait for it.
    if not any(thread.name.startswith("mincover") for thread in threading.enumerate()):
        atexit._run_exitfuncs()
    console.flush()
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
    """Say what went wrong in one message. A fault of mincover's own keeps its traceback."""
    if STOP.asked or isinstance(error, KeyboardInterrupt):  # Ctrl-C in an import can come as any error.
        if not _is_expected(error):
            return INTERRUPTED
    elif not _is_expected(error):
        raise error
    console.error("There is not enough memory for this problem." if isinstance(error, MemoryError) else error)
    return BAD_INPUT


def _is_expected(error: BaseException) -> bool:
    from mincover.model.errors import InputError

    return isinstance(error, InputError | OSError | MemoryError)
