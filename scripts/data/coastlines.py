"""Rebuild ``coastlines.npz`` from npm's world-atlas, which holds Natural Earth's land outlines.

``coarse`` is 1:110m and ``fine`` 1:50m. Each is rows of longitude and latitude in units of
1/180 degree, as int16, with a row of -32768 between lines.
"""

import json
from pathlib import Path

import numpy as np
from registry import DATA, npm_package

UNITS_PER_DEGREE = 180
BREAK = -32768


def shores(topojson: Path) -> np.ndarray:
    """Return a TopoJSON file's arcs, less the edges that only close polygons on a flat map."""
    topology = json.loads(topojson.read_text())
    scale, translate = (topology["transform"][key] for key in ("scale", "translate"))
    rows = []
    for arc in topology["arcs"]:
        points = np.cumsum(arc, axis=0) * scale + translate
        lon, lat = points.T
        on_date_line, at_pole = np.abs(lon) > 179.99, lat < -89
        false = (on_date_line[:-1] & on_date_line[1:]) | at_pole[:-1] | at_pole[1:]
        for line in np.split(points, np.flatnonzero(false) + 1):
            # A shore that crosses the date line may have its crossing on the far side of the map.
            line[:, 0] = np.unwrap(line[:, 0], period=360)
            line[:, 0] -= 360 * np.round(np.median(line[:, 0]) / 360)
            if np.abs(line[:, 0]).max() > 182:
                raise SystemExit("A shore runs on past the date line, and would overflow.")
            if len(line) > 1:
                rows += [np.round(line * UNITS_PER_DEGREE), [[BREAK, BREAK]]]
    return np.concatenate(rows).astype(np.int16)


if __name__ == "__main__":
    with npm_package("world-atlas@2.0.2") as package:
        coarse, fine = (shores(package / f"land-{scale}.json") for scale in ("110m", "50m"))
    np.savez_compressed(DATA / "coastlines.npz", coarse=coarse, fine=fine)
