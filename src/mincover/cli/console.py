"""Answers go to standard output, and everything else to standard error."""

import json
import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any, TextIO

from mincover.model.errors import InputError
from mincover.model.text import digits_of, printable


def say(text: str) -> None:
    """Print an answer. A reader that has gone away, as `head` does, is no error."""
    try:
        _write(sys.stdout, text + "\n")
    except OSError as failure:
        _discard(sys.stdout)
        if not isinstance(failure, BrokenPipeError):
            raise InputError(f"Standard output cannot be written: {failure.strerror}.") from None


def say_json(fields: Mapping[str, Any]) -> None:
    """Print one JSON object. A Decimal anywhere in it keeps every digit."""
    say(_encoded(fields))


def _encoded(value: Any) -> str:
    if isinstance(value, Decimal):
        return digits_of(value)
    with suppress(TypeError):
        return json.dumps(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(name)}: {_encoded(each)}" for name, each in value.items()) + "}"
    return f"[{', '.join(map(_encoded, value))}]"


def tell(message: object) -> None:
    """Print a remark, in place of the progress line if there is one."""
    status("")
    _aside("".join(printable(line) + "\n" for line in str(message).split("\n")))


def warn(message: str) -> None:
    tell(f"Warning: {message}")


def error(message: object) -> None:
    tell(f"Error: {message}")


def on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def status(line: str) -> None:
    """On a terminal, overwrite the progress line."""
    if on_terminal():
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        _aside(f"\r{line[: width - 1]}\x1b[K")


def _aside(text: str) -> None:
    with suppress(OSError):
        _write(sys.stderr, text)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is not None:  # It is None if the process began with it closed.
        encoding = stream.encoding or "utf-8"
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()


def _discard(stream: TextIO) -> None:
    """Let what is still in the buffer, and all that follows, go nowhere."""
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
