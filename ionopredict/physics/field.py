"""The main geomagnetic field from IGRF-14, and the angles that maps are drawn in.

At a fixed height each component is a Fourier series in longitude. Its coefficients are polynomials
in the sine of latitude, times its cosine in every second order. The spherical-harmonic sum is made
once along a meridian and turned into those polynomials, so that any number of places costs one
matrix product, and the poles need no special case.
"""

import functools
from importlib import resources

import numpy as np
from numpy.typing import ArrayLike

from ionopredict.arrays import Array, cos_sin, fourier_terms
from ionopredict.errors import IonopredictError

MAP_HEIGHT_KM = 300.0
FIRST_YEAR, LAST_YEAR, _STEP = 1900, 2030, 5
_DEGREE = 13
# The ellipsoid adds a few powers to the 13 of a sphere; 18 leave under 0.001 nT.
_POWERS = 18
# The components and orders that take the cosine. North and east turn round at a pole.
_WITH_COSINE = np.s_[:2, 0::2], np.s_[2, 1::2]
_REFERENCE_RADIUS_KM = 6371.2
_EQUATOR_KM, _ECCENTRICITY_SQUARED = 6378.137, 0.00669437999014  # WGS 84
_BLOCK = 4096


def main_field(
    lat: ArrayLike, lon: ArrayLike, year: ArrayLike, height: float = MAP_HEIGHT_KM
) -> Array:
    """Return the north, east and downward components of IGRF-14 in nT, shape ``(3, ...)``.

    Parameters
    ----------
    lat, lon
        Geodetic degrees. They broadcast with ``year``.
    year
        Decimal year, from 1900. After 2030 the field is held as it is then.
    height
        Kilometres above the WGS 84 ellipsoid.

    References
    ----------
    IAGA, International Geomagnetic Reference Field, 14th generation, doi:10.5281/zenodo.14012302.
    """
    phi, lam, years = np.broadcast_arrays(np.radians(lat), np.radians(lon), year)
    shape = phi.shape
    phi, lam = phi.ravel(), lam.ravel()
    if np.ndim(year) == 0:
        return _sum(_series_at(float(np.asarray(year)), height), phi, lam).reshape(3, *shape)

    field = np.empty((3, phi.size))
    epoch, weight = _between_epochs(years.ravel())
    for index in np.unique(epoch):
        at = epoch == index
        before, after = (_sum(_series(int(index) + i, height), phi[at], lam[at]) for i in (0, 1))
        field[:, at] = before + weight[at] * (after - before)
    return field.reshape(3, *shape)


def modip_on_grid(lat: Array, lon: Array, year: float) -> Array:
    """Return `modified_dip` at 300 km on the grid of two axes of degrees, shape ``(lat, lon)``."""
    by_order = _by_order(_series_at(year, MAP_HEIGHT_KM), np.radians(lat))
    waves, modip = fourier_terms(np.radians(lon), _DEGREE), np.empty((lat.size, lon.size))
    height = 1 + 2 * _BLOCK // (lon.size + 1)  # rows that fit in the processor's cache
    for start in range(0, lat.size, height):
        rows = slice(start, start + height)
        modip[rows] = modified_dip(by_order[..., rows].transpose(0, 2, 1) @ waves, lat[rows, None])
    return modip


def dip(field: Array) -> Array:
    """Return the inclination in degrees, positive downward, of a field of shape ``(3, ...)``."""
    return np.asarray(np.degrees(_inclination(field)))


def declination(field: Array) -> Array:
    """Return the declination in degrees east of north, of a field of shape ``(3, ...)``."""
    return np.asarray(np.degrees(np.arctan2(field[1], field[0])))


def modified_dip(field: Array, lat: ArrayLike) -> Array:
    """Return Rawer's modip, atan(dip / sqrt(cos lat)) with the dip in radians, in degrees."""
    root = np.sqrt(np.abs(np.cos(np.radians(lat))))
    return np.asarray(np.degrees(np.arctan2(_inclination(field), root)))


def _inclination(field: Array) -> Array:
    return np.asarray(np.arctan2(field[2], np.sqrt(field[0] ** 2 + field[1] ** 2)))


def check_year(year: ArrayLike) -> None:
    """Refuse a decimal year before the field model's first."""
    years = np.atleast_1d(year)
    outside = years[years < FIRST_YEAR]
    if outside.size:
        raise IonopredictError(
            f"The year {int(outside[0])} is outside the range of the IGRF-14 field model, "
            f"which starts in January {FIRST_YEAR}.",
            "Choose a later date, or pass --convention itu, which uses the field of 1960.",
        )


def field_notes(year: ArrayLike) -> tuple[str, ...]:
    """Return the note for a map whose date is past the end of the field model, or nothing."""
    note = (
        f"The geomagnetic field is held as it is at the end of {LAST_YEAR - 1}, where IGRF-14 ends."
    )
    return (note,) if np.any(np.greater(year, LAST_YEAR)) else ()


def _between_epochs(year: Array) -> tuple[Array, Array]:
    check_year(year)
    steps = (np.minimum(year, LAST_YEAR) - FIRST_YEAR) / _STEP
    epoch = np.minimum(np.floor(steps), (LAST_YEAR - FIRST_YEAR) // _STEP - 1)
    return epoch, steps - epoch


def _series_at(year: float, height: float) -> Array:
    epoch, weight = _between_epochs(np.array(year))
    before, after = _series(int(epoch), height), _series(int(epoch) + 1, height)
    return before + weight * (after - before)


def _sum(series: Array, phi: Array, lam: Array) -> Array:
    field = np.empty((3, phi.size))
    for start in range(0, phi.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        by_order, waves = _by_order(series, phi[block]), fourier_terms(lam[block], _DEGREE)
        field[:, block] = np.einsum("cmp,mp->cp", by_order, waves)
    return field


def _by_order(series: Array, phi: Array) -> Array:
    """Return the coefficients of `fourier_terms` in longitude, shape (component, term, place)."""
    cos, sin = cos_sin(phi)
    found = series.reshape(-1, _POWERS + 1) @ _powers(sin)
    found = found.reshape(3, _DEGREE + 1, 2, phi.size)
    for part in _WITH_COSINE:
        found[part] *= cos
    return found.reshape(3, 2 * _DEGREE + 2, phi.size)[:, 1:]


def _powers(x: Array) -> Array:
    powers = np.empty((_POWERS + 1, x.size))
    powers[0] = 1.0
    for k in range(_POWERS):
        np.multiply(powers[k], x, out=powers[k + 1])
    return powers


@functools.cache
def _gauss_coefficients() -> Array:
    """Load g and h in nT, shape (epoch, 2, degree, order)."""
    with (resources.files("ionopredict") / "data/igrf14.npy").open("rb") as file:
        return np.asarray(np.load(file))


@functools.lru_cache(maxsize=64)
def _series(epoch: int, height: float) -> Array:
    """Return the polynomials at an epoch, shape (component, order, cos or sin, power)."""
    response, to_series = _response(height)
    g, h = _gauss_coefficients()[epoch]
    by_g, by_h = (np.einsum("nm,cnml->cml", part, response) for part in (g, h))
    cos_part, sin_part = by_g.copy(), by_h.copy()
    cos_part[1], sin_part[1] = -by_h[1], by_g[1]  # east is the derivative in longitude
    terms = np.stack([cos_part, sin_part], axis=2)
    terms[:, 0, 1] = terms[:, 0, 0]  # sin 0 is no term: with it left out, the rest are in one run
    # Not `@`: the result is cached, and its last bit must not depend on the threads of the moment.
    return np.asarray(np.einsum("cmwl,lk->cmwk", terms, to_series))


@functools.lru_cache(maxsize=4)
def _response(height: float) -> tuple[Array, Array]:
    """Return each harmonic's field along a meridian, and what turns that into a polynomial."""
    lat = np.pi * ((np.arange(_POWERS + 1) + 0.5) / (_POWERS + 1) - 0.5)  # Chebyshev's nodes
    normal = _EQUATOR_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
    from_axis = (normal + height) * np.cos(lat)
    above_equator = (normal * (1 - _ECCENTRICITY_SQUARED) + height) * np.sin(lat)
    radius = np.hypot(from_axis, above_equator)
    sin, cos = from_axis / radius, above_equator / radius  # of the geocentric colatitude

    p, slope = _schmidt_functions(sin, cos)
    n, m = np.arange(_DEGREE + 1)[:, None, None], np.arange(_DEGREE + 1)[None, :, None]
    decay = (_REFERENCE_RADIUS_KM / radius) ** (n + 2)
    north, east, down = decay * slope, decay * m * p / sin, -decay * (n + 1) * p
    tilt = lat - np.arctan2(cos, sin)
    response = np.stack(
        [
            north * np.cos(tilt) + down * np.sin(tilt),
            east,
            down * np.cos(tilt) - north * np.sin(tilt),
        ]
    )
    for part in _WITH_COSINE:
        response.swapaxes(1, 2)[part] /= np.cos(lat)
    return response, np.asarray(np.linalg.inv(_powers(np.sin(lat))), np.float64)


def _schmidt_functions(sin: Array, cos: Array) -> tuple[Array, Array]:
    """Return P(n, m) and its derivative in colatitude, each of shape (degree, order, place)."""
    p = np.zeros((_DEGREE + 1, _DEGREE + 1, sin.size))
    slope = np.zeros_like(p)
    p[0, 0] = 1.0
    for n in range(1, _DEGREE + 1):
        m = np.arange(n)[:, None]
        a, b = (2 * n - 1) / np.sqrt(n**2 - m**2), np.sqrt(((n - 1) ** 2 - m**2) / (n**2 - m**2))
        p[n, :n] = a * cos * p[n - 1, :n] - b * p[n - 2, :n]
        slope[n, :n] = a * (cos * slope[n - 1, :n] - sin * p[n - 1, :n]) - b * slope[n - 2, :n]
        scale = np.sqrt(1 - 1 / (2 * n)) if n > 1 else 1.0
        p[n, n] = scale * sin * p[n - 1, n - 1]
        slope[n, n] = scale * (sin * slope[n - 1, n - 1] + cos * p[n - 1, n - 1])
    return p, slope
