"""How departures at two places are correlated.

Every part is a Matérn function of a straight-line distance between points embedded in Euclidean
space, so the sum is a valid covariance on the whole sphere, poles and date line included.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ionopredict.kit import EARTH_RADIUS_KM, Array, Mask, Points, unit_vectors

from .priors import LOCAL_KM, TROPICS_MODIP, Scales

# The correlation of the zonal part between magnetically conjugate latitudes.
_CONJUGATE = 0.5


@dataclass(frozen=True, eq=False)
class Pairs:
    """The geometry of P places against N, shape ``(P, N)``."""

    chord_km: Array
    modip: Array
    other_modip: Array

    @classmethod
    def of(cls, points: Points, lat: Array, lon: Array, modip: Array) -> Self:
        """Measure from the points to places given in degrees."""
        cosine = unit_vectors(points.lat, points.lon) @ unit_vectors(lat, lon).T
        chord = EARTH_RADIUS_KM * np.sqrt(np.maximum(2 - 2 * cosine, 0))
        return cls(chord, points.modip[:, None], modip[None])

    def nearest_degrees(self, among: Mask) -> Array:
        """Return the arc from each of the P places to the nearest of some of the N."""
        chord = self.chord_km[:, among].min(axis=1) / EARTH_RADIUS_KM
        return np.asarray(np.degrees(2 * np.arcsin(np.minimum(chord / 2, 1))))

    def covariance(self, scales: Scales) -> Array:
        """Return the covariance of the departure, as a multiple of the spectrum."""
        apart = (self.modip - self.other_modip) / scales.reach_modip
        mirrored = (self.modip + self.other_modip) / scales.reach_modip
        total = _matern(np.abs(apart)) + _CONJUGATE * _matern(np.abs(mirrored))
        total *= scales.zonal**2 / (1 + _CONJUGATE / 2)
        along = self.chord_km / scales.reach_km
        total += scales.regional**2 * _matern(np.sqrt(along**2 + apart**2))
        total += scales.local**2 * _matern(self.chord_km / LOCAL_KM)
        total *= gain(self.modip, scales) * gain(self.other_modip, scales)
        return total + scales.worldwide**2


def variance(modip: Array, scales: Scales) -> Array:
    """Return `Pairs.covariance` of places with themselves."""
    return Pairs(np.zeros_like(modip), modip, modip).covariance(scales)


def gain(modip: Array, scales: Scales) -> Array:
    """Return the factor by which departures are larger in the equatorial anomaly."""
    return np.asarray(1 + scales.tropics * np.exp(-((modip / TROPICS_MODIP) ** 4)))


def _matern(distance: Array) -> Array:
    """Return the Matérn correlation of smoothness 3/2."""
    scaled = -np.sqrt(3) * distance
    return np.asarray((1 - scaled) * np.exp(scaled))
