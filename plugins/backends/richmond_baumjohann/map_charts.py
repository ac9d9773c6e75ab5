"""The report's maps."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from ionopredict.drawing import (
    COLOURS,
    MUTED,
    MapPanel,
    View,
    contour_levels,
    new_figure,
)
from ionopredict.kit import Array, Quantity, Region, Station, quantity

from .model import ArrayModel
from .snapshot import Snapshot

_CELLS = 4000
_ARROWS = 130
_ERROR = Quantity("error", "1", label="Error over rms field")


def _panels(
    shot: Snapshot, titles: list[str], region: Region | None = None
) -> tuple[Figure, list[MapPanel]]:
    region = region or shot.model.region
    across = min(7.2 / len(titles) - 0.45, 4.6)
    height = np.clip(across / View(region, None).aspect, 1.5, 5.0)
    figure, axes = new_figure(1, len(titles), size=(7.2, height + 1.0))
    for one, title in zip(axes, titles, strict=True):
        one.set_title(title)
    return figure, [MapPanel(one, region, size=6.5, cells=_CELLS) for one in axes]


def _mark_stations(shot: Snapshot, panel: MapPanel, values: Array | None = None) -> None:
    panel.stations(shot.sample.stations, values=values, flagged=shot.model.suspects())


def _fill(shot: Snapshot, panel: MapPanel, name: str, levels: Array | None, bar: bool) -> None:
    found = quantity(name)
    # One bar serves the total and its parts, so it names only the element.
    scale = Quantity(name, found.units, label=found.label.split()[-1], signed=True)
    panel.field(
        partial(shot.values, name), found if levels is None else scale, levels, colour_bar=bar
    )
    panel.shade(partial(shot.doubtful, name), "Uncertain")


def _arrows(
    shot: Snapshot, panel: MapPanel, name: str, label: str, longest: float | None = None
) -> float:
    x, y = np.meshgrid(*((axis[1:] + axis[:-1]) / 2 for axis in panel.view.mesh(_ARROWS)))
    shown = panel.view.shows(x, y)
    lat, lon = panel.view.inverse(x[shown], y[shown])
    north, east = (shot.values(f"{name}_{way}", lat, lon) for way in ("north", "east"))
    units = quantity(f"{name}_north").units
    return panel.arrows(lat, lon, north, east, label, units, longest=longest)


def _keyed(figure: Figure, panels: list[MapPanel]) -> Figure:
    entries = {label: mark for panel in panels for label, mark in panel.keyed.items()}
    panels[0].key(entries, loc="outside lower center")
    return figure


def array_map(shot: Snapshot, chain: list[Station]) -> Figure:
    """Draw the stations in the box of the series, with the plane's x axis and the chain."""
    box, plane = shot.model.box, shot.model.plane
    turn = np.linspace(0, 4, 161)
    x = box.x0 + box.dx * np.interp(turn, range(5), [0, 1, 1, 0, 0])
    y = box.y0 + box.dy * np.interp(turn, range(5), [0, 0, 1, 1, 0])
    outline = plane.places(x, y)
    inside = plane.places(*np.meshgrid(x[:41:4], y[40:81:4]))
    figure, (wide, near) = new_figure(1, 2, size=(7.2, 4.8))
    around = Region.around(inside[0].ravel(), inside[1].ravel(), 1.0)
    panels = [MapPanel(wide, around, size=6.5), MapPanel(near, shot.model.region, size=6.5)]
    panels[0].line(*outline, "Box")
    panels[0].line(*plane.places(x[:41], np.zeros(41)), "x axis", colour=MUTED, dashed=True)
    _mark_stations(shot, panels[0])
    if chain:
        lat, lon = np.array([(one.lat, one.lon) for one in chain]).T
        panels[1].line(lat, lon, "Chain", colour=COLOURS[0])
    stations = shot.sample.stations
    panels[1].stations(stations, [one.code for one in stations], flagged=shot.model.suspects())
    return _keyed(figure, panels)


def currents(shot: Snapshot) -> Figure:
    """Draw the field on the ground beside the measurements, and the sheet current above it."""
    figure, (ground, sheet) = _panels(shot, ["On the ground", "At 110 km"])
    north, east, down = shot.measured[:, shot.step]
    ground.field(partial(shot.values, "Z"), "Z")
    ground.shade(partial(shot.doubtful, "Z"), "Uncertain")
    longest = float(np.fmax.reduce(np.hypot(north, east)[shot.trusted], initial=0)) or None
    longest = _arrows(shot, ground, "Jeq", "Mapped", longest)
    lat, lon = shot.sample.lat, shot.sample.lon
    ground.arrows(lat, lon, -east, north, "Measured", "nT", longest=longest, colour=COLOURS[2])
    _mark_stations(shot, ground, down)
    _fill(shot, sheet, "psi", None, True)
    _arrows(shot, sheet, "J", "Current")
    _mark_stations(shot, sheet)
    return _keyed(figure, [ground, sheet])


def parts(shot: Snapshot, element: str) -> Figure:
    """Draw an element's total, external and internal parts on one scale."""
    figure, panels = _panels(shot, ["Total", "External", "Internal"])
    suffixes = ("", "_ext", "_int")
    everywhere = [shot.values(element + suffix, *panels[0].nodes) for suffix in suffixes]
    levels = contour_levels(np.array(everywhere), element)
    longest = None
    for panel, suffix in zip(panels, suffixes, strict=True):
        _fill(shot, panel, element + suffix, levels, panel is panels[-1])
        if element == "V":
            longest = _arrows(shot, panel, f"Jeq{suffix}", "Equivalent current", longest)
        _mark_stations(shot, panel)
    return _keyed(figure, panels)


def errors(shot: Snapshot) -> Figure:
    """Draw the relative error of each part."""
    figure, panels = _panels(shot, ["Total", "External", "Internal"])
    for panel, name in zip(panels, ("error_total", "error_ext", "error_int"), strict=True):
        levels = np.linspace(0, 1, 11)
        panel.field(partial(shot.values, name), _ERROR, levels, colour_bar=panel is panels[-1])
        _mark_stations(shot, panel)
    return _keyed(figure, panels)


def boundaries(shot: Snapshot, other: ArrayModel) -> Figure:
    """Draw the external potential under both boundary conditions, and their difference."""
    names = ["Sines" if model.box.sine else "Cosines" for model in (shot.model, other)]
    figure, panels = _panels(shot, [*names, "Difference"])
    first, second = (shot.values("V_ext", *panels[0].nodes, m) for m in (shot.model, other))
    levels = contour_levels(np.array([first, second]), "V_ext")
    for panel, values in zip(panels, (first, second, second - first), strict=True):
        panel.field(lambda *_, shown=values: shown, "V_ext", levels, colour_bar=panel is panels[-1])
        _mark_stations(shot, panel)
    return _keyed(figure, panels)
