from xml.etree import ElementTree

import numpy as np
import polars as pl
import pytest
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.image import imread
from oracles import SHAPES, random_case

import mincover as mc
from mincover import report
from mincover.report import fonts, style
from mincover.report.style import SHORT


def drawn(result, kind):
    return next(each for each in report.figure(result).axes[0].collections if isinstance(each, kind))


def has_red(path):
    return bool((np.abs(imread(path)[..., :3] - to_rgb(SHORT)).max(2) < 0.02).any())


@pytest.mark.parametrize("shape", ["line", "overnight"])
def test_the_stack_is_as_high_as_what_each_need_is_supplied(shape):
    case = random_case(2, shape, 12, 30, demands=True, supplies=True, priorities=False)
    result = mc.solve(case.problem)
    layers = report.figure(result).axes[1].collections
    bands = [band for layer in layers if isinstance(layer, PolyCollection) for band in layer.get_paths()]
    supplied = case.matrix @ result.counts
    for need, height in enumerate(supplied):
        points = [(need + 0.5, y + 0.5) for y in range(supplied.max() + 1)]
        layers = sum(band.contains_points(points).astype(int) for band in bands)
        assert layers.tolist() == [1] * height + [0] * (len(points) - height)


def test_segments_lie_over_the_needs_of_their_options():
    problem = mc.Problem.line([0, 1, 0], [3, 2, 3], [1, 1, 9], priority=[1, 5, 5], need_priority=[1, 5, 1])
    low, high = drawn(mc.solve(problem), LineCollection).get_segments()
    assert (low[:, 0].tolist(), high[:, 0].tolist()) == ([0, 3], [1, 2])
    assert low[0, 1] < high[0, 1]


@pytest.mark.parametrize("shape", ["overnight", "bent", "amounts", "boxes"])
def test_red_appears_only_where_a_need_falls_short(shape, tmp_path):
    for feasible in (True, False):
        case = random_case(1, shape, 12, 5, demands=True, priorities=True, feasible=feasible)
        result = mc.solve(case.problem)
        report.write_plot(result, tmp_path / "plot.png")
        assert has_red(tmp_path / "plot.png") == bool(result.short) == (not feasible)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("needs", "options"), [(0, 3), (1, 0), (1, 4)])
def test_the_smallest_problems_get_a_picture(shape, needs, options):
    result = mc.solve(random_case(0, shape, needs, options).problem)
    assert report.figure(result).get_suptitle().endswith(f"cost of {result.cost}: proven best")


def test_a_long_line_gets_an_overview_that_keeps_the_peak_and_a_close_up_of_it():
    demand = np.ones(8760, int)
    demand[5001] = 7
    start = np.arange(0, 8760, 24)
    whole, close = report.figure(mc.solve(mc.Problem.line(start, start + 24, 1, demand), "flow")).axes
    assert whole.get_xlim() == (0, 8760) and whole.get_ylim()[1] > 7
    assert close.get_xlim()[0] < 5001 < close.get_xlim()[1] < 5200


def test_names_are_drawn_as_they_are_written(tmp_path):
    names = ["$x^$", "<b>&", "_under", r"$\frac$"]
    needs, options = pl.DataFrame({"node": names, "parent": "r"}), pl.DataFrame({"from": names, "to": "r"})
    problem = mc.read(needs, options.with_columns(name=pl.col("from") + "!"))
    report.write_plot(mc.solve(problem), tmp_path / "plot.svg")
    texts = set(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
    assert texts >= {"r", *names, *(name + "!" for name in names)}


def small_sets(names):
    options = pl.DataFrame({"name": names, "covers": ["a|b", "c"]})
    return mc.solve(mc.read(pl.DataFrame({"name": ["c", "a", "b"]}), options))


def test_the_picture_of_sets_shows_which_option_serves_which_need():
    axes = report.figure(small_sets(["Depot N", "Depot S"])).axes[0]
    needs, options = (
        [name.get_text() for name in axis.get_ticklabels()] for axis in (axes.xaxis, axes.yaxis)
    )
    marks = {(options[int(y)], needs[int(x)]) for x, y in axes.collections[0].get_offsets()}
    assert marks == {("Depot N", "a"), ("Depot N", "b"), ("Depot S", "c")}


def test_a_letter_is_drawn_in_a_font_that_has_it_or_else_spelt_out():
    figure = report.figure(small_sets(["東京", "Zürich \u0378"]))  # No font has U+0378.
    style.rendered(figure, "png")
    names = figure.axes[0].get_yticklabels()
    assert names[0].get_text() in ("東京", "[U+6771][U+4EAC]") and names[1].get_text() == "Zürich [U+0378]"
    faces = [get_font(findfont(FontProperties(family=family))) for family in names[0].get_fontfamily()]
    assert faces[0].family_name == fonts.FAMILY
    assert all(any(face.get_char_index(ord(letter)) for face in faces) for letter in names[0].get_text())
