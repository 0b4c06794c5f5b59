"""The types of a kernel's arguments as JSON, which names a cache file and can be handed to another process.

A number is "int64", an array "int64 2 C" with its dimensions and layout, a tuple a list, and a named tuple
{"module:Class": [...]}.
"""

from pkgutil import resolve_name
from typing import Any

import numba

types: Any = numba.types


def describe(kind: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        home = f"{kind.instance_class.__module__}:{kind.instance_class.__qualname__}"
        return {home: [describe(field) for field in kind]}
    if isinstance(kind, types.BaseTuple | tuple):
        return [describe(item) for item in kind]
    if isinstance(kind, types.Array) and kind.aligned:
        return f"{kind.dtype} {kind.ndim} {kind.layout}" + ("" if kind.mutable else " readonly")
    return str(kind)


def restore(description: Any) -> Any:
    """Return the Numba type that was described."""
    if isinstance(description, dict):
        [(home, fields)] = description.items()
        return types.BaseTuple.from_types([restore(field) for field in fields], resolve_name(home))
    if isinstance(description, list):
        return types.BaseTuple.from_types([restore(item) for item in description])
    name, *array = description.split()
    scalar = types.boolean if name == "bool" else getattr(types, name)
    return types.Array(scalar, int(array[0]), array[1], readonly="readonly" in array) if array else scalar
