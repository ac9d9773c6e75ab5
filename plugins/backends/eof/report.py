"""The compression's part of the report."""

import numpy as np

from ionopredict.drawing import COLOURS, INK, axis_label, new_figure
from ionopredict.kit import Chart, Listing, Sample, Section, quantity

from .model import EofMap

_SHOWN_TERMS = 4


def sections(model: EofMap, sample: Sample) -> list[Section]:
    """Show what was stored, the error that was reached, and the leading functions."""
    name = sample.quantities[0]
    lead = (
        "This is the default method's map, stored as a sum of products: a series in longitude and "
        "time, times a series in latitude. Its uncertainty is not kept."
    )
    blocks: list[str | Listing | Chart] = [lead, _summary(model), _terms(model, name)]
    return [Section(f"{quantity(name).label}: the compression", blocks)]


def _summary(model: EofMap) -> Listing:
    series, accuracy = model.series, model.accuracy
    sizes = (str(axis.nodes.size) for axis in (series.time, series.lat, series.lon))
    rows = [
        ["nodes in time, latitude and longitude", " × ".join(sizes)],
        ["terms", str(series.terms)],
        ["numbers stored", f"{series.stored:,}"],
        ["quality factor", f"{model.quality:.1f}"],
        ["tolerance", model.amount(accuracy.tolerance)],
        ["rms error", model.amount(accuracy.rms)],
        ["largest error", model.amount(accuracy.largest)],
        ["where it is largest", model.worst_place()],
    ]
    caption = "Errors are against the original map, and add to its own."
    return Listing(["figure", "value"], rows, caption)


def _terms(model: EofMap, name: str) -> Chart:
    series, accuracy = model.series, model.accuracy
    figure, (left, right) = new_figure(1, 2, size=(7.2, 3.3))
    sigmas = np.maximum(accuracy.sigmas[: series.terms + 5], 1e-12)
    left.semilogy(1 + np.arange(sigmas.size), sigmas, ".-", color=COLOURS[0], label="whole terms")
    left.plot(series.terms, max(accuracy.rms, 1e-12), "o", color=COLOURS[1], label="as stored")
    left.axhline(accuracy.tolerance, color=INK, linestyle="--", label="tolerance")
    left.set(xlabel="terms", ylabel=f"rms error in {axis_label(name)}", xlim=(0, None))
    left.locator_params(axis="x", integer=True)
    left.legend()

    lat = np.linspace(series.lat.nodes[0], series.lat.nodes[-1], 361)
    table = series.tables[1][:_SHOWN_TERMS]
    for k, curve in enumerate(table @ series.lat.terms(lat, table.shape[1])):
        peak = curve[np.abs(curve).argmax()] or 1.0
        right.plot(lat, curve / peak, color=COLOURS[k], label=f"term {k + 1}")
    right.set(xlabel="latitude (degrees)", ylabel="share of the peak", ylim=(-1.5, 1.1))
    right.legend(loc="lower center", ncols=2)
    return Chart(
        figure,
        "Left: the error that remains after each term. The tolerance bounds the largest error, so "
        "the rms lies well under it. Right: the first functions of latitude.",
    )
