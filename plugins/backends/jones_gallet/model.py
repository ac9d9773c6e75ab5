"""A fitted table D_sk, with what is known of its errors."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ionopredict.kit import (
    Array,
    Clock,
    Conditions,
    Mask,
    Model,
    NumericalMap,
    Points,
    geographic_terms,
    unit_vectors,
)

Form: TypeAlias = Literal["1962", "modip", "ccir"]
FORMS: dict[Form, tuple[Clock, Literal["latitude", "modip"]]] = {
    "1962": ("lmt", "latitude"),
    "modip": ("lmt", "modip"),
    "ccir": ("ut", "modip"),
}
MODIP_MARGIN = 10.0  # degrees past the outermost stations


def terms_at(points: Points, cutoffs: tuple[int, ...], form: Form) -> Array:
    """Return the G_k of a form, shape ``(K, P)``."""
    x = points.modip if FORMS[form][1] == "modip" else points.lat
    return geographic_terms(cutoffs, points.lat, points.lon, x)


@dataclass(frozen=True, eq=False)
class Support:
    """The places and times that the stations speak for.

    Attributes
    ----------
    lat, lon, modip
        The stations', in degrees.
    reach
        How far from a station, in degrees of arc.
    hours
        Shape ``(24,)``: the hours of LMT that were measured.
    """

    lat: Array
    lon: Array
    modip: Array
    reach: float
    hours: Mask

    def far(self, points: Points) -> Mask:
        """Tell which places lie outside it, shape ``(P,)``."""
        cosines = unit_vectors(points.lat, points.lon) @ unit_vectors(self.lat, self.lon).T
        beyond = np.maximum(self.modip.min() - points.modip, points.modip - self.modip.max())
        distant = cosines.max(axis=1) < np.cos(np.radians(self.reach))
        return np.asarray(distant | (beyond > MODIP_MARGIN))

    def unseen(self, points: Points) -> Mask:
        """Tell which local times lie outside it."""
        return ~self.hours[np.nan_to_num(points.lmt).round().astype(np.intp) % 24]


@dataclass(frozen=True, eq=False)
class FittedTable(Model):
    """A ragged numerical map.

    Attributes
    ----------
    noise
        The standard deviation of one median, from the highest harmonics.
    left_out_error
        The rms error of the daily curve at a station that is left out.
    tried, error
        The cut-offs of the K terms that were on offer, and a matrix ``(K, K)``. The norm of that
        times G_k is the series' standard error at a place, over the day.
    scatter
        The standard deviation of a station's daily curve about the true series.
    """

    table: NumericalMap
    form: Form
    noise: float
    left_out_error: float
    tried: tuple[int, ...]
    error: Array
    scatter: float
    support: Support
    notes: tuple[str, ...] = ()
    outliers: tuple[str, ...] = ()

    def predict(self, points: Points, quantity: str = "") -> Array:
        return self.table.predict(points)

    def uncertainty(self, points: Points, quantity: str = "") -> Array:
        series = np.sum((self.error @ terms_at(points, self.tried, self.form)) ** 2, axis=0)
        # Half of the day's variance is spread over the hours as the map's own square is.
        diurnal = self.table.coefficients @ terms_at(points, self.table.cutoffs, self.form)
        mean_square = diurnal[0] ** 2 + np.sum(diurnal[1:] ** 2, axis=0) / 2
        share = (1 + self.predict(points) ** 2 / np.maximum(mean_square, 1e-300)) / 2
        return np.asarray(np.sqrt((series + self.scatter**2) * share + self.noise**2))

    def doubtful(self, points: Points, quantity: str = "") -> Mask:
        outside = self.support.far(points) | self.support.unseen(points)
        return super().doubtful(points, quantity) | outside

    def remarks(self) -> tuple[str, ...]:
        return self.notes

    def suspects(self) -> tuple[str, ...]:
        return self.outliers

    def as_table(self, conditions: Conditions) -> NumericalMap:
        return self.table
