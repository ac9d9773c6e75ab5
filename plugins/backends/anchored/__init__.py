"""The default method for ionosondes: the climatology, drawn to the stations."""

from collections.abc import Sequence

from pydantic import Field

from ionopredict.kit import Backend, Quantity, Sample, Section, hookimpl

from .fitting import anchor
from .model import CORRECTIONS, AnchoredMap


class Anchored(Backend):
    """Map the stations' departure from the mean of CCIR and URSI with a Gaussian process."""

    name = "anchored"
    description = "CCIR and URSI, corrected by a Gaussian process through the stations"
    model = AnchoredMap

    robust: bool = Field(
        default=True,
        description="Give less weight to stations and hours that disagree with the rest.",
    )

    def fit(self, sample: Sample) -> AnchoredMap:
        return anchor([sample], sample, self.robust)

    def forecast(self, history: Sequence[Sample], target: Sample) -> AnchoredMap:
        return anchor(history, target, self.robust)

    def sections(self, model: AnchoredMap, sample: Sample) -> Sequence[Section]:
        from .report import sections

        return sections(model, sample)


@hookimpl
def ionopredict_backends() -> list[Backend]:
    """Offer the method."""
    return [Anchored()]


@hookimpl
def ionopredict_quantities() -> list[Quantity]:
    """Offer the corrections as quantities that an atlas can draw."""
    return list(CORRECTIONS.values())
