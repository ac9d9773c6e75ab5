"""The numerical mapping of Jones and Gallet (1962)."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field, field_validator

from ionopredict.kit import Backend, Sample, Section, hookimpl

from .model import FittedTable

if TYPE_CHECKING:
    from .analysis import Analysis


class JonesGallet(Backend):
    """A Fourier series over the day, whose coefficients are series over the globe.

    References
    ----------
    W. B. Jones and R. M. Gallet (1962), Representation of diurnal and geographic variations of
    ionospheric data by numerical methods, J. Res. NBS 66D.
    """

    name = "jones-gallet"
    description = "A table D_sk fitted to monthly medians alone, as by Jones and Gallet (1962)"
    model = FittedTable
    periods = ("month",)

    form: Literal["auto", "1962", "modip", "ccir"] = Field(
        default="auto",
        description="1962: local time and latitude. modip: local time and modified dip. ccir: UT "
        "and modified dip. auto: whichever of the first two best predicts stations left out.",
    )
    cutoffs: tuple[Annotated[int, Field(ge=-1, le=15)], ...] = Field(
        default=(),
        max_length=12,
        description="The highest power for longitude order 0, 1, 2, ..., such as 10,6,2 (-1 skips "
        "an order), fitted by plain least squares. By default they are chosen, and made stable.",
    )
    harmonics: int | None = Field(
        default=None,
        ge=0,
        le=11,
        description="The number of daily harmonics. By default those above the noise, at most 8.",
    )

    @field_validator("form", mode="before")
    @classmethod
    def _as_text(cls, form: object) -> str:
        return str(form).lower()

    @field_validator("cutoffs")
    @classmethod
    def _with_constant(cls, cutoffs: tuple[int, ...]) -> tuple[int, ...]:
        if cutoffs and cutoffs[0] < 0:
            raise ValueError("the first cut-off must be 0 or more")
        return cutoffs

    def fit(self, sample: Sample) -> FittedTable:
        from .analysis import model_of

        return model_of(self._analyse(sample))

    def sections(self, model: FittedTable, sample: Sample) -> Sequence[Section]:
        from .sections import report_sections

        # Repeating the analysis is quick, and keeps its workings out of the saved map.
        return report_sections(model, self._analyse(sample))

    def _analyse(self, sample: Sample) -> "Analysis":
        from .analysis import analyse

        form = None if self.form == "auto" else self.form
        return analyse(sample, form, self.cutoffs, self.harmonics)


@hookimpl
def ionopredict_backends() -> list[Backend]:
    """Offer the method."""
    return [JonesGallet()]
