import math
import random
import re

import pytest
from formats.samples import meaning, saved, served, tables

import mincover as mc


def haversine(one, other):
    (lat, lon), (lat2, lon2) = (map(math.radians, place) for place in (one, other))
    half = math.sin((lat2 - lat) / 2) ** 2 + math.cos(lat) * math.cos(lat2) * math.sin((lon2 - lon) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(min(half, 1)))


@pytest.mark.parametrize(
    ("lats", "lons", "km"),
    [
        ((52, 52.1), (13, 13.2), 4),
        ((-1, 1), (179, 181), 90),
        ((89, 90), (-180, 180), 70),
        ((-90, 90), (0, 359), 25000),
    ],
)
def test_reach_follows_the_great_circle(lats, lons, km):
    rng = random.Random(km)
    places = [(rng.uniform(*lats), (rng.uniform(*lons) + 180) % 360 - 180) for _ in range(120)]
    points, sites, radii = places[:90], places[90:], [rng.choice([None, km / 2]) for _ in range(30)]
    needs, options = (
        dict(zip(("Latitude", "lng"), zip(*each, strict=True), strict=True)) for each in (points, sites)
    )
    problem = mc.read(needs | {"name": range(90)}, options | {"radius_km": radii}, within=f"{1000 * km} m")
    assert served(problem) == [
        {str(at) for at, point in enumerate(points) if haversine(site, point) <= (radius or km)}
        for site, radius in zip(sites, radii, strict=True)
    ]
    assert problem.labels.places.options[0].tolist() == list(sites[0][::-1])


def test_a_point_on_the_border_is_within_reach(tmp_path):
    needs = "name,x,y\non,1000.4,0.5\noff,1000.4,0.500001\n"
    assert served(tables(tmp_path, needs, "x,y,radius\n1000.1,0.1,0.5\n")) == [{"on"}]


@pytest.mark.parametrize(
    ("options", "within", "message"),
    [
        ("lat,lon\n1,1\n", 5, "--within needs a unit"),
        ("lat,lon\n1,1\n", None, "coordinates, but no reach"),
        (
            "lat,lon\n-122.4,37.8\n",
            "5km",
            'column "lat": "-122.4" is no latitude, which lies between -90 and 90. Are',
        ),
        ("lat,lon,radius\n1,1,5\n", None, 'column "radius": "5" has no unit'),
        ("lat,lon,radius\n1,1,5mi\n1,2,\n", None, 'row 3, column "radius": the cell is blank'),
        ("lat,lon\n1,1\n", "5 leagues", '--within is "5 leagues"'),
    ],
)
def test_bad_places_are_refused(tmp_path, options, within, message):
    with pytest.raises(mc.InputError, match=re.escape(message)):
        tables(tmp_path, "lat,lon\n1,1\n", options, within=within)


def test_a_column_for_each_need_or_option_holds_ticks_and_amounts(tmp_path):
    expected = [[1, 0, 2.5], [0, 1, 0]]
    wide = "Site,cost,north,South,Quay\nA,1,x,,2.5\nB,2,0,Yes,-\n"
    assert meaning(tables(tmp_path, "Zone\nNorth\nSouth\nQuay\n", wide))[2] == expected
    long = "name,demand,A,B\nNorth,1,1,\nSouth,1,,1\nQuay,1,2.5,\n"
    problem = tables(tmp_path, long, "name,cost\nA,1\nB,2\n")
    assert (meaning(problem)[2], problem.labels.warnings) == (expected, ())


@pytest.mark.parametrize(
    "pairs",
    [
        ",Mill,Farm,Quay\nNorth,4,9,\nSouth,n/a,3,11\n",
        "Quay,Farm,Mill,Depot,Remarks\n,9,4,North,new\n11,3,,South,\n",
        "need,North,South\nMill,4,-\nFarm,9,3\nQuay,NaN,11\n",
        "Depot,Customer,km\nNorth,Mill,4\nNorth,Farm,9\nSouth,Farm,3\nSouth,Quay,\n",
    ],
)
def test_distances_may_be_a_matrix_and_a_missing_one_is_out_of_reach(tmp_path, pairs):
    problem = mc.read(pairs=saved(tmp_path, "pairs.csv", pairs), within=10)
    assert (served(problem), len(problem.demand)) == ([{"Mill", "Farm"}, {"Farm"}], 3)
