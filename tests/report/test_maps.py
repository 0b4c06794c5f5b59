from dataclasses import replace

import numpy as np
import pytest
from matplotlib.collections import EllipseCollection, PathCollection, PolyCollection
from matplotlib.colors import to_hex

import mincover as mc
from mincover import report
from mincover.model.labels import Labels, Places
from mincover.report.style import SHORT

# The least and the greatest (longitude, latitude), and the reach in km.
REGIONS = {
    "town": ([13.3, 52.4], [13.5, 52.6], 3),
    "date line": ([178, -19], [182, -16], 60),
    "north pole": ([-180, 85], [180, 90], 200),
    "south pole": ([-180, -90], [180, -80], 400),
    "world": ([-180, -90], [180, 90], 2500),
}


def kilometres(points, sites):
    (lon, lat), (east, north) = np.radians(points).T[:, :, None], np.radians(sites).T[:, None]
    haversine = np.sin((lat - north) / 2) ** 2 + np.cos(lat) * np.cos(north) * np.sin((lon - east) / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(haversine**0.5)


def marks(axes, kind):
    return [each for each in axes.collections if isinstance(each, kind)]


@pytest.mark.parametrize("region", REGIONS)
def test_points_lie_inside_the_drawn_reach_unless_they_are_red(region):
    low, high, reach = REGIONS[region]
    random = np.random.default_rng(0)
    sites, points = np.split((random.uniform(low, high, (208, 2)) + 180) % 360 - 180, [8])
    sites[0, 1] = max(low[1], high[1], key=abs)
    points = points[(abs(kilometres(points, sites) / reach - 1) > 0.02).all(1)]  # A circle has corners.
    within = kilometres(points, sites) <= reach
    places = Places(sites, points, np.full(8, 1000.0 * reach), geographic=True)
    problem = replace(mc.Problem.sets(within), labels=Labels(places=places))
    (axes,) = report.figure(mc.solve(problem, allow_short=True)).axes
    discs = marks(axes, PolyCollection)[0].get_paths()
    met, red = marks(axes, PathCollection)[-2:]
    assert to_hex(red.get_facecolor()[0]) == SHORT and len(red.get_offsets()) == (~within.any(1)).sum()
    for dots, inside in ((met, True), (red, False)):
        drawn = dots.get_offsets()
        assert (np.any([disc.contains_points(drawn) for disc in discs], axis=0) == inside).all()
        assert all(axes.viewLim.contains(*point) for point in drawn)
    if region == "date line":
        assert axes.viewLim.width < 1_000_000


def test_planning_units_are_coloured_by_their_fate():
    units = np.array([[0.0, 0], [1, 0], [2, 0], [3, 0]])
    problem = mc.Problem.sets([[5, 4, 9, 1]], [1, 2, 1, 1], 5, limit=[1, 1, 0, 1])
    figure = report.figure(mc.solve(replace(problem, labels=Labels(places=Places(units)))))
    drawn = [each.get_offsets()[:, 0].tolist() for each in marks(figure.axes[0], EllipseCollection)]
    assert drawn == [[1, 3], [2], [0]]
    names = [text.get_text() for text in figure.legends[0].texts]
    assert names[:3] == ["chosen: 1", "locked out: 1", "not chosen: 2"]
