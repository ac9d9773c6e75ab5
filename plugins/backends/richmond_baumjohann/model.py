"""The three-dimensional field of an array, step by step."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ionopredict.kit import Array, Mask, Model, Points, Region, between_steps

from .estimation import Prior, covariance, cross_covariance, explained
from .geometry import Box, Channels, Plane
from .products import ERRORS, LINEAR, QUANTITIES, Linear, Part
from .spectrum import SHEET_HEIGHT_KM, Spectrum

_TRUNCATION = 0.11  # the paper's share of internal power beyond the last wavenumber
_DOUBTFUL: dict[Part, float] = {"total": 0.5, "external": 0.5, "internal": 0.85}
_LONGEST_GAP = 5  # steps without any data that are bridged
_MOMENT = 1 / 120  # hours either side of a lone step
_FEW_TIMES = 8


@dataclass(frozen=True, eq=False, kw_only=True)
class ArrayModel(Model):
    """External and internal potentials for T steps, estimated from C measured components.

    Attributes
    ----------
    prior
        The spectrum and noise of the whole event, from which the errors follow.
    bands
        The spectra of the B parts into which the variations were split, the slowest first.
    weights
        Shape ``(T, B * C)``: the amplitudes are Cu B' times these, summed over the bands.
    hours, power
        Shape ``(T,)``: the steps, and the field's power at each, relative to ``prior``.
    present
        Shape ``(T, C)``: which components were measured.
    height
        The height in km of the quantities that are aloft.
    """

    plane: Plane
    box: Box
    channels: Channels
    prior: Prior
    bands: tuple[Spectrum, ...]
    weights: NDArray[np.float32]
    hours: Array
    power: Array
    present: Mask
    height: float
    region: Region
    distrusted: tuple[str, ...] = ()
    findings: tuple[str, ...] = ()

    def predict(self, points: Points, quantity: str) -> Array:
        if quantity in ERRORS:
            return self._relative_error(points, ERRORS[quantity])
        linear = LINEAR[quantity]
        weights = self._at_times(points, self.weights)
        if _paired(points):
            return np.einsum("pc,pc->p", self._kernel(points, linear), weights)[None]
        if len(weights) > _FEW_TIMES:
            return weights @ self._kernel(points, linear).T
        amplitudes = weights @ np.einsum("aj,acj->cj", self._factors(linear), self._gains)
        return np.asarray(amplitudes @ self._terms(points.lat, points.lon, linear.element).T)

    def uncertainty(self, points: Points, quantity: str) -> Array | None:
        if quantity in ERRORS:
            return None
        variance = self._error_variance(points, LINEAR[quantity])
        if quantity in ("X", "Y", "Z"):  # what a new station would add of its own
            spectrum = self.prior.spectrum
            share = spectrum.vertical if quantity == "Z" else spectrum.horizontal
            variance += share * spectrum.mean_squares(self.box).sum() / 3
        power = self._at_times(points, self.power[:, None])
        return np.asarray(np.sqrt(variance * power.reshape(points.hours.shape)))

    def doubtful(self, points: Points, quantity: str) -> Mask:
        # A signed field passes through zero, so the error is set against its rms instead.
        if quantity in ERRORS:
            return np.zeros(points.shape, dtype=bool)
        part = LINEAR[quantity].part
        return self._relative_error(points, part) > _DOUBTFUL[part]

    def products(self) -> tuple[str, ...]:
        return tuple(quantity.name for quantity in QUANTITIES)

    def featured(self) -> tuple[str, ...]:
        return ("J_east", "psi")

    def steps(self) -> Array:
        return self.hours

    def coverage(self) -> Region:
        return self.region

    def remarks(self) -> tuple[str, ...]:
        return self.findings

    def suspects(self) -> tuple[str, ...]:
        return self.distrusted

    def __getstate__(self) -> dict[str, Any]:
        # Worker processes rebuild the caches.
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @functools.cached_property
    def _response(self) -> Array:
        return self.channels.response(self.box)

    @functools.cached_property
    def _gains(self) -> Array:
        each = [cross_covariance(self._response, band.moments(self.box)) for band in self.bands]
        return np.concatenate(each, axis=1)

    @functools.cached_property
    def _inverse(self) -> Array:
        field = covariance(self._response, self.prior.spectrum.moments(self.box))
        return np.asarray(np.linalg.inv(field + np.diag(self.prior.noise)), dtype=np.float64)

    @functools.cached_property
    def _remembered(self) -> Callable[[bytes, Linear, bool], tuple[Array, Array]]:
        """`_covariances` of the latest places: the core returns to them for each run of times."""
        return functools.lru_cache(maxsize=12)(self._covariances)

    def _covariances(self, places: bytes, linear: Linear, whole: bool) -> tuple[Array, Array]:
        """Return a value's covariance with the channels, by band or ``whole``, and its variance."""
        lat, lon = np.frombuffer(places).reshape(2, -1)
        terms, factors = self._terms(lat, lon, linear.element), self._factors(linear)
        moments = self.prior.spectrum.moments(self.box)
        gains = cross_covariance(self._response, moments) if whole else self._gains
        kernel = terms @ np.einsum("aj,acj->jc", factors, gains)
        power = np.einsum("aj,abj,bj->j", factors, moments, factors)
        return kernel, np.square(terms, out=terms) @ power

    def _kernel(self, points: Points, linear: Linear) -> Array:
        return self._remembered(_key(points), linear, False)[0]

    def _terms(self, lat: Array, lon: Array, element: str) -> Array:
        x, y, north = self.plane.project(lat, lon)
        x = np.where(self.box.contains(x, y), x, np.nan)
        terms = self.box.terms(x, y, {"X": north, "Y": north + np.pi / 2}.get(element))
        if element == "V":  # a potential has no level of its own: zero is its mean at the stations
            terms -= self.box.terms(self.channels.x, self.channels.y).mean(axis=0)
        return terms

    def _factors(self, linear: Linear) -> Array:
        """Return what multiplies each external and each internal amplitude, shape ``(2, J)``."""
        height = {"ground": 0.0, "aloft": self.height, "sheet": SHEET_HEIGHT_KM}[linear.level]
        rates = np.outer([1.0, -1.0], self.box.gamma)
        wanted = np.array([[linear.part != "internal"], [linear.part != "external"]])
        slope = rates if linear.element == "Z" else 1.0
        return np.asarray(linear.scale * wanted * slope * np.exp(rates * height))

    def _at_times(self, points: Points, table: NDArray[Any]) -> Array:
        """Interpolate a row for each step to a row for each time; NaN where there are no data."""
        hours = points.ut.reshape(-1, 1)
        if self.hours.size == 1:
            return np.where(np.abs(hours - self.hours) <= _MOMENT, table.astype(float), np.nan)
        reach = (_LONGEST_GAP + 1.5) * float(np.median(np.diff(self.hours)))
        return between_steps(self.hours, False, hours, lambda i: table[i].astype(float), reach)

    def _error_variance(self, points: Points, linear: Linear) -> Array:
        kernel, variance = self._remembered(_key(points), linear, True)
        step = self._at_times(points, np.arange(self.hours.size)[:, None])[:, 0]
        present = self.present[np.nan_to_num(step).round().astype(np.intp)]
        left = variance - explained(kernel, self._inverse, present, _paired(points))
        return np.where(np.isnan(step).reshape(points.hours.shape), np.nan, np.maximum(left, 0.0))

    def _relative_error(self, points: Points, part: Part) -> Array:
        error = sum(self._error_variance(points, Linear(element, part)) for element in "XYZ")
        external, internal = self.prior.spectrum.mean_squares(self.box)
        whole = {"total": external + internal, "external": external, "internal": internal}[part]
        return np.asarray(np.sqrt(error / whole + _TRUNCATION * (part == "internal")))


def _key(points: Points) -> bytes:
    return np.array([points.lat, points.lon], dtype=np.float64).tobytes()


def _paired(points: Points) -> bool:
    return bool(points.hours.shape[1] > 1)
