"""Where the sun stands."""

import numpy as np
from numpy.typing import ArrayLike

from ionopredict.arrays import Array, Times, wrap_longitude

_J2000 = np.datetime64("2000-01-01T12:00:00")


def subsolar_point(day: Times | np.datetime64, ut: ArrayLike) -> tuple[Array, Array]:
    """Return the latitude and longitude, in degrees, where the sun is overhead.

    ``ut`` is hours after the midnight of ``day``; the two broadcast. These are the low-precision
    formulae of the Astronomical Almanac, good to about 0.01 degree from 1950 to 2050.
    """
    days = (day - _J2000) / np.timedelta64(1, "D") + np.asarray(ut, dtype=np.float64) / 24
    anomaly = np.radians(357.528 + 0.9856003 * days)
    mean_longitude = 280.460 + 0.9856474 * days
    ecliptic = np.radians(mean_longitude + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    obliquity = np.radians(23.439 - 4e-7 * days)
    lat = np.degrees(np.arcsin(np.sin(obliquity) * np.sin(ecliptic)))
    ascension = np.degrees(np.arctan2(np.cos(obliquity) * np.sin(ecliptic), np.cos(ecliptic)))
    return lat, wrap_longitude(ascension - mean_longitude - 360 * (days % 1))


def zenith_angle(
    lat: ArrayLike, lon: ArrayLike, day: Times | np.datetime64, ut: ArrayLike
) -> Array:
    """Return the sun's zenith angle in degrees, without refraction. Arrays broadcast."""
    sun_lat, sun_lon = np.radians(subsolar_point(day, ut))
    phi, lam = np.radians(lat), np.radians(lon)
    cosine = np.sin(phi) * np.sin(sun_lat) + np.cos(phi) * np.cos(sun_lat) * np.cos(lam - sun_lon)
    return np.asarray(np.degrees(np.arccos(np.clip(cosine, -1, 1))))
