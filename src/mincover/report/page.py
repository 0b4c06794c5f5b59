"""One HTML page that needs no other file, no network and no script."""

from base64 import b64encode
from collections.abc import Callable
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined
from matplotlib.figure import Figure

from mincover import __version__
from mincover.model import summary
from mincover.model.result import Result
from mincover.model.text import printable
from mincover.report import listings, style
from mincover.report.answer import answer_to
from mincover.report.curves import draw_history, has_history
from mincover.report.drivers import cost_drivers
from mincover.report.plots import draw_picture
from mincover.report.scene import Scene


class Picture(NamedTuple):
    """Addresses that hold an SVG each. Its text is set by the browser, which has fonts for any script."""

    wide: str
    narrow: str


def as_html(result: Result) -> str:
    source = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    scene, labels, drivers = Scene.of(result), result.problem.labels, cost_drivers(result)
    return environment.from_string(source).render(
        result=result,
        words=scene.words,
        warnings=[printable(warning) for warning in labels.warnings],
        answer=answer_to(result, scene),
        subtotals=listings.subtotals(scene),
        allowances=listings.allowances(result, scene),
        short=listings.short(scene),
        over_limit=listings.over_limit(result),
        picture=_picture(lambda figure: draw_picture(figure, scene)),
        plan=listings.plan(scene),
        drivers=drivers,
        driving=drivers and listings.needs_listing(scene, drivers.needs),
        history=_picture(lambda figure: draw_history(figure, result)) if has_history(result) else None,
        sources=[printable(source.name) for source in labels.sources],
        notes=[printable(note) for note in labels.remarks],
        facts=summary.facts(result),
        version=__version__,
    )


def _picture(draw: Callable[[Figure], style.Key]) -> Picture:
    drawn = (style.rendered(style.sheet(draw, width), "svg") for width in (style.WIDTH, style.PHONE_WIDTH))
    return Picture(*("data:image/svg+xml;base64," + b64encode(svg).decode() for svg in drawn))
