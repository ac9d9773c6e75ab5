"""Formulae for the E and F2 layers. Frequencies are in MHz, heights in km, angles in degrees."""

import numpy as np

from ionopredict.arrays import Array


def e_layer_frequency(lat: Array, zenith: Array, noon_zenith: Array, r12: Array) -> Array:
    """Return foE by the CCIR formula of Kouris and Muggleton, with IRI-2020's night-time form.

    ``r12`` is on the old sunspot scale. All arguments broadcast.
    """
    flux = 63.75 + r12 * (0.728 + 0.00089 * r12)
    cos_lat, low = np.cos(np.radians(lat)), np.abs(lat) < 32
    activity = 1 + 0.0094 * (flux - 66)
    power = np.where(low, -1.93 + 1.92 * cos_lat, 0.11 - 0.49 * cos_lat)
    season = np.cos(np.radians(np.minimum(noon_zenith, 89.999))) ** power
    place = np.where(low, 23 + 116 * cos_lat, 92 + 35 * cos_lat)
    eased_zenith = zenith - 3 * np.log1p(np.exp((zenith - 89.98) / 3))
    daytime = np.cos(np.radians(eased_zenith)) ** np.where(np.abs(lat) > 12, 1.2, 1.31)
    floor = (0.121 + 0.0015 * (flux - 60)) ** 2
    return np.asarray(np.maximum(activity * season * place * daytime, floor) ** 0.25)


def f2_peak_height(m3000: Array, fof2: Array, foe: Array, dip: Array, r12: Array) -> Array:
    """Return hmF2 by the formula of Bilitza, Sheikh and Eyfrig (1979), as IRI-2020 has it."""
    dip_latitude = np.degrees(np.arctan(np.tan(np.radians(dip)) / 2))
    f1 = 0.00232 * r12 + 0.222
    f2 = 1.2 - 0.0116 * np.exp(0.0239 * r12)
    f3 = 0.096 * (r12 - 25) / 150
    f4 = 1 - r12 / 150 * np.exp(-(dip_latitude**2) / 1600)
    correction = f1 * f4 / (np.maximum(fof2 / foe, 1.7) - f2) + f3
    return np.asarray(1490 / (m3000 + correction) - 176)


def peak_density(frequency: Array) -> Array:
    """Return the electrons per cubic metre that have this plasma frequency."""
    return 1.24e10 * frequency * np.abs(frequency)


def gyrofrequency(field: Array) -> Array:
    """Return the electron gyrofrequency in a field of shape ``(3, ...)`` in nT."""
    return np.asarray(2.8e-5 * np.linalg.norm(field, axis=0))
