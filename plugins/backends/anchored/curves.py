"""The first step: each station's departures become one daily curve for the period mapped.

A curve is a short Fourier series in sun-following time. Gaps in the day, and the months that
separate a forecast from its data, become larger errors of its coefficients.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from ionopredict.kit import Array, Indices, Mask, Points, Sample, Station

from .climatology import Climatology
from .daylight import Daylight
from .priors import Prior

_DAY = np.arange(0.0, 24, 0.5)[:, None]
# An hour is a spike this many standard deviations from the curve through the station's others.
_SPIKE, _FEWEST_TO_JUDGE = 5.0, 8


def harmonic_of(harmonics: int) -> Indices:
    """Return the harmonic, from 0 to ``harmonics - 1``, of each Fourier term."""
    return (np.arange(2 * harmonics - 1) + 1) // 2


@dataclass(frozen=True, eq=False)
class Departures:
    """R values less the climatology, with S Fourier terms and F patterns at each.

    ``lag`` counts the months before the period that is mapped.
    """

    code: np.typing.NDArray[np.str_]
    lag: Indices
    value: Array
    count: Array
    terms: Array
    patterns: Array

    @classmethod
    def of(cls, sample: Sample, climatology: Climatology, harmonics: int, lag: int) -> Self:
        """Take the climatology from a sample of one quantity."""
        points = sample.points
        daylight = Daylight(points, climatology.day)
        base, patterns = climatology.patterns(points, daylight)
        return cls(
            np.array([station.code for station in sample.stations])[sample.station],
            np.full(sample.value.size, lag),
            climatology.stretched(sample.value) - base[0],
            sample.count,
            daylight.harmonics(harmonics - 1)[:, 0].T,
            patterns[:, 0].T,
        )

    @classmethod
    def concat(cls, parts: Sequence["Departures"]) -> Self:
        """Join several months."""
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    def subset(self, rows: Mask) -> Self:
        """Keep the rows that are True."""
        return type(self)(*(getattr(self, f.name)[rows] for f in fields(self)))


@dataclass(frozen=True, eq=False)
class Curves:
    """The curves of N stations, as noisy readings of the departure's S coefficients there.

    Attributes
    ----------
    value, patterns
        The coefficients of the departure, ``(N, S)``, and of each pattern, ``(N, S, F)``.
    noise, known
        By harmonic, ``(N, J)``: their error variance, and the share of the prior's they explain.
    presence
        ``(N, S)``: a series with a mean of one that falls in the station's gaps.
    spikes
        ``(N,)``: the values that were left out.
    """

    value: Array
    patterns: Array
    noise: Array
    known: Array
    presence: Array
    spikes: Indices

    def subset(self, rows: Indices) -> Self:
        """Keep some stations."""
        return type(self)(*(getattr(self, f.name)[rows] for f in fields(self)))


def foreseeable(prior: Prior, lags: Indices) -> Array:
    """Return the share of each harmonic's variance that perfect data at those lags would tell."""
    among, towards = prior.memory(lags[:, None] - lags)[0], prior.memory(lags)[0]
    return np.asarray((towards * np.linalg.solve(among, towards[..., None])[..., 0]).sum(axis=1))


def station_curves(
    departures: Departures,
    stations: Sequence[Station],
    target: Sample,
    climatology: Climatology,
    prior: Prior,
    robust: bool,
) -> Curves:
    """Return the curve of every station for the period of ``target``."""
    share = foreseeable(prior, np.unique(departures.lag))
    own = [departures.subset(departures.code == station.code) for station in stations]
    if target.period.diurnal:
        lat, lon = np.array([(station.lat, station.lon) for station in stations]).T
        points = Points(lat, lon, _DAY, target.conditions, "lmt")
        daylight = Daylight(points, climatology.day)
        terms = daylight.harmonics(prior.spectrum.size - 1).T
        patterns = climatology.patterns(points, daylight)[1].T
    else:
        terms = np.array([rows.terms[:1] for rows in own])
        patterns = np.array([rows.patterns[:1] for rows in own])
    curves = [_curve(*one, prior, share, robust) for one in zip(own, terms, patterns, strict=True)]
    return Curves(*map(np.array, zip(*curves, strict=True)))


def _curve(
    rows: Departures, day: Array, day_patterns: Array, prior: Prior, share: Array, robust: bool
) -> tuple[Array, Array, Array, Array, Array, int]:
    """Return one station's row of `Curves`, given the terms and patterns round its day."""
    harmonic = harmonic_of(prior.spectrum.size)
    to_series = np.linalg.pinv(day)
    patterns = to_series @ day_patterns

    # Each term and pattern has a coefficient that wanders from month to month.
    features = np.hstack([rows.terms, rows.patterns])
    variances = np.concatenate([prior.spectrum[harmonic], prior.patterns])
    by_harmonic, by_pattern = prior.memory(np.arange(rows.lag.max() + 1))
    covariances = variances[:, None] * np.vstack([by_harmonic[harmonic], by_pattern])
    among = np.diag(prior.noise(rows.count))
    for lag in np.unique(rows.lag):
        month = rows.lag == lag
        among[month] += features[month] @ (covariances[:, np.abs(rows.lag - lag)] * features.T)
    inverse = np.linalg.inv(among)
    spikes = _drop_spikes(inverse, rows.value) if robust else 0

    to_curve = np.hstack([np.eye(harmonic.size), patterns])
    towards = to_curve @ (covariances[:, rows.lag] * features.T)
    explained = towards @ inverse @ towards.T
    expected = np.bincount(harmonic, to_curve**2 @ variances)
    known = np.bincount(harmonic, np.diag(explained)) / expected
    known = np.clip(known / share, 1e-6, 1 - 1e-6)
    # Undo the prior's shrinkage, which the second step applies again with all stations in view.
    value = towards @ inverse @ rows.value / known[harmonic]
    noise = share * expected / np.bincount(harmonic) * (1 / known - 1)
    presence = to_series @ ((day @ explained) * day).sum(axis=1)
    return value, patterns, noise, known, presence / presence[0], spikes


def _drop_spikes(inverse: Array, value: Array) -> int:
    """Take the worst spikes out of an inverse covariance, in place, and count them."""
    kept = np.ones(value.size, dtype=bool)
    while kept.sum() >= max(_FEWEST_TO_JUDGE, 0.75 * value.size):
        misses = np.abs(inverse @ value)[kept] / np.sqrt(np.diag(inverse)[kept])
        # 1.48 times the median is the standard deviation, in case the station is a rough one.
        if misses.max() < _SPIKE * max(1, 1.48 * float(np.median(misses))):
            break
        worst = np.flatnonzero(kept)[misses.argmax()]
        inverse -= np.outer(inverse[worst], inverse[worst]) / inverse[worst, worst]
        kept[worst] = False
    return int((~kept).sum())
