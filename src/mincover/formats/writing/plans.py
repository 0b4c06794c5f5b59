"""A plan as points for a GIS, or as Marxan's best-solution table."""

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mincover.formats.writing.atomic import PathLike
from mincover.formats.writing.tables import SUFFIXES, csv_bytes, table_bytes
from mincover.model.errors import InputError

if TYPE_CHECKING:
    from mincover.model.problem import Problem
    from mincover.model.result import Result

MARXAN_SUFFIXES = (".txt", ".dat")


def check_plan_name(path: PathLike, problem: "Problem | None" = None) -> None:
    """Raise an error if no plan, or no plan of this problem, can be written under this name."""
    suffix, known = Path(path).suffix.lower(), (*SUFFIXES, ".geojson", *MARXAN_SUFFIXES)
    if suffix not in known:
        raise InputError(f"{path} cannot be written: the name of a plan ends in {', '.join(known)}.")
    if problem is None:
        return
    if suffix == ".geojson" and problem.labels.places is None:
        raise InputError(f"{path} cannot be written: the options have no coordinates. Write .csv instead.")
    if suffix in MARXAN_SUFFIXES and (problem.limit > 1).any():
        raise InputError(
            f"{path} cannot be written: {suffix} stands for Marxan's table, where each option is taken at "
            f"most once. The name of a table ends in {', '.join(SUFFIXES)}."
        )


def plan_bytes(result: "Result", path: PathLike) -> bytes:
    """Return the plan in the format that the name's suffix says."""
    check_plan_name(path, result.problem)
    suffix = Path(path).suffix.lower()
    if suffix == ".geojson":
        return _geojson(result)
    if suffix in MARXAN_SUFFIXES:
        return _best_solution(result)
    return table_bytes(path, {"plan": result.plan_frame()})


def _best_solution(result: "Result") -> bytes:
    import polars as pl

    from mincover.formats.table.table import names_or_numbers

    names = names_or_numbers(result.problem.labels.option_names, len(result.counts))
    return csv_bytes(pl.DataFrame({"PUID": names, "SOLUTION": result.counts}))


def _geojson(result: "Result") -> bytes:
    """A point for each option that is bought, with its row of the plan."""
    from mincover.formats.table.table import any_text, composed, index_in, names_or_numbers

    labels, plan = result.problem.labels, result.plan_frame()
    assert labels.places is not None
    chosen = index_in(
        composed(names_or_numbers(labels.option_names, len(result.counts))), composed(plan["name"])
    )
    columns = {
        cells.name: (cells if cells.dtype.is_numeric() else any_text(cells)).to_list() for cells in plan
    }
    if labels.places.reach is not None:
        columns.setdefault(
            "reach_m" if labels.places.geographic else "reach", labels.places.reach[chosen].tolist()
        )
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": point} if all(map(math.isfinite, point)) else None,
            "properties": {header: _finite(cells[row]) for header, cells in columns.items()},
        }
        for row, point in enumerate(labels.places.options[chosen].tolist())
    ]
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False, default=float).encode() + b"\n"


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
