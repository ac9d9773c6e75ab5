"""The ionospheric distance, in a region and on the sphere."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ionopredict.kit import Array, IonopredictError, unit_vectors, wrap_longitude

_WIDEST_REGION = 180.0


@dataclass(frozen=True)
class Distance:
    """A distance in degrees, in which latitude counts ``scale_factor`` (SF) times.

    In a region it is sqrt(dlon^2 + (SF dlat)^2). On the sphere it is sqrt(chord^2 + (SF^2 - 1)
    dlat^2), which is the same for short steps at the equator. Both are straight lines in some flat
    space, and that is what makes a linear semivariogram valid in them.

    Attributes
    ----------
    meridian
        The longitude at the middle of the region, or None on the sphere.
    """

    scale_factor: float
    meridian: float | None

    @classmethod
    def among(cls, lon: Array, kind: str) -> Self:
        """Return the ``"regional"``, ``"sphere"`` or ``"auto"`` distance for sites, with SF = 1."""
        around = np.sort(wrap_longitude(lon))
        gaps = np.diff(around, append=around[0] + 360)
        span = 360 - gaps.max()
        if kind == "regional" and span > _WIDEST_REGION:
            raise IonopredictError(
                f"The stations span {span:.0f} degrees of longitude, and the regional distance "
                f"holds within {_WIDEST_REGION:.0f}.",
                "Use --set distance=sphere, or choose fewer stations with --region.",
            )
        if kind == "sphere" or span > _WIDEST_REGION:
            return cls(1.0, None)
        return cls(1.0, float(wrap_longitude(around[gaps.argmax()] - span / 2)))

    def scaled(self, scale_factor: float) -> Self:
        """Return the same kind of distance with another SF."""
        return replace(self, scale_factor=scale_factor)

    def between(self, lat1: Array, lon1: Array, lat2: Array, lon2: Array) -> Array:
        """Return the distances from each of N places to each of P, shape ``(N, P)``."""
        from scipy.spatial.distance import cdist

        return cdist(self._flat(lat1, lon1), self._flat(lat2, lon2))

    def _flat(self, lat: Array, lon: Array) -> Array:
        if self.meridian is not None:
            return np.column_stack([wrap_longitude(lon - self.meridian), self.scale_factor * lat])
        stretch = np.sqrt(self.scale_factor**2 - 1)
        return np.column_stack([np.degrees(unit_vectors(lat, lon)), stretch * lat])
