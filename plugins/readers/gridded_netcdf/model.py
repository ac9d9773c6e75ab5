"""A map that is a grid of values."""

from dataclasses import dataclass

import numpy as np

from ionopredict.kit import Array, Clock, Indices, Model, Points, Region, between_steps

_LONGEST_GAP_HOURS = 3.0
_SLACK = 1e-9  # of a cell


@dataclass(frozen=True, eq=False)
class GriddedMap(Model):
    """``values`` of shape ``(hours, lat, lon)`` on rising axes, interpolated linearly.

    There is no value outside the grid, nor where a 24-hour cycle has a gap of over three hours.
    ``sigmas``, if the file has them, are one standard deviation.
    """

    clock: Clock
    cyclic: bool
    hours: Array
    lat: Array
    lon: Array
    values: Array
    sigmas: Array | None

    def predict(self, points: Points, quantity: str) -> Array:
        return self._interpolated(self.values, points)

    def uncertainty(self, points: Points, quantity: str) -> Array | None:
        return None if self.sigmas is None else self._interpolated(self.sigmas, points)

    def steps(self) -> Array | None:
        gap = np.diff(self.hours, append=self.hours[0] + 24).max()
        broken = self.clock == "ut" and gap > _LONGEST_GAP_HOURS
        return None if self.cyclic and not broken else self.hours

    def nodes(self) -> tuple[Clock, Array, Array, Array]:
        return self.clock, self.hours, self.lat, self.lon

    def coverage(self) -> Region | None:
        south, north = map(float, self.lat[[0, -1]])
        if not self._closed():
            return Region(south, north, float(self.lon[0]), float(self.lon[-1]))
        polar = max(south + 90, 90 - north) <= np.diff(self.lat).max()
        return None if polar else Region(south, north, -180, 180)

    def _closed(self) -> bool:
        return bool(self.lon[0] + 360 - self.lon[-1] < 1.5 * np.diff(self.lon).max())

    def _interpolated(self, table: Array, points: Points) -> Array:
        edges = np.append(self.lon, self.lon[0] + 360) if self._closed() else self.lon
        start = edges[[0, -1]].mean() - 180
        # A global grid of cell centres stops short of the poles, and its last row serves for them.
        lat = points.lat if self.coverage() else points.lat.clip(self.lat[0], self.lat[-1])
        rows, north = _cells(self.lat, lat)
        columns, east = _cells(edges, (points.lon - start) % 360 + start)

        def at_step(step: int) -> Array:
            left, right = (table[step][rows, column % self.lon.size] for column in columns)
            lower, upper = left + east * (right - left)
            return np.asarray(lower + north * (upper - lower))

        hours = points.ut if self.clock == "ut" else points.lmt
        reach = _LONGEST_GAP_HOURS if self.cyclic else np.inf
        return between_steps(self.hours, self.cyclic, hours, at_step, reach)


def _cells(nodes: Array, x: Array) -> tuple[Indices, Array]:
    """Return the nodes either side of each x, and the share of the way; NaN outside the nodes.

    On a node both are that node, so that a blank neighbour does no harm.
    """
    place = np.interp(np.nan_to_num(x), nodes, np.arange(nodes.size))
    sides = np.array([np.floor(place + _SLACK), np.ceil(place - _SLACK)], dtype=np.intp)
    inside = (x >= nodes[0] - _SLACK) & (x <= nodes[-1] + _SLACK)
    return sides, np.where(inside, place - sides[0], np.nan)
