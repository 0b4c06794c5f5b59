"""The types of a kernel's arguments as JSON, which names a cache file and can be handed to another process.

A number is "int64", an array "int64 2 C" with its dimensions and layout, a tuple a list, and a named tuple
{"module:Class": [...]}. An array of records is {"records 1 C": the arguments of its NumPy dtype}.
"""

from pkgutil import resolve_name
from typing import Any

import numba
import numpy as np

types: Any = numba.types


def describe(kind: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        home = f"{kind.instance_class.__module__}:{kind.instance_class.__qualname__}"
        return {home: [describe(field) for field in kind]}
    if isinstance(kind, types.BaseTuple | tuple):
        return [describe(item) for item in kind]
    if isinstance(kind, types.Array):
        form = f"{kind.ndim} {kind.layout}" + ("" if kind.mutable else " readonly")
        if isinstance(kind.dtype, types.Record):
            return {f"records {form}": _fields(kind.dtype.dtype)}
        return f"{kind.dtype} {form}"
    return str(kind)


def restore(description: Any) -> Any:
    """Return the Numba type that was described."""
    if isinstance(description, list):
        return types.BaseTuple.from_types([restore(item) for item in description])
    [(text, fields)] = description.items() if isinstance(description, dict) else [(description, ())]
    if ":" in text:
        home = resolve_name(text)
        return types.BaseTuple.from_types(list(home._make(map(restore, fields))), home)
    name, *form = text.split()
    item = types.none if name == "none" else numba.from_dtype(np.dtype(fields or name))
    return types.Array(item, int(form[0]), form[1], readonly="readonly" in form) if form else item


def _fields(record: Any) -> dict[str, Any]:
    formats, offsets = zip(*(record.fields[name] for name in record.names), strict=True)
    return {
        "names": list(record.names),
        "formats": [f"{field.shape or ''}{field.base}" for field in formats],
        "offsets": list(offsets),
        "itemsize": record.itemsize,
        "aligned": record.isalignedstruct,
    }
