"""Back-ends fit a model to a sample. The core does all the rest."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from ionopredict.contracts.sections import Section
from ionopredict.errors import IonopredictError, unknown
from ionopredict.hosting import Component
from ionopredict.maps.model import Model
from ionopredict.maps.numerical import NumericalMap
from ionopredict.stations.sample import Sample


class Backend(Component, BaseModel):
    """A fitting method. Its options are its pydantic fields, each with a default and description.

    Attributes
    ----------
    model
        The class that `fit` returns, so that saved maps can be opened.
    families, periods
        The kinds of instrument and of `Period` that it suits.
    joint
        True to be handed all quantities at once. Otherwise `fit` is called for each in turn.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    kind: ClassVar[str] = "method"
    hook: ClassVar[str] = "backends"
    name: ClassVar[str]
    description: ClassVar[str] = ""
    model: ClassVar[type[Model]] = NumericalMap
    families: ClassVar[tuple[str, ...]] = ("ionosonde",)
    periods: ClassVar[tuple[str, ...]] = ("month", "instant")
    joint: ClassVar[bool] = False

    @abstractmethod
    def fit(self, sample: Sample) -> Model:
        """Fit the sample, or raise `IonopredictError` with what would work."""

    def sections(self, model: Any, sample: Sample) -> Sequence[Section]:
        """Return the method's own parts of the report, given what `fit` got and returned."""
        return ()

    def forecast(self, history: Sequence[Sample], target: Sample) -> Model:
        """Predict a month from the monthly samples of one quantity before it, oldest first.

        ``target`` has the month's period and solar activity, and no values.
        """
        raise IonopredictError(f"The method {self.name} cannot forecast.", "Use the default one.")

    def suits(self, sample: Sample) -> bool:
        """Tell whether the method is meant for this kind of instrument and period."""
        return sample.family in self.families and sample.period.kind in self.periods

    def configured(self, options: Mapping[str, Any]) -> Self:
        """Return a copy with these options, checked. Text is converted; commas separate items."""
        fields = type(self).model_fields
        values = self.model_dump(exclude_unset=True)
        for key, value in options.items():
            name = key.strip().lower().replace("-", "_")
            if name not in fields:
                raise unknown(f"option of {self.name}", key, fields)
            if isinstance(value, str) and "tuple" in str(fields[name].annotation):
                value = [item.strip() for item in value.split(",") if item.strip()]
            values[name] = value
        try:
            return type(self)(**values)
        except ValidationError as error:
            first = error.errors()[0]
            which = (
                f"The option {first['loc'][0]}={first['input']}" if first["loc"] else "An option"
            )
            raise IonopredictError(
                f"{which} does not suit {self.name}: {first['msg'].rstrip('.')}.",
                f"`ionopredict plugins {self.name}` describes its options.",
            ) from None
