"""What each file holds. It is made in memory, which may take long and may be abandoned, and then written."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mincover.formats.writing.atomic import PathLike, replacing
from mincover.model.errors import InputError
from mincover.model.result import Result

if TYPE_CHECKING:
    import polars as pl

Maker = Callable[[Result, PathLike], bytes]

PICTURE_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def plan(result: Result, path: PathLike) -> bytes:
    from mincover.formats.writing.plans import plan_bytes

    return plan_bytes(result, path)


def needs(result: Result, path: PathLike) -> bytes:
    return _table(path, {"needs": result.needs_frame()})


def plan_and_needs(result: Result, path: PathLike) -> bytes:
    """Only a workbook has room for both."""
    if not is_workbook(path):
        return plan(result, path)
    return _table(path, {"plan": result.plan_frame(), "needs": result.needs_frame()})


def plot(result: Result, path: PathLike) -> bytes:
    from mincover.report.plots import draw
    from mincover.report.style import rendered

    format = picture_format(path)
    return rendered(draw(result), format)


def curve(points: Sequence[tuple[Any, Result]], path: PathLike) -> bytes:
    """Each point is a budget and its result."""
    from mincover.report.curves import draw_tradeoff
    from mincover.report.style import rendered, sheet

    format = picture_format(path)
    return rendered(
        sheet(lambda figure: draw_tradeoff(figure, points), title="What each budget buys"), format
    )


def page(result: Result, _: PathLike) -> bytes:
    from mincover.report.page import as_html

    return as_html(result).encode(errors="replace")


def write_bytes(path: PathLike, content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def is_workbook(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".xlsx"


def picture_format(path: PathLike) -> str:
    suffix = Path(path).suffix.lower().removeprefix(".") or "png"
    if suffix not in PICTURE_FORMATS:
        raise InputError(f"{path} cannot be written: a picture's name ends in .png, .svg, .pdf or .jpg.")
    return suffix


def _table(path: PathLike, sheets: "dict[str, pl.DataFrame]") -> bytes:
    from mincover.formats.writing.tables import table_bytes

    return table_bytes(path, sheets)
