"""Numerical maps: the D_sk series of Jones and Gallet, in its 1962 and its CCIR form."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ionopredict.arrays import Array, Clock, Indices, Mask, cos_sin, fourier_terms
from ionopredict.maps.model import Model
from ionopredict.physics.points import Conditions, Points

Coordinate: TypeAlias = Literal["latitude", "modip"]

FOF2_CUTOFFS = (11, 11, 8, 4, 1, 0, 0, 0, 0)
M3000_CUTOFFS = (6, 7, 5, 2, 1, 0, 0)
# A trend runs over the 24 hours up to half an hour past its time of validity.
_TREND_LEAD_HOURS = 0.5
# How far stations' medians lie from the CCIR maps at the true index: foF2 in root MHz, more by a
# share within the equatorial anomaly, and M(3000)F2 as a share. See docs/accuracy/indices.md.
_FOF2_SCATTER, _TROPICS, _TROPICS_MODIP, _M3000_SCATTER = 0.25, 0.35, 45.0, 0.06


def term_labels(cutoffs: Sequence[int]) -> list[tuple[int, int, str]]:
    """Return the longitude order m, the power i and ``"cos"`` or ``"sin"`` for each G_k."""
    return [
        (m, i, part)
        for m, q in enumerate(cutoffs)
        for i in range(q + 1)
        for part in (("cos", "sin") if m else ("cos",))
    ]


def geographic_terms(cutoffs: Sequence[int], lat: Array, lon: Array, x: Array) -> Array:
    """Return G_k = sin^i(x) cos^m(lat) {cos m lon, sin m lon}, shape ``(K, P)``.

    ``cutoffs[m]`` is the highest power i in longitude order m, or -1 if the order has no terms.
    The angles are degrees of shape ``(P,)``; ``x`` is the latitude again, or modip.
    """
    widened, rows = rows_by_power(tuple(cutoffs))
    return _terms_of_places(widened, lat, lon, x)[rows]


def terms_by_power(cutoffs: tuple[int, ...], waves: Array, x: Array) -> Array:
    """Return the G_k of cut-offs that never rise, sorted by power so that each is one product.

    ``waves`` are the terms of power 0, and broadcast to ``(orders, *x.shape)``.
    """
    counts = _counts_by_power(cutoffs)
    terms, sin_x = np.empty((sum(counts), *x.shape)), cos_sin(np.radians(x))[1]
    lower, start = terms[: counts[0]], counts[0]
    lower[:] = waves
    for count in counts[1:]:
        lower = np.multiply(lower[:count], sin_x, out=terms[start : start + count])
        start += count
    return terms


@functools.lru_cache(maxsize=64)
def _counts_by_power(cutoffs: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(2 * sum(q >= i for q in cutoffs) - 1 for i in range(cutoffs[0] + 1))


@functools.lru_cache(maxsize=64)
def rows_by_power(cutoffs: tuple[int, ...]) -> tuple[tuple[int, ...], Indices]:
    """Return cut-offs for `terms_by_power` that hold these terms, and the terms' rows in it.

    They are CCIR's for foF2 where those are enough, so that most maps share one set.
    """
    labels = term_labels(cutoffs)
    widened: tuple[int, ...] = FOF2_CUTOFFS
    if not set(labels) <= set(term_labels(widened)):
        widened = tuple(max(cutoffs[m:]) for m in range(labels[-1][0] + 1))
    by_power = sorted(term_labels(widened), key=lambda label: label[1])
    row = {label: k for k, label in enumerate(by_power)}
    return widened, np.array([row[label] for label in labels], dtype=np.intp)


def _terms_of_places(cutoffs: tuple[int, ...], lat: Array, lon: Array, x: Array) -> Array:
    waves = fourier_terms(np.radians(lon), len(cutoffs) - 1, cos_sin(np.radians(lat))[0])
    return terms_by_power(cutoffs, waves, x)


def time_terms(hours: Array, harmonics: int) -> Array:
    """Return 1, sin t, cos t, sin 2t, cos 2t, ... on a new first axis; t = 15 hours - 180 deg."""
    terms = fourier_terms(np.radians(15 * hours - 180), harmonics)
    return terms[[0, *(s + 1 if s % 2 else s - 1 for s in range(1, 2 * harmonics + 1))]]


@dataclass(frozen=True, eq=False)
class NumericalMap(Model):
    """A table D_sk, whose value is the sum of T_s(time) D_sk G_k(place).

    Attributes
    ----------
    coefficients
        D_sk, shape ``(2 * harmonics + 1, K)``, in the order of `time_terms` and `term_labels`.
        Terms that a row's own cut-offs leave out are zero.
    cutoffs
        The highest power of each longitude order in any row.
    clock, coordinate
        ``"lmt"`` and ``"latitude"`` are the form of 1962; ``"ut"`` and ``"modip"`` are CCIR's.
    trend, trend_end
        IRTAM's extra row, shape ``(K,)``. It multiplies the minutes since twelve hours before
        ``trend_end``, the time of validity in UT hours.

    References
    ----------
    W. B. Jones and R. M. Gallet (1962), Representation of diurnal and geographic variations of
    ionospheric data by numerical methods, J. Res. NBS 66D.
    """

    coefficients: Array
    cutoffs: tuple[int, ...]
    clock: Clock = "ut"
    coordinate: Coordinate = "modip"
    trend: Array | None = None
    trend_end: float = 0.0

    def __post_init__(self) -> None:
        shape = self.coefficients.shape
        terms = sum((q + 1) * (2 if m else 1) for m, q in enumerate(self.cutoffs))
        if len(shape) != 2 or shape[0] % 2 == 0 or shape[1] != terms or min(self.cutoffs) < -1:
            raise ValueError(
                f"cut-offs {self.cutoffs} need an odd number of rows of {terms} terms, not {shape}"
            )

    @classmethod
    def from_rows(
        cls,
        rows: Sequence[ArrayLike],
        cutoffs: Sequence[Sequence[int]],
        clock: Clock,
        coordinate: Coordinate,
    ) -> Self:
        """Build a ragged table, in which row s holds just the terms of ``cutoffs[s]``."""
        orders = range(max(map(len, cutoffs)))
        widest = tuple(int(max(q[m] for q in cutoffs if m < len(q))) for m in orders)
        column = {label: k for k, label in enumerate(term_labels(widest))}
        table = np.zeros((len(rows), len(column)))
        for s, (row, q) in enumerate(zip(rows, cutoffs, strict=True)):
            table[s, [column[label] for label in term_labels(q)]] = row
        return cls(table, widest, clock, coordinate)

    @property
    def harmonics(self) -> int:
        """The number of diurnal harmonics."""
        return len(self.coefficients) // 2

    def predict(self, points: Points, quantity: str = "") -> Array:
        return self._summed(self.coefficients, points)

    def _summed(self, coefficients: Array, points: Points) -> Array:
        """Return the sum of a table of this form."""
        terms, columns = _terms_at(points, tuple(self.cutoffs), self.coordinate)
        table = np.zeros((len(coefficients), len(terms)))
        table[:, columns] = coefficients
        diurnal, clock = table @ terms, self.clock
        if points.hours.shape[1] == 1:
            if points.clock != clock:
                diurnal = _shifted(diurnal, points.lon if clock == "lmt" else -points.lon)
            values = _times_at(points, points.clock, self.harmonics)[..., 0].T @ diurnal
        else:
            values = np.einsum("shp,sp->hp", _times_at(points, clock, self.harmonics), diurnal)
        if self.trend is not None:
            age = (self.trend_end + _TREND_LEAD_HOURS - points.ut) % 24 - _TREND_LEAD_HOURS
            values += (720 - 60 * age) * (self.trend @ terms[columns])
        return np.asarray(values)

    def as_table(self, conditions: Conditions) -> Self:
        return self


def _terms_at(
    points: Points, cutoffs: tuple[int, ...], coordinate: Coordinate
) -> tuple[Array, Indices]:
    """Return geographic terms that all maps at the points can share, and this map's rows."""
    widened, rows = rows_by_power(cutoffs)
    if (key := (coordinate, widened)) not in points._shared:
        x = points.modip if coordinate == "modip" else points.lat
        points._shared[key] = _terms_of_places(widened, points.lat, points.lon, x)
    return points._shared[key][: rows.max(initial=0) + 1], rows


def _times_at(points: Points, clock: Clock, harmonics: int) -> Array:
    """Return `time_terms`, from those of an earlier map at the points if it had enough."""
    if len(points._shared.get(clock, ())) <= 2 * harmonics:
        points._shared[clock] = time_terms(points.ut if clock == "ut" else points.lmt, harmonics)
    return points._shared[clock][: 2 * harmonics + 1]


def _shifted(diurnal: Array, degrees: Array) -> Array:
    """Rewrite each place's Fourier coefficients of f(t + degrees) as those of a function of t."""
    turn = fourier_terms(np.radians(degrees), len(diurnal) // 2)
    cos, sin, b, a = turn[1::2], turn[2::2], diurnal[1::2], diurnal[2::2]
    shifted = diurnal.copy()
    shifted[1::2], shifted[2::2] = b * cos - a * sin, a * cos + b * sin
    return shifted


@dataclass(frozen=True, eq=False)
class TwoLevelMap(Model):
    """Two tables of one shape, for solar levels 0 and 100; linear between and beyond them."""

    low: NumericalMap
    high: NumericalMap
    index: Literal["r12", "ig12"]

    def predict(self, points: Points, quantity: str = "") -> Array:
        level = points.conditions.index(self.index)
        if level.ndim == 0:
            return self.low._summed(self._blend(level), points)
        low = self.low.predict(points)
        return low + level / 100 * (self.high.predict(points) - low)

    def uncertainty(self, points: Points, quantity: str) -> Array | None:
        """Return the scatter of stations' medians about such maps, with the index's error in it."""
        if quantity not in ("foF2", "M3000F2"):
            return None
        value = np.abs(self.predict(points))
        if quantity == "foF2":
            tropics = 1 + _TROPICS * np.exp(-np.square(np.square(points.modip / _TROPICS_MODIP)))
            variance = (_FOF2_SCATTER * tropics) ** 2 * value
        else:
            variance = (_M3000_SCATTER * value) ** 2
        if sigma := points.conditions.solar_sigma[self.index == "ig12"]:
            change = sigma / 100 * (self.high.coefficients - self.low.coefficients)
            variance += self.low._summed(change, points) ** 2
        return np.asarray(np.sqrt(variance))

    def doubtful(self, points: Points, quantity: str) -> Mask:
        """Shade nothing: the maps are no more to be doubted in one place than in another."""
        return np.zeros(points.shape, dtype=bool)

    def as_table(self, conditions: Conditions) -> NumericalMap:
        return replace(self.low, coefficients=self._blend(conditions.index(self.index)))

    def _blend(self, level: Array) -> Array:
        low, high = self.low.coefficients, self.high.coefficients
        return low + level / 100 * (high - low)
