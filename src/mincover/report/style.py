"""The colours, fonts and small parts that all pictures share."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib.style
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from mincover.model.text import printable

INK, MUTED, PALE, SHORT = "#1f2933", "#6b7785", "#d9dee4", "#d7263d"
# No red among them: red always means that a need falls short.
COLOURS = (
    *("#3f76b5", "#f0a13c", "#4fa88b", "#8e6bb8", "#8cc4e8", "#a67b5b", "#b9cf5a", "#e3a0c8", "#2b6777"),
    *("#f3d36b", "#9aa5b1", "#2f7d4f", "#c3b1e1", "#c77519", "#a3dcc8", "#28457e", "#d9c2a3", "#8a8f2a"),
)
WIDTH = 11.0  # Inches.
NAME_WIDTH = 32
OTHER_SCRIPTS = ("Noto Sans CJK SC", "Microsoft YaHei", "Hiragino Sans", "Arial Unicode MS")

SETTINGS = {
    "text.parse_math": False,  # A name such as $x$ is text.
    "text.color": INK,
    "font.size": 9.5,
    "axes.edgecolor": PALE,
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "grid.color": "#edf0f3",
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "savefig.dpi": 150,
    "svg.fonttype": "none",
    "svg.hashsalt": "mincover",
}

Key = list[tuple[Artist, str]]


@contextmanager
def styled() -> Iterator[None]:
    """Draw in our own style, whatever the user's matplotlibrc says."""
    installed = set(font_manager.get_font_names())
    fonts = ["DejaVu Sans", *(font for font in OTHER_SCRIPTS if font in installed)]
    with matplotlib.style.context(["default", SETTINGS | {"font.family": fonts}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def rendered(figure: Figure, format: str) -> bytes:
    content = io.BytesIO()
    with styled():
        figure.savefig(content, format=format)
    return content.getvalue()


def panels(figure: Figure, *heights: float) -> list[Axes]:
    """Divide the figure into panels of these heights in inches, one above another."""
    figure.set_size_inches(WIDTH, sum(heights) + 0.5)
    return list(figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0])


def label(name: object) -> str:
    return printable(str(name), NAME_WIDTH)


def ink_on(colour: str) -> str:
    red, green, blue = to_rgb(colour)
    return INK if 0.3 * red + 0.59 * green + 0.11 * blue > 0.55 else "white"


def patch(colour: str) -> Artist:
    return Patch(facecolor=colour)


def stroke(colour: str, width: float = 1.8) -> Artist:
    return Line2D([], [], color=colour, linewidth=width)


def dot(colour: str) -> Artist:
    return Line2D([], [], color=colour, marker="o", markersize=5, linestyle="")


def legend(axes: Axes, key: Sequence[tuple[Artist, str]]) -> None:
    if key:
        marks, names = zip(*key, strict=True)
        axes.legend(marks, names, loc="upper left", bbox_to_anchor=(1.005, 1), borderaxespad=0)


def number_axis(axis: Axis, *, whole: bool = False) -> None:
    axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value + 0.0:,.12g}"))
    axis.grid(True)
