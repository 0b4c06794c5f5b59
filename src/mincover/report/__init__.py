"""A result as files to hand on: tables, a picture and a page. Each is written whole or not at all."""

from typing import TYPE_CHECKING

from mincover.formats.writing.atomic import PathLike, check_writable
from mincover.model.errors import InputError
from mincover.model.result import Result
from mincover.report import contents
from mincover.report.contents import write_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["figure", "write_needs", "write_page", "write_plan", "write_plot"]


def write_plan(result: Result, path: PathLike) -> None:
    """Write the plan as .csv, .tsv, .parquet, .geojson, Marxan's .txt or .dat, or .xlsx with the needs."""
    if not result.has_plan:
        why = "no plan exists" if result.status == "infeasible" else "no plan was found"
        raise InputError(f"{path} cannot be written: {why}.")
    _write(contents.plan_and_needs, result, path)


def write_needs(result: Result, path: PathLike) -> None:
    """Write each need's demand, supplied, surplus and price as .csv, .tsv, .xlsx or .parquet."""
    _write(contents.needs, result, path)


def write_plot(result: Result, path: PathLike) -> None:
    """Write the picture as .png, .svg, .pdf or .jpg."""
    _write(contents.plot, result, path)


def write_page(result: Result, path: PathLike) -> None:
    """Write one self-contained HTML page."""
    _write(contents.page, result, path)


def figure(result: Result) -> "Figure":
    """Return the picture as a Matplotlib figure."""
    from mincover.report.plots import draw

    return draw(result)


def _write(make: contents.Maker, result: Result, path: PathLike) -> None:
    check_writable(path, result.problem.labels.sources)
    write_bytes(path, make(result, path))
