"""The method's own sections of the report."""

import numpy as np

from ionopredict.kit import Listing, Sample, Section, quantity

from .model import AnchoredMap


def sections(model: AnchoredMap, sample: Sample) -> list[Section]:
    """Return the stations' consistency."""
    anchors = model.anchors
    rows = [
        (anchors.stations[i].code, f"{anchors.misfit[i]:.1f}", f"{anchors.weight[i]:.2f}")
        for i in np.argsort(-anchors.misfit)
    ]
    title = f"{quantity(sample.quantities[0]).label}: consistency of the stations"
    return [Section(title, [Listing(("Station", "Misfit", "Weight"), rows)])]
