"""How flags are declared, and how a command takes a whole group of them as one argument."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import Any

from typer import Option


def flag(value: str, help: str, *names: str) -> object:
    """Return the annotation of a flag that takes a value."""
    return Option(*names, metavar=value, help=help, show_default=False)


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Give the command a flag for each field of each of its arguments that is a named tuple."""
    own = signature(command).parameters
    groups = {name: each.annotation for name, each in own.items() if hasattr(each.annotation, "_fields")}
    flags = [
        each.replace(kind=Parameter.KEYWORD_ONLY)
        for name in own
        for each in (signature(groups[name]).parameters.values() if name in groups else [own[name]])
    ]

    @wraps(command)
    def call(**given: Any) -> None:
        made = {name: group(*map(given.pop, group._fields)) for name, group in groups.items()}
        command(**made, **given)

    call.__signature__ = signature(command).replace(parameters=flags)  # type: ignore[attr-defined]
    call.__annotations__ = {each.name: each.annotation for each in flags}
    return call
