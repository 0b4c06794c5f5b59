"""The colours, fonts and small parts that all pictures share."""

import io
import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from unicodedata import east_asian_width

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from mincover.model.arrays import Floats
from mincover.model.text import printable
from mincover.report.fonts import FAMILY, find_fonts

INK, MUTED, PALE, GRID, SHORT = "#1f2933", "#6b7785", "#d9dee4", "#edf0f3", "#d7263d"
# No red among them: red always means that a need falls short.
COLOURS = (
    *("#3f76b5", "#f0a13c", "#4fa88b", "#8e6bb8", "#8cc4e8", "#a67b5b", "#b9cf5a", "#e3a0c8", "#2b6777"),
    *("#f3d36b", "#9aa5b1", "#2f7d4f", "#c3b1e1", "#c77519", "#a3dcc8", "#28457e", "#d9c2a3", "#8a8f2a"),
)
WIDTH, PHONE_WIDTH = 11.0, 4.2  # Inches.
NAME_WIDTH = 32
MANY = 1500  # More marks than this are pixels even in a vector file, which they would swell.

SETTINGS = {
    "text.parse_math": False,  # A name such as $x$ is text.
    "text.color": INK,
    "font.family": [FAMILY, "sans-serif"],
    "font.sans-serif": [FAMILY, "Verdana", "Arial"],  # For the browser that shows an SVG.
    "font.size": 9.5,
    "axes.edgecolor": PALE,
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "grid.color": GRID,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "savefig.dpi": 150,
    "svg.fonttype": "none",
    "svg.hashsalt": "mincover",
}

Key = list[tuple[Artist, str]]
Mark = Callable[[str], Artist]


@contextmanager
def styled() -> Iterator[None]:
    """Draw in our own style, whatever the user's matplotlibrc says."""
    with matplotlib.style.context(["default", SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def sheet(draw: Callable[[Figure], Key], width: float = WIDTH, title: str = "") -> Figure:
    """Return a figure with the title and the key above what `draw` puts in it."""
    with styled():
        figure = Figure((width, 1), layout="constrained")
        key = {name: mark for mark, name in draw(figure)}
        lines = textwrap.wrap(title, int(8.2 * width))
        longest = max((inches_of(name, 9) for name in key), default=0) + 0.6
        fits = sum(inches_of(name, 9) + 0.6 for name in key) <= width
        columns = max(len(key) if fits else int(width / longest), 1)
        above_key = 0.25 * len(lines) + 0.1 * bool(lines)
        above = above_key + 0.2 * -(-len(key) // columns) + 0.12 * bool(key)
        height = figure.get_figheight() + above
        figure.set_figheight(height)
        figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - above / height), h_pad=0.08, w_pad=0.07)
        if title:
            place = {"x": 0.006, "y": 1 - 0.06 / height, "ha": "left", "in_layout": False}
            figure.suptitle("\n".join(lines), size=13, weight="bold", **place)
        if key:
            corner: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (0, 1 - above_key / height)}
            figure.legend(key.values(), key, ncols=columns, columnspacing=1.4, handlelength=1.4, **corner)
    return figure


def rendered(figure: Figure, format: str) -> bytes:
    """An SVG holds its text as text, for which the viewer finds the fonts."""
    content = io.BytesIO()
    with styled():
        if format != "svg":
            find_fonts(figure)
        figure.savefig(content, format=format, metadata={"Date": None} if format == "svg" else None)
    return content.getvalue()


def panels(figure: Figure, *heights: float) -> list[Axes]:
    """Divide the figure into panels of these heights in inches, one above another."""
    figure.set_figheight(sum(heights) + 0.5 * len(heights))
    return list(figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0])


def is_narrow(figure: Figure) -> bool:
    return figure.get_figwidth() < WIDTH / 2


def width_of(axes: Axes) -> float:
    """Return the width in inches of the figure that these axes lie in."""
    return axes.figure.bbox.width / axes.figure.dpi


def inches_of(text: str, points: float) -> float:
    """Estimate a text's width: a letter is about 0.6 of its height wide, and an ideograph is square."""
    return sum(1 if east_asian_width(letter) in "WF" else 0.6 for letter in text) * points / 72


def label(name: object, width: int = NAME_WIDTH) -> str:
    """U+FFFE and U+FFFF would break an SVG."""
    return printable(str(name), width).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")


def ink_on(colour: str) -> str:
    red, green, blue = to_rgb(colour)
    return INK if 0.3 * red + 0.59 * green + 0.11 * blue > 0.55 else "white"


def patch(colour: str) -> Artist:
    return Patch(facecolor=colour)


def stroke(colour: str, width: float = 1.8) -> Artist:
    return Line2D([], [], color=colour, linewidth=width)


def dot(colour: str, marker: str = "o", edge: str | None = None) -> Artist:
    return Line2D([], [], color=colour, marker=marker, markersize=7 if edge else 5, mec=edge, linestyle="")


def number(value: float) -> str:
    return f"{value + 0.0:,.12g}"


def round_numbers(low: float, high: float, most: int, *, whole: bool = False) -> Floats:
    """Return round numbers from `low` to `high`, at most `most` steps apart."""
    values = np.array(MaxNLocator(most + 1, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high))
    return values[(low <= values) & (values <= high)]


def number_axis(axis: Axis, *, whole: bool = False, ticks: int = 6, form: str = "{}") -> None:
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=whole))
    axis.set_major_formatter(FuncFormatter(lambda value, _: form.format(number(value))))
    axis.grid(True)
