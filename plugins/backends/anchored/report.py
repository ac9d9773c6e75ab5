"""The method's own sections of the report."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ionopredict.drawing import MapPanel, Scale, View, contour_levels, new_figure
from ionopredict.kit import (
    WORLD,
    Array,
    Chart,
    Clock,
    Listing,
    Points,
    Quantity,
    Sample,
    Section,
    quantity,
)

from .climatology import INDEX_STEP
from .model import SUSPECT_MISFIT, AnchoredMap

_NAMED_UP_TO = 30
_MOST_PAIRS = 500_000
_CELLS = 10_000  # 2.5 degrees on a world map, and well within the shortest reach


def sections(model: AnchoredMap, sample: Sample) -> list[Section]:
    """Return the departure, the uncertainty and the consistency of the stations."""
    about = quantity(model.climatology.quantity)
    start = model.climatology.description
    departure = _maps(
        model,
        sample,
        model.correction,
        replace(about, name="departure", label="Departure", signed=True),
        f"The map less {start}. Far from the stations it fades to nothing.",
    )
    uncertainty = _maps(
        model,
        sample,
        lambda points: model.uncertainty(points, about.name),
        replace(about, name="uncertainty", label="Uncertainty", signed=False),
        "One standard deviation of a new measurement about the map.",
    )
    return [
        Section(f"{about.label}: departure from {start}", [departure, _learnt(model)]),
        Section(f"{about.label}: uncertainty", [uncertainty]),
        Section(f"{about.label}: consistency of the stations", [_consistency(model, sample)]),
    ]


def _maps(
    model: AnchoredMap,
    sample: Sample,
    field: Callable[[Points], Array | None],
    shown: Quantity,
    caption: str,
) -> Chart:
    """Draw a field at the instant, or at local noon and midnight everywhere."""
    monthly = sample.period.diurnal
    instant = {str(sample.period): float(sample.period.hours(sample.period.start))}
    hours = {"Local noon": 12.0, "Local midnight": 0.0} if monthly else instant
    region = model.coverage() or WORLD
    figure, all_axes, bar = _stacked(len(hours), View(region, None))
    panels = [MapPanel(axes, region, cells=_CELLS) for axes in all_axes]
    lat, lon = panels[0].nodes
    times = np.array(list(hours.values()))[:, None]
    clock: Clock = "lmt" if monthly else "ut"
    points = Points(lat.ravel(), lon.ravel(), times, sample.conditions, clock)
    values = _in_blocks(field, points, sample).reshape(-1, *lat.shape)
    levels = contour_levels(values, shown)
    codes = [station.code for station in sample.stations]
    for title, panel, layer in zip(hours, panels, values, strict=True):
        panel.field(_fixed(layer), shown, levels, colour_bar=False)
        labels = codes if len(codes) <= _NAMED_UP_TO else None
        panel.stations(sample.stations, labels, flagged=model.suspects())
        panel.axes.set_title(title, y=1)
    Scale(shown, levels).draw_bar(bar, size=7.5)
    panels[-1].key()
    return Chart(figure, caption)


def _stacked(count: int, view: View) -> tuple[Figure, list[Axes], Axes]:
    """Return a figure with maps one above another, and the axes of a colour bar beside them.

    The margins are fixed, in inches, as finding them would take as long as drawing the maps.
    """
    tall = min(5.7 / view.aspect, 3.2)
    wide, left, gap, foot = tall * view.aspect, 0.55, 0.6, 0.6
    beside = left + wide + (0.5 if view.pole else 0.22)
    reach = count * tall + (count - 1) * gap
    width, height = beside + 0.8, foot + reach + 0.3
    figure, axes = new_figure(count, size=(width, height))
    figure.set_layout_engine("none")
    for row, one in enumerate(reversed(axes)):
        bottom = foot + row * (tall + gap)
        one.set_position((left / width, bottom / height, wide / width, tall / height))
    bar = figure.add_axes((beside / width, foot / height, 0.14 / width, reach / height))
    return figure, axes, bar


def _in_blocks(field: Callable[[Points], Array | None], points: Points, sample: Sample) -> Array:
    """Evaluate a few places at a time, since each is paired with every station."""
    size, parts = max(_MOST_PAIRS // len(sample.stations), 1), []
    for some in (slice(first, first + size) for first in range(0, points.lat.size, size)):
        hours = points.hours[:, some] if points.hours.shape[1] > 1 else points.hours
        part = replace(points, lat=points.lat[some], lon=points.lon[some], hours=hours)
        parts.append(np.asarray(field(part)))
    return np.hstack(parts)


def _fixed(values: Array) -> Callable[[Array, Array], Array]:
    return lambda lat, lon: values


def _learnt(model: AnchoredMap) -> Listing:
    scales, errors = model.scales, np.sqrt(np.diag(model.covariance))
    rows = [
        ["Reach along the ground", f"{round(scales.reach_km, -2):,.0f} km"],
        ["Reach across modip", f"{scales.reach_modip:.0f}°"],
    ]
    if model.climatology.references:
        shift, error = INDEX_STEP * model.coefficients[0], INDEX_STEP * errors[0]
        rows.append(["Effective solar index, less the one used", f"{shift:+.1f} ± {error:.1f}"])
    if model.climatology.quantity == "foF2":
        share = 0.5 + model.coefficients[1]
        rows.append(["Weight of CCIR against URSI", f"{share:.2f} ± {errors[1]:.2f}"])
    parts = {
        "alike over the globe": scales.worldwide,
        "alike at one modip": scales.zonal,
        "regional": scales.regional,
        "local": scales.local,
        "a station's own, and not mapped": scales.own,
    }
    rows += (
        [f"Rms departure that is {part}", f"{100 * size * np.sqrt(model.variance):.1f} %"]
        for part, size in parts.items()
    )
    caption = (
        "What was learnt from the stations. With few of them these stay near their prior values. "
        "Percentages are of a typical value, outside the tropics."
    )
    return Listing(["What", "Value"], rows, caption)


def _consistency(model: AnchoredMap, sample: Sample) -> Listing:
    about, anchors, points = quantity(model.climatology.quantity), model.anchors, sample.points
    mapped = _in_blocks(lambda some: model.predict(some, about.name), points, sample)[0]
    departure = sample.value - mapped + _in_blocks(model.correction, points, sample)[0]

    def mean(values: Array) -> Array:
        return np.bincount(sample.station, values) / np.bincount(sample.station)

    measured, left = mean(departure), mean(sample.value - mapped)
    style = "+z.2f" if model.climatology.typical < 1e3 else "+.2e"
    rows = [
        [
            anchors.stations[i].code,
            f"{anchors.modip[i]:.0f}",
            f"{measured[i]:{style}}",
            f"{left[i]:{style}}",
            f"{anchors.misfit[i]:.1f}",
            f"{anchors.weight[i]:.2f}",
            "doubtful" * bool(anchors.misfit[i] > SUSPECT_MISFIT),
        ]
        for i in np.argsort(-anchors.misfit)
    ]
    units = "" if about.units == "1" else f" ({about.units})"
    header = [
        "Station",
        "Modip (°)",
        f"Departure{units}",
        f"Off the map{units}",
        "Misfit",
        "Weight",
        "",
    ]
    caption = (
        "The misfit is a station's distance from the map of all the others, over the distance "
        f"expected: about 1 is usual, and past {SUSPECT_MISFIT} it is named as doubtful."
    )
    caption += (
        " The departure and the distance off the map are daily means." * sample.period.diurnal
    )
    return Listing(header, rows, caption)
