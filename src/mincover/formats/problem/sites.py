"""Sets, from coordinates: a site lies over the points within its reach."""

import itertools

import numpy as np
import polars as pl

from mincover.formats import limits
from mincover.formats.problem.boxes import point_names
from mincover.formats.problem.shaped import Shaped
from mincover.formats.roles.names import COORDINATES
from mincover.formats.roles.sides import Side
from mincover.formats.settings import METRES, unit_in
from mincover.formats.table.numerals import Numerals
from mincover.formats.wording import quoted
from mincover.model.arrays import Floats, offsets
from mincover.model.errors import InputError
from mincover.model.labels import Labels, Places
from mincover.model.sets import Sets

EARTH = 6_371_008.8  # The mean radius, in metres.
BATCH = 2_000_000  # Pairs that are held as Python lists at once.
NOISE = 8 * np.finfo(float).eps  # A point on the very border is within reach, whatever floats make of it.
_UNIT = r"(?i)\s*(" + "|".join(sorted(METRES, key=len, reverse=True)) + r")\.?$"


def read_sites(needs: Side, options: Side) -> Shaped:
    from scipy.spatial import KDTree

    geographic = "lat" in needs
    axes = ("lon", "lat") if geographic else tuple(axis for axis in "xyz" if axis in needs)
    points, sites = _coordinates(needs, axes), _coordinates(options, axes)
    reach = _reach(options, geographic)
    places = Places(sites[:, :2], points[:, :2], reach, geographic)
    if geographic:
        points, sites = _on_sphere(points), _on_sphere(sites)
        reach = 2 * np.sin(np.minimum(reach / EARTH, np.pi) / 2)  # The chord under the arc.
    reach = reach + NOISE * (np.abs(sites).max(1, initial=0) + reach)
    tree = KDTree(points)
    sizes = tree.query_ball_point(sites, reach, return_length=True).astype(np.int64)
    limits.check_size(f"{options.table.origin}, at that reach,", sizes.sum(), limits.MOST_ENTRIES, "entries")
    begin = offsets(sizes)
    need = np.empty(begin[-1], np.int32)
    cuts = np.unique([0, *np.searchsorted(begin, np.arange(0, begin[-1], BATCH)), len(sites)])
    for first, last in itertools.pairwise(cuts):
        found = tree.query_ball_point(sites[first:last], reach[first:last], return_sorted=True)
        need[begin[first] : begin[last]] = np.fromiter(itertools.chain.from_iterable(found), np.int32)
    names = point_names(needs, axes[::-1] if geographic else axes)
    return Shaped(Sets(len(points), begin, need), Labels(need_names=names, places=places))


def places_beside(needs: Side, options: Side) -> Places | None:
    """Return the places of tables that list their sets, if they also happen to have sound coordinates."""
    for axes in (("lon", "lat"), ("x", "y")):
        sides = [
            Side.of(each.name, each.table, each.settings).keeping(COORDINATES) for each in (options, needs)
        ]
        sides = [side.guessing(*axes) for side in sides]
        try:
            found = [_coordinates(side, axes) if side.has(axes) else None for side in sides]
        except InputError:
            continue
        if found[0] is not None:
            return Places(found[0], found[1], None, "lat" in axes)
    return None


def _coordinates(side: Side, axes: tuple[str, ...]) -> Floats:
    values = {axis: _degrees(side, axis) for axis in axes}
    if "lat" in values:
        swapped = "is no latitude, which lies between -90 and 90. Are the columns of lat and lon swapped?"
        side.refuse(np.abs(values["lat"]) > 90, "lat", swapped)
        side.refuse(np.abs(values["lon"]) > 360, "lon", "is no longitude, which lies between -180 and 180.")
    for axis in axes:
        side.refuse(np.abs(values[axis]) > 1e100, axis, "is too large for a coordinate.")
    return np.column_stack(list(values.values()))


def _degrees(side: Side, axis: str) -> Floats:
    """Read a coordinate. In 52.520 or 52,520 degrees the mark can only set off decimals; 33.9 S is south."""
    header, rule = side.headers[axis], "A coordinate is a number."
    if axis not in ("lat", "lon") or side.cells(axis).dtype.is_numeric():
        return side.numerals.signed(header, rule).astype(float)
    text = side.text(axis).str.replace(",", ".", literal=True).str.replace(r"([0-9]) ?°? ?[NE]?$", "$1")
    text = text.str.replace(r"^([0-9.]+) ?°? ?[SW]$", "-$1")
    return Numerals(side.table.holding(header, text), (), ".").signed(header, rule).astype(float)


def _on_sphere(degrees: Floats) -> Floats:
    lon, lat = np.radians(degrees).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _reach(options: Side, geographic: bool) -> Floats:
    """Return each site's reach: in metres, or in the units of x and y."""
    settings, reach = options.settings, np.full(len(options.table), np.nan)
    unit = 1.0 if geographic else unit_in(options.headers["x"])
    if settings.within is not None:
        if geographic and settings.within_unit is None:
            raise InputError("--within needs a unit where places have lat and lon, as in 5km, 800m or 3mi.")
        reach[:] = settings.within_in(
            unit, options.table.column(options.headers["lat" if geographic else "x"])
        )
    elif "radius" not in options:
        raise InputError(
            "The tables have coordinates, but no reach. Give one, as in --within "
            f"{'5km' if geographic else '5'}, "
            f'or a column "radius" in {options.table.origin}.'
        )
    if "radius" in options:
        own = options.filled("radius")
        reach[own] = _radii(options.only(own), geographic, unit)
        options.refuse(np.isnan(reach), "radius", "Without --within, every site has a radius.")
    return reach


def _radii(options: Side, geographic: bool, unit: float | None) -> Floats:
    header, text, rule = options.headers["radius"], options.text("radius"), "A radius is 0 or more."
    units = (
        text.str.extract(_UNIT)
        .str.to_lowercase()
        .replace_strict(METRES, default=unit_in(header), return_dtype=pl.Float64)
    )
    bare = (
        options.table.holding(header, text.str.replace(_UNIT, ""))
        if text.str.contains(_UNIT).any()
        else options.table
    )
    radii = Numerals(bare, (), options.settings.decimal).signed(header, rule).astype(float)
    options.refuse(radii < 0, "radius", f"is negative. {rule}")
    if geographic and units.has_nulls() and options.settings.within_unit:
        units = units.fill_null(options.settings.within_unit)
        options.settings.warnings.append(
            f"{options.table.column(header)} has no unit, and is read in that of --within. "
            f"Name one in the header, as in {quoted(header + ' (km)')}."
        )
    if geographic:
        options.refuse(
            units.is_null(), "radius", 'has no unit. Write 5km, 800m or 3mi, or the header "radius (km)".'
        )
    elif unit is None:
        options.refuse(
            units != units.head(1), "radius", "is in another unit than the first, and x and y name none."
        )
        return radii
    return radii * units.fill_null(unit).to_numpy() / (unit or 1)
