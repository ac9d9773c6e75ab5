"""The weights of the three scans, and what they do to a wave.

Equation numbers are those of Y. P. Rao, K. S. Ramamurti and M. C. Sinha, A scheme for deriving
grid point values from observatory reports for numerical weather prediction.
"""

from typing import Literal, TypeAlias

import numpy as np

from ionopredict.kit import Array

Weighting: TypeAlias = Literal["dense", "finite", "scattered"]


def scan_weights(n: Array, weighting: Weighting) -> Array:
    """Return the three weights that sum to one and cancel the second and fourth derivatives.

    ``n`` holds the half-sides in station spacings. ``"dense"`` is equation 5, ``"finite"`` is 15,
    and ``"scattered"`` is 14 with stations displaced by one spacing (X = 1).
    """
    second, fourth = {
        "dense": (1.0, 1.0),
        "finite": (1 + 1 / n, 1 + 2 / n),
        "scattered": (1 + 1 / n + 3 / n**2, 1 + 2 / n + (32 / n**2 + 29 / n**3) / 3 + 15 / n**4),
    }[weighting]
    side = n / n[0]
    return np.linalg.solve([np.ones(3), second * side**2, fourth * side**4], [1.0, 0.0, 0.0])


def response(scans: Array, weights: Array, wavelength: Array, step: float = 0.0) -> Array:
    """Return the share of a wave's amplitude that dense stations leave in the map (equation 17).

    The wave runs along a side of the squares. ``step`` is that of the nine-point mean, if any.
    All lengths are in one unit.
    """
    smoothing = (1 + 2 * np.cos(2 * np.pi * step / wavelength)) / 3
    return np.asarray(weights @ np.sinc(2 * scans[:, None] / wavelength) * smoothing)
