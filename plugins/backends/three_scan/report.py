"""The three-scan method's part of the report."""

import numpy as np

from ionopredict.drawing import COLOURS, INK, MUTED, new_figure
from ionopredict.kit import Chart, Listing, Sample, Section, quantity

from .model import ScannedMap
from .weights import response


def sections(model: ScannedMap, sample: Sample) -> list[Section]:
    """Show the squares, their weights, and the response curve."""
    label = quantity(sample.quantities[0]).label
    return [Section(f"{label}: the three scans", [_squares(model), _response(model)])]


def _squares(model: ScannedMap) -> Listing:
    reach = np.abs(model.offsets(model.sites.lat, model.sites.lon)).max(axis=0)
    names = ("inner", "middle", "outer")
    rows = [
        [name, f"{scan:g}", f"{weight:+.3f}", f"{np.median((reach <= scan).sum(axis=0)):g}"]
        for name, scan, weight in zip(names, model.scans, model.weights, strict=True)
    ]
    caption = (
        f"The sites are about {model.sites.spacing_km():.0f} km apart. The last column is the "
        "median over squares centred on them; the paper's own trial had about 16, 64 and 256."
    )
    return Listing(["square", "half-side (km)", "weight", "sites inside"], rows, caption)


def _response(model: ScannedMap) -> Chart:
    inner = float(model.scans[0])
    wavelength = inner * np.linspace(0.5, 12, 600)
    figure, (axes,) = new_figure(size=(7.2, 3.4))
    axes.axhline(0, color=INK, linewidth=0.6)
    kept = response(model.scans, model.weights, wavelength, model.smoothing_step)
    if model.smoothing_step:
        unsmoothed = response(model.scans, model.weights, wavelength)
        axes.plot(wavelength, unsmoothed, color=COLOURS[1], label="before smoothing")
    axes.plot(wavelength, np.sinc(2 * inner / wavelength), "--", color=MUTED, label="inner mean")
    axes.plot(wavelength, kept, color=COLOURS[0], label="this map")
    axes.set(xlabel="wavelength (km)", ylabel="share of amplitude kept", xlim=(0, 12 * inner))
    axes.legend(loc="lower right")
    half = wavelength[np.flatnonzero(kept < 0.5)[-1]]
    return Chart(
        figure,
        f"The response to a wave, were the stations dense. Waves shorter than {half:,.0f} km keep "
        "under half their amplitude, and those below the zero line are turned over.",
    )
