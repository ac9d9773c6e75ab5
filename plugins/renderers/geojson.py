"""Contour lines as GeoJSON (RFC 7946), a file for each map."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ionopredict.kit import Array, Atlas, Frame, Renderer, hookimpl, quantity

_DECIMALS = 4  # of a degree: about ten metres


class GeoJson(Renderer):
    """Writes ``geojson/QUANTITY_CLOCK_HHMM.geojson``, with a MultiLineString for each level.

    No line crosses the date line. The member ``about`` states the map and the solar indices.
    """

    name = "geojson"
    description = "geojson/*.geojson: contour lines"

    def parts(self, atlas: Atlas) -> Sequence[str]:
        return atlas.quantities

    def downloads(self, atlas: Atlas) -> Mapping[str, str]:
        return {_path(frame): f"{frame.name}.geojson" for frame in atlas.frames}

    def render(self, atlas: Atlas, folder: Path, part: str) -> None:
        (folder / "geojson").mkdir(exist_ok=True)
        for frame in atlas.frames:
            if frame.quantity == part:
                text = json.dumps(_collection(atlas, frame), separators=(",", ":"), allow_nan=False)
                (folder / _path(frame)).write_text(text + "\n", "utf-8")


def _path(frame: Frame) -> str:
    return f"geojson/{frame.name}.geojson"


def _collection(atlas: Atlas, frame: Frame) -> dict[str, Any]:
    import contourpy

    source, grid = atlas.map, atlas.grids[frame.clock]
    values = grid[frame.quantity].values[atlas.hours.index(frame.hour)]
    halves = [
        contourpy.contour_generator(lon, grid["lat"].values, half, line_type="Separate")
        for lon, half in _either_side(grid["lon"].values, values)
    ]
    shared = {
        "quantity": frame.quantity,
        "units": quantity(frame.quantity).units,
        "clock": frame.clock,
        "hour": frame.hour,
    }
    if frame.clock == "ut":
        shared["time"] = f"{source.period.times(frame.hour)}Z"
    features = []
    for level in atlas.levels[frame.quantity].tolist():
        rounded = (np.round(np.asarray(line), _DECIMALS) for h in halves for line in h.lines(level))
        if lines := [line.tolist() for line in rounded if np.ptp(line, axis=0).any()]:
            geometry = {"type": "MultiLineString", "coordinates": lines}
            properties = {"level": level} | shared
            features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    about = {
        "title": atlas.title,
        "map": source.title,
        "period": str(source.period),
        "solar_activity": source.activity and str(source.activity),
        "simulated": source.simulated,
        "notes": atlas.notes,
    }
    return {"type": "FeatureCollection", "about": about | shared, "features": features}


def _either_side(lon: Array, values: Array) -> Iterator[tuple[Array, Array]]:
    """Cut a grid along the date line, so that both pieces end exactly on it."""
    if lon[-1] <= 180:
        yield lon, values
        return
    west, east = lon < 180, lon > 180
    seam = np.array([[np.interp(180, lon, row)] for row in values])
    yield np.append(lon[west], 180), np.hstack([values[:, west], seam])
    yield np.append(-180, lon[east] - 360), np.hstack([seam, values[:, east]])


@hookimpl
def ionopredict_renderers() -> list[Renderer]:
    """Offer the format."""
    return [GeoJson()]
