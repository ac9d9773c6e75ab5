"""The three-dimensional field of an array, step by step."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ionopredict.kit import Array, IonopredictError, Mask, Model, Points, Region, between_steps

from .estimation import Prior, covariance, explained
from .geometry import Box, Channels, Plane
from .products import ERRORS, LINEAR, QUANTITIES, Linear, Part
from .spectrum import SHEET_HEIGHT_KM, Spectrum

_TRUNCATION = 0.11  # the paper's share of internal power beyond the last wavenumber
_DOUBTFUL: dict[Part, float] = {"total": 0.5, "external": 0.5, "internal": 0.85}
_LONGEST_GAP = 5  # steps without any data that are bridged
_MOMENT = 1 / 120  # hours either side of a lone step
_FEW_TIMES = 8
_RUN = 512
_REMEMBERED = 12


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
        if len(weights) <= _FEW_TIMES and not _paired(points):
            amplitudes = weights @ self._gains(linear, self.bands).T
            runs = self._terms(_key(points), linear.element)
            return np.concatenate([amplitudes @ terms.T for terms in runs], axis=1)
        kernel = self._kernel(_key(points), linear)
        if _paired(points):
            return np.asarray(np.einsum("pc,cp->p", weights, kernel)[None])
        return weights @ kernel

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
        if self.height == SHEET_HEIGHT_KM:
            return self.findings
        return (
            *self.findings,
            f"The quantities named _aloft are at a height of {self.height:g} km.",
        )

    def at_height(self, km: float) -> Self:
        if not 0 <= km <= SHEET_HEIGHT_KM:
            raise IonopredictError(
                f"The field cannot be continued to a height of {km:g} km.",
                f"Stay between the ground and the currents: 0 to {SHEET_HEIGHT_KM:g} km.",
            )
        return replace(self, height=float(km))

    def suspects(self) -> tuple[str, ...]:
        return self.distrusted

    def __getstate__(self) -> dict[str, Any]:
        # Worker processes rebuild the caches.
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @functools.cached_property
    def _response(self) -> Array:
        return self.channels.response(self.box)

    @functools.cached_property
    def _inverse(self) -> Array:
        field = covariance(self._response, self.prior.spectrum.moments(self.box))
        return np.asarray(np.linalg.inv(field + np.diag(self.prior.noise)), dtype=np.float64)

    @functools.cached_property
    def _reach(self) -> float:
        return (_LONGEST_GAP + 1.5) * float(np.median(np.diff(self.hours)))

    # The core returns to the same places for each quantity and each run of times.
    @functools.cached_property
    def _projected(self) -> Callable[[bytes], tuple[Array, Array, Array]]:
        return functools.lru_cache(1)(self._project)

    @functools.cached_property
    def _kernel(self) -> Callable[[bytes, Linear], Array]:
        return functools.lru_cache(_REMEMBERED)(self._find_kernel)

    @functools.cached_property
    def _kernel_and_variance(self) -> Callable[[bytes, Linear], tuple[Array, Array]]:
        return functools.lru_cache(_REMEMBERED)(self._find_kernel_and_variance)

    def _project(self, places: bytes) -> tuple[Array, Array, Array]:
        x, y, north = self.plane.project(*np.frombuffer(places).reshape(2, -1))
        return np.where(self.box.contains(x, y), x, np.nan), y, north

    def _find_kernel(self, places: bytes, linear: Linear) -> Array:
        """Return a value's covariance with each channel of each band, shape ``(B * C, P)``."""
        gains = self._gains(linear, self.bands).T
        return np.hstack([gains @ terms.T for terms in self._terms(places, linear.element)])

    def _find_kernel_and_variance(self, places: bytes, linear: Linear) -> tuple[Array, Array]:
        """Return its covariance with each channel, and its variance, over the whole event."""
        gains, factors = self._gains(linear, (self.prior.spectrum,)), self._factors(linear)
        power = np.einsum("aj,abj,bj->j", factors, self.prior.spectrum.moments(self.box), factors)
        runs = [(terms @ gains, terms**2 @ power) for terms in self._terms(places, linear.element)]
        kernels, variances = zip(*runs, strict=True)
        return np.concatenate(kernels), np.concatenate(variances)

    def _gains(self, linear: Linear, spectra: tuple[Spectrum, ...]) -> Array:
        """Return the covariance of each term's part in a value with each spectrum's channels."""
        factors = self._factors(linear)
        mixes = [np.einsum("aj,abj->bj", factors, one.moments(self.box)) for one in spectra]
        return np.concatenate([np.einsum("bj,bcj->cj", mix, self._response) for mix in mixes]).T

    def _terms(self, places: bytes, element: str) -> Iterator[Array]:
        """Yield the terms at the places, in runs that fit the processor's cache."""
        x, y, north = self._projected(places)
        direction = {"X": north, "Y": north + np.pi / 2}.get(element)
        # A potential has no level of its own: its zero is its mean at the stations.
        at = self.channels
        level = self.box.terms(at.x, at.y).mean(axis=0) if element == "V" else None
        for start in range(0, x.size, _RUN):
            run = slice(start, start + _RUN)
            terms = self.box.terms(x[run], y[run], None if direction is None else direction[run])
            yield terms if level is None else terms - level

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
        return between_steps(self.hours, False, hours, table, self._reach)

    def _error_variance(self, points: Points, linear: Linear) -> Array:
        kernel, variance = self._kernel_and_variance(_key(points), linear)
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
