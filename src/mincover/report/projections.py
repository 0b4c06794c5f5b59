"""From coordinates to the plane of a map, which the date line and the poles do not tear."""

from typing import NamedTuple

import numpy as np

from mincover.model.arrays import Floats

EARTH = 6_371_008.8  # Metres.
REGION = np.radians(50)  # Places further than this from their centre get a map of the world.
TURN = np.linspace(0, 2 * np.pi, 73)


class Projection(NamedTuple):
    """A region is azimuthal equidistant about `lon` and `lat`, in metres; the world is in plain degrees."""

    lon: float
    lat: float
    world: bool

    @classmethod
    def around(cls, places: Floats) -> "Projection":
        lon, lat = np.radians(places).T
        vectors = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        x, y, z = centre = (vectors.min(1) + vectors.max(1)) / 2
        if (centre @ vectors).min() > np.cos(REGION) * np.linalg.norm(centre):
            return cls(np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y))), False)
        east = np.sort(places[:, 0] % 360)
        gaps = np.diff(east, append=east[0] + 360)
        widest = np.argmax(gaps)  # The seam goes there, unless places lie all round.
        return cls((east[widest] + gaps[widest] / 2) % 360 - 180 if gaps[widest] > 20 else 0, 0, True)

    def east(self, lon: Floats) -> Floats:
        """Return degrees east of the centre, from -180 to 180."""
        return (lon - self.lon + 180) % 360 - 180

    def __call__(self, places: Floats) -> Floats:
        east, north = self.east(places[..., 0]), places[..., 1]
        if self.world:
            return np.stack([east, north], axis=-1)
        lon, lat, centre = np.radians(east), np.radians(north), np.radians(self.lat)
        x = np.cos(lat) * np.sin(lon)
        y = np.cos(centre) * np.sin(lat) - np.sin(centre) * np.cos(lat) * np.cos(lon)
        z = np.sin(centre) * np.sin(lat) + np.cos(centre) * np.cos(lat) * np.cos(lon)
        stretch = EARTH / np.maximum(np.sinc(np.arctan2(np.hypot(x, y), z) / np.pi), 1e-9)
        return np.stack([x * stretch, y * stretch], axis=-1)

    def outlines(self, centres: Floats, reach: Floats) -> tuple[list[Floats], list[int]]:
        """Return polygons of all within each reach, and the circle that each polygon belongs to."""
        if not self.world:  # A quarter of the globe lies beyond the view, and short of the torn far side.
            return list(self(circles(centres, np.minimum(reach, 2 * EARTH)))), list(range(len(centres)))
        polygons, owners = [], []
        for owner, ring in enumerate(self(circles(centres, reach))):
            ring[:, 0] = np.unwrap(ring[:, 0], period=360)
            if abs(ring[-1, 0] - ring[0, 0]) > 180:  # It goes round a pole.
                pole = np.copysign(90, centres[owner, 1])
                ring = np.vstack([ring, [ring[-1, 0], pole], [ring[0, 0], pole]])
            for shift in (-360, 0, 360):
                if ring[:, 0].min() + shift < 180 and ring[:, 0].max() + shift > -180:
                    polygons.append(ring + np.array([shift, 0]))
                    owners.append(owner)
        return polygons, owners


def circles(centres: Floats, reach: Floats) -> Floats:
    """Return for each centre a ring of (longitude, latitude) at this distance along great circles."""
    lon, lat = np.radians(centres).T[:, :, None]
    angle = np.minimum(reach / EARTH, np.pi)[:, None]
    up = np.sin(lat) * np.cos(angle) + np.cos(lat) * np.sin(angle) * np.cos(TURN)
    out = np.cos(lat) * np.cos(angle) - np.sin(lat) * np.sin(angle) * np.cos(TURN)
    east = np.sin(angle) * np.sin(TURN)
    return np.degrees(np.stack([lon + np.arctan2(east, out), np.arctan2(up, np.hypot(east, out))], axis=-1))
