"""A region in a projection.

Every projection but the azimuthal ones is fixed by two tables over latitude, which cartopy fills
in. With them a place outside the map maps to its edge instead of to infinity, and a web page can
invert the projection with the same few lines.
"""

from collections.abc import Collection
from functools import cached_property, lru_cache

import numpy as np
from matplotlib.path import Path
from numpy.typing import ArrayLike

from ionopredict.arrays import Array, Clock, Mask
from ionopredict.drawing.azimuthal import AZIMUTHAL, Disc
from ionopredict.drawing.dial import DIALS, Dial
from ionopredict.errors import IonopredictError, unknown
from ionopredict.region import Region

PROJECTIONS = ("plate-carree", "robinson", "north-polar", "south-polar", AZIMUTHAL, *DIALS)
_POLES = {"north-polar": 1, "south-polar": -1}


def choose_projection(region: Region, name: str | None = None) -> str:
    """Return the proper name of a projection that can show the region.

    Without ``name`` that is a polar view for a cap or a ring round a pole, else plate carree.
    A polar view of the whole world shows one hemisphere. An azimuthal view is named with its
    centre, as in ``azimuthal:51.5,-0.6``, and one in magnetic local time with its rim, as in
    ``north-mlt:50``.

    Examples
    --------
    >>> choose_projection(Region(50, 90, -180, 180))
    'north-polar'
    """
    if name is None:
        for polar, pole in _POLES.items():
            near, far = sorted((pole * region.south, pole * region.north))
            if near >= 30 and (far == 90 or region.east - region.west >= 360):
                return polar
        return "plate-carree"
    if disc := Disc.named(name, region) or Dial.named(name, region):
        return disc.name
    proper = name.strip().lower().replace("_", "-").replace(" ", "-").replace("é", "e")
    if proper not in PROJECTIONS:
        raise unknown("projection", name, PROJECTIONS)
    pole = _POLES.get(proper, 0)
    if min(pole * region.south, pole * region.north) < 0 and region.north - region.south < 180:
        raise IonopredictError(
            f"The {proper} view ends at the equator, and the region runs from latitude "
            f"{region.south:g} to {region.north:g}.",
            "Choose another --projection, or a --region within that hemisphere.",
        )
    return proper


class View:
    """A region laid flat, in units of about a degree, centred on its middle meridian.

    Attributes
    ----------
    region
        What is shown.
    pole
        1 or -1 for a stereographic view of the north or south pole, else 0. An azimuthal view
        has 1, as it is laid out like those.
    dial
        That of a view in magnetic local time, which needs a ``time`` to place anything; else None.
    latitudes, distances, widths
        Tables. A parallel lies ``distances`` from the pole, or else that far above the equator
        with ``widths`` to a degree of longitude.
    """

    def __init__(
        self, region: Region, projection: str | None = None, time: np.datetime64 | None = None
    ) -> None:
        self.projection = choose_projection(region, projection)
        self.dial = Dial.named(self.projection, region, time)
        region = self.dial.region if self.dial else region
        self.pole = _POLES.get(self.projection, 0)
        south = max(region.south, 0) if self.pole > 0 else region.south
        north = min(region.north, 0) if self.pole < 0 else region.north
        self._disc = self.dial or Disc.named(self.projection, region)
        self.pole = 1 if self._disc else self.pole
        self.region = Region(south, north, region.west, region.east, region.name)
        self.centre = (region.west + region.east) / 2
        self.all_round = region.east - region.west >= 360
        self.latitudes = np.linspace(south, north, 181)
        self.distances, self.widths = self._tables()

    def at(self, time: np.datetime64) -> "View":
        """Return the view at a moment in UTC. Only one in magnetic local time changes."""
        return View(self.region, self.projection, time) if self.dial else self

    def forward(self, lat: ArrayLike, lon: ArrayLike) -> tuple[Array, Array]:
        """Return x and y for places in degrees. Longitudes are taken as given, not wrapped."""
        if self._disc:
            return self._disc.forward(lat, lon)
        lat, east = np.broadcast_arrays(np.asarray(lat, float), np.subtract(lon, self.centre))
        distance = _extend(lat, self.latitudes, self.distances)
        if self.pole:
            angle = np.radians(east)
            return distance * np.sin(angle), -self.pole * distance * np.cos(angle)
        return east * np.interp(lat, self.latitudes, self.widths), distance

    def inverse(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
        """Return latitude and longitude for x and y. Outside the map, those of its edge."""
        x, y = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        if self._disc:
            return self._disc.inverse(x, y)
        if self.pole:
            rising = slice(None, None, -self.pole)
            lat = np.interp(np.hypot(x, y), self.distances[rising], self.latitudes[rising])
            east = np.degrees(np.arctan2(x, -self.pole * y))
        else:
            lat = np.interp(y, self.distances, self.latitudes)
            east = x / np.interp(lat, self.latitudes, self.widths)
        return lat, np.clip(self.centre + east, self.region.west, self.region.east)

    def shows(self, x: Array, y: Array) -> Mask:
        """Tell which points of the plane lie on the map."""
        if self.dial:
            return self.dial.shows(x, y)
        back_x, back_y = self.forward(*self.inverse(x, y))
        return np.asarray(np.hypot(back_x - x, back_y - y) < 1e-6)

    def near(self, lon: ArrayLike) -> Array:
        """Return longitudes in the turn of the globe that the region lies in."""
        return np.asarray((np.subtract(lon, self.centre) + 180) % 360 - 180 + self.centre)

    def place(self, lat: ArrayLike, lon: ArrayLike) -> tuple[Array, Array]:
        """Return x and y for places in either longitude convention; NaN if they are not shown."""
        x, y = self.forward(lat, self.near(lon))
        shown = self.shows(x, y) if self.dial else self.region.contains(lat, lon)
        return np.where(shown, x, np.nan), np.where(shown, y, np.nan)

    def trace(self, lat: Array, lon: Array) -> Array:
        """Return a line's rows of x and y near the map, with NaN rows where it breaks.

        Rows of NaN in the line break it too. It is continued across the edge of the map.
        """
        if self._disc:
            return self._disc.trace(lat, lon)
        lon, region = self.near(lon), self.region
        # A step across the cut becomes one step out of each edge.
        jumps = np.flatnonzero(np.abs(np.diff(lon)) > 180)
        turn, gap = 360 * np.sign(lon[jumps] - lon[jumps + 1]), np.full(jumps.size, np.nan)
        at = np.tile(jumps + 1, 3)
        lon = np.insert(lon, at, np.concatenate([lon[jumps + 1] + turn, gap, lon[jumps] - turn]))
        lat = np.insert(lat, at, np.concatenate([lat[jumps + 1], gap, lat[jumps]]))
        # Only steps that may touch the map are kept, so that vector files stay small.
        away = np.stack(
            [lat < region.south, lat > region.north, lon < region.west, lon > region.east]
        )
        kept = ~(away[:, 1:] & away[:, :-1]).any(axis=0) & np.isfinite(np.diff(lon + lat))
        starts, ends = np.append(kept, False), np.insert(kept, 0, False)
        breaks = np.flatnonzero(ends & ~starts) + 1
        points = np.insert(np.column_stack(self.forward(lat, lon)), breaks, np.nan, axis=0)
        return np.asarray(points[np.insert(starts | ends, breaks, True)])

    @cached_property
    def outline(self) -> Path:
        """The edge of the map."""
        if self._disc and (isinstance(self._disc, Dial) or self._disc.whole):
            return self._disc.rim()
        region = self.region
        along, up = np.linspace(region.west, region.east, 361), self.latitudes
        sides: list[tuple[ArrayLike, ArrayLike]] = [(region.south, along), (up, region.east)]
        sides += [(region.north, along[::-1]), (up[::-1], region.west)]
        bottom, right, top, left = (np.column_stack(self.forward(*side)) for side in sides)
        if self.pole and self.all_round:
            rings = [ring for ring in (bottom, top) if np.ptp(ring) > 1e-6]
        else:
            rings = [np.concatenate([bottom, right, top, left])]
        if self.projection == "plate-carree":  # four corners clip much faster
            rings = [np.array([bottom[0], right[0], top[0], left[0], bottom[0]])]
        return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))

    @cached_property
    def extent(self) -> tuple[float, float, float, float]:
        """The least and greatest x, then y."""
        corners = np.asarray(self.outline.vertices)
        (left, bottom), (right, top) = corners.min(axis=0), corners.max(axis=0)
        return float(left), float(right), float(bottom), float(top)

    @property
    def origin(self) -> tuple[float, float] | None:
        """The latitude and longitude at the centre of an azimuthal view, else None."""
        return (self._disc.lat, self._disc.lon) if isinstance(self._disc, Disc) else None

    @property
    def aspect(self) -> float:
        """The map's width over its height."""
        left, right, bottom, top = self.extent
        return (right - left) / (top - bottom)

    def mesh(self, cells: int) -> tuple[Array, Array]:
        """Return the x and y axes of a square mesh of about that many cells over the map.

        Contours are traced on this mesh and never projected afterwards, so the date line and
        the poles cannot tear them.
        """
        left, right, bottom, top = self.extent
        rows = max(round(np.sqrt(cells / self.aspect)), 2)
        columns = max(round(cells / rows), 2)
        return np.linspace(left, right, columns + 1), np.linspace(bottom, top, rows + 1)

    def _tables(self) -> tuple[Array, Array]:
        lat = self.latitudes
        if self.projection == "plate-carree" or self._disc:
            # A part of the world keeps its shape at its middle latitude.
            middle = 0.0 if self.all_round else min(abs(lat.mean()), 75)
            return lat, np.full(lat.size, np.cos(np.radians(middle)))
        x, y = _meridian(self.pole, lat[0], lat[-1], lat.size)
        return (np.abs(x), np.ones(lat.size)) if self.pole else (y.copy(), x / 90)


@lru_cache(maxsize=16)
def _meridian(pole: int, south: float, north: float, count: int) -> tuple[Array, Array]:
    """Return x and y along 90 degrees east, in Robinson's projection or a polar stereographic."""
    from cartopy import crs

    sphere = crs.Globe(ellipse=None, semimajor_axis=1e5 * 180 / np.pi)
    flat = {0: crs.Robinson, 1: crs.NorthPolarStereo, -1: crs.SouthPolarStereo}[pole](globe=sphere)
    lon, lat = np.full(count, 90.0), np.linspace(south, north, count)
    x, y, _ = flat.transform_points(flat.as_geodetic(), lon, lat).T / 1e5
    return x, y


def check_clocks(view: View, clocks: Collection[Clock]) -> None:
    """Refuse local mean time in a view that turns with the sun."""
    if view.dial and "lmt" in clocks:
        raise IonopredictError(
            "A map in magnetic local time shows one moment, so it has no form in local mean time.",
            "Use --clock ut.",
        )


def _extend(x: Array, xs: Array, ys: Array) -> Array:
    """Interpolate in a table over evenly spaced ``xs``, and go straight on past its ends."""
    step = xs[1] - xs[0]
    below, above = np.minimum(x - xs[0], 0) / step, np.maximum(x - xs[-1], 0) / step
    return np.asarray(np.interp(x, xs, ys) + below * (ys[1] - ys[0]) + above * (ys[-1] - ys[-2]))
