"""The default method for ionosondes: the climatology, drawn to the stations."""

from collections.abc import Sequence

from pydantic import Field

from ionopredict.kit import Backend, Quantity, Sample, Section, hookimpl

from .fitting import anchor
from .hourly.background import DEPARTURE
from .hourly.model import HourlyMap
from .model import CORRECTIONS, AnchoredMap


class Anchored(Backend):
    """Map the stations' departure from the mean of CCIR and URSI with a Gaussian process."""

    name = "anchored"
    description = "CCIR and URSI, corrected by a Gaussian process through the stations"
    model = AnchoredMap
    other_models = (HourlyMap,)
    periods = ("month", "instant", "interval")
    uses_scipy = False

    robust: bool = Field(
        default=True,
        description="Give less weight to stations and hours that disagree with the rest.",
    )

    def fit(self, sample: Sample) -> AnchoredMap | HourlyMap:
        if sample.period.kind == "interval":
            from .hourly.fitting import follow

            return follow(sample, sample, self.robust)
        return anchor([sample], sample, self.robust)

    def forecast(self, history: Sequence[Sample], target: Sample) -> AnchoredMap | HourlyMap:
        from .forecasting import forecast
        from .hourly.fitting import follow

        if target.period.kind == "interval":
            return follow(history[-1], target, self.robust)
        return forecast(history, target, self.robust)

    def sections(self, model: AnchoredMap | HourlyMap, sample: Sample) -> Sequence[Section]:
        from .hourly import report as hourly_report
        from .report import sections

        if isinstance(model, HourlyMap):
            return hourly_report.sections(model, sample)
        return sections(model, sample)


@hookimpl
def ionopredict_backends() -> list[Backend]:
    """Offer the method."""
    return [Anchored()]


@hookimpl
def ionopredict_quantities() -> list[Quantity]:
    """Offer the corrections and the departure as quantities that an atlas can draw."""
    return [*CORRECTIONS.values(), DEPARTURE]
