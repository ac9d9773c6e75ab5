"""An atlas's grids as CSV, a file for each time, which keeps each within a spreadsheet's rows."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ionopredict.kit import (
    Array,
    Atlas,
    Clock,
    Frame,
    Renderer,
    hookimpl,
    marked,
    quantity,
    wrap_longitude,
    write_csv,
)

_FIGURES = 5


class Csv(Renderer):
    """Writes ``csv/CLOCK_HHMM.csv``, with a row for each node of the grid.

    The columns are ``time`` (or ``lmt``), ``lat``, ``lon``, the quantities, and ``notes``, whose
    first rows state the map, the solar indices and the units.
    """

    name = "csv"
    description = "csv/*.csv: the grids, as tables"

    def parts(self, atlas: Atlas) -> Sequence[tuple[Clock, float]]:
        return [(clock, hour) for clock in atlas.clocks for hour in atlas.hours]

    def downloads(self, atlas: Atlas) -> Mapping[str, str]:
        return {f"csv/{_name(*part)}": _name(*part) for part in self.parts(atlas)}

    def render(self, atlas: Atlas, folder: Path, part: tuple[Clock, float]) -> None:
        clock, hour = part
        grid = atlas.grids[clock].isel(hour=atlas.hours.index(hour))
        if atlas.region.east - atlas.region.west > 360 - 1e-6:
            grid = grid.isel(lon=slice(-1))  # the column that closes a global map repeats the first
        lon, lat = (a.ravel() for a in np.meshgrid(grid["lon"].values, grid["lat"].values))
        when = atlas.map.period.times(hour) if clock == "ut" else round(hour, 6)
        notes = _notes(atlas)
        notes[lat.size - 1 :] = [" ".join(notes[lat.size - 1 :])]  # for a grid of very few nodes
        columns: dict[str, Any] = {
            "time" if clock == "ut" else "lmt": np.full(lat.size, when),
            "lat": lat.round(6),
            "lon": wrap_longitude(lon).round(6),
            **{name: _rounded(grid[name].values.ravel()) for name in atlas.quantities},
            "notes": np.array(notes + [""] * (lat.size - len(notes)), dtype=object),
        }
        (folder / "csv").mkdir(exist_ok=True)
        with (folder / "csv" / _name(*part)).open("w", encoding="utf-8", newline="") as stream:
            write_csv(stream, list(columns), list(columns.values()))


def _name(clock: Clock, hour: float) -> str:
    return Frame("", clock, hour).name.removeprefix("_") + ".csv"


def _notes(atlas: Atlas) -> list[str]:
    source = atlas.map
    units = ((name, quantity(name).units) for name in atlas.quantities)
    return [
        f"{atlas.title}: {marked(source.title, source.simulated)}, {source.period}.",
        *([f"{source.activity}."] if source.activity else []),
        *(f"{name} is in {unit}." for name, unit in units if unit != "1"),
        *atlas.notes,
    ]


def _rounded(values: Array) -> Array:
    """Keep five figures of the largest value, and as many decimals of the rest."""
    largest = np.abs(np.nan_to_num(values)).max() or 1.0
    return values.round(_FIGURES - 1 - int(np.floor(np.log10(largest))))


@hookimpl
def ionopredict_renderers() -> list[Renderer]:
    """Offer the format."""
    return [Csv()]
