"""The nearest station: the simplest method, and the one that any other must beat."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ionopredict.kit import (
    Array,
    Backend,
    Model,
    Points,
    Region,
    Sample,
    between_steps,
    hookimpl,
    unit_vectors,
)


@dataclass(frozen=True, eq=False)
class NearestMap(Model):
    """N stations at ``lat`` and ``lon``, and their ``values``, shape ``(T, N)``, at T ``hours``."""

    lat: Array
    lon: Array
    hours: Array
    values: Array
    cyclic: bool

    def predict(self, points: Points, quantity: str) -> Array:
        closeness = unit_vectors(points.lat, points.lon) @ unit_vectors(self.lat, self.lon).T

        def at_step(step: int) -> Array:
            row = self.values[step]
            return np.asarray(row[np.where(np.isnan(row), -np.inf, closeness).argmax(axis=1)])

        return between_steps(self.hours, self.cyclic, points.ut, at_step)

    def steps(self) -> Array | None:
        return None if self.cyclic else self.hours

    def coverage(self) -> Region:
        return Region.around(self.lat, self.lon, margin=5)


class Nearest(Backend):
    """Each place takes the value of the nearest station that has one at the time."""

    name: ClassVar[str] = "nearest"
    description: ClassVar[str] = "the value at the nearest station"
    model: ClassVar[type[Model]] = NearestMap
    families: ClassVar[tuple[str, ...]] = ("ionosonde", "magnetometer")
    periods: ClassVar[tuple[str, ...]] = ("month", "day", "instant", "interval")

    def fit(self, sample: Sample) -> NearestMap:
        return NearestMap(sample.lat, sample.lon, *sample.table(), sample.period.diurnal)


@hookimpl
def ionopredict_backends() -> list[Backend]:
    """Offer the method."""
    return [Nearest()]
