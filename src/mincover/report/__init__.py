"""A result as files to hand on: tables, a picture and a page. Each is written whole or not at all."""

from pathlib import Path
from typing import TYPE_CHECKING

from mincover.formats.atomic import PathLike, check_writable, replacing
from mincover.model.errors import InputError
from mincover.model.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["figure", "write_needs", "write_page", "write_plan", "write_plot"]

PICTURE_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def write_plan(result: Result, path: PathLike) -> None:
    """Write the plan as .csv, .tsv or .parquet, or as .xlsx with the sheets `plan` and `needs`."""
    from mincover.formats import write_table

    if result.status == "infeasible":
        raise InputError(f"{path} cannot be written: no plan exists.")
    check_writable(path, result.problem.labels.sources)
    sheets = {"plan": result.plan_frame()}
    if Path(path).suffix.lower() == ".xlsx":
        sheets["needs"] = result.needs_frame()
    write_table(path, sheets)


def write_needs(result: Result, path: PathLike) -> None:
    """Write each need's demand, supplied, surplus and price as .csv, .tsv, .xlsx or .parquet."""
    from mincover.formats import write_table

    check_writable(path, result.problem.labels.sources)
    write_table(path, {"needs": result.needs_frame()})


def figure(result: Result) -> "Figure":
    """Return the picture of the plan as a Matplotlib figure."""
    from mincover.report.plots import draw

    return draw(result)


def write_plot(result: Result, path: PathLike) -> None:
    """Write the picture as .png, .svg, .pdf or .jpg."""
    check_writable(path, result.problem.labels.sources)
    write_bytes(path, plot_bytes(result, picture_format(path)))


def write_page(result: Result, path: PathLike) -> None:
    """Write one self-contained HTML page."""
    check_writable(path, result.problem.labels.sources)
    write_bytes(path, page_bytes(result))


def picture_format(path: PathLike) -> str:
    suffix = Path(path).suffix.lower().removeprefix(".") or "png"
    if suffix not in PICTURE_FORMATS:
        raise InputError(f"{path} cannot be written: a picture's name ends in .png, .svg, .pdf or .jpg.")
    return suffix


def plot_bytes(result: Result, format: str) -> bytes:
    from mincover.report.style import rendered

    return rendered(figure(result), format)


def page_bytes(result: Result) -> bytes:
    from mincover.report.page import page

    return page(result).encode(errors="replace")


def write_bytes(path: PathLike, content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)
