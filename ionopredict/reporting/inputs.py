"""What went into a map: the stations, their coverage, the files and the options."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from ionopredict.contracts.sections import Chart, Listing, Section
from ionopredict.drawing import MapPanel, View, new_figure, plain
from ionopredict.files.source import Input, readings
from ionopredict.maps.map import Map
from ionopredict.physics.quantities import quantity
from ionopredict.region import WORLD, Region
from ionopredict.stations.sample import Sample
from ionopredict.stations.selection import Prepared, Selection
from ionopredict.stations.tally import faulty, not_needed
from ionopredict.wording import counted

_FEW_STATIONS, _NAMED_STATIONS = 12, 120
_LISTED_FILES = 200
_MOST_STEPS = 480  # about one to a pixel
# The choices that bear on each kind of period, and that are therefore stated even as defaults.
_SCREENING = {"month": ("min_confidence", "min_count"), "instant": ("min_confidence", "window")}


def region_of(sample: Sample) -> Region:
    """Return the surroundings of the stations, or the world if they are spread widely."""
    near = Region.around(sample.lat, sample.lon, 3 if sample.family == "magnetometer" else 12)
    cap = View(near, None).pole and near.east - near.west == 360
    return WORLD if near.east - near.west > 120 and not cap else near


def stations_section(sample: Sample, suspects: Collection[str]) -> Section:
    """List the stations with the number of values that each gave.

    They get a map of their own if the report's first is too crowded to name them all.
    """
    codes = [station.code for station in sample.stations]
    counts = np.zeros((len(codes), len(sample.quantities)), dtype=int)
    np.add.at(counts, (sample.station, sample.quantity), 1)
    named = any(station.name for station in sample.stations)
    labels = [quantity(name).label for name in sample.quantities]
    rows = [
        [s.code, *[s.name] * named, f"{s.lat:.2f}", f"{s.lon:.2f}", *(f"{n:,}" for n in own)]
        for s, own in zip(sample.stations, counts, strict=True)
    ]
    what = "hours with a median" if sample.period.diurnal else "values"
    listing = Listing(
        ["Station", *["Name"] * named, "Latitude", "Longitude", *labels],
        rows,
        f"Positions in degrees north and east, and the number of {what} of each quantity.",
    )
    few = len(codes) <= _FEW_STATIONS
    return Section("Stations", [listing] if few else [_stations_chart(sample, suspects), listing])


def _stations_chart(sample: Sample, suspects: Collection[str]) -> Chart:
    region = region_of(sample)
    figure, (axes,) = new_figure(size=(7.5, min(7 / View(region, None).aspect, 4.5) + 0.7))
    panel, codes = MapPanel(axes, region), [station.code for station in sample.stations]
    panel.stations(
        sample.stations, codes if len(codes) <= _NAMED_STATIONS else None, flagged=suspects
    )
    ringed = " Doubtful ones are ringed." * bool(suspects)
    return Chart(figure, f"The {counted(len(codes), 'station', sample.simulated)}.{ringed}")


def coverage_section(data: Prepared) -> Section:
    """Show when each station has values, and count what was dropped and skipped."""
    sample, observations = data.sample, data.observations
    blocks: list[str | Chart | Listing] = []
    first = sample.of(sample.quantities[0])
    if _counts_days(first) and len(first.stations) <= _FEW_STATIONS:
        blocks.append(_days_listing(first))
    elif sample.period.kind != "instant":
        blocks.append(_coverage_chart(first))
    if causes := faulty(observations.dropped).items():
        rows = [[cause, f"{count:,}"] for cause, count in causes]
        blocks.append(Listing(["Cause", "Values"], rows, "What was dropped, by cause."))
    else:
        blocks.append("No value was dropped.")
    blocks += not_needed(observations.dropped)
    if observations.skipped:
        rows = [[message] for message in observations.skipped]
        blocks.append(Listing(["File and fault"], rows, "Damaged files that were skipped."))
    return Section("Coverage and what was dropped", blocks)


def _counts_days(sample: Sample) -> bool:
    return sample.period.diurnal and bool(np.isfinite(sample.count).all())


def _days_listing(sample: Sample) -> Listing:
    days = np.zeros((len(sample.stations), 24))
    days[sample.station, np.floor(sample.ut + 0.5).astype(int) % 24] = sample.count
    rows = [
        [station.code, *(f"{count:.0f}" if count else "–" for count in own)]
        for station, own in zip(sample.stations, days, strict=True)
    ]
    label = quantity(sample.quantities[0]).label
    caption = f"The days behind each median of {label}, by hour UT. A dash is no median."
    return Listing(["Station", *map(str, range(24))], rows, caption)


def _coverage_chart(sample: Sample) -> Chart:
    count, label = len(sample.stations), quantity(sample.quantities[0]).label
    known = _counts_days(sample)
    if sample.period.diurnal:
        edges = np.arange(25) - 0.5
    else:
        steps = np.unique(sample.ut)
        step, span = np.diff(steps).min(initial=1.0), np.ptp(steps)
        bins = min(round(span / step) + 1, _MOST_STEPS)
        edges = np.linspace(steps[0] - step / 2, steps[-1] + step / 2, bins + 1)
    cells = np.full((edges.size - 1, count), np.nan)
    row = (np.searchsorted(edges, sample.ut, side="right") - 1) % len(cells)
    cells[row, sample.station] = sample.count if known else 20

    figure, (axes,) = new_figure(size=(min(3 + 0.3 * count, 9.0), 2.9))
    mesh = axes.pcolormesh(np.arange(count + 1) - 0.5, edges, cells, cmap="Blues", vmin=0, vmax=31)
    codes = [plain(s.code[:12]) for s in sample.stations] if count <= _NAMED_STATIONS else []
    axes.set_xticks(range(len(codes)), codes, rotation=90, size=min(8, 470 / count))
    axes.set_xlabel("" if codes else "The stations, in the order of their codes")
    axes.set_ylabel("UT (hours)" if sample.period.diurnal else f"Hours UT from {sample.period.day}")
    axes.grid(False)
    if sample.period.diurnal:
        axes.set_yticks(range(0, 24, 6))
    if known:
        figure.colorbar(mesh, label="Days", pad=0.02).ax.tick_params(labelsize=8)
        return Chart(figure, f"The days behind each median of {label}. White is no median.")
    return Chart(figure, f"When each station has a value of {label}. White is none.")


def provenance_section(
    source: Map, sample: Sample, selection: Selection, reading: Mapping[str, Any]
) -> Section:
    """State all that is needed to make the map again."""
    facts = [
        ["Method", source.method],
        *([f"--set {key}", _setting(value)] for key, value in source.options.items()),
        ["Period", str(source.period)],
        *_choices(sample, selection),
        *([_flag(k), _setting(v)] for k, v in reading.items() if v is not None and v is not False),
        *[["Solar activity", str(source.activity or "not known")]] * (sample.family == "ionosonde"),
        ["Geomagnetic field", f"IGRF for {source.field_year:.2f}"],
        ["Data", "SIMULATED" if source.simulated else "as in the files below"],
    ]
    listings = [Listing(["What", "Value"], facts), files_listing(source.inputs)]
    return Section("Provenance", [listing for listing in listings if listing.rows])


def files_listing(inputs: Sequence[Input]) -> Listing:
    """List the files that were read, with their checksums."""
    rows = [[one.name, one.reader, one.sha256] for one in inputs[:_LISTED_FILES]]
    caption = f"Read from {counted(len(inputs), 'file')}. Checksums are of the unpacked content."
    caption += f" These are the first {len(rows)}." * (len(inputs) > len(rows))
    caption = " ".join([caption, *readings(inputs)])
    return Listing(["File", "Reader", "SHA-256"], rows, caption)


def _choices(sample: Sample, selection: Selection) -> Iterator[list[str]]:
    always = _SCREENING.get(sample.period.kind, ()) if sample.family == "ionosonde" else ()
    for field in fields(selection):
        name, value = field.name, getattr(selection, field.name)
        if name in always or (value != field.default and name != "solar"):
            yield [_flag(name), "..".join(map(str, value)) if name == "quiet" else _setting(value)]


def _flag(name: str) -> str:
    return "--quantity" if name == "quantities" else f"--{name.replace('_', '-')}"


def _setting(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(_setting, value)) or "not set"
    return "not set" if value is None else f"{value:g}" if isinstance(value, float) else str(value)
