"""Tables whose columns have types: Parquet files, and pandas and Polars frames."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from mincover.formats import limits
from mincover.formats.source import Source
from mincover.formats.table.table import Table, as_text, distinct_headers, tidy
from mincover.model.errors import InputError


def read_parquet(source: Source) -> Table:
    try:
        scan = pl.scan_parquet(io.BytesIO(source.data))
        rows = scan.select(pl.len()).collect().item()
        limits.check_size(source.path, rows, limits.MOST_ROWS, "rows")
        limits.check_size(source.path, rows * len(scan.collect_schema()), limits.MOST_CELLS, "cells")
        frame = scan.collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{source.path} is a cut-off or damaged Parquet file ({cause}).") from None
    return read_frame(frame, str(source.path))


def read_frame(given: Any, origin: str) -> Table:
    """Return the table of a frame, or of a mapping from headers to columns. Rows count from 1."""
    if isinstance(given, pl.LazyFrame):
        given = given.collect()
    if isinstance(given, pl.DataFrame):
        columns = [
            (cells.name, _from_objects(cells) if cells.dtype == pl.Object else cells) for cells in given
        ]
    elif hasattr(given, "iloc") and hasattr(given, "columns"):
        named = [name for name in given.index.names if name is not None and name not in given.columns]
        given = given.reset_index(named) if named else given
        columns = [(header, _from_pandas(cells)) for header, cells in given.items()]
    elif isinstance(given, Mapping) and all(np.iterable(cells) for cells in given.values()):
        columns = [(header, _from_objects(cells)) for header, cells in given.items()]
    else:
        raise InputError(f"An input is a path or a data frame, not {type(given).__name__}.")
    if len({len(cells) for _, cells in columns}) > 1:
        raise InputError(f"The columns of {origin} differ in length.")
    headers = distinct_headers(header for header, _ in columns)
    frame = pl.DataFrame([cells.alias(header) for header, (_, cells) in zip(headers, columns, strict=True)])
    limits.check_size(origin, frame.height, limits.MOST_ROWS, "rows")
    return tidy(origin, frame, 1)


def _from_pandas(cells: Any) -> pl.Series:
    """Convert without PyArrow, which pandas does not always bring."""
    if getattr(cells.dtype, "tz", None) is not None:
        return _from_pandas(cells.dt.tz_convert(None)).dt.replace_time_zone("UTC")
    if isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "mM":
        return pl.Series(cells.to_numpy().astype(f"{cells.dtype.kind}8[us]"))
    if isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "biuf":
        return pl.Series(cells.to_numpy(copy=True))
    return _from_objects(np.where(cells.isna().to_numpy(), None, cells.to_numpy(object)))


def _from_objects(cells: Any) -> pl.Series:
    """Keep the type of a column of numbers, and write any other as text."""
    values = cells.tolist() if isinstance(cells, np.ndarray) and cells.dtype.kind != "M" else list(cells)
    kinds = set(map(type, values)) - {type(None)}
    if kinds <= {str}:
        return pl.Series(values, dtype=pl.String)
    if kinds == {float}:
        return pl.Series(values, dtype=pl.Float64)
    if kinds == {int} and all(value is None or abs(value) < 2**63 for value in values):
        return pl.Series(values, dtype=pl.Int64)
    return pl.Series([_typed_out(value) for value in values], dtype=pl.String)


def _typed_out(value: Any) -> str | None:
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return "|".join(_typed_out(item) or "" for item in value) or "|"
    if isinstance(value, float):
        return None if np.isnan(value) else str(value).removesuffix(".0")
    if hasattr(value, "total_seconds"):
        return as_text(pl.Series([value])).item()
    return None if value is None else str(value)
