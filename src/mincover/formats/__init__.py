"""Reading problems and plans, and writing them as other files."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mincover.formats.cells.loading import load_table
    from mincover.formats.plan import read_plan
    from mincover.formats.reading import read
    from mincover.formats.writing.converting import convert
    from mincover.formats.writing.plans import check_plan_name
    from mincover.formats.writing.tables import check_table_name, write_table

__all__ = [
    "FORMATS",
    "check_plan_name",
    "check_table_name",
    "convert",
    "load_table",
    "read",
    "read_plan",
    "write_table",
]

FORMATS = ("scp", "rail", "steiner", "pace", "mps", "lp", "marxan", "csv", "tsv", "xlsx", "parquet")

# Names load on first use, so that an OR-Library file does not wait for Polars.
_HOMES = {
    "check_plan_name": "writing.plans",
    "check_table_name": "writing.tables",
    "convert": "writing.converting",
    "load_table": "cells.loading",
    "read": "reading",
    "read_plan": "plan",
    "write_table": "writing.tables",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mincover.formats' has no attribute {name!r}")
    return getattr(import_module(f"mincover.formats.{_HOMES[name]}"), name)
